"""The simulator itself, and short runs of it. `python -m tests.validation` has the long ones."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import AnalysisError, analyse, simulate
from analysis._data.from_table import prepare_trial
from analysis._data.specification import Specification
from analysis._json import to_json
from analysis._simulation.generator import columns_of, simulate_trial
from analysis._simulation.like import scenario_like
from analysis._simulation.run import chosen_analyses, run_scenario
from analysis._simulation.scenarios import SCENARIOS, find_scenario
from tests.support import FLAGS, trial


def like(frame, scenario):
    return scenario_like(prepare_trial(frame, Specification(**columns_of(scenario)))[0], 20000)


def test_generated_trials_have_the_scenarios_properties():
    scenario = find_scenario({"like": "final", "clusters": 3000})
    frame, truth = simulate_trial(scenario, np.random.default_rng(1))
    control = frame[frame.arm == 0]
    clusters = control.groupby("cluster")
    within = clusters.cost.var().mean()
    assert truth.tolist() == [500, 0.075]
    assert frame.groupby("arm").cost.mean().diff().iloc[1] == approx(500, rel=0.03)
    assert clusters.size().std() / clusters.size().mean() == approx(0.5, rel=0.05)
    assert within**0.5 / control.cost.mean() == approx(0.5, rel=0.03)
    assert 1 - within / control.cost.var() == approx(0.05, abs=0.01)


def test_the_figures_are_the_same_on_any_number_of_cores():
    scenario = chosen_analyses(SCENARIOS["few-clusters"], ["mlm", "tsb"])
    assert run_scenario(scenario, 25, 7, cores=1) == run_scenario(scenario, 25, 7, cores=2)


def test_default_intervals_hold_where_naive_ones_do_not():
    runs = 400
    scenario = chosen_analyses(SCENARIOS["base-5-high"], ["mlm", "sur", "ols"])
    found = {
        row["label"]: row["inb"]
        for row in to_json(run_scenario(scenario, runs, 1, cores=1))["results"]
    }
    for method in ("mlm", "sur"):
        assert found[method]["coverage"]["value"] == approx(0.95, abs=3 * (0.0475 / runs) ** 0.5)
        assert abs(found[method]["bias"]["value"]) < 3 * found[method]["bias"]["mc_error"]
    naive = found["ols"]
    assert naive["coverage"]["value"] < 0.6
    assert sum(
        naive[n]["value"] for n in ("coverage", "lower_tail_error", "upper_tail_error")
    ) == approx(1)


def test_every_named_scenario_runs():
    for name, scenario in SCENARIOS.items():
        label, options = next(iter(scenario.analyses.items()))
        quick = replace(scenario, analyses={label: {**options, "missing": "complete-case"}})
        assert to_json(run_scenario(quick, 2, 1, cores=1))["results"][0]["failed"] == 0, name


def test_failed_fits_are_counted_as_misses():
    settings = {
        "clusters": 4,
        "size": 3,
        "skewed": True,
        "zero_share": 0.03,
        "analyses": {"gamma": {"method": "mlm-gamma"}},
    }
    (row,) = to_json(run_scenario(find_scenario(settings), 20, 1, cores=1))["results"]
    assert 0 < row["failed"] < 20
    assert row["inb"]["coverage"]["value"] <= 1 - row["failed"] / 20
    assert "zero" in next(iter(row["failures"]))


@pytest.mark.parametrize(
    ("scenario", "words"),
    [("S99", "no scenario"), ({"icc": 1}, "no setting"), ({"size": -1}, "from 1")],
)
def test_a_wrong_scenario(scenario, words):
    with pytest.raises(AnalysisError, match=words):
        simulate(scenario)


def test_a_scenario_from_a_file(cli, tmp_path):
    (path := tmp_path / "own.toml").write_text(
        'like = "final"\nclusters = 4\n[analyses.mine]\nmethod = "sur"\n'
    )
    found = json.loads(cli("simulate", "--scenario", path, "--runs", 5, "--cores", 1, "--json").out)
    assert (found["scenario"]["clusters"], found["scenario"]["size"]) == (4, 30)
    assert [row["label"] for row in found["results"]] == ["mine"]


def test_a_trial_like_this_one_has_its_cluster_sizes(cli, tmp_path):
    (frame := trial()).to_csv(path := tmp_path / "trial.csv", index=False)
    found = json.loads(cli("reliability", path, *FLAGS, "--runs", 4, "--json").out)
    sizes = frame.groupby(["arm", "practice"]).size()
    assert [sorted(arm) for arm in found["scenario"]["sizes"]] == [
        sorted(sizes[arm]) for arm in (0, 1)
    ]


def test_a_trial_like_this_one_has_each_arms_own_spread_and_icc():
    settings = {"like": "unequal-arms-icc", "clusters": 600, "treatment_clusters": 300}
    frame, _ = simulate_trial(
        find_scenario(settings | {"cost_sd_ratio": 3}), np.random.default_rng(1)
    )
    found = like(frame, find_scenario(settings))
    assert [len(arm) for arm in found.sizes] == [600, 300]
    assert (found.cost_sd_ratio, found.effect_sd_ratio) == approx((3, 1), rel=0.03)
    assert (found.icc_effect, found.treatment_icc_effect) == approx((0.01, 0.2), abs=0.03)


def test_a_trial_like_a_wedge_is_a_wedge():
    scenario = find_scenario({"like": "wedge-30", "clusters": 400, "persistence": 0.5})
    frame, _ = simulate_trial(scenario, np.random.default_rng(1))
    found = like(frame, scenario)
    assert (found.persistence, found.icc_cost) == approx((0.5, 0.05), rel=0.2)
    again, _ = simulate_trial(found, np.random.default_rng(2))
    sizes = [sorted(f.groupby(["cluster", "period", "arm"]).size()) for f in (frame, again)]
    assert sizes[0] == sizes[1]
    assert set(found.analyses) == {"recommended", "mlm", "sur", "ols"}


def test_the_true_increments_with_deaths_are_those_of_a_huge_trial():
    scenario = find_scenario({"like": "deaths", "clusters": 3000, "effect_increment": 0.05})
    frame, truth = simulate_trial(scenario, np.random.default_rng(1))
    found = analyse(frame, method="gee", **columns_of(scenario)).to_dict()
    for name, value in zip(("cost", "effect"), truth, strict=True):
        assert found[name]["estimate"] == approx(value, abs=3 * found[name]["se"])
        assert found[name]["se"] < 0.02 * value
