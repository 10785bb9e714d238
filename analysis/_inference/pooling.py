"""Rubin's rules on the whole covariance of cost and effect."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from analysis._models.distributions import (
    BarnardRubin,
    BiasCorrected,
    Distribution,
    FixedT,
    Posterior,
    Satterthwaite,
)
from analysis._models.estimate import Estimate

_MOST_DRAWS = 8000
_WORST_CASE: dict[str, Callable[[list[float]], float]] = {"rhat": max, "effective_draws": sum}


def pool(
    estimates: Sequence[Estimate], correlated: bool = True, clusters_kept: float = 0.0
) -> tuple[Estimate, BarnardRubin]:
    """The pooled estimate, and the parts of its variance, T = W + (1 + 1/m)B.

    W is the mean of the m covariances, and B the covariance of the m estimates. A method that
    ignores correlation (`correlated` false) ignores it between imputations too.
    """
    count = len(estimates)
    deltas = np.array([estimate.delta for estimate in estimates])
    covariances = np.array([estimate.covariance for estimate in estimates])
    between = np.cov((deltas - deltas[0]).T) * (1 if correlated else np.eye(2))
    distributions = [estimate.distribution for estimate in estimates]
    rubin = BarnardRubin(
        covariances.mean(0), between, count, _complete_data(distributions), clusters_kept
    )
    distribution: Distribution = rubin
    if posteriors := [r.draws for r in distributions if isinstance(r, Posterior)]:
        each = min(max(_MOST_DRAWS // count, 1), *map(len, posteriors))
        distribution = Posterior(np.vstack([d[:: len(d) // each][:each] for d in posteriors]))

    model = _pooled_model([estimate.model for estimate in estimates])
    spreads = np.sqrt(covariances[:, 0, 0] * covariances[:, 1, 1])
    model["correlation_increments"] = _fisher_mean(list(covariances[:, 0, 1] / spreads))
    seen = Counter(note for estimate in estimates for note in set(estimate.notes))
    notes = tuple(
        note if times == count else f"{note} (In {times} of {count} imputations.)"
        for note, times in sorted(seen.items())
    )
    total = rubin.within + (1 + 1 / count) * between
    arms = zip(*(estimate.means for estimate in estimates), strict=True)
    means = tuple(pool(arm, correlated, clusters_kept)[0] for arm in arms)
    return Estimate(deltas.mean(0), total, distribution, model, notes, means), rubin


def _complete_data(distributions: Sequence[Distribution]) -> Distribution:
    """The degrees of freedom that the estimator would have had with nothing missing."""
    if moments := [r for r in distributions if isinstance(r, Satterthwaite)]:
        return Satterthwaite(
            np.array([r.mean for r in moments]), np.array([r.spread for r in moments])
        )
    if fixed := [r.degrees for r in distributions if isinstance(r, FixedT)]:
        return FixedT(float(np.median(fixed)))
    first = distributions[0]
    if isinstance(first, BiasCorrected):
        return FixedT(first.clusters_df)
    return FixedT(1e12)


def _pooled_model(models: Sequence[dict[str, float | None]]) -> dict[str, float | None]:
    pooled: dict[str, float | None] = {}
    for name in models[0]:
        values = [value for model in models if (value := model.get(name)) is not None]
        if name in ("aic", "log_likelihood"):
            continue  # Each belongs to different data, so they have no common scale.
        if not values:
            pooled[name] = None
        elif name.startswith("correlation"):
            pooled[name] = _fisher_mean(values)
        else:
            pooled[name] = float(
                _WORST_CASE[name](values) if name in _WORST_CASE else np.mean(values)
            )
    return pooled


def _fisher_mean(correlations: list[float]) -> float:
    # A cluster correlation of exactly 1 is common, and would otherwise decide the mean alone.
    return float(np.tanh(np.arctanh(np.clip(correlations, -0.999, 0.999)).mean()))
