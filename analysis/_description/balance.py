"""Baseline balance by standardised differences (Gomes's thesis, Table 5.1)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from analysis._common import ENDPOINTS, Array
from analysis._data.columns import Variable
from analysis._data.trial import Trial
from analysis._numerics.linear import correlation, exact_sources

IMBALANCED = 10
_MOST_LEVELS_UNASKED = 12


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
        own or list(e.parts) for own, e in zip(pieces(trial), trial.endpoints, strict=True)
    )
    months = trial.endpoints[1].months
    # The area under utilities starts from the baseline one, which is the most prognostic of all.
    starts_at_baseline = months[0] == 0 if months else len(effect) > 1
    later = {*cost, *effect[starts_at_baseline:], *(e.total or e.name for e in trial.endpoints)}
    return {
        name: variable
        for name, variable in (dict(trial.variables) | dict(trial.others)).items()
        if name in named or (name not in later and len(variable.levels) <= _MOST_LEVELS_UNASKED)
    }


def pieces(trial: Trial) -> list[list[str]]:
    """For each endpoint that was given as a total, the table's columns that add up to it."""
    columns = dict(trial.variables) | dict(trial.others)
    numeric = [v for name, v in sorted(columns.items()) if not v.levels and name not in trial.parts]
    found = []
    for endpoint, total in zip(trial.endpoints, trial.observed.T, strict=True):
        rows = np.flatnonzero(~np.isnan(total))
        rows = rows[:: len(rows) // 5000 + 1]
        whole = [v for v in numeric if not np.isnan(v.values[rows]).any()]
        exact = None
        if whole and endpoint.parts == (endpoint.name,):
            exact = exact_sources(np.column_stack([v.values[rows] for v in whole]), total[rows])
        found.append([v.name for v, w in zip(whole, exact[0], strict=True) if w] if exact else [])
    return found


def balance(trial: Trial) -> list[dict[str, Any]]:
    variables = candidates(trial)
    if trial.baseline:
        variables = {n: v for n, v in variables.items() if n in (*trial.baseline, *trial.adjusted)}
    rows = []
    for name, variable in variables.items():
        for term, values in terms(variable):
            if (row := _row(trial, values, bool(variable.levels))) is not None:
                about = {
                    "cluster_level": variable.cluster_level,
                    "adjusted": name in trial.adjusted,
                }
                rows.append({"variable": name, "term": term, **about, **row})
    return rows


def _row(trial: Trial, values: Array, share: bool) -> dict[str, Any] | None:
    """The standardised difference is 100·(mean₁ - mean₀)/√((var₁ + var₀)/2)."""
    arms = [values[(trial.arm == side) & ~np.isnan(values)] for side in (0, 1)]
    if min(map(len, arms)) < 2 or np.nanmin(values) == np.nanmax(values):
        return None
    means, variances = [float(a.mean()) for a in arms], [float(a.var(ddof=1)) for a in arms]
    fixed_by_arm = not any(np.ptp(arm) for arm in arms)
    difference = None if fixed_by_arm else 100 * (means[1] - means[0]) / (sum(variances) / 2) ** 0.5
    return {
        "share": share,
        "means": means,
        "sds": [variance**0.5 for variance in variances],
        "difference": difference,
        "imbalanced": difference is None or abs(difference) > IMBALANCED,
        "correlations": {
            name: [correlation(values[trial.arm == side], y[trial.arm == side]) for side in (0, 1)]
            for name, y in zip(ENDPOINTS, trial.observed.T, strict=True)
        },
    }


def strongest_correlation(row: dict[str, Any]) -> float:
    return max(
        (abs(r) for pair in row["correlations"].values() for r in pair if r is not None), default=0
    )
