"""The estimand, variances by arm, the recommended analysis, and the check on the others."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis import AnalysisError, analyse
from analysis._json import to_json
from analysis._simulation.generator import simulate_trial
from analysis._simulation.run import chosen_analyses, run_scenario
from analysis._simulation.scenarios import SCENARIOS, find_scenario
from tests.support import ROLES, figures, numbers, said, trial


def drawn(scenario, seed=1):
    frame = simulate_trial(find_scenario(scenario), np.random.default_rng(seed))[0]
    return frame.rename(columns={"effect": "qaly", "cluster": "practice"})


def welch(frame, name="cost"):
    return stats.ttest_ind(*(frame[frame.arm == side][name] for side in (1, 0)), equal_var=False)


@pytest.mark.parametrize(
    "method", ["recommended", "sur", "gee", "glm-gamma", "tsb", "cluster-bootstrap"]
)
def test_the_average_cluster_is_the_difference_of_cluster_means(method):
    frame = trial(clusters=30)
    means = frame.groupby("practice").mean(numeric_only=True)
    expected = welch(means)
    gap = means.groupby("arm").cost.mean().diff().iloc[1]
    found = figures(frame, method=method, estimand="cluster", replicates=20000)
    assert (found["estimand"], found["cost"]["estimate"]) == ("cluster", approx(gap))
    resampled = method in ("tsb", "cluster-bootstrap")
    assert found["cost"]["se"] == approx(gap / expected.statistic, rel=0.03 if resampled else 1e-6)


def test_every_result_says_whose_average_it_is():
    assert figures(trial(), method="recommended")["estimand"] == "patient"
    assert figures(trial())["estimand"] == "between"
    assert figures(trial(balanced=True))["estimand"] == "patient"
    assert figures(trial(), cluster=None)["estimand"] == "patient"
    asked = figures(trial(), estimand="cluster")
    assert asked["estimand"] == "between"
    assert "“estimand” has no effect" in said(asked)


@pytest.mark.parametrize("way", [{"method": "recommended"}, {"variances": "by-arm"}])
def test_equal_clusters_give_welchs_test_on_their_means(way):
    frame = trial(balanced=True, size=30)
    frame = frame[frame.practice > 3].assign(cost=lambda rows: rows.cost * (1 + 2 * rows.arm))
    expected = welch(frame.groupby("practice").mean(numeric_only=True))
    found = figures(frame, **way)["cost"]
    assert found["df"] == approx(expected.df, rel=1e-3)
    assert found["ci"] == approx(tuple(expected.confidence_interval()), rel=1e-4)


def test_without_clusters_the_recommended_analysis_is_welchs_test():
    expected = tuple(welch(trial()).confidence_interval())
    assert figures(trial(), method="recommended", cluster=None)["cost"]["ci"] == approx(expected)


def test_variances_by_arm_are_not_fitted_by_bayes():
    with pytest.raises(AnalysisError, match="reml or ml"):
        figures(trial(), variances="by-arm", fit="bayes")


@pytest.mark.parametrize("method", ["mlm", "mlm-gamma", "tsb", "ols", "sur"])
def test_the_check_is_sur_on_the_same_imputations(method):
    frame = trial(missing=0.2)
    options = {"adjust_cost": ["utility"], "imputations": 3, "replicates": 200}
    check = figures(frame, method=method, robust="cr1", **options)["check"]
    assert numbers(check) == approx(numbers(figures(frame, method="sur", **options)))


def test_the_check_speaks_first_and_follows_the_threshold():
    result = analyse(drawn("informative-size"), **ROLES)
    assert "The net benefit is" in result.to_dict()["warnings"][0]
    assert "varies with cluster size" in result.to_dict()["warnings"][0]
    moved = result.at(50000).to_dict()
    assert f"but {moved['check']['inb']['estimate']:,.0f} by".replace("-", "−") in said(moved)


def test_the_check_finds_an_interval_too_narrow_and_is_mostly_quiet_otherwise():
    def share_warned(scenario):
        return np.mean(["check" in said(figures(drawn(scenario, seed))) for seed in range(20)])

    assert share_warned({"like": "unequal-arms-icc", "cost_sd_ratio": 3}) >= 0.7
    assert share_warned("final") <= 0.15


@pytest.mark.simulation
def test_recommended_intervals_hold_where_the_multilevel_models_do_not():
    runs, scenario = 300, chosen_analyses(SCENARIOS["unequal-arms-sd"], ["recommended", "mlm"])
    recommended, mlm = (
        row["cost"]["coverage"]["value"]
        for row in to_json(run_scenario(scenario, runs, 1, cores=1))["results"]
    )
    assert recommended == approx(0.95, abs=3 * (0.0475 / runs) ** 0.5)
    assert mlm < 0.88
