"""Seemingly unrelated regressions from cross-products, many data sets at a time."""

from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._models.dataset import ARM, TARGETS, Dataset
from analysis._numerics.linear import residuals

_MOST_STEPS = 500


@dataclass(frozen=True)
class Regressions:
    coefficients: Array
    """(data sets, columns of the design, endpoints), zero where a column is not in an equation."""
    residual_covariance: Array
    naive_covariance: Array
    """Of the two increments, as if patients were independent."""
    usable: Array
    """False where the design is singular."""


def separate_residuals(dataset: Dataset) -> Array:
    """Least-squares residuals of each endpoint on its own covariates."""
    return np.column_stack(
        [residuals(dataset.x[:, c], y) for c, y in zip(dataset.columns, dataset.y.T, strict=True)]
    )


def fit_regressions(products: Array, columns: tuple[Array, Array]) -> Regressions:
    """Iterated feasible GLS. `products` is [X y]'[X y], (data sets, columns + 2, columns + 2).

    From Σ = I, repeat until β settles:
    1. β = (X'(Σ⁻¹ ⊗ I)X)⁻¹ X'(Σ⁻¹ ⊗ I)y, with the two equations stacked.
    2. Σ = E'E/n, from the residuals E = [X y]·weights.
    """
    sets, width = len(products), products.shape[-1] - 2
    used = np.concatenate(columns)
    equation = np.repeat([0, 1], [len(c) for c in columns])
    squares, crossed = products[:, used[:, None], used], products[:, used, -2:]
    patients = products[:, :1, :1]
    apart = squares * (equation[:, None] == equation)
    usable = np.linalg.eigvalsh(apart / patients)[:, 0] > 1e-11
    precision = np.tile(np.eye(2), (sets, 1, 1))
    weights = np.zeros((sets, width + 2, 2))
    weights[:, -2:] = np.eye(2)
    same_design = np.array_equal(*columns)
    for step in range(_MOST_STEPS):
        information = squares * precision[:, equation[:, None], equation]
        information[~usable] = np.eye(len(used))
        inverse = np.linalg.inv(information)
        solved = (inverse @ (crossed * precision[:, equation]).sum(-1, keepdims=True))[..., 0]
        change = np.abs(solved + weights[:, used, equation])[usable].max(initial=0)
        weights[:, used, equation] = -solved
        covariance = weights.swapaxes(1, 2) @ products @ weights / patients
        if same_design or (step and change < 1e-10):
            break
        usable &= np.linalg.det(covariance) > 1e-14 * covariance[:, 0, 0] * covariance[:, 1, 1]
        precision = np.linalg.inv(np.where(usable[:, None, None], covariance, np.eye(2)))
    targets = np.array([ARM, len(columns[0]) + ARM])
    naive = inverse[:, targets[:, None], targets]
    if same_design:
        naive = naive[:, :1, :1] * covariance
    return Regressions(-weights[:, :-2], covariance, naive, usable)


@dataclass(frozen=True)
class Scaled:
    """A design matrix beside scaled least-squares residuals, which keeps sums accurate."""

    table: Array
    scale: Array
    offset: Array
    weights: Array

    @classmethod
    def of(cls, dataset: Dataset, estimand: str) -> "Scaled":
        left = separate_residuals(dataset)
        scale = left.std(0)
        offset = [
            TARGETS @ np.linalg.lstsq(dataset.x[:, c], y)[0][:2]
            for c, y in zip(dataset.columns, dataset.y.T, strict=True)
        ]
        table = np.column_stack([dataset.x, left / scale])
        return cls(table, scale, np.column_stack(offset), dataset.trial.weights(estimand))

    def weighted(self, table: Array) -> Array:
        """Rows scaled so that their cross-products are the weighted ones."""
        return np.asarray(table * np.sqrt(self.weights)[:, None])

    def fit(self, columns: tuple[Array, Array]) -> Regressions:
        table = self.weighted(self.table)
        return fit_regressions((table.T @ table)[None], columns)

    def targets(self, fits: Regressions) -> Array:
        """The increments and each arm's means, as (data sets, targets, endpoints)."""
        return np.asarray(self.offset + self.scale * (TARGETS @ fits.coefficients[:, :2]))
