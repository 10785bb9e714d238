"""Random draws for imputation, for all chains at once. The chains are each array's first axis."""

from dataclasses import dataclass

import numpy as np

from analysis._common import Array

DONORS = 5
RIDGE = 0.01
"""A Normal prior with SD 10 on standardised coefficients, which only keeps them finite."""
_TELLS_APART = 5
"""Predictions tell patients apart once their SD is this many standard errors of the mean."""
_LOGISTIC_RIDGE = 1 / 2.5**2


def normal_draw(
    precision: Array, linear: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """The mean P⁻¹l of a Normal with precision P (..., k, k), and a draw from N(0, P⁻¹)."""
    covariance = np.linalg.inv(precision)
    noise = np.linalg.cholesky(covariance) @ random.standard_normal((*linear.shape, 1))
    return (covariance @ linear[..., None])[..., 0], noise[..., 0]


def inverse_wishart(degrees: float, scale: Array, random: np.random.Generator) -> Array:
    """Draws from an inverse Wishart distribution.

    By Bartlett's decomposition: with scale = LL' and AA' Wishart, it is L(AA')⁻¹L'.
    """
    diagonal = np.arange(scale.shape[-1])
    factor = random.standard_normal(scale.shape) * (diagonal[:, None] > diagonal)
    factor[:, diagonal, diagonal] = np.sqrt(random.chisquare(degrees - diagonal, scale.shape[:2]))
    root = np.linalg.solve(factor, np.linalg.cholesky(scale).swapaxes(1, 2))
    return np.asarray(root.swapaxes(1, 2) @ root)


def draw_covariance(errors: Array, prior_scale: float, random: np.random.Generator) -> Array:
    """Given errors (chains, k, n), under an inverse Wishart prior: k degrees, `prior_scale`·I."""
    size, count = errors.shape[1:]
    scale = prior_scale * np.eye(size) + np.einsum("can,cbn->cab", errors, errors)
    return inverse_wishart(size + count, scale, random)


@dataclass(frozen=True)
class Predicted:
    """Predicted means, as (chains, units)."""

    donors: Array
    recipients: Array
    reach: Array
    """For each chain, how far from a recipient's mean any donor is as good as the nearest."""


def predictions(
    x: Array, y: Array, new: Array, offsets: tuple[Array, Array], random: np.random.Generator
) -> Predicted:
    """Donors' means by least squares, and recipients' under coefficients from the posterior.

    `x` is (chains, donors, terms). σ² = RSS/χ², and β* ~ N(β, σ²(X'X)⁻¹) (van Buuren's type 1).
    Where the predictors explain next to nothing, β* would send all recipients to the same few
    donors. Then β serves both, and the donors within σ/√n of a recipient are its pool.
    """
    gram = x.swapaxes(1, 2) @ x + RIDGE * np.diag(np.arange(x.shape[2]) > 0)
    estimate, error = normal_draw(gram, (y[:, None] @ x)[:, 0], random)
    fitted = (x @ estimate[..., None])[..., 0]
    degrees = max(x.shape[1] - x.shape[2], 1)
    sigma = np.sqrt(((y - fitted) ** 2).sum(1) / random.chisquare(degrees, len(x)))
    donors, noise = fitted + offsets[0], sigma / np.sqrt(x.shape[1])
    is_weak = donors.std(1) < _TELLS_APART * noise
    drawn = estimate + np.where(is_weak, 0, sigma)[:, None] * error
    return Predicted(donors, (new @ drawn[..., None])[..., 0] + offsets[1], noise * is_weak)


def match(predicted: Predicted, random: np.random.Generator) -> Array:
    """The position of a donor for each recipient, among those with the nearest predicted means.

    Donors who tie, or are within reach, are one pool. Each recipient draws from it afresh under
    Bayesian-bootstrap weights; without those, a large pool would pass for the whole population.
    """
    chosen = np.empty(predicted.recipients.shape, dtype=int)
    nearest = min(DONORS, max(predicted.donors.shape[1] // 2, 1))
    for chain, means in enumerate(np.round(predicted.donors, 9)):
        wanted, reach = predicted.recipients[chain], predicted.reach[chain]
        order = means.argsort(kind="stable")
        means = means[order]
        first = np.searchsorted((means[:-nearest] + means[nearest:]) / 2, wanted)
        picked = means[first + random.integers(nearest, size=len(wanted))]
        low = np.searchsorted(means, picked - reach)
        high = np.searchsorted(means, picked + reach, "right")
        weights = np.concatenate([[0], random.exponential(size=len(means)).cumsum()])
        point = weights[low] + random.random(len(wanted)) * (weights[high] - weights[low])
        chosen[chain] = order[np.clip(np.searchsorted(weights, point) - 1, low, high - 1)]
    return chosen


@dataclass
class Logistic:
    """Multinomial logistic regression, which starts each fit from its last."""

    coefficients: Array | None = None

    def draw(self, x: Array, y: Array, new: Array, random: np.random.Generator) -> Array:
        """Indicators like `y`, (chains, rows, categories - 1), for the rows of `new`.

        Newton's method finds the mode under a weak prior, which keeps separation harmless.
        Coefficients are drawn from the Normal around it, and categories from their probabilities.
        """
        chains, _, terms = x.shape
        kinds = y.shape[2]
        beta = np.zeros((chains, kinds, terms)) if self.coefficients is None else self.coefficients
        prior = np.tile(np.where(np.arange(terms), _LOGISTIC_RIDGE, RIDGE), kinds)
        same_kind = np.kron(np.eye(kinds), np.ones((terms, terms)))
        for _ in range(50):
            shares = _shares(x, beta)
            weighted = (shares[..., None] * x[:, :, None]).reshape(chains, -1, kinds * terms)
            across = weighted.swapaxes(1, 2)
            information = (
                np.tile(across @ x, kinds) * same_kind - across @ weighted + np.diag(prior)
            )
            slope = ((y - shares).swapaxes(1, 2) @ x).reshape(chains, -1) - prior * beta.reshape(
                chains, -1
            )
            step = np.linalg.solve(information, slope[..., None])[..., 0]
            step /= np.maximum(np.abs(step).max(1, keepdims=True), 1)
            beta = beta + step.reshape(beta.shape)
            if np.abs(step).max() < 0.02:
                break
        self.coefficients = beta
        drawn = beta + normal_draw(information, slope, random)[1].reshape(beta.shape)
        below = _shares(new, drawn).cumsum(2) > random.random((*new.shape[:2], 1))
        return np.diff(below.astype(float), axis=2, prepend=0)


def _shares(x: Array, beta: Array) -> Array:
    odds = np.exp(np.clip(x @ beta.swapaxes(1, 2), -30, 30))
    return np.asarray(odds / (1 + odds.sum(2, keepdims=True)))
