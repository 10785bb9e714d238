"""Bayesian fits of the Normal and Gamma multilevel models (Gomes's thesis, chapters 4 and 5).

Cluster effects are integrated out, so the chains move only over the model's few parameters.
Priors: flat on coefficients and on the logarithms of patient-level spreads, half-Normal on each
cluster SD with the endpoint's own SD as its scale, and uniform on correlations.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis._common import Array, stage
from analysis._models.by_arm import difference
from analysis._models.dataset import Dataset
from analysis._models.distributions import Posterior
from analysis._models.estimate import Estimate
from analysis._models.estimator import FitJob
from analysis._models.mixed import (
    Problem,
    fit_reduced,
    reduce_problem,
    require_two_levels,
)
from analysis._models.mixed_likelihood import MixedLikelihood, Sums
from analysis._models.skewed_fit import SkewedFit, variance_figures
from analysis._numerics.convergence import RHAT_LIMIT, effective_size, split_rhat
from analysis._numerics.metropolis import MetropolisChains, sample_posterior

_EFFECTIVE_DRAWS = 2000
_MOST_STORED = 8000
_MOST_STORED_OF_MEANS = 4000
_CHUNK_VALUES = 2_000_000
_NORMAL_FIGURES = ("correlation_patients", "icc_cost", "icc_effect", "correlation_clusters")


def _wanted(job: FitJob) -> int:
    return max(_EFFECTIVE_DRAWS // job.datasets, 100)


def _cluster_prior(points: Array, scale: Array | float = 1.0) -> Array:
    """Log prior of (log SD, log SD, atanh correlation)."""
    logs = points[:, :2]
    return np.asarray((logs - (np.exp(logs) / scale) ** 2 / 2).sum(1) + _uniform(points[:, 2]))


def _uniform(atanh_correlation: Array) -> Array:
    """Log density of z = atanh r when r is uniform: log(1 - r²) = -2 log cosh z."""
    return np.asarray(-2 * np.log(np.cosh(atanh_correlation)))


def _covariance(points: Array) -> Array:
    """Covariance matrices (2, 2, 1, points), from (points, 3) of log SD, log SD and atanh
    correlation.
    """
    first, second = np.exp(points[:, :2].T)
    crossed = first * second * np.tanh(points[:, 2])
    return np.array([[first**2, crossed], [crossed, second**2]])[:, :, None]


def normal_posterior(dataset: Dataset, job: FitJob) -> Estimate:
    """The posterior of the Normal model, with the coefficients integrated out too.

    1. The chains move over θ: three parameters for Σ and three for Ψ, from the REML fit.
    2. Given θ, the coefficients are Normal with the GLS mean b(θ) and covariance V(θ).
    3. The estimate is E[b], its covariance Var[b] + E[V], and each draw is from N(b, V).
    """
    problem = replace(Problem.of(dataset), cell=None)
    require_two_levels(problem)
    reduced = reduce_problem(problem)
    (fit,) = fit_reduced([reduced], restricted=True)
    assert isinstance(reduced.sums, Sums)
    likelihood, picked = MixedLikelihood([reduced.sums], restricted=True), reduced.selector
    step = max(
        _CHUNK_VALUES // max(reduced.sums.products[0].size, reduced.sums.counts.size) // 4, 1
    )

    def part(points: Array) -> tuple[Array, Array]:
        within, prior = _covariance(points), _uniform(points[:, 2])
        between, figures = np.zeros_like(within), [np.tanh(points[:, 2])]
        if reduced.levels > 1:
            between, prior = _covariance(points[:, 3:]), prior + _cluster_prior(points[:, 3:])
            shares = between / (between + within)
            figures += [shares[0, 0, 0], shares[1, 1, 0], np.tanh(points[:, 5])]
        # With a flat prior on the coefficients, the restricted likelihood is the marginal one.
        at = likelihood.evaluate((within, between), np.zeros(1, dtype=int), gradient=False)
        means = (picked @ at.coefficients[0][:, None, :, None]).reshape(len(points), -1)
        covariances = picked @ at.covariance[0][:, None] @ picked.swapaxes(1, 2)
        kept = np.column_stack([means, covariances.reshape(len(points), -1), *figures])
        return prior - at.deviance[0] / 2, kept

    def density(points: Array) -> tuple[Array, Array]:
        values, kept = zip(
            *(part(points[i : i + step]) for i in range(0, len(points), step)), strict=True
        )
        return np.concatenate(values), np.concatenate(kept)

    spreads = np.sqrt(np.diag(fit.within))
    centre = [*np.log(spreads / reduced.scale), np.arctanh(fit.within[0, 1] / spreads.prod())]
    variances = [1 / len(dataset.y)] * 3
    if fit.between is not None:
        floor = len(dataset.starts) ** 0.5 / len(dataset.y)
        centre += [*np.log(np.maximum(np.diag(fit.between) / reduced.scale**2, floor)) / 2, 0]
        variances += [0.5] * 3
    random = dataset.random()
    chains = sample_posterior(
        density, np.array(centre), np.diag(variances), random, _wanted(job), job.progress
    )
    means, covariances, figures = np.split(chains.kept, [2 * len(picked), 6 * len(picked)], -1)
    targets, all_draws = [], []
    for index, offset in enumerate(reduced.offset):
        mean = means[..., 2 * index : 2 * index + 2]  # (chains, draws, 2)
        given = covariances[..., 4 * index : 4 * index + 4].reshape(*mean.shape, 2)
        # The sign follows the arms, so that swapping them mirrors the draws.
        noise = random.standard_normal((*mean.shape, 1)) * (1 - 2 * dataset.trial.streams[0])
        draws = offset + reduced.scale * (mean + (np.linalg.cholesky(given) @ noise)[..., 0])
        total = np.cov(mean.reshape(-1, 2).T) + given.mean((0, 1))
        point = offset + reduced.scale * mean.mean((0, 1))
        total *= np.outer(reduced.scale, reduced.scale)
        targets.append(Estimate(point, total, _thinned(draws, _MOST_STORED_OF_MEANS)))
        all_draws.append(draws)
    model = dict(zip(_NORMAL_FIGURES, np.median(figures, (0, 1)).tolist(), strict=False))
    return _with_draws(replace(Estimate.of_targets(targets), model=model), all_draws[0], [chains])


def skewed_posterior(dataset: Dataset, fits: Sequence[SkewedFit], job: FitJob) -> Estimate:
    """The posterior of the increments under a skewed model of costs.

    The arms are independent, so the increments' draws are differences of theirs.
    """
    arms, runs, means = [], [], []
    for side, fit in enumerate(fits):
        arm_job = replace(job, progress=stage(job.progress, side / 2, (side + 1) / 2))
        chains = _skewed_chains(fit, dataset.random(side), arm_job)
        likelihood = fit.likelihood
        draws = likelihood.offset + likelihood.scale * chains.kept[..., likelihood.intercepts]
        figures = variance_figures(likelihood, np.median(chains.kept, (0, 1)))
        covariance = np.cov(draws.reshape(-1, 2).T)
        distribution = _thinned(draws, _MOST_STORED_OF_MEANS)
        arms.append(Estimate(draws.mean((0, 1)), covariance, distribution, figures))
        runs.append(chains)
        means.append(draws)
    length = min(draws.shape[1] for draws in means)
    draws = means[1][:, -length:] - means[0][:, -length:]
    return _with_draws(difference(arms, Posterior(draws)), draws, runs)


def _skewed_chains(fit: SkewedFit, random: np.random.Generator, job: FitJob) -> MetropolisChains:
    """Runs the chains of a model with skewed costs.

    Over the likelihood's parameters, with (τ, κ, ω) as two log SDs and an atanh correlation.
    """
    likelihood, centre, covariance = fit.likelihood, fit.point.copy(), fit.covariance.copy()
    means, patients, clusters = likelihood.intercepts, len(likelihood.y), len(likelihood.sizes)
    scale = likelihood.y.std(0)

    def mean_spread(points: Array) -> Array:
        """The means' errors grow with the cluster SDs; the chains move over their ratio."""
        return np.asarray(np.sqrt(np.exp(2 * points[:, -3:-1]) / clusters + scale**2 / patients))

    def density(points: Array) -> tuple[Array, Array]:
        natural, prior = points.copy(), np.zeros(len(points))
        if likelihood.clustered:
            spread = mean_spread(points)
            natural[:, means] = fit.point[means] + points[:, means] * spread
            tau, effect = np.exp(points[:, -3:-1].T)
            slant = points[:, -1]
            natural[:, -3:] = np.column_stack(
                [tau, effect * np.tanh(slant), effect / np.cosh(slant)]
            )
            prior = _cluster_prior(points[:, -3:], scale) + np.log(spread).sum(1)
        return prior - likelihood.value(natural, np.zeros(1)), natural

    if likelihood.clustered:
        tau, kappa, omega = fit.point[-3:]
        floor = scale**2 * clusters**0.5 / patients
        centre[-3:] = [*np.log(np.maximum([tau**2, kappa**2 + omega**2], floor)) / 2, 0]
        centre[means] = 0
        changed = np.array([*means, -3, -2, -1])
        covariance[changed], covariance[:, changed] = 0, 0
        covariance[changed, changed] = [1, 1, 0.5, 0.5, 0.5]
    covariance += 1e-3 / patients * np.eye(len(centre))
    return sample_posterior(density, centre, covariance, random, _wanted(job), job.progress)


def _thinned(draws: Array, most: int) -> Posterior:
    flat = draws.reshape(-1, 2)
    return Posterior(flat[:: -(-len(flat) // most)])


def _with_draws(estimate: Estimate, draws: Array, runs: Sequence[MetropolisChains]) -> Estimate:
    rhat = max(float(split_rhat(draws).max()), *(chains.rhat for chains in runs))
    stored = _thinned(draws, _MOST_STORED)
    effective = min(float(effective_size(draws).min()), len(stored.draws))
    notes: tuple[str, ...] = ()
    if rhat >= RHAT_LIMIT:
        notes = (
            f"The Markov chains did not settle (R-hat is above {RHAT_LIMIT}), so the figures may "
            "be wrong. Use fewer covariates, or fit by likelihood.",
        )
    model = estimate.model | {"rhat": rhat, "effective_draws": effective}
    return replace(estimate, distribution=stored, model=model, notes=notes)
