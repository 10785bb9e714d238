"""Baseline balance by standardised differences (Gomes's thesis, Table 5.1)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis._common import ENDPOINTS, Array
from analysis._data.columns import Variable
from analysis._data.trial import Trial
from analysis._data.visits import after_the_first_visit, is_at_baseline
from analysis._numerics.linear import correlation

IMBALANCED = 10
_MOST_LEVELS_UNASKED = 12
_OUTCOME = re.compile(
    r"cost|[qd]aly|outcome|death|died|dead|surviv|censor|follow|final|withdr|drop.?out", re.I
)
_BEFORE = re.compile(r"base|prior|before|previous|history", re.I)
_SAME = 0.95
"""Nothing that is measured at baseline goes with an endpoint as closely as this."""


@dataclass(frozen=True)
class Balance:
    """One term of a baseline variable. Each list has control first."""

    variable: str
    term: str
    cluster_level: bool
    adjusted: bool
    share: bool
    means: list[float]
    sds: list[float]
    difference: float | None
    imbalanced: bool
    correlations: dict[str, list[float | None]]


def terms(variable: Variable) -> Iterator[tuple[str, Array]]:
    """A number as itself; a category as an indicator for each level, or for the second of two."""
    if not variable.levels:
        yield variable.name, variable.values
    for code, level in list(enumerate(variable.levels))[len(variable.levels) == 2 :]:
        indicator = np.where(np.isnan(variable.values), np.nan, variable.values == code)
        yield f"{variable.name} = {level}", indicator


def candidates(trial: Trial) -> dict[str, Variable]:
    """The columns that could be covariates or auxiliaries: not endpoints or their pieces."""
    named = {*trial.adjusted, *trial.auxiliary, *trial.baseline, trial.subgroup}
    cost, effect = (
        list(pieces or e.parts) for pieces, e in zip(trial.pieces, trial.endpoints, strict=True)
    )
    months = trial.endpoints[1].utility_months
    # The area under utilities starts from the baseline one, which is the most prognostic of all.
    starts_at_baseline = months[0] == 0 if months else len(trial.pieces[1]) > 1
    later = {*cost, *effect[starts_at_baseline:], *(e.total or e.name for e in trial.endpoints)}
    return {
        name: variable
        for name, variable in (dict(trial.variables) | dict(trial.others)).items()
        if name in named or (name not in later and len(variable.levels) <= _MOST_LEVELS_UNASKED)
    }


def _outcomes(trial: Trial, variables: dict[str, Variable]) -> set[str]:
    """The columns whose names or values show that they are from after randomisation."""
    later = after_the_first_visit([*trial.variables, *trial.others])
    starts = {
        (list(pieces) or e.parts)[0]
        for pieces, e in zip(trial.pieces, trial.endpoints, strict=True)
    }
    for name, variable in variables.items():
        if is_at_baseline(name) or _BEFORE.search(name) or name in starts:
            continue
        is_in_one_arm = any(
            not np.nan_to_num(variable.values[trial.arm == s]).any() for s in (0, 1)
        )
        is_a_copy = any(abs(correlation(variable.values, y) or 0) > _SAME for y in trial.observed.T)
        if _OUTCOME.search(name) or is_a_copy or (is_in_one_arm and not variable.cluster_level):
            later.add(name)
    return later


def balance(trial: Trial) -> list[Balance]:
    variables = candidates(trial)
    if trial.baseline:
        variables = {n: v for n, v in variables.items() if n in (*trial.baseline, *trial.adjusted)}
    else:
        later = _outcomes(trial, variables) - {*trial.adjusted, trial.subgroup}
        variables = {name: v for name, v in variables.items() if name not in later}
    rows = (_row(trial, v, term, values) for v in variables.values() for term, values in terms(v))
    return [row for row in rows if row is not None]


def _row(trial: Trial, variable: Variable, term: str, values: Array) -> Balance | None:
    """One row of the table of baseline balance.

    The standardised difference is 100·(mean₁ - mean₀)/√((var₁ + var₀)/2).
    """
    arms = [values[(trial.arm == side) & ~np.isnan(values)] for side in (0, 1)]
    if min(map(len, arms)) < 2 or np.nanmin(values) == np.nanmax(values):
        return None
    means, variances = [float(a.mean()) for a in arms], [float(a.var(ddof=1)) for a in arms]
    fixed_by_arm = not any(np.ptp(arm) for arm in arms)
    difference = None if fixed_by_arm else 100 * (means[1] - means[0]) / (sum(variances) / 2) ** 0.5
    return Balance(
        variable=variable.name,
        term=term,
        cluster_level=variable.cluster_level,
        adjusted=variable.name in trial.adjusted,
        share=bool(variable.levels),
        means=means,
        sds=[variance**0.5 for variance in variances],
        difference=difference,
        imbalanced=difference is None or abs(difference) > IMBALANCED,
        correlations={
            name: [correlation(values[trial.arm == side], y[trial.arm == side]) for side in (0, 1)]
            for name, y in zip(ENDPOINTS, trial.observed.T, strict=True)
        },
    )


def strongest_correlation(row: Balance) -> float:
    return max(
        (abs(r) for pair in row.correlations.values() for r in pair if r is not None), default=0
    )
