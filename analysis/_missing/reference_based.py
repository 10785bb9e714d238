"""Departures from missing at random that follow the control arm (Carpenter and colleagues 2013).

They start from imputations under missing at random. In each, the visits after a treated patient's
last observed one, d, are drawn again in turn. At visit t, among the patients still followed then,

    y_t = m_t + b_t + β'r + ε.

- m_t is the control's mean μC_t after a jump to reference, or μT_d + μC_t - μC_d if increments are
  copied.
- b_t is the effect of the patient's own cluster, as a departure from their own arm's mean.
- r holds the patient's residuals: of their other variables and the visits up to d from their own
  arm's means, and of the visits since from m. β and the variance of ε are the control arm's.

A Bayesian bootstrap of the clusters carries the uncertainty of the means and of β.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis._common import AnalysisError, Array, counted
from analysis._data.choices import Departure
from analysis._data.specification import Specification
from analysis._data.trial import Trial, cluster_means
from analysis._data.visits import stem_of
from analysis._missing import STRATEGIES
from analysis._missing.base import Completed
from analysis._numerics.linear import centre_and_spread

AT_RANDOM: Departure = "at-random"
JUMP: Departure = "jump-to-reference"
COPY: Departure = "copy-increments"
_RIDGE = 1e-8


@dataclass(frozen=True)
class _Split:
    """One arm's columns as means, cluster effects and residuals."""

    means: Array
    effects: Array
    residuals: Array
    """Both are (patients, columns)."""
    weights: Array


def departs(spec: Specification) -> bool:
    return spec.departure != AT_RANDOM or bool(spec.utility_scales)


def require_can_depart(spec: Specification) -> None:
    option = "utility_scales" if spec.departure == AT_RANDOM else "departure"
    if spec.costs_depart and spec.departure == AT_RANDOM:
        raise AnalysisError("Say which departure the costs are to follow.", "departure")
    if not departs(spec):
        return
    if spec.utility_scales and (
        len(spec.utility_scales) != 2 or not all(0 <= s <= 2 for s in spec.utility_scales)
    ):
        raise AnalysisError(
            "Give two factors from 0 to 2, for the control and the treatment, such as 1 and 0.9.",
            "utility_scales",
        )
    if not (spec.utilities or (spec.eq5d and not spec.effect)):
        raise AnalysisError(
            "This departure applies to the utilities of single visits. Build the QALYs from "
            "them, or shift the imputed totals with the sensitivity analysis.",
            option,
        )
    if not STRATEGIES[spec.missing].multiple:
        raise AnalysisError(
            f"“{spec.missing}” cannot serve this departure; multiple imputation, such as "
            "multilevel-pmm, can.",
            "missing",
        )
    if spec.departure != AT_RANDOM and spec.period:
        raise AnalysisError(
            "In a trial with periods, the control arm's means belong to other times, so they are "
            "no reference. Scale the imputed utilities instead.",
            option,
        )


def _split(table: Array, cell: Array, random: np.random.Generator) -> _Split:
    """A cluster's effect is Ψ(Ψ + Σ/n)⁻¹ times its mean residual, with Σ and Ψ from analysis of
    variance. In the axes where Σ is the identity and Ψ has the diagonal λ, that is λ/(λ + 1/n)."""
    cell = np.unique(cell, return_inverse=True)[1]
    sizes = np.bincount(cell)
    weights = random.exponential(size=len(sizes))[cell]
    means = np.average(table, 0, weights)
    if len(table) < len(sizes) + table.shape[1] + 2:
        return _Split(means, np.zeros_like(table), table - means, weights)
    centres = cluster_means(table, cell)
    left, apart = table - centres[cell], centres - table.mean(0)
    within = left.T @ left / (len(table) - len(sizes)) + _RIDGE * np.eye(table.shape[1])
    excess = (apart.T * sizes) @ apart - (len(sizes) - 1) * within
    between = excess / max(len(table) - sizes @ sizes / len(table), 1)
    root = np.linalg.cholesky(within)
    ratios, axes = np.linalg.eigh(np.linalg.solve(root, np.linalg.solve(root, between).T))
    ratios, basis = np.maximum(ratios, 0), root @ axes
    shrunk = np.linalg.solve(basis, (centres - means).T).T * ratios / (ratios + 1 / sizes[:, None])
    effects = (shrunk @ basis.T)[cell]
    return _Split(means, effects, table - means - effects, weights)


def last_observed(trial: Trial, series: Sequence[str]) -> Array:
    """Each patient's last observed visit, from 0, or -1. A baseline counts as observed."""
    seen = np.array([~np.isnan(trial.while_followed(part)) for part in series])
    effect = trial.endpoints[1]
    seen[0] |= series[0] == effect.parts[0] and effect.months[0] == 0
    return np.asarray((seen * np.arange(1, len(series) + 1)[:, None]).max(0) - 1)


