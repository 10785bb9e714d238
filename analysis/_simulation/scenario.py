"""What a simulated trial is like, and how it is analysed."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Self

from analysis._common import AnalysisError, listed
from analysis._data.allocation import DESIGNS, WITH_PERIODS
from analysis._json import Json

PREDICTORS = ("patient", "binary", "cluster", "value")
CONTROL_EFFECT = 0.6
_MOST_PATIENTS = 200_000


def _between(default: float | None, low: float, high: float) -> Any:
    return field(default=default, metadata={"between": (low, high)})


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The defaults are the base case of Gomes's thesis, chapter 4."""

    about: str = "A scenario of your own"
    clusters: int = _between(20, 2, 10_000)
    """In each arm."""
    size: float = _between(50, 1, 100_000)
    size_variation: float = _between(0, 0, 5)
    sizes: tuple[tuple[int, ...], ...] = ()
    """The control and the treatment arm's cluster sizes, in place of the three above."""
    treatment_clusters: int = _between(0, 0, 10_000)
    """In the treatment arm, if not as many as in the control arm."""
    large_size: float = _between(0, 0, 100_000)
    """If given, a cluster is as likely to have this mean size as `size`."""
    design: str = "parallel"
    """In any other, `clusters` counts all of them, and `size` is that of one period or arm."""
    periods: int = _between(5, 2, 100)
    cells: tuple[tuple[int, int, int, int], ...] = ()
    """Each cell's cluster, period, arm and size, in place of a regular design's."""
    persistence: float = _between(0.8, 0, 1)
    """The share of the variance between cells that all of a cluster's cells have in common."""
    drift: float = _between(0, -5, 5)
    """The rise in both endpoints from each period to the next, in SDs among patients."""
    mortality: float = _between(0, 0, 0.95)
    """The share of control patients dead at two years. If given, the trial has five visits."""
    treatment_mortality: float = _between(0, 0, 0.95)
    benefit_by_size: float = _between(0, -1e12, 1e12)
    """The change in a cluster's incremental effect for each tenfold rise in its size."""
    benefit_sd: float = _between(0, 0, 1e12)
    """The SD between clusters of their incremental effect."""
    icc_cost: float = _between(0.01, 0, 0.9)
    icc_effect: float = _between(0.01, 0, 0.9)
    treatment_icc_cost: float | None = _between(None, 0, 0.9)
    treatment_icc_effect: float | None = _between(None, 0, 0.9)
    cost_sd_ratio: float = _between(1, 1e-6, 1e6)
    """The SD within the treatment arm's clusters over that within the control arm's."""
    effect_sd_ratio: float = _between(1, 1e-6, 1e6)
    skewed: bool = False
    """Gamma costs in place of Normal ones."""
    cost_variation: float = _between(0.2, 0.01, 10)
    zero_share: float = _between(0, 0, 0.95)
    proportional: bool = False
    """The spread of costs follows their mean, and covariates multiply that mean."""
    correlation_patients: float = _between(0.2, -0.95, 0.95)
    correlation_clusters: float = _between(0, -0.95, 0.95)
    control_cost: float = _between(1000, 1e-9, 1e12)
    cost_increment: float = _between(500, -1e12, 1e12)
    effect_increment: float = _between(0.075, -1e12, 1e12)
    effect_sd: float = _between(0.1, 1e-9, 1e12)
    wtp: float = _between(20000, 0, 1e12)

    patient_imbalance: float = _between(0, -200, 200)
    """The standardised difference of the covariate `x`, in per cent."""
    patient_with_cost: float = _between(0, -0.95, 0.95)
    patient_with_effect: float = _between(0, -0.95, 0.95)
    cluster_imbalance: float = _between(0, -200, 200)
    """The same for `z`, which is measured on the cluster."""
    cluster_with_cost: float = _between(0, -0.6, 0.6)
    cluster_with_effect: float = _between(0, -0.6, 0.6)
    cluster_interaction: float = _between(1, 0, 1.6)
    """Multiplies the correlations of `z` in the treatment arm."""

    missing_cost: float = _between(0, 0, 0.9)
    missing_effect: float = _between(0, 0, 0.9)
    cost_missing_by: tuple[str, ...] = ()
    effect_missing_by: tuple[str, ...] = ()
    control_log_odds: float = _between(0.4, -5, 5)
    """Of being missing, for each SD of each predictor."""
    treatment_log_odds: float = _between(1.0, -5, 5)
    missing_patients: float = _between(0, 0, 0.9)
    """The share who lack both endpoints, completely at random."""
    missing_clusters: int = _between(0, 0, 5_000)

    analyses: Mapping[str, Mapping[str, Any]] = field(
        default_factory=lambda: {"mlm": {}, "sur": {"method": "sur"}}
    )
    """Options of `analyse`, by label."""

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        known = {option.name: option for option in fields(cls)}
        for name, value in values.items():
            if name not in known:
                raise AnalysisError(
                    f"A scenario has no setting “{name}”. It has {listed(known, 40)}."
                )
            if (problem := _problem(name, value, known[name])) is not None:
                raise AnalysisError(f"The scenario's “{name}” must be {problem}, not “{value}”.")
        scenario = cls(**values)
        if scenario.design not in DESIGNS:
            raise AnalysisError(f"The scenario's “design” must be one of {listed(DESIGNS)}.")
        cells = scenario.clusters + (scenario.treatment_clusters or scenario.clusters)
        if scenario.design in WITH_PERIODS:
            cells = scenario.clusters * scenario.periods
        given = sum(cell[3] for cell in scenario.cells) or sum(map(sum, scenario.sizes))
        patients = given or cells * max(scenario.size, scenario.large_size)
        if patients > _MOST_PATIENTS:
            raise AnalysisError(f"A simulated trial may have up to {_MOST_PATIENTS:,} patients.")
        if scenario.skewed and scenario.control_cost + scenario.cost_increment <= 0:
            raise AnalysisError("Skewed costs need a mean above zero in both arms.")
        return scenario

    def to_dict(self) -> Json:
        return asdict(self)


