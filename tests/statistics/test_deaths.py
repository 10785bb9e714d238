"""Deaths, in endpoints that are built from visits."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis import AnalysisError, analyse, describe, impute, sensitivity
from tests.support import numbers, said

MONTHS = [0, 6, 12, 24, 36]
UTILITIES, COSTS = [f"u_{m}" for m in MONTHS], [f"c_{m}" for m in MONTHS[1:]]
UNDECLARED = {
    "arm": "arm",
    "cluster": "site",
    "cost_parts": COSTS,
    "utilities": UTILITIES,
    "utility_months": MONTHS,
    "method": "sur",
    "imputations": 10,
}
OPTIONS = UNDECLARED | {"death_month": "death"}


def visits(seed=1, missing=0.0, patients=400):
    """Treatment halves mortality. The last period of life is dear, and nothing follows it."""
    random = np.random.default_rng(seed)
    site = np.arange(patients) % 16
    arm, frailty = site % 2, random.normal(0, 0.05, patients)
    death = random.exponential(45 * (1 + arm)).round(1) + 0.1
    frame = pd.DataFrame({"site": site, "arm": arm, "death": np.where(death < 40, death, np.nan)})
    for month in MONTHS:
        utility = np.clip(0.7 + frailty + random.normal(0, 0.05, patients), 0.3, 1)
        frame[f"u_{month}"] = np.where(death > month, utility, np.nan)
    for start, end in pairwise(MONTHS):
        cost = random.gamma(20, 25, patients) + 3000 * (death <= end)
        frame[f"c_{end}"] = np.where(death > start, cost, np.nan)
    for name in (*UTILITIES[1:], *COSTS):
        frame.loc[random.random(patients) < missing, name] = np.nan
    return frame


def found(frame, **options):
    return analyse(frame, **OPTIONS | options).to_dict()


def area(row, discount):
    """By the midpoint rule, on a grid that holds every visit, death and new year."""
    alive = [m for m in MONTHS if not m >= row.death]
    knots, heights = alive + [row.death] * bool(row.death <= 36), [row[f"u_{m}"] for m in alive]
    grid = np.arange(0.05, 36, 0.1)
    utility = np.interp(grid, knots, [*heights, 0][: len(knots)])
    return (utility / (1 + discount / 100) ** (grid // 12)).sum() / 120


@pytest.mark.parametrize("discount", [0, 3.5])
def test_qalys_and_costs_follow_the_rule(discount):
    frame = visits()
    result = found(frame, discount_effect=discount)
    qalys = frame.apply(area, axis=1, discount=discount).groupby(frame.arm).mean()
    costs = frame[COSTS].sum(axis=1).groupby(frame.arm).mean()
    assert [arm["effect"]["estimate"] for arm in result["arms"]] == approx(qalys.tolist())
    assert [arm["cost"]["estimate"] for arm in result["arms"]] == approx(costs.tolist())
    assert [a["died"] for a in result["arms"]] == (frame.death <= 36).groupby(
        frame.arm
    ).sum().tolist()
    assert result["imputation"] is None
    assert sum(describe(frame, **OPTIONS)["missing"]["incomplete"]) == 0


@pytest.mark.parametrize("missing", ["multilevel-pmm", "two-step", "em", "available-case"])
def test_zeros_after_death_are_the_same_as_empty_cells(missing):
    frame = visits(missing=0.2)
    zeros = frame.copy()
    for start, end in pairwise(MONTHS):
        zeros.loc[frame.death <= end, f"u_{end}"] = 0
        zeros.loc[frame.death <= start, f"c_{end}"] = 0
    first, second = (found(f, missing=missing, imputations=2) for f in (frame, zeros))
    assert first["inb"] == second["inb"]


@pytest.mark.parametrize("missing", ["multilevel-pmm", "multilevel-normal", "pmm"])
def test_the_dead_stay_at_zero_and_the_living_are_imputed_from_the_living(missing):
    whole, gaps = visits(), visits(missing=0.3)
    sets = impute(gaps, **OPTIONS | {"missing": missing}).query("imp > 0")
    assert (sets.u_24[sets.death <= 24] == 0).all()
    assert (sets.c_24[sets.death <= 12] == 0).all()
    assert sets.u_24[~(sets.death <= 24)].min() > 0.3
    filled = sets.groupby("id").mean(numeric_only=True).set_index(gaps.index)
    last_period = gaps.c_24.isna() & gaps.death.between(12.05, 24)
    assert filled.c_24[last_period].mean() == approx(3500, rel=0.03)
    truth, result = found(whole)["inb"], found(gaps, missing=missing)["inb"]
    assert result["estimate"] == approx(truth["estimate"], abs=0.1 * truth["se"])


@pytest.mark.parametrize("missing", ["mean", "hot-deck", "last-value", "available-case"])
def test_simple_strategies_respect_deaths_too(missing):
    """Were the dead's zeros donors, each arm's mean would fall by about a tenth."""
    gaps = visits(missing=0.3).assign(**visits()[COSTS])
    for truth, arm in zip(
        found(visits())["arms"], found(gaps, missing=missing)["arms"], strict=True
    ):
        assert arm["effect"]["estimate"] == approx(truth["effect"]["estimate"], rel=0.01)


def test_a_departure_moves_only_the_time_alive():
    frame = visits()
    lacking = frame.index[(frame.arm == 1) & frame.death.between(7, 11.9)]
    frame.loc[lacking, "u_6"] = np.nan
    grid = sensitivity(frame, effect_shifts=[0, 3], **OPTIONS)["maps"]["effect"]["inb"]
    years = (frame.death[lacking] / 24).sum()  # Half of each side of the visit at month 6.
    assert grid[0][1] - grid[0][0] == approx(20000 * years / (frame.arm == 1).sum())


def test_a_total_beside_the_utilities_fills_a_single_gap():
    whole = visits()
    whole["qaly"] = whole.apply(area, axis=1, discount=0)
    gaps = whole.assign(u_6=whole.u_6.mask(whole.index % 3 == 0))
    gaps.loc[0, ["qaly", "u_0"]] = np.nan
    filled = impute(gaps, effect="qaly", **OPTIONS).query("imp == 1").u_6.to_numpy()
    assert filled[1:] == approx(whole.u_6.fillna(0).to_numpy()[1:])


def test_the_months_of_costs_are_given_or_asked_for():
    frame = visits()
    renamed = frame.rename(columns=dict(zip(COSTS, "abcd", strict=True)))
    with pytest.raises(AnalysisError, match="Give the month in which each cost"):
        found(renamed, cost_parts=list("abcd"))
    given = found(renamed, cost_parts=list("abcd"), cost_months=MONTHS[1:])
    assert numbers(given) == approx(numbers(found(frame)))


def test_a_cost_for_the_whole_trial_is_not_cut_short_by_anothers_visits():
    frame = visits().assign(drug=lambda f: 100.0 + f.index % 5)
    frame.loc[frame.death < 6, "drug"] = np.nan
    options = {"cost_parts": [*COSTS, "drug"], "cost_months": [*MONTHS[1:], 36]}
    assert impute(frame, **OPTIONS | options).query("imp > 0").drug.min() >= 100


@pytest.mark.parametrize(
    ("death", "words"),
    [
        (lambda f: f.death.notna().astype(int), "whether a patient died, not when"),
        (lambda f: f.death.fillna(0), "must count months, and be empty for the living"),
        (lambda f: f.death / 12, "must count months"),
        (lambda f: -f.death, "negative month"),
    ],
)
def test_a_column_that_is_not_the_month_of_death(death, words):
    with pytest.raises(AnalysisError, match=words):
        found(visits().assign(death=death))


def test_warnings():
    frame = visits()
    assert "treated as alive" in (text := said(analyse(frame, **UNDECLARED).to_dict()))
    assert "may be in “death”" in text
    assert "not weeks, days" in said(found(frame.assign(death=30 * frame.death)))
    assert "treated as alive" not in said(found(visits(missing=0.1), imputations=2))
    frame.loc[frame.index[frame.death < 6][0], "c_12"] = 50
    assert "Such amounts were kept" in said(found(frame))


def test_months_of_death_rounded_down():
    frame = visits(missing=0.1)
    result = found(frame.assign(death=np.floor(frame.death)))
    assert "Such amounts were kept" not in said(result)
    assert result["cost"]["estimate"] == approx(found(frame)["cost"]["estimate"], rel=0.1, abs=40)
