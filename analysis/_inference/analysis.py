"""One trial under one set of column choices, analysed in as many ways as are asked for."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from analysis._common import AnalysisError, Progress, no_progress, stage
from analysis._data.arms import MOST_ARMS
from analysis._data.derived import derive
from analysis._data.derived.base import LoadTable, load_plain_table
from analysis._data.from_table import count_arms, prepare_trial
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._description import Description, describe_trial
from analysis._description.follow_up import follow_up, on_censoring
from analysis._description.recommendation import what_is_recommended
from analysis._inference.advice import advise, advise_on_all_arms
from analysis._inference.all_arms import beside_the_others, fit_all_arms, require_serves_all_arms
from analysis._inference.check import check_of
from analysis._inference.fitting import (
    complete,
    drops_zero_costs,
    estimand_of,
    estimate,
    require_serves_censoring,
    resolved,
)
from analysis._inference.frontier import Frontier
from analysis._inference.questions import as_warning, questions_about
from analysis._inference.result import Outcome, arms_of
from analysis._inference.second_looks import second_looks
from analysis._inference.subgroups import by_subgroup
from analysis._inference.suspect import suspect_choices
from analysis._inference.tables import tables_of
from analysis._missing import STRATEGIES
from analysis._missing.base import Completed
from analysis._missing.diagnostics import diagnose
from analysis._missing.identity import imputation_key
from analysis._missing.reference_based import AT_RANDOM, departed, departs, dropouts
from analysis._models.estimate import Estimate

_TOTALS_SO_FAR = (
    "For a patient who was censored, the cost and effect described here cover only the periods "
    "that they completed. The analysis itself weights for censoring."
)
_IMPUTATIONS_FOR_MEANS = 5


class Analysis:
    def __init__(
        self,
        frame: pd.DataFrame,
        spec: Specification,
        load: LoadTable = load_plain_table,
        all_arms: bool = False,
    ) -> None:
        """Prepares the trial. With `all_arms`, the analysis serves only the frontier."""
        if all_arms:
            require_serves_all_arms(spec)
        resolved(spec)
        self._source = frame, spec, load
        derived = derive(frame, spec, load)
        self._arms = count_arms(derived.frame, spec)
        self.spec = derived.spec
        """With the columns that were worked out from raw ones, and their prices."""
        self.trial, notes = prepare_trial(derived.frame, self.spec, all_arms=all_arms)
        self.notes = [*derived.notes, *notes]
        self.questions = questions_about(self.trial, self.spec)
        self._completed: dict[object, Completed] = {}

    def completed(self, spec: Specification, progress: Progress) -> Completed:
        """Imputed once for each imputation model, so that results differ by their choices alone."""
        trial, strategy = self.trial, STRATEGIES[spec.missing]
        if trial.censoring:
            require_serves_censoring(spec)
        if drops_zero_costs(spec) or not (strategy.multiple and trial.incomplete.any()):
            key: object = spec.missing, drops_zero_costs(spec)
            if key not in self._completed:
                self._completed[key] = complete(trial, spec, progress)
            return self._completed[key]
        if (key := imputation_key(trial, spec)) not in self._completed:
            self._completed[key] = complete(trial, spec, progress)
        return departed(replace(self._completed[key], trial=trial), spec)

    def share_imputations(self, other: "Analysis") -> None:
        """Reuses the other analysis's imputations wherever their data and model are the same."""
        self._completed = {k: v for k, v in other._completed.items() if isinstance(k, str)}

    def describe(self, progress: Progress = no_progress) -> Description:
        warnings = [
            *map(as_warning, self.questions),
            *self.notes,
            *suspect_choices(self.trial, self.spec),
            *([_TOTALS_SO_FAR] if self.trial.censoring else []),
        ]
        return describe_trial(self.trial, warnings, progress)

    def analyse(
        self, progress: Progress = no_progress, with_tables: bool = True, **changes: Any
    ) -> Outcome:
        spec = resolved(replace(self.spec, **changes))
        imputes = STRATEGIES[spec.missing].multiple and self.trial.incomplete.any()
        imputing = 0.4 if imputes else 0
        completed = self.completed(spec, stage(progress, 0, imputing))
        trial = completed.trial
        levels = trial.variables[trial.subgroup].levels if trial.subgroup else ()
        overall = imputing + (1 - imputing) / (1 + len(levels))
        result, rubin = estimate(completed, spec, stage(progress, imputing, overall), with_aic=True)
        subgroups, subgroup_notes = by_subgroup(completed, spec, stage(progress, overall, 1))
        variables, range_notes = diagnose(completed)
        range_notes = [] if departs(spec) else range_notes
        check, check_notes = _check(completed, spec, result)
        advice = advise(self.trial, trial, spec, result, rubin)
        notes = [
            *map(as_warning, self.questions),
            *self._on_other_arms,
            *second_looks(completed, spec, result),
            *self.notes,
            *completed.notes,
            *result.notes,
            *subgroup_notes,
            *range_notes,
            *on_censoring(trial),
            *advice,
            *check_notes,
        ]
        return Outcome(
            spec=spec,
            estimate=result,
            arms=arms_of(trial),
            clusters=len(trial.sizes) if trial.clustered else None,
            incomplete=int(self.trial.incomplete.sum()),
            notes=list(dict.fromkeys(notes)),
            estimand=estimand_of(trial, spec),
            rubin=rubin,
            chains=completed.chains,
            imputed=variables,
            subgroups=subgroups,
            check=check,
            chosen=what_is_recommended(trial) if spec.method == "recommended" else None,
            tables=tables_of(self.trial, completed, spec, result) if with_tables else None,
            follow_up=follow_up(trial),
            dropouts=_dropouts(trial, spec),
        )

    def frontier(self, progress: Progress = no_progress) -> Frontier:
        spec = resolved(self.spec)
        completed = self.completed(spec, stage(progress, 0, 0.6))
        notes = [
            *map(as_warning, self.questions),
            *self.notes,
            *completed.notes,
            *on_censoring(completed.trial),
            *advise_on_all_arms(self.trial, completed.trial, spec),
        ]
        return fit_all_arms(self.trial, completed, spec, notes, stage(progress, 0.6, 1))

    @cached_property
    def _on_other_arms(self) -> list[str]:
        """Warnings on how the trial's other arms compare with these two.

        Only the arms' means are needed, for which a few imputations are enough.
        """
        if not 2 < self._arms <= MOST_ARMS:
            return []
        frame, spec, load = self._source
        count = min(spec.imputations, _IMPUTATIONS_FOR_MEANS)
        plain = replace(spec, method="recommended", fit=None, subgroup=None, imputations=count)
        if spec.missing in ("likelihood", "available-case"):
            plain = replace(plain, missing="multilevel-pmm")
        try:
            return beside_the_others(Analysis(frame, plain, load, all_arms=True).frontier())
        except AnalysisError as error:
            return [
                f"This compares two of the trial's {self._arms} arms. Whether another dominates "
                f"them could not be checked: {error}"
            ]


def _dropouts(trial: Trial, spec: Specification) -> int | None:
    if spec.departure == AT_RANDOM:
        return None
    return int(dropouts(trial, trial.endpoints[1].parts).any(0).sum())


def _check(
    completed: Completed, spec: Specification, result: Estimate
) -> tuple[Estimate | None, list[str]]:
    if spec.method == "recommended" or result.covariance is None:
        return None, []
    if check_of(spec) != spec:
        if STRATEGIES[spec.missing].partial_patients and completed.trial.incomplete.any():
            return None, ["This result has no check, which needs both endpoints of each patient."]
        try:
            result, _ = estimate(completed, check_of(spec), no_progress)
        except AnalysisError:
            return None, ["This result has no check, which cannot be fitted to these data."]
    return Estimate(result.delta, result.covariance, result.distribution), []
