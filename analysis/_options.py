"""The public functions' keywords, for editors and for `help()`."""

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import Field, fields
from os import PathLike
from typing import Any, TypedDict, TypeVar

import pandas as pd

from analysis._data.choices import (
    CostScale,
    Departure,
    Design,
    Estimand,
    Exposure,
    FittingMethod,
    Interval,
    Method,
    Missing,
    Robust,
    TimeUnit,
    Variances,
)
from analysis._door import ESTIMATORS, STRATEGIES, Published, Specification

F = TypeVar("F", bound=Callable[..., Any])
_REGISTRIES = {"method": list(ESTIMATORS), "missing": list(STRATEGIES)}


class Options(TypedDict, total=False):
    """The fields of `Specification`, which says what each means."""

    cost: str | None
    effect: str | None
    arm: str | None
    cluster: str | None
    control: str | int | None
    treatment: str | int | None
    control_name: str | None
    treatment_name: str | None
    nested: bool
    only: Mapping[str, object] | Sequence[str]
    design: Design
    period: str | None
    exposure: Exposure
    cost_parts: Sequence[str]
    unit_costs: Sequence[float]
    unit_cost_table: pd.DataFrame | str | PathLike[str] | Mapping[str, float] | Sequence[Any]
    cost_categories: Sequence[str]
    price_year: str | int | None
    cost_months: Sequence[float]
    utilities: Sequence[str]
    utility_months: Sequence[float]
    eq5d: Sequence[str]
    value_set: pd.DataFrame | str | PathLike[str] | None
    value_column: str | None
    eq5d_age: str | None
    eq5d_sex: str | None
    eq5d_female: str | int | None
    eq5d_codes: Mapping[Any, Any] | Sequence[str]
    effect_parts: Sequence[str]
    effect_months: Sequence[float]
    death_month: str | None
    nobody_died: bool
    censored_month: str | None
    follow_up: str | None
    died: str | None
    follow_up_unit: TimeUnit
    not_censored: bool
    discount_cost: float
    discount_effect: float
    lower_is_better: bool
    higher_is_better: bool
    good_outcome: str | int | None
    missing_codes: Sequence[float | str]
    real_values: Sequence[float]
    method: Method
    estimand: Estimand
    variances: Variances
    fit: FittingMethod | None
    robust: Robust
    interval: Interval
    no_shrinkage: bool
    thesis_errors: bool
    replicates: int
    drop_zero_costs: bool
    adjust: Sequence[str]
    adjust_cost: Sequence[str]
    adjust_effect: Sequence[str]
    interact: Sequence[str]
    categorical: Sequence[str]
    subgroup: str | None
    baseline: Sequence[str]
    missing: Missing
    auxiliary: Sequence[str]
    cost_scale: CostScale
    departure: Departure
    costs_depart: bool
    utility_scales: Sequence[float]
    imputations: int
    seed: int
    wtp: float
    population: float
    population_years: int
    population_discount: float
    currency: str | None
    effect_name: str | None


class PublishedFigures(TypedDict, total=False):
    """The fields of `Published`."""

    cost: float | None
    cost_se: float | None
    cost_lower: float | None
    cost_upper: float | None
    effect: float | None
    effect_se: float | None
    effect_lower: float | None
    effect_upper: float | None
    correlation: float
    patients: int | None
    clusters: int | None
    size_variation: float
    wtp: float
    currency: str | None
    clustering_cost: str
    clustering_effect: str
    trial_design: str
    periods: int | None
    period_correlation: float | None


def lists_options(function: F) -> F:
    _spell_out(function, Options, fields(Specification))
    explained = "\n".join(map(_explained, fields(Specification)))
    function.__doc__ = f"{inspect.getdoc(function)}\n\nOptions:\n{explained}"
    return function


def lists_figures(function: F) -> F:
    _spell_out(function, PublishedFigures, fields(Published))
    return function


def _spell_out(function: Any, typed: Any, known: Sequence[Field[Any]]) -> None:
    """Puts each keyword, with its type and default, in the place of the signature's last."""
    signature, kind = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
    keywords = [
        inspect.Parameter(f.name, kind, default=f.default, annotation=typed.__annotations__[f.name])
        for f in known
    ]
    declared = list(signature.parameters.values())[:-1]
    function.__signature__ = signature.replace(parameters=[*declared, *keywords])


def _explained(option: Field[Any]) -> str:
    text = f"{option.name}: {option.metadata['about']}"
    if choices := option.metadata.get("choices") or _REGISTRIES.get(option.name):
        text += f" One of: {', '.join(choices)}."
    return textwrap.fill(text, 96, initial_indent="    ", subsequent_indent="        ")
