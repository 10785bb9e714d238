"""Fitting Normal models with cluster effects by REML or ML, many data sets at a time.

1. Reduce each data set to sums, from which its likelihood follows.
2. Minimise the deviance over the covariances' Cholesky factors, with the coefficients profiled out.
3. Find Satterthwaite's degrees of freedom by the delta method.

statsmodels' MixedLM has one residual variance, so it cannot model cost and effect together.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice

import numpy as np

from analysis._common import AnalysisError, Array
from analysis._data.trial import cluster_means
from analysis._models.cholesky import CholeskyModel, Likelihood, parameters_of
from analysis._models.dataset import TARGETS, Dataset, selector
from analysis._models.distributions import Satterthwaite
from analysis._models.estimate import Estimate
from analysis._models.mixed_likelihood import MixedLikelihood, Sums, reduce_to_sums
from analysis._models.nested_likelihood import NestedLikelihood, NestedSums, reduce_to_cells
from analysis._numerics.linear import independent_columns, residuals
from analysis._numerics.newton import (
    Minimum,
    around,
    differenced,
    inverse_curvature,
    minimise,
    minimise_near,
)

_BATCH = 50
_NESTED_BATCH_VALUES = 500_000
_FINISHED_TOGETHER = 3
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
    cell: Array | None = None
    """For a third level: each patient's cell, numbered in the order of the clusters."""

    @classmethod
    def of(cls, dataset: Dataset, endpoints: Sequence[int] = (0, 1)) -> "Problem":
        designs = [dataset.x[:, dataset.columns[index]] for index in endpoints]
        cluster = dataset.trial.cluster if dataset.clustered else None
        return cls(dataset.y[:, endpoints], designs, cluster, cell=dataset.inner_cells)

    @property
    def levels(self) -> int:
        return 1 + sum(level is not None for level in (self.cluster, self.cell))


@dataclass(frozen=True)
class Reduced:
    """A problem as sums of its standardised least-squares residuals, which keeps them accurate."""

    sums: Sums | NestedSums
    levels: int
    selector: Array
    """(targets, d, coefficients)"""
    offset: Array
    """(targets, d): the least-squares estimates, which the model then corrects."""
    scale: Array
    start: Array


@dataclass(frozen=True)
class MixedFit:
    targets: tuple[Estimate, ...]
    covariances: tuple[Array, ...]
    """Among patients, then among any clusters, then among any cells within them."""
    deviance: float
    parameters: int
    converged: bool

    @property
    def within(self) -> Array:
        return self.covariances[0]

    @property
    def between(self) -> Array | None:
        return self.covariances[1] if len(self.covariances) > 1 else None

    def variance_figures(self) -> dict[str, float | None]:
        """The ICCs and correlations of a bivariate fit. A cell's ICC includes its cluster's."""
        figures = {"correlation_patients": _correlation(self.within)}
        if self.between is None:
            return figures
        total = np.diag(np.sum(self.covariances, 0))
        iccs = np.diag(self.between) / total
        iccs[iccs < _BOUNDARY**2] = 0
        clusters = _correlation(self.between) if iccs.all() else None
        figures = {"icc_cost": iccs[0], "icc_effect": iccs[1], **figures}
        if len(self.covariances) > 2:
            cost, effect = 1 - np.diag(self.within) / total
            figures |= {"cell_icc_cost": cost, "cell_icc_effect": effect}
        return figures | {"correlation_clusters": clusters}

    def notes(self) -> tuple[str, ...]:
        if not self.converged:
            return (NOT_CONVERGED,)
        return (ON_BOUNDARY,) if _on_boundary(self.covariances) else ()


