"""Simulated reviews of cluster trials whose papers all ignored clustering."""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from analysis._door import Assumptions, synthesis_of_sheet
from tests.pages import table

REVIEWS = 2000
WTP, ICC, SIZE_VARIATION, CORRELATION = 20000, 0.05, 0.5, 0.2
TRUTH, SDS = np.array([300, 0.04]), np.array([2000, 0.2])
"""Of cost and effect: the mean increments, and the SDs between patients."""


def _paper(random, tau):
    """Patients are drawn, and analysed as if they were independent."""
    clusters, size = random.integers(5, 21), random.uniform(15, 60)
    root = np.linalg.cholesky([[1, CORRELATION], [CORRELATION, 1]]).T
    arms = []
    for _ in range(2):
        sizes = random.gamma(SIZE_VARIATION**-2, size * SIZE_VARIATION**2, clusters)
        sizes = np.maximum(sizes.round().astype(int), 2)
        shared = np.repeat(random.standard_normal((clusters, 2)), sizes, axis=0)
        own = random.standard_normal(shared.shape)
        arms.append((ICC**0.5 * shared + (1 - ICC) ** 0.5 * own) @ root * SDS)
    truth = TRUTH + np.array([0, random.normal(0, tau / WTP)])
    cost, effect = truth + arms[1].mean(0) - arms[0].mean(0)
    covariance = sum(np.cov(arm.T) / len(arm) for arm in arms)
    errors = np.sqrt(np.diag(covariance))
    return {
        "cost": cost,
        "effect": effect,
        "cost_se": errors[0],
        "effect_se": errors[1],
        "correlation": covariance[0, 1] / errors.prod(),
        "clusters": 2 * clusters,
        "patients": sum(map(len, arms)),
        "true_inb": WTP * truth[1] - truth[0],
    }


def coverage(trials, tau, reviews, seed):
    """Of the pooled intervals and of each trial's own, and the pooled intervals' mean widths."""
    random, found = np.random.default_rng(seed), []
    for _ in range(reviews):
        frame = pd.DataFrame([_paper(random, tau) for _ in range(trials)])
        frame = frame.assign(
            study=range(1, trials + 1), clustering_cost="no", clustering_effect="no"
        )
        pool = synthesis_of_sheet(frame, Assumptions(icc=ICC), WTP, {}).groups[0].pool
        row = {}
        for way, pooled, own in zip(
            ("published", "corrected"), pool.pooled, pool.studies, strict=True
        ):
            lower, upper = pooled.inb.ci
            row |= {way: lower <= WTP * TRUTH[1] - TRUTH[0] <= upper, f"{way} width": upper - lower}
            lower, upper = np.array([study.inb(WTP).ci for study in own]).T
            row[f"each {way}"] = frame.true_inb.between(lower, upper).mean()
        found.append(row)
    return pd.DataFrame(found).mean().to_dict()


def section(_):
    settings = [(trials, tau) for trials in (5, 20) for tau in (0, 400)]
    found = Parallel(-1)(
        delayed(coverage)(*own, REVIEWS, seed) for seed, own in enumerate(settings)
    )
    rows = [
        (
            *own,
            *(f"{f[way]:.3f}" for way in ("published", "corrected")),
            f"{f['corrected width'] / f['published width']:.2f}",
            *(f"{f[f'each {way}']:.3f}" for way in ("published", "corrected")),
        )
        for own, f in zip(settings, found, strict=True)
    ]
    header = (
        "Trials",
        "τ",
        "Pooled, as published",
        "Pooled, corrected",
        "Width, corrected ÷ published",
        "Each trial, as published",
        "Each trial, corrected",
    )
    return {"reviews": f"{REVIEWS:,}", "table": table(header, rows)}
