"""A multilevel model's deviance as a function of its covariances' Cholesky factors.

The patients' factor has a log diagonal. The others are left free, so that a zero variance or a
correlation of ±1 is an ordinary point that Newton's method can reach. For a covariance LL' and the
deviance's derivative G by it, the derivative by L is 2GL.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from analysis._common import Array
from analysis._models.mixed_likelihood import Evaluation


class Likelihood(Protocol):
    dimension: int

    def evaluate(self, covariances: Sequence[Array], sets: Array, gradient: bool) -> Evaluation: ...


class CholeskyModel:
    """Points are (..., parameters), and each level's matrices (d, d, ...)."""

    def __init__(self, likelihood: Likelihood, levels: int) -> None:
        self._likelihood, self._levels = likelihood, levels
        self._lower = np.tril_indices(likelihood.dimension)

    def _factors(self, points: Array) -> Array:
        d = self._likelihood.dimension
        factors = np.zeros((self._levels, d, d, *points.shape[:-1]))
        entries = np.split(np.moveaxis(points, -1, 0), self._levels)
        for factor, factor_entries in zip(factors, entries, strict=True):
            factor[self._lower] = factor_entries
        within = factors[0]
        for index in range(d):
            within[index, index] = np.exp(within[index, index])
            within[index, :index] *= within[index, index]
        return factors

    def covariances(self, points: Array) -> list[Array]:
        return [np.einsum("ac...,bc...->ab...", f, f) for f in self._factors(points)]

    def value(self, points: Array, problems: Array) -> Array:
        return self._likelihood.evaluate(self.covariances(points), problems, False).deviance

    def value_and_gradient(self, points: Array, problems: Array) -> tuple[Array, Array]:
        evaluation, gradient = self.evaluated(points, problems)
        return evaluation.deviance, gradient

    def falls_inward(self, points: Array, problems: Array) -> Array:
        """Whether adding to a covariance would lower the deviance: G has a negative eigenvalue."""
        evaluation = self._likelihood.evaluate(self.covariances(points[:, None]), problems, True)
        slopes = np.moveaxis(np.array(evaluation.gradients)[..., 0], (1, 2), (-2, -1))
        return np.asarray((np.linalg.eigvalsh(slopes)[..., 0] < -1e-2).any(0))

    def evaluated(self, points: Array, problems: Array) -> tuple[Evaluation, Array]:
        evaluation = self._likelihood.evaluate(self.covariances(points), problems, True)
        factors = self._factors(points)
        slopes = [
            2 * np.einsum("ac...,cb...->ab...", slope, factor)
            for slope, factor in zip(evaluation.gradients, factors, strict=True)
        ]
        by_within = slopes[0]
        for index in range(self._likelihood.dimension):
            by_within[index, index] = (by_within[index] * factors[0][index]).sum(0)
            by_within[index, :index] *= factors[0][index, index]
        return evaluation, np.moveaxis(np.concatenate([s[self._lower] for s in slopes]), 0, -1)


def parameters_of(covariances: Sequence[Array]) -> Array:
    within, *others = (np.linalg.cholesky(covariance) for covariance in covariances)
    scaled = within / np.diag(within)[:, None]
    np.fill_diagonal(scaled, np.log(np.diag(within)))
    lower = np.tril_indices(len(within))
    return np.concatenate([factor[lower] for factor in (scaled, *others)])
