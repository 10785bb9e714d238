"""Three or more arms."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analysis import AnalysisError, frontier
from analysis._inference.frontier import standings
from tests.hard_trials import CENSORED, censored_trial, several_arms
from tests.support import ROLES, examples, figures, said, trial

FOUR = several_arms(clusters=30)


def arms(frame, **options):
    found = frontier(frame, **ROLES | options)
    return {arm["name"]: arm for arm in found["arms"]}, found


def test_dominance_and_icers_from_the_regression_means():
    by_name, found = arms(FOUR, adjust=["age"], control="A")
    assert [(a["name"], a["status"]) for a in found["arms"]] == [
        ("A", "frontier"),
        ("B", "extended"),
        ("D", "dominated"),
        ("C", "frontier"),
    ]
    cost, qaly = (
        smf.ols(f"{y} ~ 0 + arm + I(age - age.mean())", FOUR).fit().params.to_numpy()
        for y in ("cost", "qaly")
    )
    assert [by_name[name]["cost"]["estimate"] for name in "ABCD"] == approx(cost[:4])
    assert by_name["C"]["icer"] == approx((cost[2] - cost[0]) / (qaly[2] - qaly[0]))


def test_the_chances_of_being_best_are_those_of_independent_arms():
    frame = several_arms(2, 60, 8, means=((0, 0), (500, 0.025), (800, 0.043)))
    by_name, found = arms(frame)
    benefit = (20000 * frame.qaly - frame.cost).groupby(frame.arm)
    sums = (benefit.obj - benefit.transform("mean")).groupby([frame.arm, frame.practice]).sum()
    errors = np.sqrt((sums**2).groupby("arm").sum()) / benefit.size()
    draws = np.random.default_rng(0).normal(benefit.mean(), errors, (200_000, 3))
    assert [by_name[n]["probability_best"] for n in "ABC"] == approx(
        np.bincount(draws.argmax(1)) / len(draws), abs=0.01
    )
    assert found["evpi"] == approx(draws.max(1).mean() - benefit.mean().max(), rel=0.05)


@pytest.mark.parametrize("seed", range(6))
def test_two_arms_give_the_probability_of_the_ordinary_analysis(seed):
    frame = trial(seed, clusters=3 + seed, missing=0.1 * (seed % 2))
    options = {"imputations": 4, "adjust_effect": ["utility"] * (seed > 2), "method": "recommended"}
    expected = figures(frame, **options)["probability_cost_effective"]
    assert arms(frame, **options)[0]["1"]["probability_best"] == approx(expected, abs=0.01)


@settings(max_examples=examples(200), derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=2, max_size=12, unique=True)
)
def test_the_frontier_holds_just_the_arms_that_are_best_at_some_threshold(points):
    means = np.array(points, dtype=float)
    thresholds = np.append(np.divide.outer(np.arange(1, 10), np.arange(1, 10)), [1e-3, 1e3])
    benefits = np.outer(thresholds, means[:, 1]) - means[:, 0]
    ever_best = np.isclose(benefits, benefits.max(1, keepdims=True), rtol=0, atol=1e-9).any(0)
    assert {s.side for s in standings(means) if s.status == "frontier"} == set(
        np.flatnonzero(ever_best)
    )


def test_each_arm_is_imputed_whatever_the_order_of_rows():
    frame = several_arms(missing=0.2)
    by_name, found = arms(frame, imputations=5, auxiliary=["age"])
    assert arms(frame.sample(frac=1, random_state=1), imputations=5, auxiliary=["age"])[1] == found
    for name, rows in frame.groupby("arm"):
        assert by_name[name]["patients"] == len(rows)
        assert by_name[name]["effect"]["estimate"] == approx(rows.qaly.mean(), abs=0.012)


def test_a_lower_effect_that_is_better_and_centres_that_hold_every_arm():
    usual = arms(FOUR)[0]
    for name, arm in arms(FOUR.assign(qaly=1 - FOUR.qaly), lower_is_better=True)[0].items():
        assert arm["status"] == usual[name]["status"]
        assert arm["effect"]["estimate"] == approx(1 - usual[name]["effect"]["estimate"])
    centres = FOUR.assign(practice=FOUR.practice % 30)
    with pytest.raises(AnalysisError, match="Both arms"):
        arms(centres)
    within = smf.ols("cost ~ arm + C(practice)", centres).fit().params["arm[T.C]"]
    assert arms(centres, design="multicentre")[0]["C"]["against_control"]["cost"][
        "estimate"
    ] == approx(within)


def test_censored_arms_have_the_means_that_pairs_give():
    first, second = censored_trial(1), censored_trial(2).query("arm == 1")
    frame = pd.concat([first, second.assign(arm=2, practice=second.practice + 50)])
    expected = figures(first, **CENSORED)["cost"]["estimate"]
    assert arms(frame, **CENSORED)[0]["1"]["against_control"]["cost"]["estimate"] == approx(
        expected
    )


def test_a_pair_says_when_another_arm_does_better():
    def pair(treatment):
        return said(figures(FOUR, control="A", treatment=treatment))

    assert pair("D").startswith(
        "This comparison leaves out a better arm. On the trial's means, “D” is dominated by “C”"
    )
    assert "a mix of “A” and “C”" in pair("B")
    assert "two of the trial's 4 arms" in pair("C")
    assert "leaves out" not in pair("C")


def test_what_cannot_serve_names_what_can():
    with pytest.raises(AnalysisError, match="recommended can"):
        arms(FOUR, method="mlm")
    with pytest.raises(AnalysisError, match="13 arms; from 2 to 12"):
        arms(several_arms(clusters=2, means=[(0, 0)] * 13))


def test_the_value_of_information_for_a_population():
    found = figures(trial(), population=1000, population_years=3, population_discount=5)
    assert found["population_evpi"] == approx(found["evpi"] * 1000 * (1 + 1 / 1.05 + 1 / 1.05**2))
