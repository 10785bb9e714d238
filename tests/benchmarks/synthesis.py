"""200 results of 200 trials, all in one pooled group. Each time is the median of five, from Enter
in the box of the threshold or the ICC until the tab's words and tables are painted. Plots follow
from another process."""

import tempfile
from itertools import count
from pathlib import Path

from PySide6.QtWidgets import QApplication

from appraise._review import Review
from appraise._review.setup import add_reviewer
from tests.benchmarks.timing import duration, median, timed
from tests.gui.user import User
from tests.review.support import score
from tests.review.test_extraction import bring_in
from tests.synthesis.support import studies

TITLE = "The synthesis"
HEADER = ("Tab", "A new threshold", "A new ICC", "With the plots in sight")


def fill(review):
    review.me = add_reviewer(review, "Reviewer A")
    bring_in(review, studies(200, unit="QALY", group="All", currency="GBP", price_year=2024))
    for paper in review.papers():
        score(review, paper.id)


def rows():
    application, user, steps = QApplication.instance() or QApplication([]), User(), count(1)

    def change(name, first, step):
        user.type(name, f"{first + step * next(steps):g}")
        return timed(lambda: (user.press("Return"), user.window.repaint()))

    with tempfile.TemporaryDirectory() as scratch:
        Review.create(path := Path(scratch) / "large.appraise", fill=fill)
        user.window.files.open(path)
        user.click("Synthesis")
        user.pause(1)
        user.pause(6)  # The workers start.
        for tab in (
            "Conclusions",
            "ICERs",
            "Dominance",
            "Pooling",
            "Sensitivity",
            "Evidence table",
        ):
            user.tab(tab)
            user.wait_for_plots()
            boxes = ("Threshold per QALY", 20000, 100), ("Assumed ICC", 0.05, 0.001)
            times = [sorted(change(*box) for _ in range(5))[2] for box in boxes]
            whole = ""
            if user.wait_for_plots():
                whole = duration(
                    median(lambda: (change("Assumed ICC", 0.05, 0.001), user.wait_for_plots()))
                )
            yield tab, *map(duration, times), whole
        user.window.close()
    application.processEvents()
