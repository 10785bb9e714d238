"""Single imputation, as described by Wolstenholme and Briggs (1999).

These exist to show what a paper's choice did. Each works within arm, and ignores clusters.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis._common import AnalysisError, Array, Progress, counted
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._missing.base import Completed, Strategy, without
from analysis._missing.known import Known, what_is_known
from analysis._numerics.linear import centre_and_spread

_MOST_EM_STEPS = 5000
_AS_IF_OBSERVED = (
    "The filled-in values are then treated as observed, so the intervals are too narrow."
)

Filler = Callable[[Array, Known, np.random.Generator], Array]
"""From an arm's standardised variables with gaps to the same without."""


def _by_arm(filler: Filler) -> Callable[[Trial, Specification, Progress], Completed]:
    def complete(trial: Trial, spec: Specification, progress: Progress) -> Completed:
        arms = [what_is_known(trial, side) for side in trial.sides]
        incomplete = [known for known in arms if known.trial.lacks(trial.needed).any()]
        for known in incomplete:
            stream = trial.streams[int(known.trial.arm[0])]
            _fill(known, filler, np.random.default_rng([spec.seed, 0, stream]))
        fills = {}
        for name, values in trial.values.items():
            if (gaps := np.isnan(values)).any():
                filled = values.copy()
                for side, known in enumerate(arms):
                    filled[trial.arm == side] = known.values[name]
                fills[name] = filled[gaps][None]
        return Completed(trial, fills, notes=tuple(n for known in incomplete for n in known.notes))

    return complete


def _fill(known: Known, filler: Filler, random: np.random.Generator) -> None:
    blocks, numeric = [], []
    for name in known.modelled:
        variable, values = known.trial.variables[name], known.values[name]
        if not variable.levels:
            numeric.append(name)
            continue
        if (gaps := np.isnan(values)).any():
            values[gaps] = np.bincount(values[~gaps].astype(int)).argmax()
            known.log(f"a missing “{name}” takes the commonest category")
        blocks.append(variable.expanded(values))
    if not numeric:
        return
    table = np.column_stack([*(known.values[name] for name in numeric), *blocks])
    centre, spread = centre_and_spread(table)
    filled = centre + spread * filler((table - centre) / spread, known, random)
    filled[np.abs(filled) < 1e-12 * spread] = 0  # A donor's zero, less rounding.
    for name, column in zip(numeric, filled.T, strict=False):
        gaps = np.isnan(known.values[name])
        known.values[name][gaps] = column[gaps]


def _patterns(table: Array) -> list[tuple[Array, Array]]:
    """Each pattern of gaps, with its rows."""
    patterns, member = np.unique(np.isnan(table), axis=0, return_inverse=True)
    return [
        (gaps, np.flatnonzero(member.ravel() == p)) for p, gaps in enumerate(patterns) if gaps.any()
    ]


def _hot_deck(table: Array, known: Known, random: np.random.Generator) -> Array:
    """The nearest patient on what the recipient has observed; ties are broken at random."""
    from scipy.spatial import KDTree

    filled, places = table.copy(), np.nan_to_num(table)
    for gaps, rows in _patterns(table):
        together = (~np.isnan(table[:, gaps])).all(1).any()
        for wanted in [np.flatnonzero(gaps)] if together else np.flatnonzero(gaps)[:, None]:
            donors = np.flatnonzero(~np.isnan(table[:, wanted]).any(1))
            where = np.column_stack([places[:, ~gaps], np.zeros(len(table))])
            points, block = np.unique(where[donors], axis=0, return_inverse=True)
            sizes = np.bincount(block.ravel())
            nearest = KDTree(points).query(where[rows])[1]
            place = (np.cumsum(sizes) - sizes)[nearest] + random.integers(sizes[nearest])
            chosen = donors[np.argsort(block.ravel(), kind="stable")[place]]
            filled[rows[:, None], wanted] = table[chosen[:, None], wanted]
    return filled


def _expected(
    table: Array, patterns: list[tuple[Array, Array]], mean: Array, covariance: Array
) -> tuple[Array, Array]:
    """Conditional means for the gaps, and the sum of their conditional covariances.

    For gaps g and observed o: μ_g + Σ_go Σ_oo⁻¹(y_o - μ_o), and Σ_gg - Σ_go Σ_oo⁻¹ Σ_og.
    """
    filled, unexplained = table.copy(), np.zeros_like(covariance)
    for gaps, rows in patterns:
        crossed = covariance[np.ix_(~gaps, gaps)]
        slopes = np.linalg.lstsq(covariance[np.ix_(~gaps, ~gaps)], crossed, rcond=1e-10)[0]
        filled[np.ix_(rows, gaps)] = (
            mean[gaps] + (table[np.ix_(rows, ~gaps)] - mean[~gaps]) @ slopes
        )
        unexplained[np.ix_(gaps, gaps)] += len(rows) * (
            covariance[np.ix_(gaps, gaps)] - crossed.T @ slopes
        )
    return filled, unexplained


