"""Increments by subgroup, each at its own mean covariates, and a test of their difference."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from analysis._common import ENDPOINTS, AnalysisError, Progress, stage
from analysis._data.specification import Specification
from analysis._estimators import estimator_of
from analysis._estimators.sur import whitening
from analysis._inference.check import check_of
from analysis._inference.fitting import clusters_kept, datasets, estimate
from analysis._inference.pooling import pool
from analysis._json import Json, to_json
from analysis._missing.base import Completed, without
from analysis._models.dataset import Dataset
from analysis._models.estimate import Estimate, reported_contrasts
from analysis._models.sandwich import Errors, robust_targets


@dataclass(frozen=True)
class Subgroup:
    level: str
    patients: int
    estimate: Estimate
    against_others: Estimate | None = None
    """Its increments less those of all other patients."""

    def to_dict(self, wtp: float) -> Json:
        return {
            "level": self.level,
            "patients": self.patients,
            **to_json(self.estimate.figures(wtp)),
            "against_others": self.against_others and to_json(self.against_others.increments(wtp)),
        }

    def to_record(self) -> list[Any]:
        others = self.against_others and self.against_others.to_record()
        return [self.level, self.patients, self.estimate.to_record(), others]

    @classmethod
    def from_record(cls, record: list[Any]) -> Self:
        level, patients, *estimates = record
        return cls(
            level,
            patients,
            *(estimate and Estimate.from_record(estimate) for estimate in estimates),
        )


def difference_test(subgroups: tuple[Subgroup, ...], wtp: float) -> dict[str, float] | None:
    """P values for no difference: the subgroups' smallest, by Bonferroni if more than two."""
    contrasts = reported_contrasts(wtp)
    above = np.array(
        [s.against_others.probabilities(contrasts) for s in subgroups if s.against_others]
    )
    if not len(above):
        return None
    smallest = 2 * np.minimum(above, 1 - above).min(0)
    tests = len(above) if len(above) > 2 else 1
    return dict(zip((*ENDPOINTS, "inb"), np.minimum(tests * smallest, 1).tolist(), strict=True))


def by_subgroup(
    completed: Completed, spec: Specification, progress: Progress
) -> tuple[tuple[Subgroup, ...], list[str]]:
    """Each subgroup's result, from one model in which subgroup interacts with arm, centred on each
    in turn.
    """
    if (name := completed.trial.subgroup) is None:
        return (), []
    unknown = np.isnan(completed.values(0)[name])
    trial, left_out = without(completed.trial, unknown, f"“{name}”")
    fills = {
        n: f[:, ~unknown[np.isnan(completed.trial.values[n])]] for n, f in completed.fills.items()
    }
    completed = replace(completed, trial=trial, fills=fills)
    notes = [f"For the subgroups: {note[0].lower()}{note[1:]}" for note in left_out]
    levels, found = trial.variables[name].levels, {}
    for code, level in enumerate(levels):
        member = trial.values[name] == code
        if not member.any():
            continue
        try:
            trial.require_two_units_per_arm(member, f" with “{name}” = “{level}”")
            part = stage(progress, code / len(levels), (code + 1) / len(levels))
            result, _ = estimate(completed, spec, part, at_level=code)
        except AnalysisError as error:
            raise AnalysisError(
                f"The subgroups cannot be estimated. {error}", "subgroup"
            ) from error
        found[code] = Subgroup(level, int(member.sum()), replace(result, means=()))
        notes += result.notes
    if _assumes_one_difference(completed, spec):
        notes.append(
            f"The subgroups' own intervals assume that “{name}” matters alike in every cluster. "
            "The test of their difference does not, and nor does the recommended analysis."
        )
    if len(found) < 2:
        return tuple(found.values()), notes
    differences = _differences(completed, spec, list(found))
    pairs = zip(found.values(), differences, strict=True)
    return tuple(replace(subgroup, against_others=other) for subgroup, other in pairs), notes


def _assumes_one_difference(completed: Completed, spec: Specification) -> bool:
    """Robust errors and bootstraps need no model of this, and some models have a level for it."""
    trial, estimator = completed.trial, estimator_of(spec)
    if not trial.clustered or trial.variables[str(trial.subgroup)].cluster_level:
        return False
    has_level = estimator.three_levels and spec.fit != "bayes" and trial.design == "parallel"
    return estimator.models_clusters and (spec.missing == "likelihood" or not has_level)


def _differences(completed: Completed, spec: Specification, codes: list[int]) -> list[Estimate]:
    """The differences between subgroups.

    By `sur` with errors by cluster, which hold however subgroups' effects vary by cluster.
    """
    if not completed.fills and completed.trial.incomplete.any():
        trial = completed.trial
        completed = Completed(trial.take(~trial.incomplete))
    each = [_contrasts(s, spec, codes) for s in datasets(completed, check_of(spec), None, codes[0])]
    kept = clusters_kept(completed, check_of(spec))
    return [
        pool(estimates, True, kept)[0] if len(estimates) > 1 else estimates[0]
        for estimates in zip(*each, strict=True)
    ]


def _contrasts(dataset: Dataset, spec: Specification, codes: list[int]) -> list[Estimate]:
    design, (cost, effect) = dataset.matrix, dataset.columns
    picked = np.zeros((len(codes), 2, len(cost) + len(effect)))
    for weights, code in zip(picked, codes, strict=True):
        member = np.asarray(dataset.subgroup == code)
        gap = design.increment_among(member) - design.increment_among(~member)
        weights[0, : len(cost)], weights[1, len(cost) :] = gap[cost], gap[effect]
    how = Errors("cr2", spec.estimand, "by-arm")
    return robust_targets(dataset, whitening(dataset, spec.estimand)[0], how, picked)
