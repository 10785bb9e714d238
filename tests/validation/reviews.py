"""Simulated reviews of cluster trials whose papers all ignored clustering."""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from analysis._door import Assumptions, synthesis_of_sheet
from tests.pages import table
from tests.synthesis.support import entry

REVIEWS = 2000
WTP, ICC, SIZE_VARIATION, CORRELATION = 20000, 0.05, 0.5, 0.2
BETWEEN_PERIODS = 0.8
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
        noise = random.standard_normal(shared.shape)
        arms.append((ICC**0.5 * shared + (1 - ICC) ** 0.5 * noise) @ root * SDS)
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
        for way, pooled, studies in zip(
            ("published", "corrected"), pool.pooled, pool.studies, strict=True
        ):
            lower, upper = pooled.inb.ci
            row |= {way: lower <= WTP * TRUTH[1] - TRUTH[0] <= upper, f"{way} width": upper - lower}
            lower, upper = np.array([study.inb(WTP).ci for study in studies]).T
            row[f"each {way}"] = frame.true_inb.between(lower, upper).mean()
        found.append(row)
    return pd.DataFrame(found).mean().to_dict()


def _trial_with_periods(random, design, clusters, periods, size=15):
    """It is analysed by least squares with period effects, as if patients were independent."""
    cluster, period, _ = (axis.ravel() for axis in np.indices((clusters, periods, size)))
    treated = (cluster + period) % 2 if design == "crossover" else period > cluster % (periods - 1)
    lasting = random.standard_normal((clusters, 2))[cluster]
    passing = random.standard_normal((clusters, periods, 2))[cluster, period]
    shared = BETWEEN_PERIODS**0.5 * lasting + (1 - BETWEEN_PERIODS) ** 0.5 * passing
    noise = ICC**0.5 * shared + (1 - ICC) ** 0.5 * random.standard_normal(shared.shape)
    values = (noise + 0.1 * period[:, None]) * SDS + np.outer(treated, TRUTH)
    predictors = np.column_stack([treated, np.eye(periods)[period]])
    coefficients, squares, *_ = np.linalg.lstsq(predictors, values)
    variance = (
        squares / (len(values) - periods - 1) * np.linalg.inv(predictors.T @ predictors)[0, 0]
    )
    figures = zip(
        ("cost", "effect", "cost_se", "effect_se"), (*coefficients[0], *variance**0.5), strict=True
    )
    sizes = {"clusters": clusters, "periods": periods, "patients": len(values), "size_variation": 0}
    return entry(**dict(figures), **sizes, trial_design=design)


def design_coverage(design, clusters, periods, trials, seed):
    """Of one trial's interval for net benefit, as published and as corrected."""
    random, truth = np.random.default_rng(seed), WTP * TRUTH[1] - TRUTH[0]
    entries = [_trial_with_periods(random, design, clusters, periods) for _ in range(trials)]
    return np.mean(
        [[inb.ci[0] <= truth <= inb.ci[1] for inb in e.net_benefits] for e in entries], 0
    )


def _designs():
    settings = [("crossover", 8, 2), ("crossover", 24, 2), ("crossover", 12, 4)]
    settings += [("stepped wedge", 8, 5), ("stepped wedge", 24, 5), ("stepped wedge", 16, 9)]
    found = Parallel(-1)(
        delayed(design_coverage)(*one, REVIEWS, seed) for seed, one in enumerate(settings)
    )
    rows = [
        (d.capitalize(), c, p, *(f"{x:.3f}" for x in both))
        for (d, c, p), both in zip(settings, found, strict=True)
    ]
    return table(("Design", "Clusters", "Periods", "As published", "Corrected"), rows)


def section(_):
    settings = [(trials, tau) for trials in (5, 20) for tau in (0, 400)]
    found = Parallel(-1)(
        delayed(coverage)(*setting, REVIEWS, seed) for seed, setting in enumerate(settings)
    )
    rows = [
        (
            *setting,
            *(f"{f[way]:.3f}" for way in ("published", "corrected")),
            f"{f['corrected width'] / f['published width']:.2f}",
            *(f"{f[f'each {way}']:.3f}" for way in ("published", "corrected")),
        )
        for setting, f in zip(settings, found, strict=True)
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
    return {"reviews": f"{REVIEWS:,}", "table": table(header, rows), "designs": _designs()}