def _covariance(table: Array) -> Array:
    return np.atleast_2d(np.cov(table.T, bias=True))


def _regression(table: Array, known: Known, random: np.random.Generator) -> Array:
    """Buck's method: regressions estimated from the complete cases."""
    complete = table[~np.isnan(table).any(1)]
    if len(complete) <= table.shape[1]:
        raise AnalysisError(
            f"Arm “{known.label}” has {counted(len(complete), 'complete patient')}, too few for "
            "regression imputation. Use fewer auxiliaries, or multiple imputation.",
            "missing",
        )
    return _expected(table, _patterns(table), complete.mean(0), _covariance(complete))[0]


def _em(table: Array, known: Known, random: np.random.Generator) -> Array:
    """Alternates `_expected` with the moments of the filled table, adding what is unexplained."""
    patterns, mean, covariance = _patterns(table), np.zeros(table.shape[1]), np.eye(table.shape[1])
    for _ in range(_MOST_EM_STEPS):
        filled, unexplained = _expected(table, patterns, mean, covariance)
        before = np.append(mean, covariance)
        mean, covariance = filled.mean(0), _covariance(filled) + unexplained / len(table)
        if np.abs(np.append(mean, covariance) - before).max() < 1e-9:
            return filled
    known.log(f"the EM algorithm had not converged after {_MOST_EM_STEPS:,} steps")
    return filled


def _last_value(trial: Trial, spec: Specification, progress: Progress) -> Completed:
    visits = [endpoint for endpoint in trial.endpoints if endpoint.has_visits]
    if not visits:
        raise AnalysisError(
            "Carrying the last value forward needs repeated visits. Give the utilities or the cost "
            "parts with their months, or choose another way of handling missing values.",
            "missing",
        )
    values = dict(trial.values)
    for endpoint in visits:
        for earlier, later in zip(endpoint.parts, endpoint.parts[1:], strict=False):
            values[later] = np.where(np.isnan(values[later]), values[earlier], values[later])
    unknown = np.asarray(np.isnan(Completed(trial).endpoints(values)).any(1))
    for name in trial.adjusted:
        unknown |= np.isnan(values[name])
    kept, notes = without(trial, unknown, "an earlier value to carry forward")
    fills = {part: values[part][~unknown][np.isnan(kept.values[part])][None] for part in kept.parts}
    return Completed(kept, fills, notes=notes)


MEAN = Strategy(
    label="Mean imputation",
    in_methods="Each was replaced by its arm's mean.",
    about="Fills each gap with its arm's mean.",
    source="Wolstenholme and Briggs 1999",
    complete=_by_arm(lambda table, known, random: np.nan_to_num(table)),
    caution="Mean imputation shrinks variances and correlations, and keeps the bias of complete "
    f"cases. {_AS_IF_OBSERVED}",
)

HOT_DECK = replace(
    MEAN,
    label="Hot-deck imputation",
    in_methods="Each was replaced by the value of the most similar patient in the same arm.",
    about="Fills each gap, once, from the most similar patient in the arm.",
    complete=_by_arm(_hot_deck),
    caution=f"Hot-deck imputation borrows each value from one similar patient. {_AS_IF_OBSERVED}",
    options=("auxiliary",),
)

REGRESSION = replace(
    HOT_DECK,
    label="Regression imputation",
    in_methods="Each was replaced by its prediction from a regression on the arm's complete cases.",
    about="Fills each gap with its prediction from a regression on complete cases.",
    complete=_by_arm(_regression),
    caution=f"Regression imputation adds no noise, and inflates correlations. {_AS_IF_OBSERVED}",
)

EM = replace(
    HOT_DECK,
    label="EM imputation",
    in_methods="Each was replaced by its expected value under a Normal model, fitted in each "
    "arm by the EM algorithm.",
    about=(
        "Fills each gap with its expected value under a Normal model fitted by maximum likelihood."
    ),
    complete=_by_arm(_em),
    caution=f"EM imputation gives sound means but adds no noise. {_AS_IF_OBSERVED}",
)

LAST_VALUE = replace(
    MEAN,
    label="Last value carried forward",
    in_methods="Each missed visit took the patient's previous value.",
    about="Fills a missed visit with the patient's previous value. It needs repeated visits.",
    complete=_last_value,
    caution="Carrying the last value forward assumes that nobody changes after leaving the trial. "
    f"{_AS_IF_OBSERVED}",
)
