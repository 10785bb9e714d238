"""Single-level imputation by chained equations with predictive mean matching.

These are the strategies that MacNeil Vroomen (2015) compares for costs with many zeros.
"""

from functools import partial

from analysis._common import Progress
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._missing.base import Completed, Strategy
from analysis._missing.sampler.chains import Model, impute
from analysis._missing.sampler.steps import Conditional, Step, TwoStep
from analysis._missing.sampler.table import ImputationColumn, ImputationTable

_THINNING = 4
_SOURCE = "MacNeil Vroomen's thesis"


def _step(table: ImputationTable, column: ImputationColumn, two_step: bool) -> Step:
    if two_step and column.is_cost and not column.cluster_level:
        if (column.raw == 0).any():
            return TwoStep(table, column)
        table.known.log(f"no observed “{column.name}” is zero, so only the matching step applies")
    return Conditional(table, column)


def _complete(
    trial: Trial, spec: Specification, progress: Progress, log: bool = False, two_step: bool = False
) -> Completed:
    def build(table: ImputationTable) -> Model:
        return Model([_step(table, c, two_step) for c in table.incomplete], _THINNING, matched=True)

    return impute(trial, spec, progress, build, log or spec.cost_scale == "log")


PMM = Strategy(
    label="Single-level matching",
    in_methods="They were imputed in each arm by single-level chained equations with "
    "predictive mean matching, assuming that they were missing at random.",
    about="Takes each missing value from a similar patient, and ignores clusters.",
    source=_SOURCE,
    complete=_complete,
    options=("auxiliary", "cost_scale", "imputations"),
    multiple=True,
)

LOG_PMM = Strategy(
    label="Single-level matching on log costs",
    in_methods="They were imputed in each arm by single-level chained equations with "
    "predictive mean matching on log costs, assuming that they were missing at "
    "random.",
    about="Finds similar patients by the logarithm of their costs, and ignores clusters.",
    source=_SOURCE,
    complete=partial(_complete, log=True),
    options=("auxiliary", "imputations"),
    multiple=True,
)

TWO_STEP = Strategy(
    label="Two-step imputation",
    in_methods="They were imputed in each arm by single-level chained equations, drawing first "
    "whether there was any cost and then matching among costs, assuming that they "
    "were missing at random.",
    about="First imputes whether there was any cost, then how much. It ignores clusters.",
    source=_SOURCE,
    complete=partial(_complete, two_step=True),
    options=("auxiliary", "cost_scale", "imputations"),
    multiple=True,
)
