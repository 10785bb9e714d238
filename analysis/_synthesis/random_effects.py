"""Random-effects means by REML, for many sets of studies at once.

y_i ~ N(μ, v_i + τ²). With w = 1/(v + τ²), the restricted log-likelihood is
-½[Σlog(v + τ²) + log Σw + Σw(y - μ)²], and its slope in τ² is ½[Σw²(y - μ)² - Σw + Σw²/Σw].
The interval is Hartung and Knapp's on k - 1 degrees of freedom, with the scale factor floored at 1.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from analysis._common import LEVEL, Array
from analysis._models.estimate import Quantity

_GRID = np.concatenate([[0], np.geomspace(1e-4, 1, 15) ** 2])
_HALVINGS = 36


@dataclass(frozen=True)
class Pooled:
    inb: Quantity
    prediction: list[float]
    tau: float
    i2: float
    probability_cost_effective: float


@dataclass(frozen=True)
class Egger:
    slope: float
    t: float
    df: float
    p: float


def egger_test(y: Array, v: Array) -> Egger | None:
    """Egger and colleagues (1997): y on its standard error, weighted by 1/v, with a t test.

    None if the errors are all alike.
    """
    from statsmodels.regression.linear_model import WLS  # It is slow to import.

    errors = np.sqrt(v)
    if np.ptp(errors) < 1e-9 * errors.max() or not np.ptp(y):
        return None
    unit = errors.mean()
    fit = WLS(y / unit, np.column_stack([np.ones(len(y)), errors / unit]), unit**2 / v).fit()
    return Egger(*map(float, (fit.params[1], fit.tvalues[1], fit.df_resid, fit.pvalues[1])))


def _residuals(y: Array, total: Array) -> tuple[Array, Array, Array]:
    weights = 1 / total
    mean = (weights * y).sum(-1) / weights.sum(-1)
    return weights, mean, y - mean[..., None]


def _between(y: Array, v: Array) -> Array:
    """τ² [sets]. A grid finds the highest peak, and halving then finds where the slope is 0."""
    grid = _GRID[:, None] * 4 * np.ptp(y, axis=-1) ** 2  # [points, sets]
    weights, _, residuals = _residuals(y, v + grid[..., None])
    deviance = np.log(weights.sum(-1)) + (weights * residuals**2 - np.log(weights)).sum(-1)
    best, sets = deviance.argmin(0), np.arange(len(y))
    low, high = grid[np.maximum(best - 1, 0), sets], grid[np.minimum(best + 1, len(grid) - 1), sets]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        weights, _, residuals = _residuals(y, v + middle[:, None])
        squares, total = weights**2, weights.sum(-1)
        rising = (squares * residuals**2).sum(-1) + squares.sum(-1) / total > total
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    return np.asarray(low)


def pool_each(y: Array, v: Array) -> list[Pooled]:
    """Estimates and their variances are [sets, studies]."""
    df, between = y.shape[1] - 1, _between(y, v)
    weights, mean, residuals = _residuals(y, v + between[:, None])
    scale = np.maximum((weights * residuals**2).sum(-1) / df, 1)
    error, t = np.sqrt(scale / weights.sum(-1)), float(stdtrit(df, (1 + LEVEL) / 2))
    # Higgins and Thompson's typical variance within a study.
    typical = df * (1 / v).sum(-1) / ((1 / v).sum(-1) ** 2 - (1 / v**2).sum(-1))
    columns = (
        *(mean, error, t * np.sqrt(between + error**2), np.sqrt(between)),
        *(between / (between + typical), stdtr(df, mean / error)),
    )
    return [
        Pooled(Quantity(m, se, [m - t * se, m + t * se], df), [m - far, m + far], tau, i2, chance)
        for m, se, far, tau, i2, chance in np.column_stack(columns).tolist()
    ]


def pool_jointly(y: Array, v: Array) -> tuple[Array, Array]:
    """The bivariate mean [2] and its Wald covariance [2, 2], from y [k, 2] and v [k, 2, 2].

    y_i ~ N(μ, V_i + LL'). With W_i the inverse of that and M = (ΣW_i)⁻¹, the restricted deviance
    is -Σlog|W_i| - log|M| + Σr_i'W_i r_i, and its gradient in L is 2Σ(W - WMW - Wrr'W)L.
    """
    from scipy.optimize import minimize  # It is slow to import.

    unit = np.sqrt(y.var(axis=0) + np.diagonal(v, axis1=1, axis2=2).mean(axis=0))
    unit = np.where(unit > 0, unit, 1)
    # A fixed cost has no variance within its study, and the matrices must still invert.
    y, v, lower = y / unit, v / np.outer(unit, unit) + 1e-10 * np.eye(2), np.tril_indices(2)

    def fit(free: Array) -> tuple[float, Array, Array, Array]:
        root = np.zeros((2, 2))
        root[lower] = free
        weights = np.linalg.inv(v + root @ root.T)
        covariance = np.linalg.inv(weights.sum(axis=0))
        mean = covariance @ np.einsum("kab,kb->a", weights, y)
        scores = np.einsum("kab,kb->ka", weights, y - mean)
        logs = np.linalg.slogdet(weights)[1].sum() + np.linalg.slogdet(covariance)[1]
        slope = (weights - weights @ covariance @ weights).sum(axis=0) - scores.T @ scores
        return (scores * (y - mean)).sum() - logs, (2 * slope @ root)[lower], mean, covariance

    starts = ([0.7, 0, 0.7], [0.5, 0.5, 0.1], [0.5, -0.5, 0.1], [0.05, 0, 0.05])
    fits = (minimize(lambda x: fit(x)[:2], np.array(start), jac=True) for start in starts)
    _, _, mean, covariance = fit(min(fits, key=lambda found: found.fun).x)
    return mean * unit, covariance * np.outer(unit, unit)
