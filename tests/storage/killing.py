"""Runs a job in a child, kills it part of the way through, and checks the file that it leaves."""

import json
import os
import random
import shutil
import signal
import sqlite3
import sys
import time
from contextlib import closing
from itertools import compress, product
from pathlib import Path

from appraise._references.reading import Search
from appraise._review import Review
from appraise._review.appraisal.answering import set_answer
from appraise._review.records.importing import apply_import, plan_import
from appraise._review.records.papers import add_paper
from appraise._review.sharing.merging import merge
from tests.review.support import form, score, work_as


def contents(path):
    """Opening the review is what rolls back an interrupted change."""
    with Review(path, writable=False), closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        tables = [
            name
            for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        ]
        found = {}
        for name in set(tables) - {"change"}:
            rows = connection.execute(f'SELECT * FROM "{name}"')
            steady = [column[0] != "versions" for column in rows.description]
            found[name] = sorted((list(compress(row, steady)) for row in rows), key=repr)
        return found


def steps_of(job, folder):
    """The file to start from, and the steps to take on it."""

    def fill(review, name="Reviewer A", papers=3):
        work_as(review, name)
        for number in range(papers):
            score(review, add_paper(review, {"title": f"Paper {number}"}))

    Review.create(start := folder / "start", fill=fill)
    if job == "scoring":

        def answer(place, item):
            def step(review):
                work_as(review, "Reviewer A")
                set_answer(review, form(review, review.papers()[place].id), item, "yes")

            return step

        return start, [answer(*where) for where in product(range(3), ("1a", "1b", "3", "5a"))]
    if job == "importing":
        (ris := folder / "search.ris").write_text(
            "".join(
                f"TY  - JOUR\nTI  - Study {n}\nAB  - {'word ' * 200}\nER  - \n" for n in range(300)
            )
        )
        plan = plan_import(start, [Search(ris)], lambda *_: None)
        return start, [lambda review: apply_import(review, plan)]
    if job == "merging":
        Review.create(other := folder / "other", fill=lambda review: fill(review, "Reviewer B", 20))
        return start, [lambda review: merge(review, other)]
    shutil.copy(Path(__file__).parents[1] / "data" / "reviews" / "format-1.appraise", start)
    return start, [lambda review: None]


def killed_after(seconds, path, steps):
    """Whether the child was killed, and how many steps it had reported as saved."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        status = 1
        try:
            with Review(path) as review:
                for step in steps:
                    step(review)
                    os.write(writing, b".")
            status = 0
        finally:
            os._exit(status)
    os.close(writing)
    if seconds is not None:
        time.sleep(seconds)
        os.kill(child, signal.SIGKILL)
    _, status = os.waitpid(child, 0)
    assert status in (0, signal.SIGKILL)
    with open(reading, "rb") as reports:
        return status != 0, len(reports.read())


def main(job, kills, folder):
    start, steps = steps_of(job, folder)
    path, states, chance = folder / "review", [contents(start)], random.Random(1)
    for count in range(1, len(steps) + 1):
        shutil.copy(start, path)
        began = time.monotonic()
        killed_after(None, path, steps[:count])
        whole = time.monotonic() - began
        states.append(contents(path))
        assert states[-1] != states[-2]
    counts = {"killed": 0, "while writing": 0}
    while counts["killed"] < kills:
        shutil.copy(start, path)
        killed, saved = killed_after(chance.uniform(0, whole), path, steps)
        journal = path.with_name("review-journal")
        counts["killed"] += killed
        counts["while writing"] += journal.exists()
        assert contents(path) in states[saved : saved + 2]
        journal.unlink(missing_ok=True)
        whole *= 1.02 if killed else 0.9  # The machine's speed varies.
    print(json.dumps(counts))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
