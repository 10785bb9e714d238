"""A scenario that resembles a real trial: its clusters, and each arm's spread and ICCs."""

import numpy as np

from analysis._common import AnalysisError, Array
from analysis._data.trial import Trial, cluster_starts
from analysis._estimators import ESTIMATORS
from analysis._numerics.linear import correlation, residuals
from analysis._simulation.scenario import Scenario

_METHODS = ("mlm", "sur", "tsb", "cluster-bootstrap", "net-benefit", "ols", "recommended")
_SKEWED = 0.5
_REPLICATES = 1000
_HIGHEST_ICC = 0.9


def scenario_like(trial: Trial, wtp: float) -> Scenario:
    """Complete data without covariates, so it judges the estimators and not the imputation."""
    if not trial.clustered:
        raise AnalysisError("Choose a cluster column to simulate trials like this one.", "cluster")
    if trial.censoring:
        raise AnalysisError(
            "Only the recommended analysis allows for censoring, so there are no methods to "
            "compare "
            "in simulated trials. The manual's validation page gives its coverage.",
            "censored_month",
        )
    errors = np.column_stack([_errors(trial, values) for values in trial.observed.T])
    arms = [trial.arm == side for side in (0, 1)]
    spreads = np.array(
        [
            [_spread(endpoint_errors[rows], trial.cell[rows]) for rows in arms]
            for endpoint_errors in errors.T
        ]
    )
    sds, iccs = spreads[..., 0], spreads[..., 1]  # Each is (endpoints, arms).
    if not (sds > 1e-9 * np.nanmax(np.abs(trial.observed), 0)[:, None]).all():
        raise AnalysisError(
            "Cost and effect must both vary in each arm to simulate trials like this one.", "cost"
        )
    standard = errors / sds.T[trial.arm]
    skewness = float(np.nanmean(standard[:, 0] ** 3))
    within = sds * np.sqrt(1 - iccs)
    # A Gamma's skewness is twice its variation. The level of costs affects no interval's coverage.
    variation = float(np.clip(skewness / 2, 0.01, 10)) if skewness > _SKEWED else 0.2
    control_cost = float(within[0, 0] / variation)
    linked = float(np.clip(correlation(*standard.T) or 0, -0.65, 0.65))
    methods = [name for name in _METHODS if ESTIMATORS[name].any_design or not trial.crossed]
    return Scenario.from_dict(
        {
            "about": "Trials like this one",
            **_allocation(trial, standard),
            "icc_cost": float(iccs[0, 0]),
            "icc_effect": float(iccs[1, 0]),
            "treatment_icc_cost": float(iccs[0, 1]),
            "treatment_icc_effect": float(iccs[1, 1]),
            "cost_sd_ratio": float(within[0, 1] / within[0, 0]),
            "effect_sd_ratio": float(within[1, 1] / within[1, 0]),
            "skewed": skewness > _SKEWED,
            "cost_variation": variation,
            "control_cost": control_cost,
            # A mean in proportion to the spread gives both arms the same skewness.
            "cost_increment": float(within[0, 1] / variation - control_cost),
            "effect_increment": 0,
            "effect_sd": float(within[1, 0] * (1 - linked**2) ** 0.5),
            "correlation_patients": linked / (1 - linked**2) ** 0.5,
            "wtp": wtp,
            "analyses": {name: {"method": name, "replicates": _REPLICATES} for name in methods},
        }
    )


def _errors(trial: Trial, values: Array) -> Array:
    """Less the means of the arms and periods."""
    periods = [trial.period.expanded()] if trial.period else []
    x, rows = np.column_stack([np.ones(trial.patients), trial.arm, *periods]), ~np.isnan(values)
    errors = values.copy()
    errors[rows] = residuals(x[rows], values[rows])
    return errors


def _spread(errors: Array, groups: Array) -> tuple[float, float]:
    """The SD, and the ICC by analysis of variance."""
    rows = ~np.isnan(errors)
    if rows.sum() < 2:
        return 0, 0
    y, group = errors[rows] - errors[rows].mean(), np.unique(groups[rows], return_inverse=True)[1]
    sizes = np.bincount(group)
    if not 1 < len(sizes) < len(y) or not y.any():
        return float(y.std()), 0
    means = np.bincount(group, y) / sizes
    within = ((y - means[group]) ** 2).sum() / (len(y) - len(sizes))
    excess = sizes @ means**2 - (len(sizes) - 1) * within
    between = max(excess / (len(y) - sizes @ sizes / len(y)), 0)
    return float((between + within) ** 0.5), min(between / (between + within), _HIGHEST_ICC)


def _allocation(trial: Trial, errors: Array) -> dict[str, object]:
    if not trial.crossed:
        return {"sizes": [trial.arm_sizes(side).tolist() for side in (0, 1)]}
    first, sizes = cluster_starts(trial.cell), np.bincount(trial.cell)
    period = trial.period.values[first].astype(int) if trial.period else np.zeros_like(first)
    cells = np.column_stack([trial.cluster[first], period, trial.arm[first], sizes])
    # The mean product of two patients' errors: in one cell, and in different cells of a cluster.
    seen, values = ~np.isnan(errors), np.nan_to_num(errors)
    products, pairs = (
        [
            (np.add.reduceat(v, starts) ** 2).sum()
            for starts in (first, cluster_starts(trial.cluster))
        ]
        for v in (values, seen.astype(float))
    )
    together = (products[0] - (values**2).sum()) / max(pairs[0] - seen.sum(), 1)
    apart = (products[1] - products[0]) / max(pairs[1] - pairs[0], 1)
    persistence = float(np.clip(apart / together, 0, 1)) if together > 0 else 1.0
    return {"design": trial.design, "cells": cells.tolist(), "persistence": persistence}
