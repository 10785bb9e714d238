"""Through the real widgets, drawn off screen. The large review has 1,000 papers, each with a PDF of
300 kB and two reviewers' answers to both checklists. Times are medians unless said otherwise."""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from pypdf import PdfReader, PdfWriter
from PySide6.QtWidgets import QAbstractButton, QApplication

from appraise._example.studies import STUDIES, sections
from appraise._example.typesetting import typeset
from appraise._review import Review
from appraise._review.records.documents import attach_pdfs
from appraise._review.records.papers import INCLUDED_DIRECTLY
from appraise._review.setup import add_reviewer
from db._door import Answer, Attachment, Document, Fact, StoredRecord, new_id, now
from tests.benchmarks.scale import larger_trial, write_references
from tests.benchmarks.timing import command, duration, median, timed
from tests.gui.user import User
from tests.support import SHARED

TITLE = "The window"
HEADER = ("Action", "Time")
_START = """
import os, sys
from appraise._cli import run
from appraise.gui._start import StartPage
StartPage.paintEvent = lambda *_: os._exit(0)
run([])
"""
PDF = typeset(STUDIES[0].title, "", sections(STUDIES[0])).pdf()


def fill(review):
    reviewers = [add_reviewer(review, name) for name in ("Reviewer A", "Reviewer B")]
    with review.change("Filled") as change:
        for number in range(1, 1001):
            title = f"Fictional paper {number}"
            change.put(paper := StoredRecord(name := new_id(), name, now(), number, title, 2010))
            change.put(Fact(paper.id, INCLUDED_DIRECTLY, True))
            padded = (
                PDF
                + b"\n%"
                + os.urandom(150_000).hex().encode()
                + PDF[PDF.rindex(b"\nstartxref") :]
            )
            change.put(
                Attachment(paper.id, change.add_document(Document.of_bytes(padded)), "paper.pdf")
            )
            for reviewer in reviewers:
                for c in review.checklists():
                    for item in c.required:
                        change.put(
                            Answer(paper.id, reviewer, "paper", c.name, c.version, item.id, "no")
                        )


def long_pdf(path, content=PDF, pages=300):
    writer, source = PdfWriter(), PdfReader(io.BytesIO(content))
    for page in range(pages):
        writer.add_page(source.pages[page % len(source.pages)])
    writer.write(path)
    return path


def _large_review(user, folder):
    Review.create(path := folder / "large.appraise", fill=fill)
    yield "Open the large review", timed(lambda: (user.window.files.open(path), user.pause()))
    user.choose("Working as", "Reviewer A")
    user.click("Appraise")
    user.pause(8)  # The workers start, and the first backup is made.
    yes = user.find(QAbstractButton, "1a. Sample size: outcomes: Yes")
    yield "Save an answer in it, and show it", median(lambda: (yes.click(), user.pause()), 15)
    yield "Answer by key, and open the next item", median(lambda: user.press("Y"), 5)
    pages = user.view.reader.pages

    def next_paper():
        user.press("]")
        user.wait(lambda: 0 in pages._images and pages.pdf.text.is_read)

    yield "Move to the next paper, until its page and passages show", median(next_paper, 9)
    article = SHARED / "articles" / "sarkar-2017.pdf"
    if article.exists():
        attach_pdfs(
            user.review,
            {
                (paper := user.view.papers.value()): long_pdf(
                    folder / "a.pdf", article.read_bytes(), 15
                )
            },
        )

        def propose():
            user.tab("Study")
            user.wait(lambda: user.view.reader.proposals_for(paper))

        yield "Proposals for 15 pages of a journal's article, from opening the form", timed(propose)
        user.press("]")
    attach_pdfs(user.review, {user.view.papers.value(): long_pdf(folder / "long.pdf")})
    bar = pages.verticalScrollBar()
    frames = [timed(lambda n=n: (bar.setValue(n * 400), user.pause(0.001))) for n in range(600)]
    yield "Scroll through a 300-page PDF while its text is read: the longest frame", max(frames)


def _many_records(user, folder):
    write_references(ris := folder / "search.ris", 20_000)
    command("new", path := folder / "many.appraise")
    command("import", path, ris)
    user.window.files.open(path)
    user.click("Papers")
    user.pause(5)
    table = user.view.table
    searches = [
        timed(lambda w=w: (table.search.setText(w), user.pause()))
        for w in ("c", "cost tri", "eta", "")
    ]
    choices = [
        timed(lambda s=s: user.choose("Status", s))
        for s in ("Duplicate", "To screen", "Any status")
    ]
    yield "Search or filter 20,000 records: the slowest of seven", max(searches + choices)


def _long_run(user, folder):
    larger_trial(data := folder / "trial.csv", 30)
    user.click("Reanalysis")
    user.drop(data)
    user.finish_work()
    user.click("Run the analysis")
    yield (
        "The longest pause of the window during a long analysis",
        max(timed(lambda: user.pause(0.001)) for _ in range(1500)),
    )
    assert user.window.jobs.running
    yield "Cancel it", timed(lambda: user.click("Cancel"))


def _first_plots(_, folder):
    command("example", path := folder / "example.appraise")
    for view in ("Summary", "Synthesis"):
        for pause, when in ((0, "at once"), (3, "three seconds later")):
            line = [sys.executable, "-m", "tests.benchmarks.first_plots", path, view, str(pause)]
            seconds = sorted(float(subprocess.check_output(line)) for _ in range(3))[1]
            yield (
                f"Open the example in a new window, and {view} {when}, until its plots show",
                seconds,
            )


def _start():
    """Its output is not captured, since a pipe would stay open until its workers had ended."""
    subprocess.run([sys.executable, "-c", _START], check=True, stderr=subprocess.DEVNULL)


def rows():
    yield "Start, until the window is painted", duration(median(_start))
    application, user = QApplication([]), User()
    with tempfile.TemporaryDirectory() as scratch:
        for part in (_first_plots, _large_review, _many_records, _long_run):
            yield from ((name, duration(seconds)) for name, seconds in part(user, Path(scratch)))
        user.window.close()
    application.quit()
