"""Censored costs and effects."""

import numpy as np
import pytest
from pytest import approx
from statsmodels.duration.survfunc import SurvfuncRight

from analysis import AnalysisError, impute
from tests.hard_trials import CENSORED, ENDS, censored_trial, true_censored_benefit
from tests.support import ROLES, figures, numbers, said

TRIAL = censored_trial(share=0.4)


def weighted_increment(frame, columns, covariates=()):
    """Written out from Lin (2000), with the weights from statsmodels."""
    time = frame[["death", "censored"]].min(axis=1).fillna(99).to_numpy()
    x, total = np.column_stack([np.ones(len(frame)), frame.arm, *(frame[c] for c in covariates)]), 0
    for end, values in zip(ENDS, columns, strict=True):
        weights = np.zeros(len(frame))
        for rows in (frame.arm.to_numpy() == side for side in (0, 1)):
            curve = SurvfuncRight(time[rows], frame.censored.notna()[rows])
            before = np.searchsorted(curve.surv_times, np.minimum(time[rows], end))
            weights[rows] = ~(frame.censored[rows] < end) / np.append(1, curve.surv_prob)[before]
        total += np.linalg.solve(x.T * weights @ x, x.T * weights @ np.nan_to_num(values))[1]
    return total


def cost_of(frame, covariates=()):
    return weighted_increment(frame, [frame[f"cost_{end}"] for end in ENDS], covariates)


@pytest.mark.parametrize("whole_months", [False, True])
@pytest.mark.parametrize("covariates", [(), ("age",)])
def test_the_estimate_and_the_jackknife_that_deletes_each_cluster(covariates, whole_months):
    frame = (
        TRIAL.assign(censored=np.ceil(TRIAL.censored), death=np.ceil(TRIAL.death))
        if whole_months
        else TRIAL
    )
    found = figures(frame, **CENSORED, adjust=covariates)
    assert found["cost"]["estimate"] == approx(cost_of(frame, covariates))
    without = [cost_of(frame[frame.practice != g], covariates) for g in range(20)]
    assert found["cost"]["se"] == approx(np.sqrt(19 * np.var(without)), rel=0.02)
    assert sum(part["difference"]["estimate"] for part in found["parts"]) == approx(
        found["cost"]["estimate"]
    )


def test_utilities_and_discounting():
    frame = censored_trial(share=0.4).query("death.isna()").assign(death=np.nan)
    random, months = np.random.default_rng(1), [0, *ENDS]
    utilities = random.uniform(0.4, 1, (5, len(frame)))
    frame = frame.assign(
        **{
            f"u_{m}": np.where(frame.censored < m, np.nan, u)
            for m, u in zip(months, utilities, strict=True)
        }
    )
    options = {"effect_parts": None, "effect_months": None, "utilities": [f"u_{m}" for m in months]}
    found = figures(
        frame, **CENSORED | options, utility_months=months, discount_effect=5, discount_cost=5
    )
    yearly = (utilities[1:] + utilities[:-1]) / 2 / 1.05 ** np.arange(4)[:, None]
    assert found["effect"]["estimate"] == approx(weighted_increment(frame, yearly))
    costs = [frame[f"cost_{end}"] / 1.05**year for year, end in enumerate(ENDS)]
    assert found["cost"]["estimate"] == approx(weighted_increment(frame, costs))
    assert found["imputation"] is None


@pytest.mark.simulation
def test_the_interval_covers():
    found = [figures(censored_trial(seed, share=0.5), **CENSORED)["inb"] for seed in range(200)]
    truth, points = true_censored_benefit(), [each["estimate"] for each in found]
    assert abs(np.mean(points) - truth) < 3 * np.std(points) / 200**0.5
    assert 0.92 <= np.mean([each["ci"][0] < truth < each["ci"][1] for each in found]) <= 0.99


def test_gaps_before_censoring_are_imputed_and_nothing_after():
    frame = TRIAL.assign(cost_24=TRIAL.cost_24.mask(TRIAL.index % 7 == 0))
    sets = impute(frame, **ROLES | CENSORED, imputations=3).query("imp == 2")
    assert (sets.cost_24.isna().to_numpy() == (frame.censored < 24)).all()
    junk = frame.assign(cost_36=frame.cost_36.mask(frame.censored < 36, 123456))
    found, same = (figures(each, **CENSORED, imputations=3) for each in (frame, junk))
    assert numbers(found) == approx(numbers(same))
    assert found["cost"]["estimate"] == approx(cost_of(TRIAL), abs=0.3 * found["cost"]["se"])


def test_a_time_and_an_indicator_say_the_same_and_must_not_be_overlooked():
    frame = TRIAL.drop(columns=["death", "censored"]).assign(
        survival=TRIAL[["death", "censored"]].min(axis=1).fillna(48) / 12, dead=TRIAL.death.notna()
    )
    plain = CENSORED | {"death_month": None, "censored_month": None}
    found = figures(frame, **plain, follow_up="survival", died="dead", follow_up_unit="years")
    assert numbers(found) == approx(numbers(figures(TRIAL, **CENSORED)))
    assert [arm["censored"] for arm in found["follow_up"]["arms"]] == TRIAL.groupby(
        "arm"
    ).censored.count().tolist()
    assert "“survival” suggests" in figures(frame, **plain)["warnings"][0]
    assert "suggests" not in said(figures(frame, **plain, not_censored=True))


@pytest.mark.parametrize(
    ("frame", "options", "words"),
    [
        (
            TRIAL.assign(censored=TRIAL.censored.fillna(47.9).clip(upper=40)).query(
                "not death > 40"
            ),
            {},
            "beyond the follow-up.*“cost_48” and “qaly_48”",
        ),
        (TRIAL, {"method": "mlm"}, "recommended can"),
        (TRIAL, {"missing": "likelihood"}, "multiple imputation can"),
        (TRIAL, {"cost_months": None}, "give the month in which each ends"),
        (TRIAL.assign(censored=1 * TRIAL.censored.notna()), {}, "whether a patient was censored"),
    ],
)
def test_refusals_name_their_cause(frame, options, words):
    with pytest.raises(AnalysisError, match=words):
        figures(frame, **CENSORED | options)


def test_censoring_in_years_is_noticed():
    found = figures(TRIAL.assign(censored=TRIAL.censored / 12), **CENSORED)
    assert "Check the unit of that time" in found["warnings"][0]
    assert "unit of that time" not in said(figures(TRIAL, **CENSORED))
