"""Imputation, pooling, endpoints built from parts, and departures from missing at random."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis import compare, describe, impute, sensitivity
from analysis._data.from_table import prepare_trial
from analysis._data.specification import Specification
from analysis._estimators import ESTIMATORS
from analysis._missing import STRATEGIES
from analysis._missing.known import what_is_known
from analysis._missing.sampler.joint import JointSampler
from analysis._missing.sampler.table import ImputationTable
from tests.support import FLAGS, ROLES, SHARED, figures, needs_shared, numbers, said, trial

MULTIPLE = [name for name, strategy in STRATEGIES.items() if strategy.multiple]
MATCHING = ["multilevel-pmm", "pmm", "log-pmm", "two-step"]
GAPS = trial(missing=0.25)


def imputed(frame, **options):
    return impute(frame, **ROLES | {"imputations": 5} | options)


def difference(frame, values):
    return values[frame.arm == 1].mean() - values[frame.arm == 0].mean()


@pytest.mark.parametrize("strategy", MULTIPLE)
def test_observed_values_never_change(strategy):
    sets = imputed(GAPS, missing=strategy, auxiliary=["utility"])
    assert sets.imp.unique().tolist() == list(range(6))
    for number, one in sets.groupby("imp"):
        values = one[["cost", "qaly"]].reset_index(drop=True)
        pd.testing.assert_frame_equal(values.where(GAPS.notna()), GAPS[["cost", "qaly"]])
        assert values.notna().all(axis=None) == (number > 0)


@pytest.mark.parametrize("strategy", MATCHING)
def test_matching_gives_only_values_seen_in_the_arm(strategy):
    for arm, in_arm in imputed(GAPS, missing=strategy).groupby("arm"):
        assert set(in_arm.cost.dropna()) == set(GAPS.cost[GAPS.arm == int(arm)].dropna())


def test_pooling_follows_rubin_and_barnard():
    options, count = {"method": "sur", "imputations": 8, "missing": "pmm"}, 8
    sets = imputed(GAPS, **options).query("imp > 0").groupby("imp")
    fits = pd.DataFrame([figures(one, method="sur")["inb"] for _, one in sets])
    within, between, df = (fits.se**2).mean(), fits.estimate.var(), fits.df.mean()
    total = within + (1 + 1 / count) * between
    share = 1 - within / total
    expected_df = 1 / (share**2 / (count - 1) + (df + 3) / ((df + 1) * df * (1 - share)))
    found = figures(GAPS, **options)
    assert (found["inb"]["estimate"], found["inb"]["se"]) == approx(
        (fits.estimate.mean(), total**0.5)
    )
    assert found["inb"]["df"] == approx(expected_df, rel=1e-3)
    assert found["imputation"]["monte_carlo_error"]["inb"] == approx((between / count) ** 0.5)
    kept = (expected_df + 1) / (expected_df + 3) * (df + 3) / (df + 1) * (1 - share)
    assert found["imputation"]["missing_information"]["inb"] == approx(1 - kept, rel=1e-3)


def test_patients_missing_within_clusters_cost_no_clusters_degrees_of_freedom():
    whole = trial(balanced=True)
    thinned = whole.assign(cost=whole.cost.where(whole.index % 2 == 0))
    halved = whole.assign(cost=whole.cost.where(whole.practice % 2 == 0))
    thinned, halved = (figures(f, method="sur")["cost"]["df"] for f in (thinned, halved))
    assert 1 / (1 / 49 + 1 / 14) < thinned < 14
    assert halved < 7


def r_has(package):
    command = ["Rscript", "-e", f"library({package})"]
    return shutil.which("Rscript") and not subprocess.run(command, capture_output=True).returncode


def test_mice_reads_the_export_and_pools_it_alike(cli, tmp_path):
    if not r_has("mice"):
        pytest.skip("R's mice is not installed")
    GAPS.to_csv(data := tmp_path / "trial.csv", index=False)
    cli("impute", data, *FLAGS, "--imputations", 10, "-o", tmp_path / "long.csv")
    script = (
        "m <- mice::as.mids(read.csv('long.csv'), .imp = 'imp', .id = 'id');"
        "p <- summary(mice::pool(with(m, lm(cost ~ arm))))[2, ];"
        "cat(format(c(p$estimate, p$std.error, p$df), digits = 12))"
    )
    printed = subprocess.run(
        ["Rscript", "-e", script], cwd=tmp_path, capture_output=True, check=True
    )
    ours = figures(GAPS, method="ols", imputations=10)["cost"]
    expected = list(map(float, printed.stdout.split()))
    assert [ours["estimate"], ours["se"], ours["df"]] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("method", ESTIMATORS)
def test_every_estimator_pools_imputations(method):
    found = figures(GAPS, method=method, imputations=4, replicates=200)
    whole = figures(trial(), method=method, replicates=200)["inb"]
    assert found["patients"] == len(GAPS)
    assert abs(found["inb"]["estimate"] - whole["estimate"]) < 2 * found["inb"]["se"]


@pytest.mark.parametrize("strategy", MULTIPLE)
def test_an_auxiliary_removes_the_bias_of_complete_cases(strategy):
    whole = trial(clusters=40, size=20)
    lost = (whole.arm == 1) & (
        np.random.default_rng(2).random(len(whole)) < np.clip(2.5 - 3 * whole.utility, 0, 0.8)
    )
    frame, truth = whole.assign(qaly=whole.qaly.mask(lost)), difference(whole, whole.qaly)
    found = figures(frame, method="sur", missing=strategy, auxiliary=["utility"], imputations=20)
    assert abs(found["effect"]["estimate"] - truth) < abs(difference(frame, frame.qaly) - truth) / 3


def test_multilevel_imputation_keeps_the_clustering_that_single_level_loses():
    whole = trial(clusters=25, size=25)
    frame = whole.assign(qaly=whole.qaly.where(whole.patient % 2 == 0))
    icc = {
        name: figures(frame, missing=name, imputations=10)["model"]["icc_effect"]
        for name in ("multilevel-pmm", "multilevel-normal", "pmm", "normal")
    }
    truth = figures(whole)["model"]["icc_effect"]
    assert [icc["multilevel-pmm"], icc["multilevel-normal"]] == approx([truth] * 2, rel=0.3)
    assert max(icc["pmm"], icc["normal"]) < truth / 2


def test_stretching_the_cluster_effects_leaves_the_posterior_alone():
    """On a trial so small that the prior, which the stretch must respect, decides much."""
    small = prepare_trial(trial(3, 4, 5, missing=0.3), Specification(**ROLES))[0]

    def log_variances(stretching):
        table = ImputationTable(what_is_known(small, 0), False, np.random.default_rng(stretching))
        joint = JointSampler(table, table.columns, multilevel=True)
        if not stretching:
            joint.levels[0]._rescaled = lambda effects, *_: effects
        return np.array(
            [
                (joint.advance(table.values), np.log(joint.levels[0].covariance[:, 0, 0]))[1]
                for _ in range(1200)
            ]
        )

    plain, stretched = log_variances(0), log_variances(1)
    assert (stretched.mean(), stretched.std()) == approx((plain.mean(), plain.std()), abs=0.1)


HARD = {
    "clusters of one": (GAPS[(GAPS.practice % 2 == 0) | ~GAPS.practice.duplicated()], []),
    "text labels": (GAPS.assign(practice=GAPS.practice.map("Praxis {} ü".format)), []),
    "whole clusters missing": (
        GAPS.assign(cost=GAPS.cost.where(GAPS.practice % 5 > 0)),
        ["deprivation"],
    ),
    "70% missing": (trial(missing=0.7), ["utility"]),
    "a third of costs zero": (GAPS.assign(cost=GAPS.cost * (GAPS.patient % 3 > 0)), ["utility"]),
    "only categories, so ties": (GAPS, ["region"]),
    "nothing missing in one arm": (GAPS.where(GAPS.arm == 0, trial()), ["utility"]),
    "a total beside its parts": (
        GAPS.assign(a=GAPS.cost * GAPS.utility, b=GAPS.cost * (1 - GAPS.utility)),
        ["a", "b"],
    ),
}


@pytest.mark.parametrize("strategy", MULTIPLE)
@pytest.mark.parametrize("kind", HARD)
def test_data_that_breaks_other_tools(kind, strategy):
    frame, auxiliary = HARD[kind]
    found = figures(frame, missing=strategy, auxiliary=auxiliary, imputations=8)
    observed = figures(frame, missing="likelihood")
    assert found["patients"] == len(frame)
    assert found["imputation"]["monte_carlo_error"]["cost"] > 0
    for name in ("cost", "effect"):
        assert (
            abs(found[name]["estimate"] - observed[name]["estimate"]) < 1.5 * observed[name]["se"]
        )


def test_tied_patients_get_different_donors():
    whole = trial()
    frame = whole.assign(**{n: whole[n].where(whole.patient % 3 > 0) for n in ("cost", "qaly")})
    first = imputed(frame, missing="pmm").query("imp == 1").reset_index()
    assert first.cost[frame.cost.isna()].nunique() > frame.cost.isna().sum() / 2


@pytest.mark.parametrize("strategy", MULTIPLE)
def test_incomplete_predictors_are_imputed_at_their_own_level(strategy):
    frame = GAPS.assign(
        smoker=(GAPS.patient % 2).where(GAPS.patient % 7 > 0),
        region=GAPS.region.where(GAPS.patient % 5 > 0),
        deprivation=GAPS.deprivation.where(GAPS.practice % 6 > 0),
    )
    sets = imputed(frame, missing=strategy, adjust=["smoker", "region", "deprivation"]).query(
        "imp > 0"
    )
    assert sets.notna().all(axis=None)
    assert set(sets.smoker) == {0, 1}
    assert set(sets.region) == {"north", "south", "west"}
    assert sets.groupby(["imp", "practice"]).deprivation.nunique().max() == 1


def test_the_simple_methods():
    def cost(strategy, **options):
        return figures(GAPS, method="sur", missing=strategy, **options)

    both = GAPS.dropna()
    assert cost("complete-case")["cost"]["estimate"] == approx(difference(both, both.cost))
    assert cost("complete-case")["patients"] == len(both)
    assert cost("available-case")["cost"] == {
        "estimate": approx(difference(GAPS, GAPS.cost)),
        "se": None,
        "ci": None,
        "df": None,
    }
    assert cost("mean")["cost"]["estimate"] == approx(difference(GAPS, GAPS.cost))
    for name in ("complete-case", "available-case", "mean", "hot-deck", "regression", "em"):
        assert STRATEGIES[name].caution in cost(name)["warnings"]


@pytest.mark.parametrize("strategy", ["regression", "em"])
def test_with_one_incomplete_column_single_imputation_is_least_squares(strategy):
    frame = GAPS.assign(cost=trial().cost)
    filled = frame.qaly.copy()
    for _, in_arm in frame.groupby("arm"):
        x, seen = (
            np.column_stack([np.ones(len(in_arm)), in_arm.cost, in_arm.utility]),
            in_arm.qaly.notna(),
        )
        filled[in_arm.index[~seen]] = x[~seen] @ np.linalg.lstsq(x[seen], in_arm.qaly[seen])[0]
    found = figures(frame, method="sur", missing=strategy, auxiliary=["utility"])
    assert found["effect"]["estimate"] == approx(difference(frame, filled), rel=1e-4)


def with_visits():
    frame, random = trial(), np.random.default_rng(3)
    utilities = {f"u{n}": frame.qaly + random.normal(0, 0.05, len(frame)) for n in range(3)}
    return frame.assign(**utilities, visits=random.poisson(3, len(frame)), later=frame.cost)


PARTS = {
    "cost": None,
    "effect": None,
    "cost_parts": ["visits", "later"],
    "unit_costs": [40, 1],
    "cost_months": [12, 24],
    "utilities": ["u0", "u1", "u2"],
    "utility_months": [0, 12, 24],
}


def test_totals_from_prices_areas_and_discounts():
    f = with_visits()
    by_hand = f.assign(
        cost=40 * f.visits + f.later / 1.035, qaly=(f.u0 + f.u1) / 2 + (f.u1 + f.u2) / 2 / 1.015
    )
    found = figures(f, **PARTS, discount_cost=3.5, discount_effect=1.5)
    assert numbers(found) == approx(numbers(figures(by_hand)), rel=1e-6)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"adjust": ["u1"]}, "part of an endpoint, “u1”"),
        ({"adjust": ["visits"]}, "part of an endpoint, “visits”"),
        ({"utility_months": [1, 2, 3]}, "cover only months 1 to 3"),
    ],
)
def test_slips_in_building_are_pointed_out(slip, words):
    assert words in said(figures(with_visits(), **PARTS | slip))
    assert words[:16] not in said(figures(with_visits(), **PARTS, adjust=["u0"]))


def test_parts_are_imputed_and_then_added():
    frame = with_visits()
    frame.loc[frame.patient % 4 == 0, ["later", "u2"]] = np.nan
    sets = imputed(frame, **PARTS).query("imp > 0")
    assert sets.total_cost.to_numpy() == approx((40 * sets.visits + sets.later).to_numpy())
    assert (sets.visits.to_numpy().reshape(5, -1) == frame.visits.to_numpy()).all()
    carried = frame.assign(u2=frame.u2.fillna(frame.u1), later=with_visits().later)
    frame["later"] = carried.later
    assert numbers(figures(frame, **PARTS, missing="last-value")) == approx(
        numbers(figures(carried, **PARTS))
    )


def test_warnings_about_the_imputations():
    assert "Use at least" in said(figures(trial(missing=0.7), imputations=5))
    assert "ignores clustering" in said(figures(GAPS, missing="pmm", imputations=5))
    assert "observed range" in said(figures(GAPS, missing="normal", imputations=5))


def test_the_description_of_missing_values():
    frame = GAPS.assign(cost=GAPS.cost.where(GAPS.practice != 3))
    found = describe(frame, **ROLES)["missing"]
    place = found["variables"].index("cost")
    assert found["counts"][place] == frame.cost.isna().groupby(frame.arm).sum().tolist()
    assert found["observed_together"][place][found["variables"].index("qaly")] == len(
        frame.dropna()
    )
    assert found["empty_clusters"]["cost"] == [["3"], []]
    assert {"utility", "cluster_size"} <= {s["variable"] for s in found["suggested_auxiliaries"]}


def test_the_tipping_point_is_where_the_net_benefit_is_zero():
    options = ROLES | {"method": "sur", "imputations": 5}
    found = sensitivity(GAPS, **options)
    point = next(p for p in found["tipping_points"] if (p["endpoint"], p["arm"]) == ("effect", 1))
    share_missing = GAPS.qaly[GAPS.arm == 1].isna().mean()
    assert point["departure"] == approx(-found["inb"] / (20000 * share_missing), rel=1e-3)
    assert found["maps"]["cost"]["inb"][2][2] == approx(figures(GAPS, **options)["inb"]["estimate"])


def test_a_comparison_repeats_each_analysis_and_says_which_cannot_run():
    found = compare(GAPS, **ROLES, imputations=5, methods=["sur"], strategies=["pmm", "last-value"])
    sur, pmm, impossible = found["results"]
    assert sur["inb"] == figures(GAPS, imputations=5, method="sur")["inb"]
    assert pmm["inb"] == figures(GAPS, imputations=5, missing="pmm")["inb"]
    assert "visits" in impossible["error"]


@needs_shared
def test_the_real_trial_from_its_visits():
    frame = pd.read_csv(SHARED / "trials" / "pbs.csv")
    options = {"arm": "trt", "cluster": "site", "adjust_cost": ["c1"], "adjust_effect": ["e1"]}
    visits = {
        "cost": None,
        "effect": None,
        "cost_parts": ["c2", "c3"],
        "utilities": ["e1", "e2", "e3"],
        "utility_months": [0, 6, 12],
    }
    assert figures(frame, **options, **visits)["patients"] == 244
    complete = (figures(frame, **options, **more, missing="complete-case") for more in (visits, {}))
    np.testing.assert_allclose(*map(numbers, complete), rtol=1e-4)
