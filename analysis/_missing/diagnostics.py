"""Observed against imputed values. Only counts and means are kept, never a patient's row."""

from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._missing.base import Completed
from analysis._numerics.summaries import SMALLEST_GROUP, round_edges


@dataclass(frozen=True)
class ClusterMeans:
    cluster: str
    arm: int
    observed: int
    imputed: int
    observed_mean: float | None
    imputed_mean: float


@dataclass(frozen=True)
class Imputed:
    """One part of an endpoint, as observed and as imputed."""

    variable: str
    observed: int
    imputed: int
    observed_mean: float
    imputed_mean: float
    share_below_range: float
    share_above_range: float
    edges: list[float]
    observed_shares: list[float]
    imputed_shares: list[float]
    clusters: list[ClusterMeans]


def diagnose(completed: Completed) -> tuple[list[Imputed], list[str]]:
    """A record for each imputed part of an endpoint, and warnings about impossible values."""
    trial, records, notes = completed.trial, [], []
    for name in trial.parts:
        if name not in completed.fills:
            continue
        values, gaps = trial.values[name], np.isnan(trial.values[name])
        drawn = ~np.isnan(completed.fills[name][0])
        seen, imputed = values[~gaps & ~trial.past_the_end(name)], completed.fills[name][:, drawn]
        if not imputed.size:
            continue
        rounding = 1e-9 * np.ptp(seen)
        below = float((imputed < seen.min() - rounding).mean())
        above = float((imputed > seen.max() + rounding).mean())
        low, high = np.quantile(imputed, [0.005, 0.995])
        edges = round_edges(np.array([seen.min(), seen.max(), low, high]))
        records.append(
            Imputed(
                variable=name,
                observed=len(seen),
                imputed=imputed.shape[1],
                observed_mean=float(seen.mean()),
                imputed_mean=float(imputed.mean()),
                share_below_range=below,
                share_above_range=above,
                edges=edges.tolist(),
                observed_shares=_shares(seen, edges),
                imputed_shares=_shares(imputed, edges),
                clusters=_by_cluster(completed, name) if trial.clustered else [],
            )
        )
        if below + above > 0:
            share = f"{below + above:.1%}" if below + above >= 0.001 else "Under 0.1%"
            notes.append(
                f"{share} of the imputed values of “{name}” lie outside the observed range (they "
                f"run from {imputed.min():,.4g} to {imputed.max():,.4g}). Imputation with matching "
                "keeps them inside it."
            )
    return records, notes


def _shares(values: Array, edges: Array) -> list[float]:
    counts = np.histogram(np.clip(values, edges[0], edges[-1]), edges)[0]
    return [float(share) for share in counts / values.size]


def _by_cluster(completed: Completed, name: str) -> list[ClusterMeans]:
    """A mean of fewer than five patients is withheld, as too close to a patient's value."""
    trial = completed.trial
    values, gaps = trial.values[name], np.isnan(trial.values[name])
    filled = np.nan_to_num(values)
    filled[gaps] = completed.fills[name].mean(0)
    drawn = gaps & ~np.isnan(filled)
    count = len(trial.sizes)
    group = trial.cluster + count * trial.arm  # A cluster may hold both arms.
    seen, seen_sums, imputed, imputed_sums = (
        np.bincount(group[rows], weights, 2 * count)
        for rows in (~gaps & ~trial.past_the_end(name), drawn)
        for weights in (None, filled[rows])
    )
    return [
        ClusterMeans(
            cluster=str(trial.cluster_labels[j % count]),
            arm=int(j // count),
            observed=int(seen[j]),
            imputed=int(imputed[j]),
            observed_mean=float(seen_sums[j] / seen[j]) if seen[j] >= SMALLEST_GROUP else None,
            imputed_mean=float(imputed_sums[j] / imputed[j]),
        )
        for j in np.flatnonzero(imputed)
    ]