def reduce_problem(problem: Problem) -> Reduced:
    """The sums to which a multilevel model is fitted.

    Least squares comes off first, and the model then estimates only the correction to it.
    """
    y, coefficients = problem.y.copy(), []
    for index, x in enumerate(problem.designs):
        rows = ~np.isnan(y[:, index])
        coefficients.append(np.linalg.lstsq(x[rows], y[rows, index])[0])
        y[:, index] -= x @ coefficients[-1]
    scale = np.sqrt(np.nanmean(y * y, 0))
    y /= scale
    picked = selector(problem.targets, [x.shape[1] for x in problem.designs])
    sums: Sums | NestedSums
    if problem.cluster is not None and problem.cell is not None:
        sums = reduce_to_cells(y, problem.designs, problem.cluster, problem.cell)
    else:
        sums = reduce_to_sums(y, problem.designs, problem.cluster)
    return Reduced(
        sums=sums,
        levels=problem.levels,
        selector=picked,
        offset=picked @ np.concatenate(coefficients),
        scale=scale,
        start=_moment_start(np.nan_to_num(y), problem.cluster, problem.levels),
    )


def require_two_levels(problem: Problem) -> None:
    """Refuse data on which the likelihood has no maximum."""
    rows = ~np.isnan(problem.y).any(1)
    y, x = problem.y[rows], np.column_stack(problem.designs)[rows]
    spread = y.std(0) + 1e-300 if len(y) else 1
    if problem.cluster is not None and len(y):
        smallest = (problem.cluster if problem.cell is None else problem.cell)[rows]
        order = np.argsort(smallest, kind="stable")
        cell = np.unique(smallest[order], return_inverse=True)[1]
        y, x = (table[order] - cluster_means(table[order], cell)[cell] for table in (y, x))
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

    def shape(one: Reduced) -> tuple[bytes, ...]:
        starts = one.sums.starts.tobytes() if isinstance(one.sums, NestedSums) else b""
        return one.sums.endpoint.tobytes(), one.sums.counts.tobytes(), starts

    for _, alike in groupby(reduced(), shape):
        for batch in _batches(alike):
            if batch[0].levels < 3:
                yield from fit_reduced(batch, restricted)
            else:
                yield from _fit_nested(batch, restricted)


def _fit_nested(batch: Sequence[Reduced], restricted: bool) -> Iterator[MixedFit]:
    """Fits nested models to a batch of data sets.

    These fits are slow and imputations differ little, so the first one starts the others.
    """
    first, *others = batch
    (fit,) = fit_reduced([first], restricted)
    yield fit
    if others:
        model = CholeskyModel(_likelihood(others, restricted), first.levels)
        found = minimise_near(model, _near(fit, first.scale), np.arange(len(others)))
        for index in range(0, len(others), _FINISHED_TOGETHER):
            some = slice(index, index + _FINISHED_TOGETHER)
            best = Minimum(found.point[some], found.value[some], found.converged[some])
            yield from fit_reduced(others[some], restricted, best)


def _near(fit: MixedFit, scale: Array) -> Array:
    """The fit's parameters, moved just inside the boundary."""
    ridge = 1e-3 * np.eye(len(scale))
    return parameters_of([level / np.outer(scale, scale) + ridge for level in fit.covariances])


