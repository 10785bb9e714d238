"""Fitting all of a trial's arms at once, by the recommended analysis."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis._common import LEAVES_OUT_BETTER, AnalysisError, Progress, quoted
from analysis._data.allocation import DESIGNS, WITH_PERIODS
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._description.follow_up import follow_up
from analysis._estimators.sur import whitening
from analysis._inference.fitting import censored_fits, clusters_kept, datasets
from analysis._inference.frontier import DOMINATED, EXTENDED, Frontier
from analysis._inference.pooling import pool
from analysis._inference.result import arms_of
from analysis._missing import STRATEGIES
from analysis._missing.base import Completed
from analysis._models.dataset import selector, targets_of
from analysis._models.distributions import Normal
from analysis._models.estimate import Joint
from analysis._models.sandwich import Errors, robust_jointly


def require_serves_all_arms(spec: Specification) -> None:
    strategy = STRATEGIES[spec.missing]
    if spec.method != "recommended":
        raise AnalysisError(
            f"The method {spec.method} compares only two arms; recommended can compare them all.",
            "method",
        )
    if spec.design in WITH_PERIODS:
        raise AnalysisError(
            f"The frontier cannot serve a {DESIGNS[spec.design]}. Analyse two arms at a time.",
            "design",
        )
    if strategy.partial_patients or not strategy.fits_model:
        raise AnalysisError(
            f"“{spec.missing}” cannot serve the frontier; multiple imputation can.", "missing"
        )
    if spec.subgroup:
        raise AnalysisError(
            "The frontier has no subgroups. Keep only one subgroup's patients, or analyse two arms "
            "at a time.",
            "subgroup",
        )


def _fits(completed: Completed, spec: Specification) -> Iterator[Joint]:
    targets, sets = targets_of(len(completed.trial.sides)), datasets(completed, spec)
    if completed.trial.censoring:
        yield from censored_fits(sets, spec.estimand, targets)
        return
    for dataset in sets:
        picked = selector(targets, [len(columns) for columns in dataset.columns])
        how = Errors("cr2", spec.estimand, "by-arm")
        yield robust_jointly(dataset, whitening(dataset, spec.estimand)[0], how, picked)


def fit_all_arms(
    whole: Trial, completed: Completed, spec: Specification, notes: list[str], progress: Progress
) -> Frontier:
    fits, others = [], len(whole.sides) - 1
    for fit in _fits(completed, spec):
        fits.append(fit)
        progress(len(fits) / completed.count, "Fitting all the arms")
    covariance = np.mean([fit.covariance for fit in fits], 0)[: 2 * others, : 2 * others]
    targets = fits[0].targets
    if len(fits) > 1:
        kept = clusters_kept(completed, spec)
        by_target = zip(*(fit.targets for fit in fits), strict=True)
        targets = [pool(each, True, kept)[0] for each in by_target]
        points = np.array([[t.delta for t in fit.targets[:others]] for fit in fits])
        covariance += (1 + 1 / len(fits)) * np.cov(points.reshape(len(fits), -1).T)
    if spec.interval == "normal":
        targets = [replace(target, distribution=Normal()) for target in targets]
    return Frontier(
        spec=spec,
        arms=arms_of(completed.trial),
        means=targets[others:],
        increments=targets[:others],
        covariance=covariance,
        incomplete=int(whole.incomplete.sum()),
        imputations=completed.count,
        notes=list(dict.fromkeys(notes)),
        follow_up=follow_up(completed.trial),
    )


def beside_the_others(frontier: Frontier) -> list[str]:
    """What the other arms mean for a comparison of the first two."""
    labels, notes = [arm.label for arm in frontier.arms], []
    for standing in (
        s for s in frontier.standings if s.side < 2 and max(s.beaten_by, default=0) > 1
    ):
        name, better = labels[standing.side], quoted(labels[side] for side in standing.beaten_by)
        how = {
            DOMINATED: f"is dominated by {better}, which is cheaper and more effective",
            EXTENDED: f"is extendedly dominated: a mix of {better} gives more for the money",
        }
        notes.append(
            f"{LEAVES_OUT_BETTER} On the trial's means, “{name}” {how[standing.status]}. Compare "
            "all the arms on the frontier."
        )
    return notes or [
        f"This compares two of the trial's {len(labels)} arms, so its probability is not that of "
        "being the best. Compare all the arms on the frontier."
    ]
