"""Linear dependence among columns, and safe standardising."""

import numpy as np

from analysis._common import Array

_DEPENDENT = 1e-7


def independent_columns(matrix: Array, tolerance: float = _DEPENDENT) -> Array:
    """A mask that keeps each column unless the columns kept before it already span it."""
    if len(matrix) > matrix.shape[1]:
        matrix = np.asarray(np.linalg.qr(matrix, mode="r"))
    basis = np.empty((len(matrix), 0))
    keep = np.zeros(matrix.shape[1], dtype=bool)
    for index, column in enumerate(matrix.T):
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)
        if (length := np.linalg.norm(rest)) > tolerance * np.maximum(np.linalg.norm(column), 1e-4):
            basis = np.column_stack([basis, rest / length])
            keep[index] = True
    return keep


def centre_and_spread(values: Array) -> tuple[Array, Array]:
    """Column means and SDs over observed values. A constant column gets itself and 1."""
    if np.isnan(values).any():  # The functions that skip gaps are several times slower.
        centre, spread = np.nanmean(values, 0), np.nanstd(values, 0)
    else:
        centre, spread = values.mean(0), values.std(0)
    constant = spread <= 1e-12 * np.abs(centre)
    return np.where(constant, np.nanmax(values, 0), centre), np.where(constant, 1.0, spread)


def standardised(values: Array) -> Array:
    centre, spread = centre_and_spread(values)
    return np.asarray((values - centre) / spread)


def residuals(x: Array, y: Array) -> Array:
    return np.asarray(y - x @ np.linalg.lstsq(x, y, rcond=1e-10)[0])


def exact_sources(x: Array, y: Array) -> tuple[Array, float] | None:
    """Weights and intercept if `y` is a linear function of `x`, to within a file's rounding."""
    rows = ~np.isnan(x).any(1) & ~np.isnan(y)
    x, y = x[rows], y[rows]
    if len(y) < x.shape[1] + 6 or not x.shape[1] or np.ptp(y) == 0:
        return None
    scaled = standardised(x)
    usable = independent_columns(scaled)
    for _ in range(2):  # The second fit is on the columns that the first one needed.
        slopes = np.zeros(x.shape[1])
        slopes[usable] = np.linalg.lstsq(scaled[:, usable], y - y.mean())[0]
        left = y - y.mean() - scaled @ slopes
        if left.std() > 0.005 * y.std():
            return None
        usable = np.abs(slopes) > max(left.std(), 1e-8 * y.std())
    weights = slopes / centre_and_spread(x)[1]
    return weights, float(y.mean() - x.mean(0) @ weights)


def correlation(first: Array, second: Array) -> float | None:
    """Pearson's r over the rows that have both, or None if either is constant there."""
    if not (rows := ~np.isnan(first + second)).all():
        first, second = first[rows], second[rows]
    if len(first) < 3 or first.min() == first.max() or second.min() == second.max():
        return None
    first, second = first - first.mean(), second - second.mean()
    r = first @ second / np.sqrt(first @ first) / np.sqrt(second @ second)
    return min(max(float(r), -1.0), 1.0)
