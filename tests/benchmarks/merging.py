"""A review of 5,000 records takes in a copy in which 2,000 of them were screened. In the second
row, it had deleted those 2,000 meanwhile, so they return. Times are medians of three."""

import tempfile
from pathlib import Path

from appraise._review import Review
from appraise._review.records.papers import delete_papers
from appraise._review.setup import add_reviewer
from appraise._review.sharing.copies import send_copy
from appraise._review.sharing.merging import merge
from db._door import Decision
from tests.benchmarks.scale import write_references
from tests.benchmarks.timing import command, duration, timed

TITLE = "Merging"
HEADER = ("Merge", "Time")


def _seconds(review, other):
    times = []
    for _ in range(3):
        times.append(timed(lambda: merge(review, other)))
        review.store.undo("")
    return sorted(times)[1]


def rows():
    with tempfile.TemporaryDirectory() as scratch:
        mine, theirs, ris = (Path(scratch, name) for name in ("a.appraise", "b.appraise", "s.ris"))
        write_references(ris, 5000)
        command("new", mine)
        command("import", mine, ris)
        with Review(mine) as review:
            send_copy(review, theirs, "Reviewer B")
            papers = [p.id for p in review.papers() if review.paper_of(p.id) == p.id][:2000]
            with Review(theirs) as copy:
                reviewer = add_reviewer(copy, "Reviewer B")
                with copy.change("Screened") as change:
                    for paper in papers:
                        change.put(Decision(paper, "abstract", reviewer, "exclude"))
            yield "An ordinary one", duration(_seconds(review, theirs))
            delete_papers(review, papers)
            yield "One that brings back 2,000 deleted records", duration(_seconds(review, theirs))
