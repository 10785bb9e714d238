"""Maximum likelihood for one arm under a skewed family of costs."""

import math
from dataclasses import dataclass

import numpy as np

from analysis._common import AnalysisError, Array
from analysis._models.cost_families import Family
from analysis._models.distributions import FixedT
from analysis._models.estimate import Estimate
from analysis._models.mixed import NOT_CONVERGED, ON_BOUNDARY, Problem, require_two_levels
from analysis._models.skewed_likelihood import SkewedLikelihood
from analysis._numerics.newton import around, differenced, inverse_curvature, minimise


@dataclass(frozen=True)
class SkewedFit:
    likelihood: SkewedLikelihood
    point: Array
    covariance: Array
    value: float
    converged: bool

    def means(self) -> Estimate:
        likelihood, means = self.likelihood, self.likelihood.intercepts
        units = len(likelihood.y) * np.log(likelihood.scale).sum()
        aic = float(2 * (self.value + units) + 2 * len(self.point))
        notes: tuple[str, ...] = ()
        if not self.converged:
            notes = (NOT_CONVERGED,)
        elif likelihood.clustered and np.abs(self.point[[-3, -1]]).min() < 1e-3:
            notes = (ON_BOUNDARY,)
        independent = len(likelihood.sizes if likelihood.clustered else likelihood.y)
        return Estimate(
            likelihood.offset + likelihood.scale * self.point[means],
            self.covariance[means[:, None], means] * np.outer(likelihood.scale, likelihood.scale),
            FixedT(independent - 1),
            variance_figures(likelihood, self.point) | {"aic": aic},
            notes,
        )


def variance_figures(likelihood: SkewedLikelihood, point: Array) -> dict[str, float | None]:
    """The ICCs and correlations that the parameters imply at the mean covariates.

    Among patients, Var(cost) = cv²(μ² + τ²) and Var(effect) = α²Var(cost) + σ². Among clusters,
    Var(cost) = τ² and Var(effect) = (ατ + κ)² + ω².
    """
    alpha = point[likelihood.alpha]
    variation, sigma = np.exp(point[likelihood.alpha + 1 : likelihood.alpha + 3])
    tau, kappa, omega = point[-3:] if likelihood.clustered else (0, 0, 0)
    cost = variation**2 * (point[0] ** 2 + tau**2)
    effect = alpha**2 * cost + sigma**2
    figures: dict[str, float | None] = {
        "cost_variation": float(variation),
        "correlation_patients": float(alpha * math.sqrt(cost / effect)),
    }
    if likelihood.clustered:
        shared = alpha * tau + kappa
        between = shared**2 + omega**2
        defined = min(tau**2, between) > 1e-10
        figures |= {
            "icc_cost": float(tau**2 / (tau**2 + cost)),
            "icc_effect": float(between / (between + effect)),
            "correlation_clusters": float(np.sign(tau) * shared / between**0.5)
            if defined
            else None,
        }
    return figures


def fit_skewed(problem: Problem, family: Family) -> SkewedFit:
    """Newton's method from each start. The covariance inverts the observed information."""
    require_two_levels(problem)
    likelihood = SkewedLikelihood(problem, family)
    starts = _starts(likelihood)
    found = minimise(likelihood, starts, np.arange(len(starts)))
    best = int((found.value - 1e-6 * found.converged).argmin())
    with np.errstate(all="ignore"):
        _, gradients = likelihood.value_and_gradient(around(found.point[[best]]), np.zeros(1))
    if not np.isfinite(gradients).all():
        raise AnalysisError(
            "The model for skewed costs cannot be fitted: it drives some patients' expected cost "
            "to zero. Adjust cost for fewer covariates, or use the bivariate multilevel model "
            "(mlm).",
            "method",
        )
    covariance = inverse_curvature(differenced(gradients))[0]
    return SkewedFit(
        likelihood, found.point[best], covariance, found.value[best], bool(found.converged[best])
    )


def _starts(likelihood: SkewedLikelihood) -> Array:
    """Two starts: clusters that differ little, and clusters that differ much."""
    cost, effect = likelihood.y.T
    x, z = likelihood.designs
    with_cost = np.column_stack([z, cost - 1])
    coefficients = np.linalg.lstsq(with_cost, effect)[0]
    sigma = (effect - with_cost @ coefficients).std()
    start = [1, *np.zeros(x.shape[1] - 1), *coefficients, math.log(cost.std()), math.log(sigma)]
    if not likelihood.clustered:
        return np.array([start])
    reach = min(cost.std(), 1)
    return np.array([[*start, share * reach, 0, share * sigma] for share in (0.1, 0.45)])
