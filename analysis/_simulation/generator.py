"""Drawing one trial: cluster means, then patients (Gomes's thesis, models 4 and 3.1–3.2)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import digamma

from analysis._common import Array
from analysis._data.allocation import WITH_PERIODS
from analysis._simulation.losses import VISIT_COLUMNS, draw_missing, over_visits
from analysis._simulation.scenario import CONTROL_EFFECT, Scenario


def _slope(correlation: Array | float) -> Array:
    """The coefficient, in residual SDs for each SD of a covariate, that gives this correlation."""
    return np.asarray(correlation / np.sqrt(1 - np.square(correlation)))


def _costs(random: np.random.Generator, mean: Array, sd: Array | float, skewed: bool) -> Array:
    if not skewed or not np.any(sd):
        return mean + sd * random.standard_normal(len(mean))
    mean = np.maximum(mean, 1e-6 * np.abs(mean).mean())
    sd = np.maximum(sd, 1e-9 * mean)  # One arm's clusters may not differ at all.
    return np.asarray(random.gamma((mean / sd) ** 2, sd**2 / mean))


@dataclass(frozen=True)
class _Cells:
    """Groups of patients who share a cluster, a period and an arm. Each array is (cells,)."""

    cluster: Array
    period: Array
    arm: Array
    size: Array


def _cells(s: Scenario, random: np.random.Generator) -> _Cells:
    if s.cells:
        return _Cells(*np.array(s.cells).T)
    if s.design == "parallel":
        counts = [len(arm) for arm in s.sizes] or [s.clusters, s.treatment_clusters or s.clusters]
        arm = np.repeat([0, 1], counts)
        sizes = np.concatenate(s.sizes) if s.sizes else _sizes(s, len(arm), random)
        return _Cells(np.arange(len(arm)), np.zeros_like(arm), arm, sizes)
    each = 2 if s.design == "multicentre" else s.periods
    cluster, period = np.divmod(np.arange(s.clusters * each), each)
    sizes = _sizes(s, s.clusters, random)[cluster]
    if s.design == "multicentre":
        return _Cells(cluster, np.zeros_like(period), period, sizes)
    if s.design == "crossover":
        return _Cells(cluster, period, (cluster + period) % 2, sizes)
    return _Cells(cluster, period, (period > cluster % (each - 1)).astype(int), sizes)


def _sizes(scenario: Scenario, count: int, random: np.random.Generator) -> Array:
    mean = np.full(count, float(scenario.size))
    if scenario.large_size:
        mean[random.random(count) < 0.5] = scenario.large_size
    sizes = _costs(random, mean, scenario.size_variation * mean, skewed=True)
    return np.asarray(np.maximum(sizes.round(), 1).astype(int))


def columns_of(scenario: Scenario) -> dict[str, object]:
    """The options by which `analyse` reads this scenario's trials."""
    options: dict[str, object] = {"arm": "arm", "cluster": "cluster", "design": scenario.design}
    if scenario.design in WITH_PERIODS:
        options["period"] = "period"
    return options | (VISIT_COLUMNS if scenario.mortality else {"cost": "cost", "effect": "effect"})


def _usual_log_size(scenario: Scenario) -> float:
    """E[n log n]/E[n]: the logarithm of the cluster's size, averaged over patients."""
    if scenario.sizes:
        sizes = np.concatenate(scenario.sizes)
        return float(np.average(np.log10(sizes), weights=sizes))
    means = np.array([scenario.size, scenario.large_size or scenario.size])
    shape = max(scenario.size_variation, 1e-6) ** -2
    gamma_excess = (digamma(shape + 1) - math.log(shape)) / math.log(10)
    return float(np.average(np.log10(means), weights=means) + gamma_excess)


def _between_clusters(within: Array, icc: float, treatment_icc: float | None) -> Array:
    """Each arm's SD between clusters, from its SD within them."""
    iccs = np.array([icc, icc if treatment_icc is None else treatment_icc])
    return np.asarray(within * np.sqrt(iccs / (1 - iccs)))


