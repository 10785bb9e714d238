"""One arm's likelihood under skewed costs and Normal effects (Díaz-Ordaz et al., section 3).

With z standard Normal for each cluster, cost has mean x'β + τz, and effect has mean
x'γ + α(cost - x'β) + κz + ω·noise, so the intercepts are the arm's means. The cluster's effect
noise integrates out exactly. z is integrated by the trapezoid rule in the logarithm of the
cluster's smallest mean cost, on a range that closes in on the integrand: Gauss-Hermite rules fail
for small clusters, whose integrand is cut off where a mean reaches zero.

Parameters: β, γ, α, log cv, log σ, then (with clusters) τ, κ, ω.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._data.trial import cluster_starts
from analysis._models.cost_families import Cells, Family
from analysis._models.mixed import Problem

_PRIOR_REACH = 40
_NEGLIGIBLE = 25
_SEARCH_NODES, _NODES = 20, 48
_MOST_ZOOMS = 8
_CHUNK_VALUES = 1_500_000


@dataclass(frozen=True)
class _State:
    """What follows from the parameters before integrating. Axes: (points, clusters, nodes)."""

    base: Array
    spread: Array
    tau: Array
    kappa: Array
    variance: Array
    weights: Array
    """Turns a patient's row of the table into their residual effect."""
    mean_residual: Array
    mean_variance: Array
    z_mean: Array
    z_variance: Array


