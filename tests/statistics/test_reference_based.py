"""Jump to reference, copy increments, and scaled utilities."""

import numpy as np
import pytest
from pytest import approx

from analysis import AnalysisError, impute, sensitivity
from tests.hard_trials import AREA, DROPOUT, dropout_trial, true_gain
from tests.support import ROLES, figures, numbers

DEPARTURES = ("jump-to-reference", "copy-increments")
OPTIONS = DROPOUT | {"imputations": 5, "missing": "multilevel-normal"}
TRIAL, LARGE = dropout_trial(), dropout_trial(2, clusters=100, size=30)


def imputed(frame, **options):
    sets = impute(frame, **ROLES | OPTIONS | options).query("imp > 0")
    return sets.groupby("id")[DROPOUT["utilities"]].mean().set_axis(frame.index)


@pytest.mark.parametrize("departure", DEPARTURES)
def test_the_gain_falls_by_what_the_departure_implies(departure):
    usual, found = (
        figures(LARGE, **OPTIONS, departure=d)["effect"]["estimate"]
        for d in ("at-random", departure)
    )
    assert found - usual == approx(true_gain(departure) - true_gain("at-random"), abs=0.002)


@pytest.mark.parametrize("departure", DEPARTURES)
def test_without_dropout_it_is_the_ordinary_result(departure):
    frame = dropout_trial(leaving=[0, 0, 0, 1])
    frame.loc[::5, "u_3"] = np.nan
    frame.loc[(frame.arm == 0) & (frame.index % 3 == 0), "u_12"] = np.nan
    assert numbers(figures(frame, **OPTIONS, departure=departure)) == approx(
        numbers(figures(frame, **OPTIONS))
    )


def test_a_dropout_keeps_their_cluster_effect_and_their_own_standing():
    frame = dropout_trial(3, clusters=30, size=40)
    raised = (frame.practice % 2 == 0).to_numpy()
    frame.loc[raised, ["u_3", "u_6", "u_12"]] += 0.2
    found = imputed(frame, departure="jump-to-reference", imputations=10)
    left = (frame.arm == 1) & frame.u_3.isna()
    assert found.u_12[left & raised].mean() - found.u_12[left & ~raised].mean() == approx(
        0.2, abs=0.035
    )
    assert found.u_12[left].mean() == approx(frame.u_12[frame.arm == 0].mean(), abs=0.025)
    assert np.polyfit(frame.u_0[left & raised], found.u_12[left & raised], 1)[0] == approx(
        0.62, abs=0.15
    )


def test_the_dead_stay_at_zero_and_are_no_reference():
    frame = LARGE.assign(death=np.where(LARGE.u_12.isna() & (LARGE.index % 2 == 0), 9.0, np.nan))
    found = imputed(frame, departure="jump-to-reference", nobody_died=False, death_month="death")
    assert (found.u_12[frame.death.notna()] == 0).all()
    left = (frame.arm == 1) & frame.u_12.isna() & frame.death.isna()
    assert found.u_12[left].mean() == approx(frame.u_12[frame.arm == 0].mean(), abs=0.015)


def test_costs_follow_only_if_asked():
    frame = LARGE.assign(
        **{
            f"c_{m}": (
                LARGE.cost / 2
                + 50 * LARGE[f"u_{m}"]
                + np.random.default_rng(m).normal(0, 200, len(LARGE))
            )
            for m in (6, 12)
        }
    )
    options = OPTIONS | {"cost": None, "cost_parts": ["c_6", "c_12"], "cost_months": [6, 12]}
    usual, stay, follow = (
        figures(frame, **options | more)["cost"]["estimate"]
        for more in (
            {},
            {"departure": DEPARTURES[0]},
            {"departure": DEPARTURES[0], "costs_depart": True},
        )
    )
    assert stay == approx(usual)
    assert follow == approx(usual * (0.7 + 0.6) / 2, rel=0.05)


def test_scaled_utilities_and_the_assumptions_side_by_side():
    usual = imputed(TRIAL)
    lost = 0.1 * (usual.where(TRIAL[usual.columns].isna(), 0) @ AREA)[TRIAL.arm == 1].mean()
    options = OPTIONS | {"adjust": []}
    found = sensitivity(TRIAL, **ROLES | options, cost_scales=[1], effect_shifts=[0])["assumptions"]
    gains = {
        (way["departure"], *way["utility_scales"]): way["figures"]["effect"]["estimate"]
        for way in found
    }
    assert gains["at-random", 1, 0.9] == approx(gains["at-random",] - lost, rel=0.01)
    assert (
        gains[DEPARTURES[0],]
        == figures(TRIAL, **options, departure=DEPARTURES[0])["effect"]["estimate"]
    )
    for way in found:
        assert np.diff(way["paths"], axis=0)[0] @ AREA == approx(
            way["figures"]["effect"]["estimate"]
        )


def test_what_cannot_serve_names_what_can():
    with pytest.raises(AnalysisError, match="multiple imputation, such as"):
        figures(TRIAL, **DROPOUT, departure=DEPARTURES[0], missing="complete-case")
    with pytest.raises(AnalysisError, match="Build the QALYs"):
        figures(TRIAL, effect="u_12", departure=DEPARTURES[0])
