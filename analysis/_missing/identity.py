"""Telling whether two analyses would draw the same imputations."""

import hashlib

from analysis._data.specification import Specification
from analysis._data.trial import Trial


def imputation_key(trial: Trial, spec: Specification) -> str:
    """A digest of all that an imputation model reads. Prices and discount rates are no part of it,
    unless a total is given beside the parts."""
    extras = [
        trial.period,
        trial.exposure,
        *(e.month for e in (trial.deaths, trial.censoring) if e),
    ]
    variables = [*trial.variables.values(), *filter(None, extras)]
    facts = (
        (spec.missing, spec.cost_scale, spec.imputations, spec.seed),
        (trial.design, trial.clustered, trial.arm_labels, trial.subgroup, trial.needed),
        [(e.parts, e.months, e.total, e.total and e.weights) for e in trial.endpoints],
        [(variable.name, variable.levels) for variable in variables],
    )
    digest = hashlib.sha256(repr(facts).encode())
    for values in (trial.arm, trial.cluster, *(variable.values for variable in variables)):
        digest.update(values.tobytes())
    return digest.hexdigest()
