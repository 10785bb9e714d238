"""Accepting proposals in the window, and seeing what was printed."""

import pytest
from PySide6.QtWidgets import QLineEdit

from appraise._presentation.review.methods import extraction_methods
from appraise._review import Review
from appraise._review.extraction.entries import own_row
from appraise._review.extraction.standing import extracted
from appraise._review.records.documents import attach_pdfs
from appraise._review.records.papers import add_paper
from appraise.gui._pdf.clipping import Clipping
from tests.gui.test_synthesis import select
from tests.pdfs.making import evaluation
from tests.review.support import work_as


@pytest.fixture
def paper(user, tmp_path):
    """Its Study tab is open, and its proposals have come."""
    (file := tmp_path / "paper.pdf").write_bytes(evaluation())
    Review.create(path := tmp_path / "review.appraise")
    with Review(path) as review:
        work_as(review, "Bo")
        work_as(review, "Ann")
        attach_pdfs(review, {(added := add_paper(review, {"title": "Foot checks"})): file})
    user.open(path)
    user.choose("Working as", "Ann")
    user.click("Appraise")
    user.tab("Study")
    user.wait(lambda: user.view.reader.proposals_for(added))
    return added


def test_a_papers_facts_and_main_result_take_under_forty_keys(user, paper):
    assert extracted(user.review, paper) == {}
    keys = ["Alt+1"] * 12 + ["Ctrl+Tab", "Alt+0"] + ["Alt+1"] * 4
    user.press(" ".join(keys))
    assert sum(len(key.split("+")) for key in keys) < 40
    assert extracted(user.review, paper) == {
        "country": "Canada",
        "trial_design": "Parallel",
        "clusters_total": 24,
        "patients": 1186,
        "design": "Patient-level data",
        "perspective": "Societal",
        "horizon": "18 months",
        "discount_cost": 1.5,
        "discount_effect": 1.5,
        "instrument": "EQ-5D-5L",
        "currency": "CAD",
        "price_year": 2019,
        "unit": "QALY",
        "icer": 21500,
        "cost": 430,
        "cost_lower": 244,
        "cost_upper": 616,
        "cost_level": 95,
        "effect": 0.02,
        "effect_lower": -0.01,
        "effect_upper": 0.05,
        "effect_level": 95,
        "effect_p": 0.2,
        "wtp": 50000,
        "probability": 83,
    }
    (passage,) = own_row(user.review, paper, user.review.me, ("", "price_year")).evidence
    assert passage["text"] == "All costs are in 2019 Canadian dollars."
    assert "reviewers accepted 16 proposals" in extraction_methods(
        user.review, user.review.papers()
    )


def test_a_figure_is_pictured_in_the_form_and_in_consensus(user, paper):
    for reviewer, key in (("Ann", "Alt+1"), ("Bo", "Alt+2")):
        user.choose("Working as", reviewer)
        user.tab("Results")
        user.find(QLineEdit, "Incremental cost").setFocus()
        user.pause()
        user.press(key)
        user.find(QLineEdit, "Incremental cost").setFocus()
        user.pause()
        assert "is entered as" in user.reads()
        user.press("Alt+D")
    user.click("Consensus")
    user.tab("Extracted values")
    pictures = [clipping.pixmap().toImage() for clipping in user.all(Clipping)]
    assert len(pictures) == 2
    assert pictures[0] != pictures[1]


def test_a_sentence_with_several_numbers_is_evidence_for_a_typed_value(user, paper):
    user.type("Patients", "1186", then="Return")
    user.find(QLineEdit, "Patients").setFocus()
    select(user, words := "We randomised 24 practices and a total of 1,186 patients.")
    user.press("Q")
    row = own_row(user.review, paper, user.review.me, ("", "patients"))
    assert (row.value, row.evidence[0]["text"]) == ("1186", words)
    assert "reviewers accepted none" in extraction_methods(user.review, user.review.papers())


def test_a_sign_that_comes_from_a_word_is_pointed_out(user, paper):
    user.tab("Results")
    user.find(QLineEdit, "Incremental cost").setFocus()
    select(user, "$40 lower")
    user.press("Q")
    assert extracted(user.review, paper) == {"cost": -40}
    assert "negative because of “lower”" in user.reads()


def test_the_pdf_can_take_most_of_the_window(user, paper):
    user.press("F9")
    user.wait(lambda: user.view.reader.width() > 0.6 * user.window.width())
    user.press("Ctrl+1")
    assert "Working as" in user.reads()
