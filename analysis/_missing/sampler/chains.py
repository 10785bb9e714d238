"""Running an imputation model in each arm, on several chains, until the chains agree."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis._common import Array, Progress, stage
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._missing.base import Chains, Completed, ImputationRun, Trace
from analysis._missing.known import Known, what_is_known
from analysis._missing.sampler.steps import Step
from analysis._missing.sampler.table import CHAINS, ImputationTable
from analysis._numerics.convergence import RHAT_LIMIT, split_rhat

_LEAST_DRAWS = 10
_BURN_IN_DRAWS = 4
_MOST_DOUBLINGS = 4
_TRACE_POINTS = 100


@dataclass(frozen=True)
class Model:
    steps: Sequence[Step]
    thinning: int
    matched: bool
    """Whether every imputed number is a donor's."""
    finish: Sequence[Step] = ()
    """Applied to a copy of each imputation that is kept."""
    monitor: Callable[[], Array] = field(default=lambda: np.empty((CHAINS, 0)))
    """Parameters whose convergence matters besides that of the imputed values."""


def impute(
    trial: Trial,
    spec: Specification,
    progress: Progress,
    build: Callable[[ImputationTable], Model],
    log_costs: bool,
    together: bool = False,
) -> Completed:
    """Imputes each arm apart, or with `together`, both in one model."""
    gaps = {name: np.isnan(values) for name, values in trial.values.items()}
    fills = {name: np.empty((spec.imputations, missing.sum())) for name, missing in gaps.items()}
    notes: list[str] = []
    runs: list[ImputationRun] = []
    sides: Sequence[int | None] = [None] if together else trial.sides
    for done, side in enumerate(sides):
        known = what_is_known(trial, side)
        own_gaps = {name: np.isnan(known.trial.values[name]) for name in gaps}
        drawn: dict[str, Array] = {}
        if any(np.isnan(known.values[name][own_gaps[name]]).any() for name in trial.needed):
            stream = 2 if side is None else trial.streams[side]
            table = ImputationTable(known, log_costs, np.random.default_rng([spec.seed, 0, stream]))
            part = stage(progress, done / len(sides), (done + 1) / len(sides))
            drawn, run = _run(table, build(table), spec.imputations, part)
            runs.append(run)
        if known.trial.lacks(trial.needed).any():
            notes += known.notes
        for name, rows_missing in gaps.items():
            cells = slice(None) if side is None else trial.arm[rows_missing] == side
            fills[name][:, cells] = _fills(known, name, drawn.get(name), spec.imputations)
    rhat = max((run.rhat for run in runs), default=1.0)
    if rhat >= RHAT_LIMIT:
        notes.append(
            f"The imputation chains did not settle (R-hat {rhat:.2f}, above {RHAT_LIMIT}), even "
            "when lengthened. Use fewer auxiliaries, and compare with another strategy."
        )
    return Completed(
        trial,
        {name: values for name, values in fills.items() if values.size},
        spec.imputations,
        tuple(notes),
        Chains(rhat=rhat, chains=CHAINS, runs=runs),
    )


def _fills(known: Known, name: str, drawn: Array | None, count: int) -> Array:
    """Values for the cells that the data lacked: fixed by other cells, or drawn."""
    fills = np.tile(known.values[name][np.isnan(known.trial.values[name])], (count, 1))
    if drawn is not None:
        fills[:, np.isnan(fills[0])] = drawn
    return fills


def _run(
    table: ImputationTable, model: Model, count: int, progress: Progress
) -> tuple[dict[str, Array], ImputationRun]:
    """Each column's imputations as (count, its gaps), and a record of the chains.

    1. Burn in, then sweep all chains, keeping an imputation at even intervals.
    2. While R-hat is too high, double the chains' length.
    """
    # What is drawn for the time after a death is neither watched nor kept.
    lacked = {
        c.name: c.gaps[~table.known.trial.past_the_end(c.name)[c.gaps]] for c in table.columns
    }
    columns = [column for column in table.columns if lacked[column.name].size]
    wanted = math.ceil(count / CHAINS)
    draws = max(wanted, _LEAST_DRAWS)
    for _ in range(_BURN_IN_DRAWS * model.thinning):
        _sweep(model.steps, table.values)
    trace = []
    # Each further round doubles the chains' length, and its own imputations are the ones kept.
    for doubling in range(_MOST_DOUBLINGS + 1):
        kept: dict[str, list[Array]] = {column.name: [] for column in columns}
        for draw in range(draws):
            progress(1 - (1 - draw / draws / 2) / 2**doubling, f"Imputing {table.known.subject}")
            for _ in range(model.thinning << max(doubling - 1, 0)):
                _sweep(model.steps, table.values)
                means = [table.values[:, lacked[c.name], c.slots[0]].mean(1) for c in columns]
                trace.append(np.column_stack([*means, model.monitor()]))
            if draw >= draws - wanted:
                finished = table.values.copy()
                _sweep(model.finish, finished)
                for c in columns:
                    cells = finished[:, lacked[c.name][:, None], c.slots]
                    kept[c.name].append(c.decoded(cells, model.matched))
        traces = np.stack(trace, 1)
        rhats = split_rhat(traces)
        if rhats.max() < RHAT_LIMIT:
            break
    shown = traces[:, :: max(len(trace) // _TRACE_POINTS, 1)].round(3)
    return {name: np.vstack(values)[:count] for name, values in kept.items()}, ImputationRun(
        arm=table.known.label or None,
        rhat=float(rhats.max()),
        iterations=len(trace),
        traces=[
            Trace(
                variable=c.name,
                rhat=float(rhats[index]),
                chains=shown[..., index].tolist(),
            )
            for index, c in enumerate(columns)
            if c.name in table.known.trial.parts
        ],
    )


def _sweep(steps: Sequence[Step], values: Array) -> None:
    for step in steps:
        step.advance(values)
