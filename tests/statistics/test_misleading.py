"""Results that would mislead unless they were mended, or came with a warning."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from pytest import approx

from analysis import AnalysisError, describe
from analysis._door import Analysis, Outcome, Specification
from tests.support import ROLES, figures, said, trial


def test_matching_with_nothing_to_match_on_costs_no_precision():
    ratios = []
    for seed in range(8):
        random = np.random.default_rng(seed)
        frame = pd.DataFrame({"arm": np.arange(800) % 2, "cost": random.gamma(2, 500, 800)})
        frame["qaly"] = random.normal(0.7, 0.3, 800)
        frame.loc[random.random(800) < 0.45, ["cost", "qaly"]] = np.nan
        imputed, complete = (
            figures(frame, cluster=None, method="recommended", missing=way)["effect"]["se"]
            for way in ("multilevel-pmm", "complete-case")
        )
        ratios.append(imputed / complete)
    assert ratios == approx([1] * 8, abs=0.15)


WEDGE = {"method": "recommended", "design": "stepped-wedge", "period": "period"}
VISITS = {"effect": None, "utilities": ["u_0", "u_6", "u_12"], "utility_months": [0, 6, 12]}


def wedge(seed=1, clusters=16, growth=0.0, trend=0.0, size=12):
    """Five periods. The net benefit is 400, plus what `growth` adds in each later period."""
    random = np.random.default_rng(seed)
    practice, period, resident = np.indices((clusters, 5, size)).reshape(3, -1)
    since = np.maximum(period - practice % 4, 0)
    arm, old = (since > 0).astype(int), random.random(len(since)) < 0.5
    qaly = 0.6 + 0.045 * arm + growth * arm * (since - 1) + (0.01 + trend * old) * period
    qaly += random.normal(0, 0.02, clusters)[practice] + random.normal(0, 0.1, len(arm))
    cost = random.gamma(4, 250, len(arm)) + 500 * arm
    columns = {"practice": practice, "period": period, "arm": arm, "old": old.astype(int)}
    return pd.DataFrame(columns | {"cost": cost, "qaly": qaly}), since, resident


def with_visits(missing=0.0):
    frame, random = trial(), np.random.default_rng(2)
    frame["u_0"] = frame.pop("utility") - 0.08 * frame["arm"]
    for month in (6, 12):
        frame[f"u_{month}"] = frame["u_0"] + random.normal(0, 0.05, len(frame))
        frame.loc[random.random(len(frame)) < missing, f"u_{month}"] = np.nan
    return frame


def test_unadjusted_qalys_are_first_told_the_adjusted_figure():
    frame = with_visits()
    adjusted = figures(frame, **VISITS, method="recommended", adjust_effect=["u_0"])
    first = figures(frame, **VISITS, method="recommended")["warnings"][0]
    assert f"is {adjusted['effect']['estimate']:.4f} QALYs".replace("-", "−") in first
    assert "not adjusted" not in said(adjusted)


@pytest.mark.parametrize(
    ("name", "options", "is_asked"),
    [
        ("daly", {}, True),
        ("PHQ9_12m", {}, True),
        ("dalys_averted", {}, False),
        ("daly", {"lower_is_better": True}, False),
        ("daly", {"higher_is_better": True}, False),
    ],
)
def test_the_direction_of_a_harm_is_asked(name, options, is_asked):
    found = figures(trial().rename(columns={"qaly": name}), effect=name, **options)
    assert ("sounds like a harm" in said(found)) == is_asked


def test_subgroups_of_a_wedge_have_their_own_trends():
    frame = wedge(trend=0.04)[0]
    found = figures(frame, **WEDGE, subgroup="old")
    for level, group in enumerate(found["subgroups"]):
        alone = smf.ols("qaly ~ arm + C(period)", frame[frame["old"] == level]).fit()
        assert group["effect"]["estimate"] == approx(alone.params["arm"])
    assert found["subgroup_p"]["effect"] > 0.05


@pytest.mark.parametrize("names", [range(5), ["spring", "summer", "autumn", "winter", "last"]])
def test_a_benefit_that_builds_up_is_averaged_over_the_treated(names):
    frame, since, _ = wedge(growth=0.05)
    fit = smf.ols("qaly ~ C(since) + C(period)", frame.assign(since=since)).fit()
    average = np.mean([fit.params[f"C(since)[T.{k}]"] for k in since[since > 0]])
    frame["period"] = np.array(names)[frame["period"]]
    assert figures(frame, **WEDGE, exposure="varying")["effect"]["estimate"] == approx(average)
    assert "more than a chance difference" in figures(frame, **WEDGE)["warnings"][0]


def test_a_constant_benefit_raises_no_alarm_and_only_a_wedge_has_exposure():
    assert "Chance could explain" in said(figures(wedge()[0], **WEDGE))
    with pytest.raises(AnalysisError, match="needs a stepped wedge"):
        figures(trial(), exposure="varying")


def test_a_cohort_is_told_by_its_values_and_restarting_numbers_are_not():
    frame, _, resident = wedge()
    assert figures(frame.assign(bed=resident), **WEDGE)["patients"] == len(frame)
    person = 12 * frame["practice"] + resident
    age = np.random.default_rng(1).normal(80, 8, person.max() + 1)[person]
    for cohort in (
        frame.assign(resident=person),
        frame.assign(resident=resident, age=age.round(-1)),
    ):
        with pytest.raises(AnalysisError, match="“resident” is seen under both arms"):
            figures(cohort, **WEDGE)


def test_the_likelihood_counts_the_utilities_that_it_cannot_use():
    frame = with_visits(missing=0.2)
    seen = frame[VISITS["utilities"]].notna()
    unused = seen[~seen.all(axis=1)].sum().sum()
    found = figures(frame, **VISITS, missing="likelihood")
    assert f"Of the {seen.sum().sum():,} observed utilities, {unused} were not used" in said(found)


def test_a_cost_of_dying_that_nobody_has_is_said_to_have_no_example():
    frame = with_visits().assign(c_6=lambda f: f["cost"] / 3, c_12=lambda f: f["cost"][::-1].values)
    frame["death"] = np.where(frame.index % 10 == 0, 9, np.nan)
    options = VISITS | {"cost": None, "cost_parts": ["c_6", "c_12"], "death_month": "death"}
    frame.loc[frame["death"] > 0, "u_12"] = np.nan
    frame.loc[1, "c_12"] = np.nan
    assert "no example" not in said(figures(frame, **options, imputations=5))
    frame.loc[frame["death"] > 0, "c_12"] = np.nan
    assert "imputed with no example" in said(figures(frame, **options, imputations=5))


def test_saying_that_nobody_died_silences_the_warning():
    warned = [
        "treated as alive"
        in said(figures(with_visits(0.2), **VISITS, imputations=5, nobody_died=x))
        for x in (False, True)
    ]
    assert warned == [True, False]


def test_counts_are_never_summed_with_money_in_silence():
    frame = trial(missing=0.1).assign(gp=lambda f: f.index % 7)
    frame["total"] = frame["cost"] + 45 * frame["gp"]
    reasons = describe(frame, **ROLES | {"cost": "total"})["recommendation"]["reasons"]
    assert "“gp” at a unit cost of 45" in " ".join(reasons)
    parts = {"cost": None, "cost_parts": ["gp", "cost"], "imputations": 5}
    assert "counted as money" in figures(frame, **parts)["warnings"][0]
    assert "counted as money" not in said(figures(frame, **parts, unit_costs=[45, 1]))


def test_an_outcome_is_no_baseline_imbalance():
    frame = with_visits().assign(
        nhs_cost=lambda f: f["cost"] ** 0.5, sessions=lambda f: f["arm"] * f.index
    )
    listed = {row["variable"] for row in describe(frame, **ROLES)["balance"]}
    assert listed == {"u_0", "deprivation", "region", "cluster_size"}


def test_a_saved_result_that_a_fault_affects_says_so():
    record = Analysis(with_visits(), Specification(**ROLES | VISITS)).analyse().to_record()
    assert not Outcome.from_record(record).outdated
    del record["edition"]
    assert "not adjusted for the baseline" in Outcome.from_record(record).outdated[0]
