"""Cluster sizes, and the distribution and clustering of cost and effect."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri

from analysis._common import ENDPOINTS, LEVEL, Array
from analysis._data.trial import Trial
from analysis._numerics.linear import residuals
from analysis._numerics.summaries import grouped_quantiles, round_edges


@dataclass(frozen=True)
class ClusterSizes:
    count: int
    mean_size: float
    smallest: int
    largest: int
    variation: float


@dataclass(frozen=True)
class Spread:
    """One endpoint in one arm, with its histogram and its Q–Q plot."""

    observed: int
    mean: float | None
    sd: float | None
    skewness: float | None
    zeros: int
    negative: int
    edges: list[float]
    counts: list[int]
    normal_quantiles: list[float]
    quantiles: list[float]


@dataclass(frozen=True)
class ArmDescription:
    label: str
    patients: int
    clusters: ClusterSizes | None
    cost: Spread
    effect: Spread


@dataclass(frozen=True)
class Icc:
    estimate: float
    ci: list[float]


def arms(trial: Trial) -> list[ArmDescription]:
    edges = [round_edges(values[~np.isnan(values)]) for values in trial.observed.T]
    return [
        ArmDescription(
            label=label,
            patients=int((trial.arm == side).sum()),
            clusters=_sizes(trial.arm_sizes(side)) if trial.clustered else None,
            cost=_spread(trial.observed[trial.arm == side, 0], edges[0]),
            effect=_spread(trial.observed[trial.arm == side, 1], edges[1]),
        )
        for side, label in enumerate(trial.arm_labels)
    ]


def _sizes(sizes: Array) -> ClusterSizes:
    return ClusterSizes(
        count=len(sizes),
        mean_size=float(sizes.mean()),
        smallest=int(sizes.min()),
        largest=int(sizes.max()),
        variation=float(sizes.std(ddof=1) / sizes.mean()),
    )


def _spread(values: Array, edges: Array) -> Spread:
    seen = values[~np.isnan(values)]
    varies = len(seen) > 1 and np.ptp(seen) > 0
    normal_quantiles, quantiles = grouped_quantiles(seen)
    return Spread(
        observed=len(seen),
        mean=float(seen.mean()) if len(seen) else None,
        sd=float(seen.std(ddof=1)) if len(seen) > 1 else None,
        skewness=float((((seen - seen.mean()) / seen.std()) ** 3).mean()) if varies else None,
        zeros=int((seen == 0).sum()),
        negative=int((seen < 0).sum()),
        edges=edges.tolist(),
        counts=np.histogram(seen, edges)[0].tolist(),
        normal_quantiles=normal_quantiles,
        quantiles=quantiles,
    )


def iccs(trial: Trial) -> dict[str, Icc | None] | None:
    if not trial.clustered:
        return None
    return {name: _icc(trial, trial.observed[:, index]) for index, name in enumerate(ENDPOINTS)}


def _icc(trial: Trial, values: Array) -> Icc | None:
    """Analysis of variance with clusters nested in arms, and Searle's interval from its F ratio.

    ICC = (F - 1)/(F + n₀ - 1), with F = MSB/MSW and n₀ the usual size of a cluster.
    Where a cluster holds both arms, the arm and the periods are taken out by regression first.
    """
    rows = ~np.isnan(values)
    y, arm = values[rows], trial.arm[rows]
    if len(np.unique(arm)) < 2:
        return None
    scale = np.abs(y).max()
    if trial.crossed:
        periods = [trial.period.expanded()[rows]] if trial.period else []
        y = residuals(np.column_stack([np.ones(len(y)), arm, *periods]), y)
        arm = np.zeros_like(arm)
    _, first, cluster = np.unique(trial.cluster[rows], return_index=True, return_inverse=True)
    sizes, patients = np.bincount(cluster), np.bincount(arm)
    between_df, within_df = len(sizes) - len(patients), len(y) - len(sizes)
    if between_df < 1 or within_df < 1:
        return None
    means, arm_means = np.bincount(cluster, y) / sizes, np.bincount(arm, y) / patients
    between = sizes @ (means - arm_means[arm[first]]) ** 2 / between_df
    within = ((y - means[cluster]) ** 2).sum() / within_df
    if between + within <= 1e-24 * scale**2:
        return None
    size = (len(y) - (sizes**2 / patients[arm[first]]).sum()) / between_df
    quantiles = fdtri(between_df, within_df, [(1 + LEVEL) / 2, (1 - LEVEL) / 2])
    ratios = between / max(within, 1e-200) / np.array([1, *quantiles])
    estimate, *limits = np.clip((ratios - 1) / (ratios + size - 1), 0, 1).tolist()
    return Icc(estimate=estimate, ci=limits)
