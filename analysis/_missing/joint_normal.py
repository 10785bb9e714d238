"""Imputation from one Normal model of all numeric variables (Schafer and Yucel 2002).

With matching, each kept imputation is then replaced, variable by variable, by the value of a donor
whose predicted mean, cluster effect included, is nearest. Imputed costs so keep the skew, the zeros
and the range of real ones.
"""

from functools import partial

from analysis._common import Progress
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._missing.base import Completed, Strategy
from analysis._missing.sampler.chains import Model, impute
from analysis._missing.sampler.joint import JointSampler
from analysis._missing.sampler.steps import Conditional, matching
from analysis._missing.sampler.table import ImputationTable

_THINNING = 10
_MOST_COMPLETE_TARGETS = 20
_OPTIONS = ("auxiliary", "cost_scale", "imputations")


def _model(table: ImputationTable, multilevel: bool, matched: bool) -> Model:
    # Dozens of targets mix slowly, so of many parts the complete ones only predict.
    parts = table.known.trial.parts
    always = parts if len(parts) <= _MOST_COMPLETE_TARGETS else ()
    targets = [
        column
        for column in table.columns
        if column.categories is None
        and not column.cluster_level
        and (column.gaps.size or column.name in always)
    ]
    names = {column.name for column in targets}
    chained = [Conditional(table, c) for c in table.incomplete if c.name not in names]
    if not targets:
        return Model(chained, _THINNING, matched)
    joint = JointSampler(table, targets, multilevel)
    finish = [matching(table, c) for c in targets if matched and c.gaps.size]
    return Model([joint, *chained], _THINNING, matched, finish, joint.log_variances)


def _complete(
    trial: Trial, spec: Specification, progress: Progress, multilevel: bool, matched: bool
) -> Completed:
    build = partial(_model, multilevel=multilevel, matched=matched)
    together = multilevel and trial.crossed and len(trial.sides) == 2
    return impute(trial, spec, progress, build, spec.cost_scale == "log", together)


MULTILEVEL_PMM = Strategy(
    label="Multilevel imputation with matching",
    in_methods="They were imputed in each arm from a joint Normal model with cluster effects, "
    "followed by predictive mean matching, assuming that they were missing at "
    "random.",
    about="Allows for clusters, and takes each missing value from a similar patient, so that "
    "imputed costs are as skewed as real ones. The recommended choice.",
    source="Schafer and Yucel 2002, with predictive mean matching",
    complete=partial(_complete, multilevel=True, matched=True),
    options=_OPTIONS,
    multiple=True,
    multilevel=True,
)

MULTILEVEL_NORMAL = Strategy(
    label="Multilevel Normal imputation",
    in_methods="They were imputed in each arm from a joint Normal model with cluster effects, "
    "assuming that they were missing at random.",
    about="Allows for clusters, and draws missing values from a Normal distribution, which can "
    "give impossible costs.",
    source="Schafer and Yucel 2002; Díaz-Ordaz, Kenward and Grieve",
    complete=partial(_complete, multilevel=True, matched=False),
    options=_OPTIONS,
    multiple=True,
    multilevel=True,
)

NORMAL = Strategy(
    label="Single-level Normal imputation",
    in_methods="They were imputed in each arm from a single-level joint Normal model, assuming "
    "that they were missing at random.",
    about="Draws missing values from a Normal distribution, and ignores clusters.",
    source="Díaz-Ordaz, Kenward and Grieve",
    complete=partial(_complete, multilevel=False, matched=False),
    options=_OPTIONS,
    multiple=True,
)
