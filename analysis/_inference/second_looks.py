"""What a result would be without two assumptions that often mislead."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from analysis._common import PROBABLY_WRONG, AnalysisError, no_progress
from analysis._data.specification import Specification
from analysis._data.wedge import exposure_of
from analysis._description.recommendation import unadjusted_baseline
from analysis._estimators.sur import whitening
from analysis._inference.check import check_of, rounded
from analysis._inference.fitting import clusters_kept, datasets, estimate
from analysis._inference.pooling import pool
from analysis._missing.base import Completed
from analysis._models.dataset import ARM, Dataset
from analysis._models.estimate import Estimate
from analysis._models.sandwich import Errors, robust_targets

_MOST_IMPUTATIONS = 10
"""Enough for a warning, and it keeps a wedge's analysis quick."""


def second_looks(completed: Completed, spec: Specification, result: Estimate) -> Iterator[str]:
    yield from _on_baseline(completed, spec, result)
    if spec.design == "stepped-wedge" and spec.exposure == "constant":
        yield _on_exposure(completed, spec)


def _on_baseline(completed: Completed, spec: Specification, result: Estimate) -> Iterator[str]:
    trial = completed.trial
    if not (baseline := unadjusted_baseline(trial)):
        return
    figures = ""
    if completed.fills or not trial.incomplete.any():
        covariates = trial.covariates[0], tuple(sorted({*trial.covariates[1], *baseline}))
        adjusted = replace(completed, trial=replace(trial, covariates=covariates))
        with suppress(AnalysisError):
            effect = estimate(adjusted, check_of(spec), no_progress)[0].figures(spec.wtp).effect
            error = effect.se or 0
            figures = (
                f" Adjusted for it, the difference is {rounded(effect.estimate, error)} QALYs (SE "
                f"{rounded(error, error)}), where it is {rounded(result.delta[1], error)} here."
            )
    yield (
        f"{PROBABLY_WRONG} The QALYs are not adjusted for “{baseline[0]}”, the utility at "
        "baseline, "
        f"so any chance difference in it counts as an effect of treatment.{figures}"
    )


def _with_gap(dataset: Dataset, spec: Specification) -> list[Estimate]:
    """The increments if they may vary with exposure, and how far one constant term is from them.

    Leaving out the terms Zγ for exposure moves the arm's coefficient by b'γ, where b holds the
    arm's coefficient in the regression of each column of Z on the other terms.
    """
    cost, effect = dataset.columns
    picked = np.zeros((2, 2, len(cost) + len(effect)))
    x = dataset.x * np.sqrt(dataset.trial.weights(spec.estimand))[:, None]
    for equation, (columns, first) in enumerate(((cost, 0), (effect, len(cost)))):
        is_later = np.isin(columns, dataset.matrix.by_exposure)
        slopes = np.linalg.lstsq(x[:, columns[~is_later]], x[:, columns[is_later]])[0][ARM]
        picked[0, equation, first + ARM] = 1
        picked[1, equation, first + np.flatnonzero(is_later)] = slopes
    how = Errors("cr2", spec.estimand, "by-arm")
    return robust_targets(dataset, whitening(dataset, spec.estimand)[0], how, picked)


def _on_exposure(completed: Completed, spec: Specification) -> str:
    trial = completed.trial
    assumption = (
        "The analysis takes the benefit to be the same however long ago a cluster switched. If it "
        "builds up or fades, this is not the average treated patient's result."
    )
    exposure = trial.period and exposure_of(trial.arm, trial.cluster, trial.period)
    if exposure is None or exposure.values.max() < 2:
        return assumption
    count, check = min(completed.count, _MOST_IMPUTATIONS), check_of(spec)
    varying = replace(completed, trial=replace(trial, exposure=exposure), count=count)
    try:
        each = [_with_gap(dataset, check) for dataset in datasets(varying, check)]
    except AnalysisError:
        return assumption
    kept = clusters_kept(completed, check)
    average, gap = (
        pool(fits, True, kept)[0] if count > 1 else fits[0] for fits in zip(*each, strict=True)
    )
    cost, effect = (
        rounded(point, error)
        for point, error in zip(average.delta, average.errors(np.eye(2)), strict=True)
    )
    figures = (
        f"With exposure allowed to vary, the incremental cost is about {cost} and the incremental "
        f"effect about {effect}"
    )
    above = gap.probabilities(np.eye(2))
    # Two tests, so each is at 2.5%.
    if 2 * np.minimum(above, 1 - above).min() < 0.025:
        return f"{PROBABLY_WRONG} {assumption} {figures}, which is more than a chance difference."
    return f"{assumption} {figures}. Chance could explain that difference."
