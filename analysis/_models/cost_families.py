"""Distributions of cost given its mean, each with a constant coefficient of variation.

Patients who share a mean form a cell, which enters only through its sums. The parameter `spread`
is the logarithm of the coefficient of variation.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import digamma, gammaln

from analysis._common import Array


@dataclass(frozen=True)
class Cells:
    """Each cell's sums, as columns that broadcast against (..., cells, nodes)."""

    count: Array
    total: Array
    logs: Array
    squared_logs: Array


class Family(Protocol):
    def log_density(self, cells: Cells, mean: Array, spread: Array) -> Array: ...

    def slopes(self, cells: Cells, mean: Array, spread: Array) -> tuple[Array, Array]:
        """Derivatives of the log density by the mean and by the spread."""


class Gamma:
    def log_density(self, cells: Cells, mean: Array, spread: Array) -> Array:
        shape = np.exp(-2 * spread)
        constant = cells.count * (shape * np.log(shape) - gammaln(shape)) + (shape - 1) * cells.logs
        return np.asarray(constant - shape * (cells.count * np.log(mean) + cells.total / mean))

    def slopes(self, cells: Cells, mean: Array, spread: Array) -> tuple[Array, Array]:
        shape, ratio = np.exp(-2 * spread), cells.total / mean
        constant = cells.count * (np.log(shape) + 1 - digamma(shape)) + cells.logs
        by_shape = constant - cells.count * np.log(mean) - ratio
        return shape * (ratio - cells.count) / mean, -2 * shape * by_shape


class Lognormal:
    """The log-mean is log(mean) - variance/2, so that `mean` is the mean of the cost itself."""

    def _moments(self, cells: Cells, mean: Array, spread: Array) -> tuple[Array, Array, Array]:
        variance = np.log1p(np.exp(2 * spread))
        centre = np.log(mean) - variance / 2
        errors = cells.logs - cells.count * centre
        return variance, errors, cells.squared_logs - centre * (cells.logs + errors)

    def log_density(self, cells: Cells, mean: Array, spread: Array) -> Array:
        variance, _, squares = self._moments(cells, mean, spread)
        constant = -cells.logs - cells.count * np.log(2 * math.pi * variance) / 2
        return np.asarray(constant - squares / (2 * variance))

    def slopes(self, cells: Cells, mean: Array, spread: Array) -> tuple[Array, Array]:
        variance, errors, squares = self._moments(cells, mean, spread)
        by_variance = (squares / variance - cells.count - errors) / (2 * variance)
        return errors / (variance * mean), by_variance * 2 / (1 + np.exp(-2 * spread))
