"""Runs a job in a child, kills it part of the way through, and checks the file that it leaves."""

import json
import multiprocessing
import os
import pickle
import random
import shutil
import sqlite3
import sys
import time
from contextlib import closing, suppress
from functools import cache
from itertools import compress, product
from pathlib import Path

from appraise._references.reading import Search
from appraise._review import Review
from appraise._review.appraisal.answering import set_answer
from appraise._review.records.papers import add_paper
from appraise._review.searching.importing import apply_import, plan_import
from appraise._review.sharing.merging import merge
from tests.review.support import form, score, work_as

CAN_FORK = hasattr(os, "fork")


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


def fill(review, name="Reviewer A", papers=3):
    work_as(review, name)
    for number in range(papers):
        score(review, add_paper(review, {"title": f"Paper {number}"}))


def prepare(job, folder):
    """Writes the file to start from, and what the job needs beside it."""
    Review.create(start := folder / "start", fill=fill)
    if job == "importing":
        (ris := folder / "search.ris").write_text(
            "".join(
                f"TY  - JOUR\nTI  - Study {n}\nAB  - {'word ' * 200}\nER  - \n" for n in range(300)
            )
        )
        # Made once, since it holds the time of day.
        plan = plan_import(start, [Search(ris)], lambda *_: None)
        (folder / "plan").write_bytes(pickle.dumps(plan))
    elif job == "merging":
        Review.create(folder / "other", fill=lambda review: fill(review, "Reviewer B", 20))
    elif job == "migrating":
        shutil.copy(Path(__file__).parents[1] / "data" / "reviews" / "format-1.appraise", start)
    return start


@cache
def steps_of(job, folder):
    def answer(place, item):
        def step(review):
            work_as(review, "Reviewer A")
            set_answer(review, form(review, review.papers()[place].id), item, "yes")

        return step

    if job == "scoring":
        return [answer(*where) for where in product(range(3), ("1a", "1b", "3", "5a"))]
    if job == "importing":
        plan = pickle.loads((folder / "plan").read_bytes())
        return [lambda review: apply_import(review, plan)]
    if job == "merging":
        return [lambda review: merge(review, folder / "other")]
    return [lambda review: None]


def work(job, folder, count, reports):
    steps = steps_of(job, folder)[:count]
    reports.send("ready")
    with Review(folder / "review") as review:
        for step in steps:
            step(review)
            reports.send("saved")
    os._exit(0)


def killed_after(seconds, job, folder, count=None):
    """Whether the child was killed, how many steps it had reported as saved, and its time."""
    context = multiprocessing.get_context("fork" if CAN_FORK else "spawn")
    reading, writing = context.Pipe(duplex=False)
    child = context.Process(target=work, args=(job, folder, count, writing))
    child.start()
    writing.close()
    reading.recv()
    began, saved = time.monotonic(), 0
    if seconds is not None:
        time.sleep(seconds)
        child.kill()
    child.join()
    assert child.exitcode <= 0
    with reading, suppress(EOFError, BrokenPipeError):
        while reading.recv():
            saved += 1
    return child.exitcode != 0, saved, time.monotonic() - began


def main(job, kills, folder):
    start, steps = prepare(job, folder), steps_of(job, folder)
    path, states, chance = folder / "review", [contents(start)], random.Random(1)
    for count in range(1, len(steps) + 1):
        shutil.copy(start, path)
        *_, whole = killed_after(None, job, folder, count)
        states.append(contents(path))
        assert states[-1] != states[-2]
    counts = {"killed": 0, "while writing": 0}
    while counts["killed"] < kills:
        shutil.copy(start, path)
        killed, saved, _ = killed_after(chance.uniform(0, whole), job, folder)
        journal = path.with_name("review-journal")
        counts["killed"] += killed
        counts["while writing"] += journal.exists()
        assert contents(path) in states[saved : saved + 2]
        journal.unlink(missing_ok=True)
        whole *= 1.02 if killed else 0.9  # The machine's speed varies.
    print(json.dumps(counts))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