def dropouts(trial: Trial, series: Sequence[str]) -> Array:
    """(visits, patients): the treated patients' values that are missing for good."""
    later = np.arange(len(series))[:, None] > last_observed(trial, series)
    return np.asarray(later & np.isnan([trial.values[part] for part in series]) & (trial.arm > 0))


def _others(trial: Trial, values: Mapping[str, Array], series: Sequence[str]) -> Array:
    """Covariates, auxiliaries, the rest of each endpoint, and when the patient died."""
    columns = [
        variable.expanded(values[name])
        for name, variable in trial.variables.items()
        if name not in (*trial.parts, *series) and not variable.cluster_level
    ]
    for endpoint in trial.endpoints:
        if series[0] not in endpoint.parts:
            columns.append(endpoint.summed(values)[:, None])
    if trial.deaths:
        interval = trial.deaths.interval
        columns.append(interval[:, None] == np.unique(interval[interval > 0]))
    table = np.hstack(columns)
    centre, spread = centre_and_spread(table)
    return np.asarray(np.nan_to_num((table - centre) / spread))


def _redraw(
    trial: Trial,
    values: dict[str, Array],
    series: Sequence[str],
    copies: bool,
    random: np.random.Generator,
) -> None:
    """Replaces the dropouts' visits in `values`."""
    last, wanted = last_observed(trial, series), dropouts(trial, series)
    visits = np.nan_to_num(np.column_stack([values[part] for part in series]))
    scale = visits.std() or 1.0
    others = _others(trial, values, series)
    first = others.shape[1]
    drawn = np.zeros(visits.shape)  # The residuals of the visits that have been drawn again.
    for visit in np.flatnonzero(wanted.any(1)).tolist():
        table = np.hstack([others, visits[:, : visit + 1] / scale])
        followed = ~trial.past_the_end(series[visit])
        arms = [np.flatnonzero(followed & (trial.arm == side)) for side in trial.sides]
        if len(arms[0]) < table.shape[1] + 2:
            raise AnalysisError(
                f"Only {counted(len(arms[0]), 'control patient')} reached “{series[visit]}”, which "
                "is too few for a reference.",
                "departure",
            )
        control = _split(table[arms[0]], trial.cell[arms[0]], random)
        weighted = control.residuals * np.sqrt(control.weights / control.weights.mean())[:, None]
        slopes = np.linalg.lstsq(weighted[:, :-1], weighted[:, -1], rcond=1e-6)[0]
        left = weighted[:, -1] - weighted[:, :-1] @ slopes
        spread = np.sqrt(left @ left / (len(left) - len(slopes) - 1))
        for rows in (rows for rows in arms[1:] if wanted[visit, rows].any()):
            arm, chosen = _split(table[rows], trial.cell[rows], random), wanted[visit, rows]
            rows, residuals = rows[chosen], arm.residuals[chosen, :-1]
            since = wanted[:visit, rows].T
            residuals[:, first:] = np.where(since, drawn[rows, :visit], residuals[:, first:])
            drawn[rows, visit] = residuals @ slopes + spread * random.standard_normal(len(rows))
            gap = np.append((arm.means - control.means)[first:], 0)[last[rows]] * copies
            # What is the same for every control patient, such as no sessions, has no cluster
            # effect.
            effect = arm.effects[chosen, -1] * (spread > 1e-6)
            mean = control.means[-1] + gap + effect
            values[series[visit]][rows] = scale * (mean + drawn[rows, visit])


def _cost_series(trial: Trial) -> list[list[str]]:
    cost = trial.endpoints[0]
    by_item: dict[str, list[str]] = defaultdict(list)
    for _, part in sorted(zip(cost.months, cost.parts, strict=False)):
        by_item[stem_of(part)].append(part)
    if not (found := [parts for parts in by_item.values() if len(parts) > 1]):
        raise AnalysisError(
            "For costs to depart too, build them from each visit's costs, with their months.",
            "costs_depart",
        )
    return found


def departed(completed: Completed, spec: Specification) -> Completed:
    """The imputations with the specification's departure from missing at random."""
    trial, effect = completed.trial, completed.trial.endpoints[1]
    if not departs(spec) or not completed.fills:
        return completed
    every_series: list[Sequence[str]] = []
    if spec.departure != AT_RANDOM:
        every_series = [effect.parts, *(_cost_series(trial) if spec.costs_depart else [])]
    factors = np.array(spec.utility_scales or (1, 1))[np.minimum(trial.arm, 1)]
    later = [part for part, month in zip(effect.parts, effect.months, strict=True) if month]
    fills = {name: drawn.copy() for name, drawn in completed.fills.items()}
    gaps = {name: np.isnan(trial.values[name]) for name in fills}
    for number in range(completed.count):
        values, random = (
            completed.values(number),
            np.random.default_rng([spec.seed, 1 + number, 99]),
        )
        for series in every_series:
            _redraw(trial, values, series, spec.departure == COPY, random)
        for name, rows in gaps.items():
            fills[name][number] = values[name][rows] * (factors[rows] if name in later else 1)
    return replace(completed, fills=fills)
