"""Each arm's mean, and the adjusted difference, of many columns of the completed data at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._data.specification import Specification
from analysis._data.trial import Trial, cluster_starts
from analysis._estimators import estimator_of
from analysis._inference.check import check_of
from analysis._inference.fitting import clusters_kept, datasets
from analysis._missing.base import Completed
from analysis._models.censored import PeriodFit
from analysis._models.dataset import TARGETS, Dataset
from analysis._models.distributions import BarnardRubin, Distribution, FixedT, Normal
from analysis._models.estimate import Quantity
from analysis._models.projection import Projection
from analysis._models.regressions import Scaled
from analysis._models.sandwich import Errors, robust_estimate

Columns = Callable[[Mapping[str, Array], Array], Array]
"""Given one completed data set's variables and the endpoint, returns (patients, columns)."""
_LINKED = ("recommended", "sur")


@dataclass(frozen=True)
class Summary:
    means: list[Quantity]
    """Plain means, control first."""
    difference: Quantity


def summarise(
    completed: Completed, spec: Specification, columns: Mapping[int, Columns]
) -> dict[int, list[Summary]]:
    """Each column's means by arm, by least squares on the covariates of cost (0) or effect (1).

    Least squares is linear, so differences add up as their columns do.
    """
    trial = completed.trial
    is_linked = spec.method in _LINKED and not estimator_of(spec).by_arm
    linear = spec if is_linked else check_of(spec)
    plain = (trial.arm[:, None] == trial.sides).astype(float)
    by_arm = {index: _fits(plain, trial, spec, np.eye(2), index) for index in columns}
    points: dict[int, list[Array]] = {index: [] for index in columns}
    variances: dict[int, list[Array]] = {index: [] for index in columns}
    degrees, matrix, adjusted = {}, None, {}
    for dataset in datasets(completed, linear):
        if dataset.matrix is not matrix:
            matrix = dataset.matrix
            adjusted = {
                index: _fits(dataset.x[:, dataset.columns[index]], trial, spec, TARGETS[:1], index)
                for index in columns
            }
        values = completed.values(dataset.number)
        for index, build in columns.items():
            found, scores = [], []
            for end, means in by_arm[index].items():
                y, fit = build(*_known_at(completed, values, index, end)), adjusted[index][end]
                is_explained = is_linked and not trial.censoring
                explained = _explained(dataset, y, index, spec.estimand) if is_explained else 0
                found.append(np.vstack([means.points(y), fit.points(y - explained)]))
                scores.append(np.vstack([means.scores(y), fit.scores(y)]))
            total = np.sum(scores, 0)
            points[index].append(np.sum(found, 0))
            variances[index].append((total**2).sum(1))
            if index not in degrees:
                degrees[index] = _degrees(dataset, total[2], index, spec.estimand)
    kept = clusters_kept(completed, linear)
    return {
        index: [
            _pooled(
                np.array(points[index])[..., k], np.array(variances[index])[..., k], df, kept, spec
            )
            for k, df in enumerate(degrees[index].T)
        ]
        for index in columns
    }


def _fits(
    x: Array, trial: Trial, spec: Specification, targets: Array, index: int
) -> Mapping[float | None, Projection | PeriodFit]:
    """One fit, or with censoring one for each month in which the endpoint has a value."""
    if trial.censoring is None:
        return {None: Projection.of(x, trial.weights(spec.estimand), trial.cluster, targets)}
    ends = sorted(set(trial.endpoints[index].months))
    return {end: PeriodFit.of(x, trial, spec.estimand, targets, end) for end in ends}


def _known_at(
    completed: Completed, values: Mapping[str, Array], index: int, end: float | None
) -> tuple[Mapping[str, Array], Array]:
    """The variables and the endpoint, with only that month's parts if one is given."""
    if end is None:
        return values, completed.endpoints(values)[:, index]
    endpoint = completed.trial.endpoints[index]
    parts = zip(endpoint.parts, endpoint.months, strict=True)
    only = {part: values[part] * (month == end) for part, month in parts}
    return only, endpoint.summed(only)


def _explained(dataset: Dataset, y: Array, index: int, estimand: str) -> Array | int:
    """γr, the share of each column that the other endpoint's residuals r explain.

    Linked regressions with different covariates give the least squares of y - γr, where γ is r's
    coefficient in the regression of y on the covariates and r. Columns then add up to their result.
    """
    if np.array_equal(*dataset.columns):
        return 0
    scaled = Scaled.of(dataset, estimand)
    fitted = dataset.x @ scaled.fit(dataset.columns).coefficients[0]
    other = (scaled.table[:, -2:] - fitted)[:, 1 - index]
    design = scaled.weighted(np.column_stack([dataset.x[:, dataset.columns[index]], other]))
    return np.outer(other, np.linalg.lstsq(design, scaled.weighted(y))[0][-1])


def _arm_degrees(trial: Trial, side: int, estimand: str) -> float:
    """Kish's effective number of the arm's clusters, less one."""
    sizes = np.bincount(trial.cluster, trial.weights(estimand) * (trial.arm == side))
    return max(float(sizes.sum() ** 2 / (sizes @ sizes)) - 1, 1)


def _degrees(dataset: Dataset, scores: Array, index: int, estimand: str) -> Array:
    """(3, columns), for the two means and the difference.

    A difference has the whole endpoint's, or Welch's if those are fewer, as they are for an item
    that only one arm uses.
    """
    trial = dataset.trial
    arms = np.array([_arm_degrees(trial, side, estimand) for side in (0, 1)])
    whole = robust_estimate(
        dataset, np.diag(1 / dataset.y.std(0)), Errors("cr2", estimand, "by-arm")
    )
    degrees = np.full(scores.shape[1], whole.distribution.df(np.eye(2))[index])
    if not trial.crossed:
        arm = trial.arm[cluster_starts(trial.cluster)]
        shares = np.array([(scores[arm == side] ** 2).sum(0) for side in (0, 1)]) + 1e-150
        shares /= shares.sum(0)
        degrees = np.minimum(degrees, 1 / (shares**2 / (np.bincount(arm)[:, None] - 1)).sum(0))
    return np.vstack([np.repeat(arms[:, None], len(degrees), 1), degrees])


def _pooled(
    points: Array, variances: Array, degrees: Array, clusters_kept: float, spec: Specification
) -> Summary:
    """Pools the imputations by Rubin's rules. `points` and `variances` are (imputations, 3)."""
    count, one, found = len(points), np.ones((1, 1)), []
    for each, within, df in zip(points.T, variances.mean(0), degrees, strict=True):
        between = each.var(ddof=1) if count > 1 else 0.0
        point, error = each.mean(keepdims=True), np.sqrt([within + (1 + 1 / count) * between])
        distribution: Distribution = FixedT(df)
        if spec.interval == "normal":
            distribution = Normal()
        elif between > 0:
            distribution = BarnardRubin(
                within * one, between * one, count, distribution, clusters_kept
            )
        limits = distribution.interval(one, point, error)[0]
        found.append(Quantity(float(point[0]), float(error[0]), limits.tolist()))
    return Summary(found[:2], found[2])
