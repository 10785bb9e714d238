"""Kappa against statsmodels, and its interval against simulated truth."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from statsmodels.stats.inter_rater import cohens_kappa

from appraise._review.appraisal.agreement import agreement
from appraise._review.appraisal.answering import set_answer
from appraise._review.appraisal.disputes import disputes
from appraise._review.records.papers import add_paper
from appraise._review.summary import summary
from tests.review.support import form, score, work_as


def of_pairs(pairs, options=2):
    return agreement([[[str(a), str(b)]] for a, b in pairs], options)


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2)), min_size=5, max_size=60))
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_kappa_agrees_with_statsmodels_and_lies_inside_its_interval(pairs):
    assume(len({value for pair in pairs for value in pair}) > 1)
    table = np.zeros((3, 3))
    np.add.at(table, tuple(np.transpose(pairs)), 1)
    found = of_pairs(pairs, 3)
    assert found.kappa == approx(cohens_kappa(table).kappa, abs=1e-12)
    low, high = found.kappa_ci
    assert -1 <= low <= found.kappa <= high <= 1
    assert high - low > 0.01


def test_with_many_pairs_the_interval_is_the_large_sample_one():
    table = np.array([[7000, 500], [500, 2000]])
    expected = cohens_kappa(table)
    found = of_pairs([cell for cell, count in np.ndenumerate(table) for _ in range(count)])
    assert found.kappa_ci == approx([expected.kappa_low, expected.kappa_upp], abs=0.0005)


def test_kappa_of_one_answer_is_undefined():
    found = of_pairs([("yes", "yes")] * 4)
    assert (found.kappa, found.kappa_ci, found.ac1) == ("undefined", None, 1)


def coverage(papers, shares, kappa, reviewers=2, items=1, alike=False, runs=1000):
    """Each reviewer gives the true answer with probability √κ, and otherwise guesses.

    With `alike`, a paper's items are all answered as its first is.
    """
    random, held = np.random.default_rng(1), []
    shape = (papers, 1 if alike else items, reviewers)
    for _ in range(runs):
        truth = random.choice(len(shares), (*shape[:2], 1), p=shares)
        guess = random.choice(len(shares), shape, p=shares)
        answers = np.where(random.random(shape) < kappa**0.5, truth, guess).astype(str)
        answers = np.broadcast_to(answers, (papers, items, reviewers))
        if limits := agreement(answers.tolist(), len(shares)).kappa_ci:
            held.append(limits[0] <= kappa <= limits[1])
    return float(np.mean(held))


@pytest.mark.parametrize("kappa", [0.3, 0.6, 0.9])
@pytest.mark.parametrize("shares", [(0.9, 0.1), (0.8, 0.15, 0.05)])
@pytest.mark.parametrize("papers", [10, 60])
@pytest.mark.simulation
def test_the_interval_covers_when_most_answers_are_yes(papers, shares, kappa):
    assert coverage(papers, shares, kappa) >= 0.92


@pytest.mark.parametrize("design", [{"reviewers": 4}, {"items": 4, "alike": True}])
def test_the_interval_covers_when_pairs_share_a_paper(design):
    assert coverage(20, (0.8, 0.2), 0.8, runs=600, **design) >= 0.92


def test_a_third_reviewer_adds_pairs_and_hides_no_dispute(review):
    papers = [add_paper(review, {"title": f"Paper {number}"}) for number in range(3)]
    for name, yes in (("Reviewer B", "1a 1b"), ("Reviewer C", "")):
        work_as(review, name)
        for paper in papers:
            score(review, paper, yes)
    assert (summary(review)["crt"]["agreement"]["n"], len(disputes(review))) == (24, 6)
    work_as(review, "Reviewer A")
    for paper in papers:
        set_answer(review, form(review, paper), "5a", "no")
    work_as(review, "Reviewer B")
    assert (summary(review)["crt"]["agreement"]["n"], len(disputes(review))) == (30, 6)
