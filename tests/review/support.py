import pytest

from appraise._review.appraisal.answering import set_answer
from appraise._review.appraisal.scoring import PAPER, Form
from appraise._review.extraction.entries import set_values
from appraise._review.foundation.result_names import FIRST
from appraise._review.records.papers import put_fact
from appraise._review.screening.decisions import to_appraise
from appraise._review.setup import add_reviewer
from appraise._review.synthesis.findings import synthesis_in


def form(review, paper, name="crt", basis=PAPER):
    return Form(paper, review.checklist(name), basis)


def work_as(review, name):
    review.me = add_reviewer(review, name)
    return review.me


def score(review, paper, yes=""):
    """Answers every item of the cluster-trial checklist, with yes to those named."""
    sheet = form(review, paper)
    for item in sheet.checklist.required:
        set_answer(review, sheet, item.id, "yes" if item.id in yes.split() else "no")


def assert_holds(found, expected, where=""):
    """Everything in `expected` is in `found`."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value, f"{where}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), where
        for place, value in enumerate(expected):
            assert_holds(found[place], value, f"{where}.{place}")
    else:
        assert found == pytest.approx(expected), where


def set_fact(review, paper, name, value):
    """Something that all reviewers share, as every extracted value was up to format 2."""
    with review.change(f"Set {name}", paper) as change:
        put_fact(review, change, paper, name, value)


def extract(review, paper, result=FIRST, **values):
    set_values(review, paper, result, {name: str(value) for name, value in values.items()})


def synthesis(review):
    return synthesis_in(review, to_appraise(review))
