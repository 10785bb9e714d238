"""How the decision depends on values that are missing not at random.

Imputed costs are scaled, and imputed effects shifted, in each arm. The imputations themselves stay
as they are, and the model is fitted again at every point.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from analysis._common import ENDPOINTS, AnalysisError, Array, Progress, no_progress, stage
from analysis._inference.analysis import Analysis
from analysis._inference.assumptions import Assumption, at_random, side_by_side
from analysis._inference.fitting import Departure, estimate, resolved
from analysis._inference.questions import as_warning
from analysis._missing import STRATEGIES
from analysis._missing.base import Completed
from analysis._models.estimate import Estimate, net_benefit_contrasts

_STEPS = (-2, -1, 0, 1, 2)
_LONGEST_COST_STEP = 0.25
_MOST_STEPS = 11
_NO_DEPARTURE = (1.0, 0.0)
_FURTHEST_SCALE = 10
_FURTHEST_SHIFT_IN_SDS = 10


@dataclass(frozen=True)
class SensitivityGrid:
    """Rows are the control arm's departures, and columns the treatment arm's."""

    departures: list[float]
    inb: list[list[float]]
    probability: list[list[float]]


@dataclass(frozen=True)
class TippingPoint:
    endpoint: str
    arm: int
    departure: float | None
    searched: list[float]


@dataclass(frozen=True)
class Sensitivity:
    wtp: float
    arms: list[str]
    inb: float
    probability_cost_effective: float
    maps: dict[str, SensitivityGrid]
    tipping_points: list[TippingPoint]
    warnings: list[str]
    assumptions: list[Assumption] = field(default_factory=list)
    """Where QALYs are built from utilities: missing at random, and then each other one."""


def not_at_random(
    analysis: Analysis,
    cost_scales: Sequence[float],
    effect_shifts: Sequence[float],
    progress: Progress,
) -> Sensitivity:
    spec, trial = resolved(at_random(analysis.spec)), analysis.trial
    gaps = np.isnan(trial.observed)
    if not gaps.any():
        raise AnalysisError("No cost or effect is missing, so there is nothing to vary.", "missing")
    if not STRATEGIES[spec.missing].multiple:
        raise AnalysisError(
            "Departures from missing at random are applied to multiple imputations. Choose a "
            "kind of multiple imputation.",
            "missing",
        )
    spread = float(np.nanstd(trial.observed[:, 1]))
    asked = (
        _checked(cost_scales, "cost_scales", 1e-3),
        _checked(effect_shifts, "effect_shifts", -np.inf),
    )
    completed = analysis.completed(spec, stage(progress, 0, 0.05))
    base = estimate(completed, spec, no_progress)[0]
    longest = _LONGEST_COST_STEP, float(f"{spread / 2:.1g}")
    steps = [_step(completed, base, spec.wtp, index, longest[index]) for index in (0, 1)]
    grids = [
        given or [round(none + k * step, 12) for k in _STEPS]
        for given, none, step in zip(asked, _NO_DEPARTURE, steps, strict=True)
    ]
    contrast = net_benefit_contrasts(spec.wtp)
    varied = [index for index in (0, 1) if gaps[:, index].any()]
    fits, expected = 0, 1 + sum(len(grids[index]) ** 2 + 8 for index in varied)

    def fitted(index: int, control: float, treatment: float) -> Estimate:
        nonlocal fits
        fits += 1
        share = 0.05 + 0.85 * min(fits / expected, 1)
        departure = _departure(completed, index, np.array([control, treatment]))
        return estimate(
            completed,
            spec,
            lambda *_: progress(share, "Running the sensitivity analysis"),
            departure,
        )[0]

    def benefit(result: Estimate) -> float:
        return float((contrast @ result.delta)[0])

    maps, tipping = {}, []
    for index in varied:
        grid, none = grids[index], _NO_DEPARTURE[index]
        results = [fitted(index, *pair) for pair in product(grid, grid)]
        shape = len(grid), len(grid)
        maps[ENDPOINTS[index]] = SensitivityGrid(
            departures=grid,
            inb=np.reshape([benefit(r) for r in results], shape).tolist(),
            probability=np.reshape([r.probabilities(contrast) for r in results], shape).tolist(),
        )
        reach = _FURTHEST_SHIFT_IN_SDS * spread
        bounds = (-reach, reach) if index else (1e-3, _FURTHEST_SCALE)
        for side in (side for side in (0, 1) if gaps[trial.arm == side, index].any()):

            def benefit_at(
                value: float, index: int = index, side: int = side, none: float = none
            ) -> float:
                return benefit(fitted(index, *((none, value) if side else (value, none))))

            point = _root(benefit_at, none, benefit(base), longest[index], bounds)
            tipping.append(
                TippingPoint(
                    endpoint=ENDPOINTS[index],
                    arm=side,
                    departure=point,
                    searched=list(bounds),
                )
            )
    return Sensitivity(
        wtp=spec.wtp,
        arms=list(trial.arm_labels),
        inb=benefit(base),
        probability_cost_effective=float(base.probabilities(contrast)[0]),
        maps=maps,
        tipping_points=tipping,
        warnings=[*map(as_warning, analysis.questions), *analysis.notes, *completed.notes],
        assumptions=side_by_side(completed, spec, analysis.spec, stage(progress, 0.9, 1)),
    )


def _step(completed: Completed, base: Estimate, wtp: float, index: int, longest: float) -> float:
    """A round step at which the grid's corners lie about two errors beyond a net benefit of zero.

    A corner is two steps in each arm, and one step moves the net benefit by the mean of what was
    imputed.
    """
    values = completed.values(0)
    depart = _departure(completed, index, np.full(2, _NO_DEPARTURE[index] + 1))
    moved = completed.endpoints(depart(values)) - completed.endpoints(values)
    slope = abs(moved[:, index].mean()) * (wtp if index else 1)
    inb = base.figures(wtp).inb
    wanted = (abs(inb.estimate) + 2 * (inb.se or 0)) / max(4 * slope, 1e-100)
    power = 10.0 ** np.floor(np.log10(wanted))
    return min(longest, *(float(k * power) for k in (1, 2, 5, 10) if k * power >= wanted))


def _checked(values: Sequence[float], option: str, lowest: float) -> list[float]:
    grid = sorted({float(value) for value in values})
    if len(grid) > _MOST_STEPS or not all(lowest <= value < 1e15 for value in grid):
        raise AnalysisError(
            f"“{option}” takes up to {_MOST_STEPS} numbers{' above zero' if lowest > 0 else ''}.",
            option,
        )
    return grid


def _departure(completed: Completed, index: int, by_arm: Array) -> Departure:
    """Shifts an endpoint's imputed values.

    Only an endpoint's imputed parts move: a missed visit counts by its share of the whole.
    """
    trial = completed.trial
    endpoint, size = trial.endpoints[index], by_arm[trial.arm]
    unknown = np.isnan(trial.observed[:, index])
    gaps = {part: unknown & np.isnan(trial.values[part]) for part in endpoint.parts}

    def depart(values: dict[str, Array]) -> dict[str, Array]:
        moved = {
            part: values[part] + size / sum(endpoint.weights) if index else values[part] * size
            for part in gaps
        }
        return values | {part: np.where(gaps[part], moved[part], values[part]) for part in gaps}

    return depart


def _root(
    benefit_at: Callable[[float], float],
    start: float,
    at_start: float,
    step: float,
    bounds: tuple[float, float],
) -> float | None:
    """The value at which the INB is zero, found by secants. None if that is out of bounds."""
    previous, before, point = start, at_start, start + step
    for _ in range(12):
        value = benefit_at(point)
        if value == before:
            return None
        wanted = point - value * (point - previous) / (value - before)
        if abs(wanted - point) < 1e-4 * step:
            return wanted
        if point in bounds and not bounds[0] <= wanted <= bounds[1]:
            return None
        previous, before, point = point, value, min(max(wanted, bounds[0]), bounds[1])
    return None
