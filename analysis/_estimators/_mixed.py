"""Fitting Normal models with cluster effects by REML or ML, many data sets at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, islice

import numpy as np

from analysis._common import AnalysisError, Array
from analysis._estimate import Estimate
from analysis._estimators._mixed_likelihood import Evaluation, MixedLikelihood, Sums, reduce_to_sums
from analysis._numerics.linear import independent_columns, residuals
from analysis._numerics.newton import around, differenced, inverse_curvature, minimise
from analysis._reference import Satterthwaite
from analysis._sample import TARGETS, Sample, selector
from analysis._trial import cluster_means

_BATCH = 50
_BOUNDARY = 1e-6
NOT_CONVERGED = (
    "The model did not converge, so its figures may be wrong. Compare them with those of "
    "seemingly unrelated regressions."
)
ON_BOUNDARY = (
    "The fit lies on the boundary: a between-cluster variance is estimated as zero, or the "
    "cluster-level correlation as ±1. That is a valid answer, and common when clusters are few or "
    "differ little."
)


@dataclass(frozen=True)
class Problem:
    """Endpoints (patients, d), a design for each, and what is wanted of their coefficients."""

    y: Array
    designs: Sequence[Array]
    cluster: Array | None
    targets: Array = field(default_factory=lambda: TARGETS)
    """(targets, leading columns): weights on the first columns of each design."""

    @classmethod
    def of(cls, sample: Sample, endpoints: Sequence[int] = (0, 1)) -> "Problem":
        designs = [sample.x[:, sample.columns[index]] for index in endpoints]
        return cls(
            sample.y[:, endpoints], designs, sample.trial.cluster if sample.clustered else None
        )


@dataclass(frozen=True)
class Reduced:
    """A problem as sums of its standardised least-squares residuals, which keeps them accurate."""

    sums: Sums
    clustered: bool
    selector: Array
    """(targets, d, coefficients)"""
    offset: Array
    """(targets, d): the least-squares estimates, which the model then corrects."""
    scale: Array
    start: Array


@dataclass(frozen=True)
class MixedFit:
    targets: tuple[Estimate, ...]
    within: Array
    between: Array | None
    deviance: float
    parameters: int
    converged: bool

    @property
    def on_boundary(self) -> bool:
        return self.between is not None and bool(_on_boundary(self.within, self.between))

    def variance_figures(self) -> dict[str, float | None]:
        """Both ICCs and both correlations of a bivariate fit."""
        figures = {"correlation_patients": _correlation(self.within)}
        if self.between is None:
            return figures
        iccs = np.diag(self.between) / np.diag(self.between + self.within)
        iccs[iccs < _BOUNDARY**2] = 0
        clusters = _correlation(self.between) if iccs.all() else None
        return {
            "icc_cost": iccs[0],
            "icc_effect": iccs[1],
            **figures,
            "correlation_clusters": clusters,
        }

    def notes(self) -> tuple[str, ...]:
        if not self.converged:
            return (NOT_CONVERGED,)
        return (ON_BOUNDARY,) if self.on_boundary else ()


def reduce_problem(problem: Problem) -> Reduced:
    y, coefficients = problem.y.copy(), []
    for index, x in enumerate(problem.designs):
        rows = ~np.isnan(y[:, index])
        coefficients.append(np.linalg.lstsq(x[rows], y[rows, index])[0])
        y[:, index] -= x @ coefficients[-1]
    scale = np.sqrt(np.nanmean(y * y, 0))
    y /= scale
    picked = selector(problem.targets, [x.shape[1] for x in problem.designs])
    return Reduced(
        sums=reduce_to_sums(y, problem.designs, problem.cluster),
        clustered=problem.cluster is not None,
        selector=picked,
        offset=picked @ np.concatenate(coefficients),
        scale=scale,
        start=_moment_start(np.nan_to_num(y), problem.cluster),
    )


def require_two_levels(problem: Problem) -> None:
    """Refuse data on which the likelihood has no maximum."""
    rows = ~np.isnan(problem.y).any(1)
    y, x = problem.y[rows], np.column_stack(problem.designs)[rows]
    spread = y.std(0) + 1e-300 if len(y) else 1
    if problem.cluster is not None and len(y):
        cluster = np.unique(problem.cluster[rows], return_inverse=True)[1]
        y, x = (table - cluster_means(table, cluster)[cluster] for table in (y, x))
        x = x[:, independent_columns(x)]
    if not len(y) or not independent_columns(residuals(x, y) / spread / len(y) ** 0.5, 1e-3).all():
        raise AnalysisError(
            "A multilevel model needs cost and effect to vary separately among the patients of a "
            "cluster, and here they do not: an endpoint is the same throughout each cluster, or "
            "too few patients share one. Use seemingly unrelated regressions (sur) instead.",
            "method",
        )


def fit_mixed(problems: Iterable[Problem], restricted: bool) -> Iterator[MixedFit]:
    def reduced() -> Iterator[Reduced]:
        for number, problem in enumerate(problems):
            if number == 0:
                require_two_levels(problem)
            yield reduce_problem(problem)

    for _, alike in groupby(
        reduced(), lambda r: (r.sums.endpoint.tobytes(), r.sums.counts.tobytes())
    ):
        while batch := list(islice(alike, _BATCH)):
            yield from fit_reduced(batch, restricted)


def aic_of(problem: Problem, fit: MixedFit, restricted: bool) -> float:
    """Only full likelihoods can be compared across models, so the AIC always comes from ML."""
    full = fit_reduced([reduce_problem(problem)], restricted=False)[0] if restricted else fit
    return full.deviance + 2 * full.parameters


def fit_reduced(batch: Sequence[Reduced], restricted: bool) -> list[MixedFit]:
    first, sets = batch[0], np.arange(len(batch))
    model = _CholeskyModel([reduced.sums for reduced in batch], restricted, first.clustered)
    best = minimise(model, np.array([reduced.start for reduced in batch]), sets)
    point, converged = best.point, best.converged
    within, between = model.covariances(point)
    # An optimiser can stall on the boundary, so such a fit must also win from well inside.
    doubtful = np.flatnonzero(~converged | (first.clustered & _on_boundary(within, between)))
    if doubtful.size:
        inside = _parameters(0.7 * np.eye(model.dimension), 0.3 * np.eye(model.dimension))
        again = minimise(model, np.tile(inside[: point.shape[1]], (len(doubtful), 1)), doubtful)
        won = again.value < best.value[doubtful] + np.where(converged[doubtful], -1e-7, 1e-7)
        point[doubtful[won]], converged[doubtful[won]] = again.point[won], again.converged[won]
        within, between = model.covariances(point)

    # The delta method: Var(V) = 2 J'H⁻¹J, with J = ∂V/∂θ and H the deviance's curvature.
    evaluation, gradient = model.evaluated(around(point), sets)
    picked = first.selector  # (targets, d, coefficients)
    covariance = picked @ evaluation.covariance[:, :, None] @ picked.swapaxes(1, 2)
    slopes = differenced(covariance).reshape(*point.shape, len(picked), -1).swapaxes(1, 2)
    curvature = inverse_curvature(differenced(gradient))[:, None]
    spread = 2 * slopes.swapaxes(2, 3) @ curvature @ slopes  # (sets, targets, d², d²)
    values = first.sums.patients @ first.sums.observed
    fits = []
    for index, reduced in enumerate(batch):
        units = np.outer(reduced.scale, reduced.scale)
        constant = values @ np.log(2 * math.pi * reduced.scale**2)
        targets = zip(
            reduced.offset + reduced.scale * (picked @ evaluation.coefficients[index, 0]),
            covariance[index, 0] * units,
            spread[index] * np.outer(units, units),
            strict=True,
        )
        fits.append(
            MixedFit(
                targets=tuple(Estimate(at, v, Satterthwaite(v, s)) for at, v, s in targets),
                within=within[..., index] * units,
                between=between[..., index] * units if first.clustered else None,
                deviance=float(evaluation.deviance[index, 0] + constant),
                parameters=evaluation.coefficients.shape[-1] + point.shape[1],
                converged=bool(converged[index]),
            )
        )
    return fits


class _CholeskyModel:
    """The deviance by Cholesky factors.

    The within factor has a log diagonal. The between factor is left free, so that a zero variance
    or a correlation of ±1 is an ordinary point that Newton's method can reach.
    """

    def __init__(self, sums: Sequence[Sums], restricted: bool, clustered: bool) -> None:
        self._likelihood = MixedLikelihood(sums, restricted)
        self._clustered = clustered
        self.dimension = self._likelihood.dimension
        self._lower = np.tril_indices(self.dimension)

    def _factors(self, points: Array) -> tuple[Array, Array]:
        d, count = self.dimension, len(self._lower[0])
        points = np.moveaxis(points, -1, 0)
        within, between = np.zeros((2, d, d, *points.shape[1:]))
        within[self._lower] = points[:count]
        for index in range(d):
            within[index, index] = np.exp(within[index, index])
            within[index, :index] *= within[index, index]
        if self._clustered:
            between[self._lower] = points[count:]
        return within, between

    def covariances(self, points: Array) -> tuple[Array, Array]:
        within, between = (np.einsum("ac...,bc...->ab...", f, f) for f in self._factors(points))
        return within, between

    def value(self, points: Array, problems: Array) -> Array:
        return self._likelihood.evaluate(*self.covariances(points), problems, False).deviance

    def value_and_gradient(self, points: Array, problems: Array) -> tuple[Array, Array]:
        evaluation, gradient = self.evaluated(points, problems)
        return evaluation.deviance, gradient

    def evaluated(self, points: Array, problems: Array) -> tuple[Evaluation, Array]:
        evaluation = self._likelihood.evaluate(*self.covariances(points), problems, True)
        assert evaluation.gradients is not None
        factors = self._factors(points)
        by_within, by_between = (
            2 * np.einsum("ac...,cb...->ab...", slope, factor)
            for slope, factor in zip(evaluation.gradients, factors, strict=True)
        )
        for index in range(self.dimension):
            by_within[index, index] = (by_within[index] * factors[0][index]).sum(0)
            by_within[index, :index] *= factors[0][index, index]
        parts = [by_within[self._lower], by_between[self._lower]][: 1 + self._clustered]
        return evaluation, np.moveaxis(np.concatenate(parts), 0, -1)


def _parameters(within: Array, between: Array | None) -> Array:
    lower = np.tril_indices(len(within))
    factor = np.linalg.cholesky(within)
    scaled = factor / np.diag(factor)[:, None]
    np.fill_diagonal(scaled, np.log(np.diag(factor)))
    if between is None:
        return np.asarray(scaled[lower])
    return np.concatenate([scaled[lower], np.linalg.cholesky(between)[lower]])


def _moment_start(y: Array, cluster: Array | None) -> Array:
    """Analysis-of-variance estimates, moved inside the boundary."""
    ridge = 1e-9 * np.eye(y.shape[1])
    if cluster is None:
        return _parameters(y.T @ y / len(y) + ridge, None)
    means, sizes = cluster_means(y, cluster), np.bincount(cluster)
    deviations = y - means[cluster]
    within = deviations.T @ deviations / (len(y) - len(means)) + ridge
    excess = ((means.T * sizes) @ means - (len(means) - 2) * within) / len(y)
    variances, axes = np.linalg.eigh(excess)
    return _parameters(within, (axes * np.maximum(variances, 0.2 / sizes.mean())) @ axes.T)


def _on_boundary(within: Array, between: Array) -> Array:
    spread = np.sqrt(np.einsum("aa...->a...", within + between))
    scaled = np.moveaxis(between / spread[:, None] / spread[None], (0, 1), (-2, -1))
    return np.asarray(np.linalg.eigvalsh(scaled)[..., 0] < _BOUNDARY)


def _correlation(covariance: Array) -> float | None:
    return float(np.clip(covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]), -1, 1))
