"""Running a scenario many times, and scoring each analysis (Gomes's thesis, Appendix 4.3)."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis._common import AnalysisError, Array, Progress, listed, no_progress
from analysis._data.from_table import prepare_trial
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._estimators import ESTIMATORS
from analysis._inference.fitting import complete, drops_zero_costs, estimate, resolved
from analysis._missing.base import Completed
from analysis._models.estimate import reported_contrasts
from analysis._models.mixed import NOT_CONVERGED
from analysis._simulation.generator import columns_of, simulate_trial
from analysis._simulation.scenario import Scenario

MOST_RUNS = 100_000
_RUNS_IN_A_TASK = 10
_SHAPES_THE_TRIAL = (
    "cluster",
    "nested",
    "design",
    "period",
    "death_month",
    "adjust",
    "adjust_cost",
    "adjust_effect",
    "interact",
    "auxiliary",
    "categorical",
)

Scores = Array | str
"""Errors of the estimate and of both limits, for cost, effect and INB; or why the fit failed."""


@dataclass(frozen=True)
class Measure:
    value: float
    mc_error: float


@dataclass(frozen=True)
class Performance:
    bias: Measure
    sd: Measure
    rmse: Measure
    coverage: Measure
    lower_tail_error: Measure
    upper_tail_error: Measure
    width: Measure
    median_width: float


@dataclass(frozen=True)
class Scored:
    """One analysis over all the runs."""

    label: str
    failed: int
    failures: dict[str, int]
    cost: Performance | None
    effect: Performance | None
    inb: Performance | None


@dataclass(frozen=True)
class Simulation:
    scenario: Scenario
    runs: int
    seed: int
    results: list[Scored]


def chosen_analyses(scenario: Scenario, labels: Sequence[str]) -> Scenario:
    """Some of the scenario's analyses, or any estimator by its name."""
    for label in labels:
        if label not in scenario.analyses and label not in ESTIMATORS:
            known = listed(dict.fromkeys([*scenario.analyses, *ESTIMATORS]), 30)
            raise AnalysisError(f"There is no analysis “{label}”. There are {known}.", "methods")
    chosen = {label: scenario.analyses.get(label, {"method": label}) for label in labels}
    return replace(scenario, analyses=chosen or scenario.analyses)


def run_scenario(
    scenario: Scenario, runs: int, seed: int, progress: Progress = no_progress, cores: int = -1
) -> Simulation:
    """Simulates a scenario.

    Each run has its own stream of random numbers, so the number of cores changes nothing.
    """
    from joblib import Parallel, delayed, parallel_config

    if not 2 <= runs <= MOST_RUNS or seed < 0:
        raise AnalysisError(f"Ask for 2 to {MOST_RUNS:,} runs, and a seed of 0 or more.", "runs")
    specs = [
        resolved(Specification.from_dict({**columns_of(scenario), "wtp": scenario.wtp, **options}))
        for options in scenario.analyses.values()
    ]
    tasks = (
        delayed(_some_runs)(scenario, specs, seed, range(first, min(first + _RUNS_IN_A_TASK, runs)))
        for first in range(0, runs, _RUNS_IN_A_TASK)
    )
    if getattr(sys, "frozen", False):
        cores = 1  # joblib's workers need a Python interpreter to start.
    done: list[list[Scores]] = []
    progress(0, "Simulating trials")
    with parallel_config("loky", inner_max_num_threads=1):
        for part in Parallel(cores, return_as="generator")(tasks):
            done += part
            progress(len(done) / runs, "Simulating trials")
    return Simulation(
        scenario=scenario,
        runs=runs,
        seed=seed,
        results=[
            _summary(label, scores)
            for label, scores in zip(scenario.analyses, zip(*done, strict=True), strict=True)
        ],
    )


def _some_runs(
    scenario: Scenario, specs: list[Specification], seed: int, runs: range
) -> list[list[Scores]]:
    return [_one_run(scenario, specs, np.random.default_rng([seed, run])) for run in runs]


def _one_run(
    scenario: Scenario, specs: list[Specification], random: np.random.Generator
) -> list[Scores]:
    frame, truth = simulate_trial(scenario, random)
    contrasts, seed = reported_contrasts(scenario.wtp), int(random.integers(2**62))
    trials: dict[tuple[Any, ...], Trial] = {}
    completed: dict[tuple[Any, ...], Completed] = {}
    scores: list[Scores] = []
    for given in specs:
        spec, shape = replace(given, seed=seed), tuple(getattr(given, o) for o in _SHAPES_THE_TRIAL)
        try:
            if shape not in trials:
                trials[shape] = prepare_trial(frame, spec, with_others=False)[0]
            way = (*shape, spec.missing, spec.cost_scale, spec.imputations, drops_zero_costs(spec))
            if way not in completed:
                completed[way] = complete(trials[shape], spec, no_progress)
            result, _ = estimate(completed[way], spec, no_progress)
        except AnalysisError as error:
            scores.append(str(error))
            continue
        if result.covariance is None or NOT_CONVERGED in result.notes:
            scores.append("There is no interval." if result.covariance is None else NOT_CONVERGED)
        else:
            figures = np.column_stack([contrasts @ result.delta, result.intervals(contrasts)])
            scores.append(figures - (contrasts @ truth)[:, None])
    return scores


def _summary(label: str, scores: Sequence[Scores]) -> Scored:
    reasons = Counter(score for score in scores if isinstance(score, str))
    fitted = np.array([score for score in scores if not isinstance(score, str)])
    cost, effect, inb = (
        _performance(fitted[:, index], len(scores)) if len(fitted) > 1 else None
        for index in range(3)
    )
    return Scored(label, reasons.total(), dict(reasons.most_common(5)), cost, effect, inb)


def _performance(errors: Array, runs: int) -> Performance:
    """Each measure with its Monte Carlo error. A failed fit counts as an interval that missed."""
    error, lower, upper = errors.T

    def mean(values: Array) -> Measure:
        return Measure(
            value=float(values.mean()), mc_error=float(values.std(ddof=1) / len(values) ** 0.5)
        )

    covered = np.append((lower <= 0) & (upper >= 0), np.zeros(runs - len(error)))
    squared = mean(error**2)
    rmse = squared.value**0.5
    return Performance(
        bias=mean(error),
        sd=Measure(
            value=(sd := float(error.std(ddof=1))), mc_error=sd / (2 * len(error) - 2) ** 0.5
        ),
        rmse=Measure(value=rmse, mc_error=squared.mc_error / (2 * rmse)),
        coverage=mean(covered),
        lower_tail_error=mean(lower > 0),
        upper_tail_error=mean(upper < 0),
        width=mean(upper - lower),
        median_width=float(np.median(upper - lower)),
    )