def _batches(alike: Iterator[Reduced]) -> Iterator[list[Reduced]]:
    for first in alike:
        size = _BATCH
        if isinstance(first.sums, NestedSums):
            size = min(_NESTED_BATCH_VALUES // first.sums.means.size + 1, size)
        yield [first, *islice(alike, size - 1)]


def aic_of(problem: Problem, fit: MixedFit, restricted: bool) -> float:
    """The model's AIC.

    Only full likelihoods can be compared across models, so the AIC always comes from ML.
    """
    if restricted:
        reduced = reduce_problem(problem)
        # The restricted fit is close to the full one, so it saves most of the steps.
        nearly = replace(reduced, start=_near(fit, reduced.scale))
        fit = fit_reduced([nearly], restricted=False)[0]
    return fit.deviance + 2 * fit.parameters


def fit_reduced(
    batch: Sequence[Reduced], restricted: bool, best: Minimum | None = None
) -> list[MixedFit]:
    """Fits the multilevel model to each problem of a batch.

    `best` is where another optimiser stopped, if one has run.
    """
    first, sets = batch[0], np.arange(len(batch))
    model = CholeskyModel(_likelihood(batch, restricted), first.levels)
    # An optimiser can stall on the boundary, so such a fit must also win from well inside.
    if best is None:
        best = minimise(model, np.array([reduced.start for reduced in batch]), sets)
        stalled = _on_boundary(model.covariances(best.point))
    else:
        stalled = model.falls_inward(best.point, sets)
    point, converged = best.point, best.converged
    doubtful = np.flatnonzero(~converged | stalled)
    if doubtful.size:
        identity = np.eye(len(first.scale))
        above = [0.3 * identity / (first.levels - 1) for _ in range(first.levels - 1)]
        inside = parameters_of([0.7 * identity, *above])
        again = minimise(model, np.tile(inside, (len(doubtful), 1)), doubtful)
        won = again.value < best.value[doubtful] + np.where(converged[doubtful], -1e-7, 1e-7)
        point[doubtful[won]], converged[doubtful[won]] = again.point[won], again.converged[won]
    covariances = model.covariances(point)

    # The delta method: Var(V) = 2 J'H⁻¹J, with J = ∂V/∂θ and H the deviance's curvature.
    evaluation, gradient = model.evaluated(around(point), sets)
    picked = first.selector  # (targets, d, coefficients)
    covariance = picked @ evaluation.covariance[:, :, None] @ picked.swapaxes(1, 2)
    slopes = differenced(covariance).reshape(*point.shape, len(picked), -1).swapaxes(1, 2)
    curvature = inverse_curvature(differenced(gradient))[:, None]
    spread = 2 * slopes.swapaxes(2, 3) @ curvature @ slopes  # (sets, targets, d², d²)
    fits = []
    for index, reduced in enumerate(batch):
        units = np.outer(reduced.scale, reduced.scale)
        constant = first.sums.values @ np.log(2 * math.pi * reduced.scale**2)
        targets = zip(
            reduced.offset + reduced.scale * (picked @ evaluation.coefficients[index, 0]),
            covariance[index, 0] * units,
            spread[index] * np.outer(units, units),
            strict=True,
        )
        fits.append(
            MixedFit(
                targets=tuple(Estimate(at, v, Satterthwaite(v, s)) for at, v, s in targets),
                covariances=tuple(level[..., index] * units for level in covariances),
                deviance=float(evaluation.deviance[index, 0] + constant),
                parameters=evaluation.coefficients.shape[-1] + point.shape[1],
                converged=bool(converged[index]),
            )
        )
    return fits


def _likelihood(batch: Sequence[Reduced], restricted: bool) -> Likelihood:
    if nested := [one.sums for one in batch if isinstance(one.sums, NestedSums)]:
        return NestedLikelihood(nested, restricted)
    return MixedLikelihood([one.sums for one in batch if isinstance(one.sums, Sums)], restricted)


def _moment_start(y: Array, cluster: Array | None, levels: int) -> Array:
    """Σ = MSW and Ψ ≈ (MSB - MSW)/n by analysis of variance, moved inside the boundary."""
    ridge = 1e-9 * np.eye(y.shape[1])
    if cluster is None:
        return parameters_of([y.T @ y / len(y) + ridge])
    means, sizes = cluster_means(y, cluster), np.bincount(cluster)
    deviations = y - means[cluster]
    within = deviations.T @ deviations / (len(y) - len(means)) + ridge
    excess = ((means.T * sizes) @ means - (len(means) - 2) * within) / len(y)
    variances, axes = np.linalg.eigh(excess)
    between = (axes * np.maximum(variances, 0.2 / sizes.mean())) @ axes.T
    return parameters_of([within, between, between / 4][:levels])


def _on_boundary(covariances: Sequence[Array]) -> Array:
    """Whether any covariance above the patients' is singular. Each is (d, d, ...)."""
    spread = np.sqrt(np.einsum("aa...->a...", np.sum(covariances, 0)))
    singular = np.zeros(spread.shape[1:], dtype=bool)
    for level in covariances[1:]:
        scaled = np.moveaxis(level / spread[:, None] / spread[None], (0, 1), (-2, -1))
        singular |= np.linalg.eigvalsh(scaled)[..., 0] < _BOUNDARY
    return singular


def _correlation(covariance: Array) -> float | None:
    return float(np.clip(covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]), -1, 1))
