"""Logistic regression on one predictor, with or without a Normal effect for each cluster.

logit P(y = 1) = a + bx + σz, with z standard Normal for each cluster. statsmodels has no likelihood
fit of this model, and its plain one would add 0.7 s of importing to every description.
"""

import numpy as np
from scipy.special import expit

from analysis._common import Array
from analysis._data.trial import cluster_starts
from analysis._numerics.newton import around, differenced, inverse_curvature, minimise

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
_SEPARATED = 8


class _Likelihood:
    """Parameters: intercept, slope, and the cluster SD. By adaptive Gauss-Hermite quadrature."""

    def __init__(self, x: Array, y: Array, cluster: Array) -> None:
        keys, cell = np.unique(np.column_stack([cluster, x]), axis=0, return_inverse=True)
        self._cluster = np.unique(keys[:, 0], return_inverse=True)[1]
        self._x, self._starts = keys[:, 1:], cluster_starts(self._cluster)
        self._trials, self._events = (np.bincount(cell.ravel(), w)[:, None] for w in (None, y))

    def _summed(self, values: Array) -> Array:
        return np.add.reduceat(values, self._starts, axis=-2)

    def _nodes(self, linear: Array, spread: Array) -> tuple[Array, Array]:
        """Nodes and log weights, (..., clusters, nodes), around each z's posterior mode."""
        mode = np.zeros((*linear.shape[:-2], len(self._starts), 1))
        for attempt in range(40):
            share = expit(linear + spread * mode[..., self._cluster, :])
            curvature = 1 + spread**2 * self._summed(self._trials * share * (1 - share))
            step = (spread * self._summed(self._events - self._trials * share) - mode) / curvature
            bound = 2 * 0.9**attempt / np.maximum(np.abs(spread), 1)
            mode += np.clip(step, -bound, bound)
            if np.abs(step).max() < 1e-6:
                break
        z = mode + _NODES / np.sqrt(curvature)
        return z, np.log(_WEIGHTS / _WEIGHTS.sum()) + (_NODES**2 - z**2 - np.log(curvature)) / 2

    def value_and_gradient(self, points: Array, problems: Array) -> tuple[Array, Array]:
        """The negative log likelihood. Its gradient is the posterior mean of the score given z."""
        intercept, slope, *spread = np.moveaxis(points, -1, 0)[..., None, None]
        linear = intercept + slope * self._x
        z, log_weights = np.zeros((len(self._starts), 1)), np.zeros(1)
        if spread:
            z, log_weights = self._nodes(linear, spread[0])
            linear = linear + spread[0] * z[..., self._cluster, :]
        logs = log_weights + self._summed(
            self._events * linear - self._trials * np.logaddexp(0, linear)
        )
        peak = logs.max(-1, keepdims=True)
        heights = np.exp(logs - peak)
        area = heights.sum(-1, keepdims=True)
        errors = self._events - self._trials * expit(linear)
        scores = [self._summed(errors), self._summed(errors * self._x), self._summed(errors) * z]
        gradient = [(score * heights / area).sum((-1, -2)) for score in scores[: points.shape[-1]]]
        return -(peak + np.log(area)).sum((-1, -2)), -np.stack(gradient, -1)

    def value(self, points: Array, problems: Array) -> Array:
        return self.value_and_gradient(points, problems)[0]


def log_odds_ratio(x: Array, y: Array, cluster: Array | None) -> tuple[float, float] | None:
    """The slope and its standard error, or None where the data do not determine them."""
    if len(y) < 3 or np.ptp(y) == 0 or np.ptp(x) == 0:
        return None
    centred = x - x.mean()
    likelihood = _Likelihood(centred, y, np.zeros(len(y)) if cluster is None else cluster)
    start = [np.log(y.mean() / (1 - y.mean())), 0]
    if cluster is not None:
        start.append(0.5)
    found = minimise(likelihood, np.array([start]), np.zeros(1))
    _, gradients = likelihood.value_and_gradient(around(found.point), np.zeros(1))
    slope, variance = found.point[0, 1], inverse_curvature(differenced(gradients))[0, 1, 1]
    if not found.converged[0] or abs(slope) > _SEPARATED or not 0 < variance < _SEPARATED**2:
        return None
    return float(slope), float(variance**0.5)
