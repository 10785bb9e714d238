"""Truncated and scrambled files give a result or a named error, and never a traceback."""

import tempfile
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from appraise import _checklists
from appraise._checklists import read_checklist
from appraise._errors import is_explained
from appraise._readers.preview import preview_of
from appraise._readers.table import ReadOptions
from appraise._readers.trial_file import read_trial_file
from appraise._references.reading import read_references
from appraise._review import Review
from appraise._review.appraisal.score_import import import_scores
from appraise._review.appraisal.score_sheet import read_sheet
from appraise._review.summary import summary
from tests.readers.samples import REFERENCES
from tests.readers.test_trial_files import TEXT_FORMS, WRITERS
from tests.support import DATA, examples


def read_trial(path):
    return preview_of(read_trial_file(path, ReadOptions()))


def read_scores(path):
    Review.create(review := path.with_suffix(".appraise"))
    with Review(review) as opened:
        return import_scores(opened, read_sheet(path))


def read_review(path):
    with Review(path) as review:
        return summary(review)


def written(name):
    with tempfile.TemporaryDirectory() as folder:
        WRITERS[name](path := Path(folder, name))
        return path.read_bytes()


@cache
def samples():
    checklist = Path(_checklists.__file__).parent / "data" / "crt.toml"
    return {
        "text": (
            read_trial,
            [TEXT_FORMS[f] for f in ("utf-16", "euros the German way", "a title above", "gzip")],
        ),
        "workbooks": (
            read_trial,
            [written(name) for name in ("trial.xlsx", "trial.xls", "trial.zip")],
        ),
        "statistical": (
            read_trial,
            [
                *map(written, ("trial.dta", "trial.sav", "trial.xpt")),
                *(p.read_bytes() for p in sorted((DATA / "formats").iterdir())),
            ],
        ),
        "references": (read_references, [text.encode() for text in REFERENCES.values()]),
        "scores": (read_scores, [(DATA / "review" / "scores.csv").read_bytes()[:1500]]),
        "checklist": (read_checklist, [checklist.read_bytes()]),
        "review": (read_review, [(DATA / "reviews" / "format-1.appraise").read_bytes()]),
    }


@st.composite
def damaged(draw, originals):
    content, random = (
        bytearray(draw(st.sampled_from(originals))),
        draw(st.randoms(use_true_random=True)),
    )
    for _ in range(random.choice([1, 1, 3, 20])):
        at, length = random.randrange(len(content) or 1), random.choice([1, 1, 4, 60])
        match random.choice(["cut", "overwrite", "overwrite", "remove", "repeat", "mark"]):
            case "cut":
                del content[at:]
            case "overwrite":
                content[at : at + length] = random.randbytes(length)
            case "remove":
                del content[at : at + length]
            case "repeat":
                content[at:at] = content[at : at + length]
            case "mark":
                content[at : at + 1] = bytes([random.choice(b'",;\n\r{}<>%@\\= 09')])
    return bytes(content)


@pytest.mark.parametrize(
    "kind", ["text", "workbooks", "statistical", "references", "scores", "checklist", "review"]
)
@settings(max_examples=examples(60))
@given(data=st.data())
def test_damaged_files(kind, data):
    reader, originals = samples()[kind]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "sample.dat")).write_bytes(data.draw(damaged(originals)))
        try:
            outcome = reader(path)
        except Exception as error:
            if not is_explained(error):
                raise
            outcome = str(error)
        assert outcome
