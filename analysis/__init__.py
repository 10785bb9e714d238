"""Cost-effectiveness analysis of cluster randomised trials.

The names in `__all__` are the public interface. Every function takes a table with one row for each
patient, and the flags of `appraise analyse` as keywords.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from analysis._common import AnalysisError, no_progress
from analysis._data.specification import Specification
from analysis._inference.analysis import Analysis
from analysis._inference.comparison import compare_ways
from analysis._inference.export import imputed_data
from analysis._inference.published import Published
from analysis._inference.result import Result
from analysis._inference.sensitivity import not_at_random
from analysis._simulation.run import chosen_analyses, run_scenario
from analysis._simulation.scenarios import find_scenario

__all__ = [
    "AnalysisError",
    "Result",
    "analyse",
    "compare",
    "correct",
    "describe",
    "impute",
    "sensitivity",
    "simulate",
]


def _analysis(frame: pd.DataFrame, options: dict[str, Any]) -> Analysis:
    return Analysis(frame, Specification.from_dict(options))


def analyse(frame: pd.DataFrame, **options: Any) -> Result:
    """Estimate the incremental cost, effect and net benefit."""
    return Result(_analysis(frame, options).analyse())


def describe(frame: pd.DataFrame, **options: Any) -> dict[str, Any]:
    """Cluster sizes, ICCs, distributions, baseline balance and missing values."""
    return _analysis(frame, options).describe()


def compare(
    frame: pd.DataFrame,
    *,
    methods: Sequence[str] = (),
    strategies: Sequence[str] = (),
    **options: Any,
) -> dict[str, Any]:
    """Methods and missing-data strategies side by side, and the analyses of types A to D."""
    return compare_ways(_analysis(frame, options), methods, strategies, no_progress).to_dict()


def sensitivity(
    frame: pd.DataFrame,
    *,
    cost_scales: Sequence[float] = (),
    effect_shifts: Sequence[float] = (),
    **options: Any,
) -> dict[str, Any]:
    """The decision over a grid of departures from missing at random, and where it changes."""
    return not_at_random(_analysis(frame, options), cost_scales, effect_shifts, no_progress)


def impute(frame: pd.DataFrame, **options: Any) -> pd.DataFrame:
    """The observed and the imputed data sets, stacked."""
    return imputed_data(_analysis(frame, options), no_progress)


def correct(**figures: Any) -> dict[str, Any]:
    """A paper's published increments, corrected for clustering over a range of ICCs."""
    return Published.from_dict(figures).correction()


def simulate(
    scenario: str | Mapping[str, Any],
    *,
    runs: int = 2000,
    seed: int = 1,
    methods: Sequence[str] = (),
) -> dict[str, Any]:
    """Bias, coverage and width over simulated trials. A scenario is a name, or its settings."""
    return run_scenario(chosen_analyses(find_scenario(scenario), methods), runs, seed)
