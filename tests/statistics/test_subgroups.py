"""Subgroups at their own covariate means, and the test of their difference."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import stats

from tests.support import figures, said, trial


def graded(seed=1, clusters=12, size=20, by_cluster=0.0, slope=0.08):
    """The benefit grows with `base`, which also defines the subgroups."""
    random = np.random.default_rng(seed)
    practice = np.repeat(np.arange(2 * clusters), size)
    arm, base = practice % 2, random.standard_normal(len(practice))
    cluster_noise, shared = random.standard_normal((2, 2 * clusters))[:, practice]
    qaly = 0.6 + slope * arm * base + 0.02 * shared + by_cluster * cluster_noise * np.sign(base)
    return pd.DataFrame(
        {
            "practice": practice,
            "arm": arm,
            "base": base,
            "severity": np.where(base > 0, "severe", "mild"),
            "cost": random.gamma(16, 100, len(arm)),
            "qaly": qaly + random.normal(0, 0.1, len(arm)),
        }
    )


OPTIONS = {"subgroup": "severity", "adjust": ["base"], "interact": ["base"], "replicates": 200}


def test_a_subgroups_increment_is_its_patients_mean_predicted_benefit():
    frame = graded()
    fit = sm.OLS.from_formula("qaly ~ arm * (base + severity)", frame).fit()
    gain = fit.predict(frame.assign(arm=1)) - fit.predict(frame.assign(arm=0))
    groups = figures(frame, method="recommended", **OPTIONS)["subgroups"]
    expected = gain.groupby(frame.severity).mean()
    assert {g["level"]: g["effect"]["estimate"] for g in groups} == approx(dict(expected))
    assert groups[1]["against_others"]["effect"]["estimate"] == approx(expected.diff().iloc[1])


@pytest.mark.parametrize("method", ["mlm", "mlm-normal", "mlm-gamma", "tsb", "net-benefit"])
def test_every_kind_of_method_finds_the_harm_in_one_subgroup(method):
    mild, severe = figures(graded(), method=method, **OPTIONS)["subgroups"]
    truth = 0.08 * np.sqrt(2 / np.pi)
    assert mild["effect"]["estimate"] == approx(-truth, abs=2.5 * mild["effect"]["se"])
    assert severe["effect"]["estimate"] == approx(truth, abs=2.5 * severe["effect"]["se"])


def test_in_a_balanced_trial_the_test_is_welchs_on_the_clusters_own_differences():
    frame = graded(by_cluster=0.05)
    frame["half"] = np.tile(["a", "b"], len(frame) // 2)
    gaps = frame.pivot_table("qaly", ["arm", "practice"], "half").diff(axis=1).b
    expected = stats.ttest_ind(gaps[1], gaps[0], equal_var=False)
    result = figures(frame, subgroup="half")
    found = result["subgroups"][1]["against_others"]["effect"]
    assert found["estimate"] / found["se"] == approx(expected.statistic)
    assert result["subgroup_p"]["effect"] == approx(expected.pvalue, rel=0.02)


def test_the_multilevel_model_lets_subgroups_differ_by_cluster():
    """Balanced, so a subgroup's variance is the mean of both subgroups' between clusters."""
    frame = graded(size=40)
    frame["half"] = np.tile([-1, 1], len(frame) // 2)
    frame["qaly"] += np.random.default_rng(2).normal(0, 0.06, 48)[
        2 * frame.practice + (frame.half > 0)
    ]
    variances = (
        frame.groupby(["half", "arm", "practice"]).qaly.mean().groupby(["half", "arm"]).var()
    )
    found = figures(frame, method="mlm-separate", subgroup="half")["subgroups"][0]["effect"]
    assert found["se"] == approx((2 * variances.mean() / 12) ** 0.5, rel=1e-4)


def test_a_model_that_cannot_says_so():
    assert "alike in every cluster" in said(figures(graded(), method="mlm-gamma", **OPTIONS))
    assert "alike in every cluster" not in said(figures(graded(), **OPTIONS))


def test_several_subgroups_share_the_error_rate():
    result = figures(trial(missing=0.15), subgroup="region", imputations=3)
    gaps = [group["against_others"]["inb"] for group in result["subgroups"]]
    smallest = min(2 * stats.t.sf(abs(g["estimate"] / g["se"]), g["df"]) for g in gaps)
    assert result["subgroup_p"]["inb"] == approx(min(3 * smallest, 1))
