"""Regression of censored costs and effects by partitioned weighting (Bang and Tsiatis 2000; Lin
2000).

A patient is complete for the period that ends at t if they died first or were followed to t. Their
weight is w = 1/K(min(death, t)-), where K is their arm's Kaplan–Meier curve of censoring. Each
period is fitted by weighted least squares, and the coefficients are added up.

The errors are those of the jackknife that deletes one cluster, g. With A = Σ w x x' and the scores
s = w x e, deleting it moves a period's coefficients by (A - A_g)⁻¹ Σ_{i in g} (s_i + k_i). The term

    k_i = Σ_u h(u) (dN_i(u) - Y_i(u) dΛ(u)) / R(u)

is patient i's influence through K. It is summed over the times u of censoring, where R patients are
at risk, dΛ is the hazard, and h is the sum of the scores whose weights depend on u. So K is not
estimated again for each cluster, and the work grows only with the number of patients.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis._common import AnalysisError, Array
from analysis._data.trial import Trial, cluster_starts
from analysis._models.dataset import Dataset, selector
from analysis._models.estimate import Joint
from analysis._models.sandwich import Errors, alike_clusters, robust_targets
from analysis._numerics.linear import independent_columns


@dataclass(frozen=True)
class _Curve:
    """One arm's censoring, at each of its times of censoring."""

    rows: Array
    """The arm's patients, in order of their time under follow-up."""
    until: Array
    is_censored: Array
    times: Array
    at_risk: Array
    hazard: Array

    @classmethod
    def of(cls, trial: Trial, side: int) -> Self:
        assert trial.censoring is not None
        rows = np.flatnonzero(trial.arm == side)
        rows = rows[np.argsort(trial.censoring.until[rows], kind="stable")]
        until, is_censored = trial.censoring.until[rows], trial.censoring.is_censored[rows]
        times, counts = np.unique(until[is_censored], return_counts=True)
        at_risk = len(rows) - np.searchsorted(until, times)
        return cls(rows, until, is_censored, times, at_risk, counts / at_risk)

    def weights(self, end: float) -> Array:
        kept = np.append(1, np.cumprod(1 - self.hazard))
        chance = kept[np.searchsorted(self.times, np.minimum(self.until, end))]
        is_complete = ~self.is_censored | (self.until >= end)
        return np.asarray(is_complete / np.maximum(chance, 1e-300))

    def influence(self, scores: Array, end: float) -> Array:
        """k, from the arm's scores. Both are (patients, anything)."""
        later = np.vstack([np.cumsum(scores[::-1], 0)[::-1], 0 * scores[:1]])
        share = later[np.searchsorted(self.until, self.times, "right")] / self.at_risk[:, None]
        share[self.times >= end] = 0
        none = np.zeros((1, scores.shape[1]))
        reached = np.searchsorted(self.times, self.until, "right")
        expected = np.vstack([none, np.cumsum(share * self.hazard[:, None], 0)])[reached]
        return np.asarray(self.is_censored[:, None] * np.vstack([none, share])[reached] - expected)


def censoring_weights(trial: Trial, end: float) -> Array:
    weights = np.zeros(trial.patients)
    for curve in (_Curve.of(trial, side) for side in trial.sides):
        weights[curve.rows] = curve.weights(end)
    return weights


@dataclass(frozen=True)
class PeriodFit:
    """One period's weighted least squares, for any number of responses."""

    x: Array
    weights: Array
    inverse: Array
    targets: Array
    without: Array
    """(clusters, targets, P): the targets' rows of (A - A_g)⁻¹."""
    starts: Array
    curves: list[_Curve]
    end: float

    @classmethod
    def of(cls, x: Array, trial: Trial, estimand: str, targets: Array, end: float) -> Self:
        curves, weights = [_Curve.of(trial, side) for side in trial.sides], trial.weights(estimand)
        for curve in curves:
            weights[curve.rows] *= curve.weights(end)
        weighted = x * np.sqrt(weights)[:, None]
        if not independent_columns(weighted).all():
            raise AnalysisError(
                f"Too few patients were followed to month {end:g} to adjust for these covariates. "
                "Adjust for fewer, or shorten the horizon.",
                "adjust",
            )
        trial.require_two_units_per_arm(weights > 0, f" followed to month {end:g}")
        whole = weighted.T @ weighted
        targets = np.pad(targets, ((0, 0), (0, x.shape[1] - targets.shape[1])))
        # The ridge serves a category that only one cluster has.
        whole_with_ridge = whole + 1e-10 * np.diag(np.diag(whole))
        without = np.empty((len(trial.sizes), *targets.shape))
        for rows in alike_clusters(trial.cluster, x.shape[1]):
            rest = whole_with_ridge - weighted[rows].swapaxes(1, 2) @ weighted[rows]
            without[trial.cluster[rows[:, 0]]] = np.linalg.solve(rest, targets.T).swapaxes(1, 2)
        starts = cluster_starts(trial.cluster)
        return cls(x, weights, np.linalg.inv(whole), targets, without, starts, curves, end)

    def _coefficients(self, y: Array) -> Array:
        return np.asarray(self.inverse @ (self.x.T @ (self.weights[:, None] * y)))

    def points(self, y: Array) -> Array:
        """(targets, responses), from y as (patients, responses)."""
        return np.asarray(self.targets @ self._coefficients(y))

    def residuals(self, y: Array) -> Array:
        return np.asarray(self.weights[:, None] * (y - self.x @ self._coefficients(y)))

    def scores(self, y: Array) -> Array:
        """(targets, clusters, responses). Their products, summed over clusters, are covariances."""
        scores = (self.x[:, :, None] * self.residuals(y)[:, None]).reshape(len(y), -1)
        for curve in self.curves:
            scores[curve.rows] += curve.influence(scores[curve.rows], self.end)
        clusters = len(self.starts)
        moves = self.without @ np.add.reduceat(scores, self.starts).reshape(
            clusters, -1, y.shape[1]
        )
        return np.asarray((moves - moves.mean(0)).swapaxes(0, 1) * np.sqrt(1 - 1 / clusters))


def fit_censored(
    dataset: Dataset, estimand: str, targets: Array, fits: dict[object, PeriodFit]
) -> Joint:
    """`fits` keeps the periods' decompositions for the next data set with the same design.

    The degrees of freedom are the recommended analysis's, on each patient's weighted residuals.
    """
    trial = dataset.trial
    points, scores = np.zeros((len(targets), 2)), np.zeros((len(targets), len(trial.sizes), 2))
    residuals = np.zeros((trial.patients, 2))
    for index, (columns, periods) in enumerate(zip(dataset.columns, dataset.periods, strict=True)):
        for end, values in periods.items():
            if (key := (end, columns.tobytes())) not in fits:
                fits[key] = PeriodFit.of(dataset.x[:, columns], trial, estimand, targets, end)
            fit, y = fits[key], values[:, None]
            points[:, index] += fit.points(y)[:, 0]
            scores[..., index] += fit.scores(y)[..., 0]
            residuals[:, index] += fit.residuals(y)[:, 0]
    flat = scores.swapaxes(0, 1).reshape(len(trial.sizes), -1)
    like = robust_targets(
        Dataset(residuals / trial.weights(estimand)[:, None], dataset.matrix, trial, dataset.seed),
        np.diag(1 / residuals.std(0)),
        Errors("cr2", estimand, "by-arm"),
        selector(targets, [len(columns) for columns in dataset.columns]),
    )
    return Joint.of(points, flat.T @ flat, [target.distribution for target in like])
