"""Independence Metropolis-Hastings with a t proposal that is tuned before the chains start.

Proposals do not depend on the chain's state, so they are all evaluated at once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis._common import Array, Progress
from analysis._numerics.convergence import effective_size, split_rhat

CHAINS = 4
_DEGREES = 6
_TUNING_ROUNDS = 6
_MOST_EXTENSIONS = 12
_SETTLED_RHAT = 1.01

Density = Callable[[Array], tuple[Array, Array]]
"""From points to their log density, and to whatever else should be kept of each."""


@dataclass(frozen=True)
class MetropolisChains:
    kept: Array
    """(chains, draws, quantities)"""
    rhat: float


def _propose(
    random: np.random.Generator, centre: Array, covariance: Array, count: int
) -> tuple[Array, Array]:
    units = random.standard_normal((count, len(centre)))
    units /= np.sqrt(random.chisquare(_DEGREES, (count, 1)) / _DEGREES)
    log_density = -(_DEGREES + len(centre)) / 2 * np.log1p((units**2).sum(1) / _DEGREES)
    return centre + units @ np.linalg.cholesky(covariance).T, log_density


def _weighed(
    density: Density, random: np.random.Generator, centre: Array, covariance: Array, count: int
) -> tuple[Array, Array, Array]:
    points, proposed = _propose(random, centre, covariance, count)
    with np.errstate(all="ignore"):
        target, kept = density(points)
    usable = np.isfinite(target) & np.isfinite(kept).all(1)
    return points, np.where(usable, target - proposed, -1e300), kept


def _tuned(
    density: Density, random: np.random.Generator, centre: Array, covariance: Array, count: int
) -> tuple[Array, Array]:
    """Importance-weighted moments, with the weights flattened until enough points share them."""
    points, log_weights, _ = _weighed(density, random, centre, covariance, count)
    for power in 0.7 ** np.arange(40):
        weights = np.exp(power * (log_weights - log_weights.max()))
        weights /= weights.sum()
        if 1 / (weights @ weights) > count / 6:
            break
    centre = weights @ points
    deviations = points - centre
    return centre, 0.9 * (deviations.T * weights) @ deviations + 0.1 * covariance


def sample_posterior(
    density: Density,
    centre: Array,
    covariance: Array,
    random: np.random.Generator,
    wanted: int,
    progress: Progress,
) -> MetropolisChains:
    """Run the chains until they agree and hold about `wanted` effective draws, within a bound.

    With w = density/proposal, a chain moves from x to an offered y with chance min(1, w(y)/w(x)).
    """
    for done in range(_TUNING_ROUNDS):
        progress(0.3 * done / _TUNING_ROUNDS, "Tuning the sampler")
        centre, covariance = _tuned(density, random, centre, covariance, 80 * len(centre))
    length = max(wanted // 2, 100)
    points, log_weights, kept = _weighed(density, random, centre, covariance, CHAINS)
    current, visited = np.arange(CHAINS), []
    for extension in range(_MOST_EXTENSIONS):
        progress(1 - 0.7 / (1 + extension), "Sampling the posterior")
        more = _weighed(density, random, centre, covariance, CHAINS * length)
        offered = len(points) + np.arange(CHAINS * length).reshape(length, CHAINS)
        points, log_weights, kept = map(
            np.concatenate, zip((points, log_weights, kept), more, strict=True)
        )
        for offer, slack in zip(offered, random.exponential(size=offered.shape), strict=True):
            current = np.where(log_weights[offer] + slack > log_weights[current], offer, current)
            visited.append(current)
        order = np.array(visited[length // 5 :]).T
        rhat = float(split_rhat(points[order]).max())
        if rhat < _SETTLED_RHAT and effective_size(points[order]).min() >= wanted:
            break
    return MetropolisChains(kept[order], rhat)