def _problem(name: str, value: Any, option: Any) -> str | None:
    if value is None and option.default is None:
        return None
    if "between" in option.metadata:
        low, high = option.metadata["between"]
        whole = option.type is int
        number = isinstance(value, int if whole else int | float) and not isinstance(value, bool)
        fits = number and math.isfinite(value) and low <= value <= high
        kind = "whole number" if whole else "number"
        return None if fits else f"a {kind} from {low:g} to {high:g}"
    if option.type in (bool, str):
        return (
            None
            if isinstance(value, option.type)
            else {bool: "true or false", str: "text"}[option.type]
        )
    if name == "analyses":
        fits = (
            isinstance(value, Mapping)
            and bool(value)
            and all(isinstance(v, Mapping) for v in value.values())
        )
        return None if fits else "a table of labels, each with options of analyse"
    if not isinstance(value, list | tuple):
        return "a list"
    if name == "cells":
        fits = all(
            isinstance(cell, list | tuple)
            and [type(number) for number in cell] == [int] * 4
            and 0 <= min(cell[:2]) <= max(cell[:2]) < _MOST_PATIENTS
            and cell[2] in (0, 1)
            and cell[3] > 0
            for cell in value
        )
        return None if fits else "lists of a cluster, a period, an arm (0 or 1) and a size"
    if name == "sizes":
        fits = len(value) in (0, 2) and all(
            isinstance(arm, list | tuple)
            and len(arm) > 1
            and all(isinstance(n, int) and n > 0 for n in arm)
            for arm in value
        )
        return None if fits else "two lists of cluster sizes"
    return (
        None if all(item in PREDICTORS for item in value) else f"a list out of {listed(PREDICTORS)}"
    )
