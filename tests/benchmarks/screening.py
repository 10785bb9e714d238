"""The window has 20,000 made-up records, of which 5,000 have been screened, and a key is pressed
every half second. ASReview is run beside `rehearse` if its command is on the path. It stops at the
last included record, while `rehearse` orders them all."""

import multiprocessing
import shutil
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import psutil
from PySide6.QtWidgets import QApplication

from appraise._review import Review
from appraise._review.screening.decisions import ABSTRACT, EXCLUDE, INCLUDE, waiting_for_me
from db._door import Decision
from tests.benchmarks.scale import write_references
from tests.benchmarks.timing import command, duration, timed
from tests.gui.user import User
from tests.review.support import work_as
from tests.support import SHARED

TITLE = "Screening"
HEADER = ("What", "Measured")


def _large_review(folder):
    write_references(ris := folder / "search.ris", 25_000)  # A fifth are duplicates.
    command("new", path := folder / "many.appraise")
    command("import", path, ris)
    with Review(path) as review, review.change("Screened") as change:
        me = work_as(review, "Reviewer A")
        for place, paper in enumerate(waiting_for_me(review, ABSTRACT)[:5000]):
            change.put(Decision(paper.id, ABSTRACT, me, EXCLUDE if place % 25 else INCLUDE))
    return path


def _in_the_window(path):
    application, user = QApplication.instance() or QApplication([]), User()
    user.window.files.open(path)
    user.choose("Working as", "Reviewer A")
    user.click("Papers")
    user.tab("Screen abstracts")
    ranking, process, memory = user.view.tabs.currentWidget().ranking, psutil.Process(), []

    def has_ranked():
        memory.append(
            sum(member.memory_full_info().pss for member in (process, *process.children()))
        )
        time.sleep(0.1)
        return not ranking.is_working

    yield (
        "The first ranking, while screening goes on",
        duration(timed(lambda: user.wait(has_ranked))),
    )
    keys, lags = [], []
    for place in range(40):
        keys.append(timed(lambda n=place: (user.press("N" if n % 5 else "Y"), user.pause())))
        lags.append(timed(lambda: user.wait(lambda: not ranking.is_working)))
        user.pause(max(0.5 - lags[-1], 0))
    has_ranked()
    for name, times in (
        ("From a key to the next record", keys),
        ("Until the ranking has followed", lags),
    ):
        yield (
            f"{name}: median, and longest of 40",
            f"{duration(statistics.median(times))}, {duration(max(times))}",
        )
    yield "Peak memory of the window and all its workers", f"{max(memory) / 2**20:,.0f} MB"
    user.window.close()
    application.processEvents()


def _figures(path):
    return list(_in_the_window(path))


def _apart(work, *arguments):
    """In a new process, or what ran before would count as the window's memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as other:
        return other.submit(work, *arguments).result()


def rows():
    with tempfile.TemporaryDirectory() as scratch:
        yield from _apart(_figures, _apart(_large_review, Path(scratch)))
    for name in ("cohen_ADHD", "nagtegaal_2019") if shutil.which("asreview") else ():
        path = SHARED / "screening" / f"{name}.csv"
        flags = "--seed 1 --n-prior-included 1 --n-prior-excluded 1 --prior-seed 1"
        line = ["asreview", "simulate", path, *flags.split()]
        with tempfile.TemporaryDirectory() as scratch:  # It leaves a cache where it runs.
            theirs = timed(
                partial(subprocess.run, line, check=True, capture_output=True, cwd=scratch)
            )
        ours = command("rehearse", path, "--labels", "included")[0]
        yield (
            f"`rehearse` on {name}",
            f"{duration(ours)}, {theirs / ours:.1f} times as fast as ASReview",
        )
