"""Drawing one trial: cluster means, then patients (Gomes's thesis, models 4 and 3.1–3.2)."""

import math

import numpy as np
import pandas as pd
from scipy.special import digamma, expit

from analysis._common import Array
from analysis._simulation.scenario import Scenario

COLUMNS = {"cost": "cost", "effect": "effect", "arm": "arm", "cluster": "cluster"}
_CONTROL_EFFECT = 0.6


def _slope(correlation: Array | float) -> Array:
    """The coefficient, in residual SDs for each SD of a covariate, that gives this correlation."""
    return np.asarray(correlation / np.sqrt(1 - np.square(correlation)))


def _costs(random: np.random.Generator, mean: Array, sd: Array | float, skewed: bool) -> Array:
    if not skewed or not np.any(sd):
        return mean + sd * random.standard_normal(len(mean))
    mean = np.maximum(mean, 1e-6 * np.abs(mean).mean())
    sd = np.maximum(sd, 1e-9 * mean)  # One arm's clusters may not differ at all.
    return np.asarray(random.gamma((mean / sd) ** 2, sd**2 / mean))


def _sizes(scenario: Scenario, random: np.random.Generator) -> tuple[Array, Array]:
    if scenario.sizes:
        return np.concatenate(scenario.sizes), np.repeat(
            [0, 1], [len(arm) for arm in scenario.sizes]
        )
    arms = np.repeat([0, 1], [scenario.clusters, scenario.treatment_clusters or scenario.clusters])
    mean = np.full(len(arms), float(scenario.size))
    if scenario.large_size:
        mean[random.random(len(arms)) < 0.5] = scenario.large_size
    sizes = _costs(random, mean, scenario.size_variation * mean, skewed=True)
    return np.maximum(sizes.round(), 1).astype(int), arms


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
    sizes, arms = _sizes(s, random)
    cluster = np.repeat(np.arange(len(sizes)), sizes)
    arm = arms[cluster]
    z = random.standard_normal(len(sizes)) + s.cluster_imbalance / 100 * (arms - 0.5)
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
    cluster_cost = _costs(random, arm_cost, tau_cost, s.skewed)
    shared = s.correlation_clusters * (cluster_cost - arm_cost) / np.where(tau_cost, tau_cost, 1)
    benefit = s.effect_increment + s.benefit_by_size * (np.log10(sizes) - _usual_log_size(s))
    cluster_effect = _CONTROL_EFFECT + benefit * arms + z_slopes[1, arms] * z
    cluster_effect += tau_effect * (shared + random.standard_normal(len(sizes)))

    x_slope, z_slope = cost_sd * _slope(s.patient_with_cost), z_slopes[0, arm]
    shift = x_slope * x + z_slope * z[cluster]
    mean, sd = cluster_cost[cluster] + shift, cost_sds[arm]
    if s.proportional:
        lift = shift / s.control_cost - (x_slope**2 + z_slope**2) / (2 * s.control_cost**2)
        mean = cluster_cost[cluster] * np.exp(lift)
        sd = s.cost_variation * mean * (cost_sds / cost_sd)[arm]
    cost = (
        _costs(random, mean, sd, s.skewed)
        * (random.random(len(arm)) >= s.zero_share)
        / (1 - s.zero_share)
    )
    spread = np.sqrt((sd**2 + s.zero_share * mean**2) / (1 - s.zero_share))
    noise = s.correlation_patients * (cost - mean) / spread + random.standard_normal(len(arm))
    effect = cluster_effect[cluster] + effect_sds[arm] * (_slope(s.patient_with_effect) * x + noise)

    lost = np.isin(
        cluster, np.argsort(z + random.standard_normal(len(z)))[::-1][: s.missing_clusters]
    )
    predictors = {"patient": x, "binary": np.sign(x), "cluster": z[cluster]}
    for values, share, by in (
        (cost, s.missing_cost, s.cost_missing_by),
        (effect, s.missing_effect, s.effect_missing_by),
    ):
        predictors["value"] = (values - values.mean()) / values.std()
        score = sum((predictors[name] for name in by), np.zeros(len(arm)))
        odds = np.where(arm, s.treatment_log_odds, s.control_log_odds) * score
        values[lost | _missing(odds, share, random)] = np.nan
    frame = pd.DataFrame(
        {"cluster": cluster + 1, "arm": arm, "cost": cost, "effect": effect}
        | {"x": x, "binary": (x > 0).astype(int), "z": z[cluster]}
    )
    interaction = (z_slopes[:, 1] - z_slopes[:, 0]) * z[cluster].mean()
    return frame, np.array([s.cost_increment, s.effect_increment]) + interaction


def _missing(log_odds: Array, share: float, random: np.random.Generator) -> Array:
    """A logistic draw whose intercept is set so that this share goes missing on average."""
    if not share:
        return np.zeros(len(log_odds), dtype=bool)
    low, high = -40.0, 40.0
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (low, middle) if expit(middle + log_odds).mean() > share else (middle, high)
    return np.asarray(random.random(len(log_odds)) < expit(low + log_odds))