def simulate_trial(scenario: Scenario, random: np.random.Generator) -> tuple[pd.DataFrame, Array]:
    """The trial, and the true increments of cost and effect at its mean covariates."""
    s = scenario
    cells = _cells(s, random)
    sizes, arms, clusters = cells.size, cells.arm, cells.cluster.max() + 1
    cell = np.repeat(np.arange(len(sizes)), sizes)
    arm = arms[cell]
    z = random.standard_normal(clusters)[cells.cluster] + s.cluster_imbalance / 100 * (arms - 0.5)
    x = random.standard_normal(len(arm)) + s.patient_imbalance / 100 * (arm - 0.5)
    cost_sd = s.cost_variation * s.control_cost
    strength = np.array([1, s.cluster_interaction])
    z_slopes = np.array(
        [
            cost_sd * _slope(s.cluster_with_cost * strength),
            s.effect_sd * _slope(s.cluster_with_effect * strength),
        ]
    )

    arm_cost = s.control_cost + s.cost_increment * arms
    cost_sds = cost_sd * np.array([1, s.cost_sd_ratio])
    effect_sds = s.effect_sd * np.array([1, s.effect_sd_ratio])
    tau_cost = _between_clusters(cost_sds, s.icc_cost, s.treatment_icc_cost)[arms]
    tau_effect = _between_clusters(effect_sds, s.icc_effect, s.treatment_icc_effect)[arms]
    cell_cost = _costs(random, arm_cost, tau_cost, s.skewed)
    own_cost = (cell_cost - arm_cost) / np.where(tau_cost, tau_cost, 1)
    own_effect = s.correlation_clusters * own_cost + random.standard_normal(len(sizes))
    if s.design != "parallel":
        common = random.standard_normal((2, clusters))[:, cells.cluster]
        common[1] += s.correlation_clusters * common[0]
        patient_errors = np.array([own_cost, own_effect])
        own_cost, own_effect = (
            s.persistence**0.5 * common + (1 - s.persistence) ** 0.5 * patient_errors
        )
        cell_cost = arm_cost + tau_cost * own_cost + s.drift * cost_sd * cells.period
    benefit = s.effect_increment + s.benefit_by_size * (np.log10(sizes) - _usual_log_size(s))
    if s.benefit_sd:
        benefit += s.benefit_sd * random.standard_normal(clusters)[cells.cluster]
    cell_effect = CONTROL_EFFECT + benefit * arms + z_slopes[1, arms] * z
    cell_effect += tau_effect * own_effect + s.drift * s.effect_sd * cells.period

    x_slope, z_slope = cost_sd * _slope(s.patient_with_cost), z_slopes[0, arm]
    shift = x_slope * x + z_slope * z[cell]
    mean, sd = cell_cost[cell] + shift, cost_sds[arm]
    if s.proportional:
        lift = shift / s.control_cost - (x_slope**2 + z_slope**2) / (2 * s.control_cost**2)
        mean = cell_cost[cell] * np.exp(lift)
        sd = s.cost_variation * mean * (cost_sds / cost_sd)[arm]
    cost = (
        _costs(random, mean, sd, s.skewed)
        * (random.random(len(arm)) >= s.zero_share)
        / (1 - s.zero_share)
    )
    spread = np.sqrt((sd**2 + s.zero_share * mean**2) / (1 - s.zero_share))
    noise = s.correlation_patients * (cost - mean) / spread + random.standard_normal(len(arm))
    effect = cell_effect[cell] + effect_sds[arm] * (_slope(s.patient_with_effect) * x + noise)

    frame = pd.DataFrame(
        {"cluster": cells.cluster[cell] + 1, "arm": arm, "cost": cost, "effect": effect}
        | {"x": x, "binary": (x > 0).astype(int), "z": z[cell], "period": cells.period[cell] + 1}
    )
    if s.mortality:
        return over_visits(s, frame, random)
    worst = np.argsort(z + random.standard_normal(len(z)))[::-1]
    lost = np.isin(cells.cluster[cell], cells.cluster[worst[: s.missing_clusters]])
    if s.missing_patients:
        lost |= random.random(len(lost)) < s.missing_patients
    for name, share, by in (
        ("cost", s.missing_cost, s.cost_missing_by),
        ("effect", s.missing_effect, s.effect_missing_by),
    ):
        frame.loc[lost | draw_missing(s, frame, name, share, by, random), name] = np.nan
    interaction = (z_slopes[:, 1] - z_slopes[:, 0]) * z[cell].mean()
    return frame, np.array([s.cost_increment, s.effect_increment]) + interaction