class SkewedLikelihood:
    """The negative log likelihood, on costs divided by their mean and standardised effects."""

    def __init__(self, problem: Problem, family: Family) -> None:
        self._family = family
        self.clustered = problem.cluster is not None
        self.scale = np.array([problem.y[:, 0].mean(), problem.y[:, 1].std()])
        self.offset = np.array([0, problem.y[:, 1].mean()])
        self.y = (problem.y - self.offset) / self.scale
        self.designs = problem.designs
        cost, (x, z) = self.y[:, 0], problem.designs
        self.alpha = x.shape[1] + z.shape[1]
        self.intercepts = np.array([0, x.shape[1]])
        cluster = problem.cluster if problem.cluster is not None else np.zeros(len(x), dtype=int)
        starts = cluster_starts(cluster)
        self.sizes = np.bincount(cluster)[:, None]
        self._floor = 1e-6 * np.minimum.reduceat(cost, starts)[:, None]

        keys, cell = np.unique(np.column_stack([cluster, x]), axis=0, return_inverse=True)
        self._cell_cluster, self._cell_x = keys[:, 0].astype(int), keys[:, 1:]
        self._cell_starts = cluster_starts(self._cell_cluster)
        summed = (np.ones(len(x)), cost, np.log(cost), np.log(cost) ** 2)
        self._cells = Cells(*(np.bincount(cell.ravel(), values)[:, None] for values in summed))

        table = np.column_stack([self.y[:, 1], cost, z, x])
        self._means = np.add.reduceat(table, starts) / self.sizes
        within = table - self._means[cluster]
        self._within = within.T @ within

    def value(self, points: Array, problems: Array) -> Array:
        flat = points.reshape(-1, points.shape[-1])
        step = max(_CHUNK_VALUES // (_NODES * len(self._cell_x)), 1)
        values = []
        for first in range(0, len(flat), step):
            state = self._state(flat[first : first + step])
            values.append(self._integrate(state, self._span(state))[0])
        return np.concatenate(values).reshape(points.shape[:-1])

    def value_and_gradient(self, points: Array, problems: Array) -> tuple[Array, Array]:
        step = max(_CHUNK_VALUES // (_NODES * len(self._cell_x)), 1)
        values, gradients = np.empty(points.shape[:-1]), np.empty(points.shape)
        for index, nearby in enumerate(points):
            # Nearby points share one span, so that differences between them are smooth.
            span = self._span(self._state(nearby[:1]))
            for first in range(0, len(nearby), step):
                part = slice(first, first + step)
                state = self._state(nearby[part])
                values[index, part], z, posterior = self._integrate(state, span)
                gradients[index, part] = -self._gradient(nearby[part], state, z, posterior)
        return values, gradients

    def _state(self, points: Array) -> _State:
        """The likelihood's working terms.

        For (points, parameters). A cluster's mean residual effect r is N(κz, v), v = ω² + σ²/n.

        So r is N(0, κ² + v), and given r, z is N(κr/(κ² + v), v/(κ² + v)).
        """
        beta, gamma = np.split(points[:, : self.alpha], [self.intercepts[1]], axis=1)
        alpha = points[:, self.alpha, None]
        rest = points[:, self.alpha + 1 :].T[..., None, None]
        spread, variance = rest[0], np.exp(2 * rest[1])
        tau, kappa, omega = rest[2:] if self.clustered else np.zeros((3, *spread.shape))
        weights = np.hstack([np.ones_like(alpha), -alpha, -gamma, alpha * beta])
        mean_residual = (weights @ self._means.T)[..., None]
        mean_variance = omega**2 + variance / self.sizes
        total = kappa**2 + mean_variance
        return _State(
            base=(beta @ self._cell_x.T)[..., None],
            spread=spread,
            tau=np.where(np.abs(tau) < 1e-8, 1e-8, tau) * self.clustered,
            kappa=kappa,
            variance=variance,
            weights=weights,
            mean_residual=mean_residual,
            mean_variance=mean_variance,
            z_mean=kappa * mean_residual / total,
            z_variance=mean_variance / total,
        )

    def _cell_means(self, state: _State, z: Array) -> Array:
        return np.asarray(np.maximum(state.base + state.tau * z[:, self._cell_cluster], 1e-100))

    def _by_cluster(self, values: Array) -> Array:
        if len(self._cell_x) == len(self.sizes):
            return values
        return np.add.reduceat(values, self._cell_starts, axis=1)

    def _log_integrand(self, state: _State, places: Array) -> tuple[Array, Array]:
        """z and the log integrand at `places`, which run from 0 to 1 over the widest range."""
        z, log_weight = np.zeros((len(state.base), 1, 1)), np.zeros(1)
        if self.clustered:
            lowest = np.minimum.reduceat(state.base, self._cell_starts, axis=1)
            centre = lowest + state.tau * state.z_mean
            reach = _PRIOR_REACH * np.abs(state.tau) * np.sqrt(state.z_variance)
            low = np.maximum(centre - reach, self._floor)
            length = np.log(np.maximum(centre + reach, low * (1 + 1e-12)) / low)
            smallest = low * np.exp(length * places)
            z = (smallest - lowest) / state.tau
            log_weight = (
                np.log(smallest * length / np.abs(state.tau))
                - (z - state.z_mean) ** 2 / (2 * state.z_variance)
                - np.log(2 * math.pi * state.z_variance) / 2
            )
        costs = self._family.log_density(self._cells, self._cell_means(state, z), state.spread)
        return z, self._by_cluster(costs) + log_weight

    def _span(self, state: _State) -> tuple[Array, Array]:
        """The start and length, among the places, of the stretch where the integrand matters."""
        start, length = np.zeros((1, 1, 1)), np.ones((1, 1, 1))
        last = _SEARCH_NODES - 1
        for _ in range(_MOST_ZOOMS * self.clustered):
            _, values = self._log_integrand(state, start + length * np.linspace(0, 1, last + 1))
            matters = values >= values.max(-1, keepdims=True) - _NEGLIGIBLE
            low = np.maximum(matters.argmax(-1, keepdims=True) - 1, 0) / last
            high = 1 - np.maximum(matters[..., ::-1].argmax(-1, keepdims=True) - 1, 0) / last
            start, length = start + length * low, length * (high - low)
            if (high - low).min() > 0.4:
                break
        return start, length

    def _integrate(self, state: _State, span: tuple[Array, Array]) -> tuple[Array, Array, Array]:
        """The negative log likelihood (points,), the nodes, and each node's posterior weight.

        A cluster's likelihood is p(effects) · ∫ p(costs | z) p(z | effects) dz.
        """
        start, length = span
        z, values = self._log_integrand(state, start + length * np.linspace(0, 1, _NODES))
        peak = values.max(-1, keepdims=True)
        heights = np.exp(values - peak)
        area = heights.sum(-1, keepdims=True)
        costs = peak + np.log(area * (length / (_NODES - 1) if self.clustered else 1))
        total = state.kappa**2 + state.mean_variance
        effects = np.log(total * self.sizes) + state.mean_residual**2 / total
        effects += (self.sizes - 1) * np.log(state.variance) + self.sizes * math.log(2 * math.pi)
        squares = ((state.weights @ self._within) * state.weights).sum(1)
        value = (effects / 2 - costs).sum((1, 2)) + squares / (2 * state.variance[:, 0, 0])
        return value, z, heights / area

    def _gradient(self, points: Array, state: _State, z: Array, posterior: Array) -> Array:
        """Fisher's identity: the posterior mean of the gradient given z."""
        by_mean, by_spread = self._family.slopes(
            self._cells, self._cell_means(state, z), state.spread
        )
        at_cells = posterior[:, self._cell_cluster]
        by_mean, by_spread = (np.where(at_cells > 0, s * at_cells, 0) for s in (by_mean, by_spread))
        error = (state.mean_residual - state.kappa * z) / state.mean_variance
        by_variance = ((posterior * error**2).sum(-1) - 1 / state.mean_variance[..., 0]) / 2
        variance, within = state.variance[:, 0], state.weights @ self._within
        by_weights = -within / variance - (posterior * error).sum(-1) @ self._means
        terms = self.intercepts[1]
        by_x, alpha = by_weights[:, -terms:], points[:, self.alpha, None]
        columns = [
            by_mean.sum(-1) @ self._cell_x + alpha * by_x,
            -by_weights[:, 2:-terms],
            (points[:, :terms] * by_x).sum(1) - by_weights[:, 1],
            by_spread.sum((1, 2)),
            2 * variance[:, 0] * (by_variance @ (1 / self.sizes[:, 0]))
            + (within * state.weights).sum(1) / variance[:, 0]
            - (self.sizes - 1).sum(),
        ]
        if self.clustered:
            columns += [
                (self._by_cluster(by_mean) * z).sum((1, 2)),
                (posterior * error * z).sum((1, 2)),
                2 * points[:, -1] * by_variance.sum(1),
            ]
        return np.column_stack(columns)
