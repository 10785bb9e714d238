"""Whole commands, with every section on. The review is the example with the fictional scores of
`tests/data/review` imported, once or twelve times under other titles. Memory is that of the largest
process. A PDF's text is laid out on one core while its plots are drawn on another."""

import tempfile
from pathlib import Path

import pandas as pd

from tests.benchmarks.timing import command, duration
from tests.support import DATA

TITLE = "Reports"
HEADER = ("Report", "Time", "Memory")
IN_THE_EXAMPLE = 12


def rows():
    scores = pd.read_csv(DATA / "review" / "scores.csv", dtype=str, keep_default_na=False)
    for times in (1, 12):
        copies = pd.concat(
            scores.assign(title=f"Series {n}: " + scores.title) for n in range(times)
        )
        papers = IN_THE_EXAMPLE + copies.title.nunique()
        with tempfile.TemporaryDirectory() as scratch:
            review, sheet, pdf = (Path(scratch, n) for n in ("r.appraise", "s.csv", "out.pdf"))
            copies.to_csv(sheet, index=False)
            command("example", review)
            command("import-scores", review, sheet, "--add-unmatched")
            for name, flags in (
                ("The manuscript and supplement", []),
                ("All appraisals", ["--all-papers"]),
            ):
                seconds, megabytes = command("report", review, *flags, "-o", pdf)
                yield f"{name} of {papers} papers", duration(seconds), f"{megabytes:,.0f} MB"
