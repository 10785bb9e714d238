"""Strategies that impute nothing."""

import numpy as np

from analysis._common import AnalysisError, Progress
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._missing.base import Completed, Strategy, without


def _complete_cases(trial: Trial, spec: Specification, progress: Progress) -> Completed:
    lacking = "a cost, an effect or a covariate" if trial.adjusted else "a cost or an effect"
    kept, notes = without(trial, trial.incomplete, lacking)
    return Completed(kept, notes=notes)


def _likelihood(trial: Trial, spec: Specification, progress: Progress) -> Completed:
    useless = np.isnan(trial.observed).all(1) | trial.lacks(trial.adjusted)
    lacking = "both endpoints, or of a covariate" if trial.adjusted else "both endpoints"
    kept, notes = without(trial, useless, lacking)
    for endpoint, values in zip(kept.endpoints, kept.observed.T, strict=True):
        kept.require_two_units_per_arm(~np.isnan(values), f" with an observed “{endpoint.name}”")
    return Completed(kept, notes=notes)


def _available_cases(trial: Trial, spec: Specification, progress: Progress) -> Completed:
    if trial.adjusted or trial.subgroup:
        raise AnalysisError(
            "Available-case analysis is a difference of plain means, so it takes no covariates or "
            "subgroups. Remove them, or choose another way of handling missing values.",
            "missing",
        )
    nothing = np.all([np.isnan(trial.values[part]) for part in trial.parts], 0)
    kept, notes = without(trial, nothing & np.isnan(trial.observed).all(1), "any cost or effect")
    return Completed(kept, notes=notes)


COMPLETE_CASE = Strategy(
    label="Complete cases",
    in_methods="Only complete cases were analysed.",
    about="Leaves out every patient with a missing value.",
    source="Wolstenholme and Briggs 1999",
    complete=_complete_cases,
    caution="Complete cases are unbiased only if the patients left out are like those kept, given "
    "the covariates.",
)

LIKELIHOOD = Strategy(
    label="Each whole endpoint, by likelihood",
    in_methods="A patient with only one endpoint contributed it to the likelihood.",
    about="Lets a patient with only a cost, or only an effect, contribute it to a Normal "
    "multilevel model.",
    source="Gomes and colleagues on multilevel imputation",
    complete=_likelihood,
    partial_patients=True,
)

AVAILABLE_CASE = Strategy(
    label="Available cases",
    in_methods="Each column was averaged over the patients who had it, which gives no standard "
    "error.",
    about="Averages each column over whoever has it. It gives no standard error.",
    source="Wolstenholme and Briggs 1999",
    complete=_available_cases,
    caution="Available-case analysis averages each column over different patients and fits no "
    "model, whichever method was chosen. So it has no standard error, interval or probability.",
    fits_model=False,
)
