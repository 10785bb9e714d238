"""The specification of an analysis, shared by the form, the flags, the review and the report."""

import difflib
import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import Field, asdict, dataclass, field, fields
from typing import Any, Self, get_args

from analysis._common import AnalysisError, listed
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
from analysis._data.unit_costs import UnitCost, unit_costs_from
from analysis._json import Json


def _option(kind: str, default: Any, about: str, **rules: Any) -> Any:
    return field(default=default, metadata={"kind": kind, "about": about, **rules})


def _column(about: str) -> Any:
    return _option("text", None, about, is_column=True)


def _pairs(about: str) -> Any:
    return _option("pairs", (), about)


def _text(about: str) -> Any:
    return _option("text", None, about)


def _columns(about: str) -> Any:
    return _option("columns", (), about)


def _numbers(about: str) -> Any:
    return _option("numbers", (), about)


def _switch(about: str) -> Any:
    return _option("switch", False, about)


@dataclass(frozen=True, kw_only=True)
class Specification:
    """Everything that decides a result, apart from the data. Each field is also a flag."""

    cost: str | None = _column("Column of each patient's total cost.")
    effect: str | None = _column("Column of each patient's effect, such as QALYs.")
    arm: str | None = _column("Column of the trial arm.")
    cluster: str | None = _column("Column of the cluster. Leave out if patients were randomised.")
    control: str | None = _text("The control arm's value.")
    treatment: str | None = _text("The treatment arm's value.")
    control_name: str | None = _text("What to call the control arm, such as “usual care”.")
    treatment_name: str | None = _text("What to call the treatment arm.")
    nested: bool = _switch("Cluster labels restart in each arm.")
    only: tuple[str, ...] = _pairs("Keep only the patients who meet a condition, such as age>=65.")
    design: Design = _option(
        "choice",
        "parallel",
        "How the arms were allocated. In all but a parallel trial, a cluster holds both arms.",
        choices=get_args(Design),
    )
    period: str | None = _column("Column of the period, in a stepped wedge or crossover.")

    exposure: Exposure = _option(
        "choice",
        "constant",
        "Stepped wedge: whether the benefit may vary with the time since a cluster switched.",
        choices=get_args(Exposure),
    )

    cost_parts: tuple[str, ...] = _columns("Columns that add up to the cost.")
    unit_costs: tuple[float, ...] = _numbers("The price of one unit of each cost part.")
    unit_cost_table: tuple[UnitCost, ...] = _option(
        "prices", (), "A sheet of item, unit_cost and category, or text such as gp=48:Primary care."
    )
    cost_categories: tuple[str, ...] = _option(
        "words", (), "Count only the items in these categories of the unit costs."
    )
    price_year: str | None = _text("The year of the prices, for display.")
    cost_months: tuple[float, ...] = _numbers("The month in which each cost part's period ends.")
    utilities: tuple[str, ...] = _columns("Columns of utilities, from which QALYs are built.")
    utility_months: tuple[float, ...] = _numbers("The month at which each utility was measured.")
    eq5d: tuple[str, ...] = _columns(
        "The five EQ-5D answers' columns, with {} for each of the utility months; or five for each."
    )
    value_set: str | None = _text("A value set such as uk-3l, or a file of states and values.")
    value_column: str | None = _text("The column of that file that holds the values.")
    eq5d_age: str | None = _column("Column of the patient's age, if the values differ by age.")
    eq5d_sex: str | None = _column("Column of the patient's sex, if the values differ by sex.")
    eq5d_female: str | None = _text("The value in that column that means female.")
    eq5d_codes: tuple[str, ...] = _pairs("What an EQ-5D answer means, such as 9=missing or 0=1.")
    effect_parts: tuple[str, ...] = _columns("Columns of periods that add up to the effect.")
    effect_months: tuple[float, ...] = _numbers("The month in which each of those periods ends.")
    death_month: str | None = _column("Column of the month of death; empty if alive at the end.")
    nobody_died: bool = _switch("No patient died, so a missed last visit needs no warning.")
    censored_month: str | None = _column(
        "Column of the month at which a living patient's follow-up ended early; else empty."
    )
    follow_up: str | None = _column("In place of both months: column of the time under follow-up.")
    died: str | None = _column("With that time: column of whether it ended in death, as 1 or 0.")
    follow_up_unit: TimeUnit = _option(
        "choice", "months", "The unit of that time.", choices=get_args(TimeUnit)
    )
    not_censored: bool = _switch("Cost and effect cover the whole horizon for every patient.")
    discount_cost: float = _option(
        "number", 0.0, "Yearly discount rate for costs, in per cent.", between=(0, 100)
    )
    discount_effect: float = _option(
        "number", 0.0, "Yearly discount rate for QALYs, in per cent.", between=(0, 100)
    )
    lower_is_better: bool = _switch("A lower effect is better, so the gain is its reduction.")
    higher_is_better: bool = _switch("A higher effect is better, whatever its name suggests.")
    good_outcome: str | None = _text(
        "Of an effect with two values, such as yes and no: the good one."
    )
    missing_codes: tuple[float | str, ...] = _option(
        "codes", (), "Numbers or words that stand for a missing value."
    )
    real_values: tuple[float, ...] = _numbers("Numbers that look like such codes but are real.")

    method: Method = _option("choice", "mlm", "The estimator.")
    estimand: Estimand = _option(
        "choice",
        "patient",
        "Whose average: every patient counts alike, or every cluster.",
        choices=get_args(Estimand),
    )
    variances: Variances = _option(
        "choice",
        "shared",
        "mlm, sur, gee, glm-gamma: whether each arm has its own variances and ICCs.",
        choices=get_args(Variances),
    )
    fit: FittingMethod | None = _option(
        "choice",
        None,
        "How a multilevel model is fitted. Default: reml, or ml for models fitted by arm.",
        choices=get_args(FittingMethod),
    )
    robust: Robust = _option(
        "choice",
        "cr2",
        "Standard errors of sur, gee and glm-gamma.",
        choices=get_args(Robust),
    )
    interval: Interval = _option(
        "choice", "small-sample", "How intervals are formed.", choices=get_args(Interval)
    )
    no_shrinkage: bool = _switch("tsb: resample clusters and then their own patients.")
    thesis_errors: bool = _switch("tsb: average SUR's naive errors, as Gomes's thesis does.")
    replicates: int = _option("count", 2000, "Bootstrap replicates.", between=(100, 200_000))
    drop_zero_costs: bool = _switch("mlm-gamma, mlm-lognormal: leave out patients with no cost.")

    adjust: tuple[str, ...] = _columns("Covariates of both endpoints; cluster_size is allowed.")
    adjust_cost: tuple[str, ...] = _columns("Covariates of cost only.")
    adjust_effect: tuple[str, ...] = _columns("Covariates of effect only.")
    interact: tuple[str, ...] = _columns("Adjusted columns that also interact with arm.")
    categorical: tuple[str, ...] = _columns("Columns whose numbers are codes for categories.")
    subgroup: str | None = _column("A categorical column by which to give increments.")
    baseline: tuple[str, ...] = _columns("Columns to check for balance. Default: all others.")

    missing: Missing = _option("choice", "multilevel-pmm", "How missing values are handled.")
    auxiliary: tuple[str, ...] = _columns("Columns for the imputation model only.")
    cost_scale: CostScale = _option(
        "choice", "raw", "The scale on which costs are imputed.", choices=get_args(CostScale)
    )
    departure: Departure = _option(
        "choice",
        "at-random",
        "What happens to a treated patient's utilities after their last observed visit.",
        choices=get_args(Departure),
    )
    costs_depart: bool = _switch("That departure applies to the parts of cost too.")
    utility_scales: tuple[float, ...] = _numbers(
        "Factors for the imputed utilities of the control and of the treatment arm."
    )
    imputations: int = _option("count", 50, "Number of imputations.", between=(2, 2000))
    seed: int = _option("count", 1, "Seed of the random numbers.", between=(0, 2**63 - 1))

    wtp: float = _option(
        "number", 20000.0, "Willingness to pay for one unit of effect.", between=(0, 1e12)
    )
    population: float = _option(
        "number", 0.0, "Patients a year whom the decision affects, for the EVPI.", between=(0, 1e10)
    )
    population_years: int = _option(
        "count", 10, "For how many years it affects them.", between=(1, 200)
    )
    population_discount: float = _option(
        "number", 0.0, "Yearly discount rate for those years, in per cent.", between=(0, 100)
    )
    currency: str | None = _text("Currency sign or code, for display.")
    effect_name: str | None = _text("What one unit of effect is called, for display.")

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            value = option.default if value is None else _normalised(option, value)
            object.__setattr__(self, option.name, value)

    @classmethod
    def from_dict(cls, options: Mapping[str, Any]) -> Self:
        known = [option.name for option in fields(cls)]
        for name in options:
            if name not in known:
                near = difflib.get_close_matches(name, known, 1)
                hint = f" Did you mean “{near[0]}”?" if near else ""
                raise AnalysisError(f"There is no option “{name}”.{hint}")
        return cls(**options)

    def roles(self) -> list[tuple[str, str]]:
        """Each column that the specification names, with its option. Single columns come first."""
        options = fields(self)
        single = [(getattr(self, o.name), o.name) for o in options if "is_column" in o.metadata]
        lists = [o.name for o in options if o.metadata["kind"] == "columns"]
        several = [(name, option) for option in lists for name in getattr(self, option)]
        return [(name, option) for name, option in (*single, *several) if name]

    def to_dict(self) -> Json:
        """All the options, defaults too, so that a saved analysis outlives a change of default."""
        return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}


def changed_options(spec: Specification) -> dict[str, Any]:
    """The options that differ from their defaults."""
    defaults = Specification().to_dict()
    return {name: value for name, value in spec.to_dict().items() if value != defaults[name]}


def _normalised(option: Field[Any], value: Any) -> Any:
    kind, name = option.metadata["kind"], option.name
    if kind == "switch":
        if value not in (True, False):
            raise AnalysisError(f"“{name}” must be true or false, not “{value}”.", name)
        return bool(value)
    if kind in ("columns", "words"):
        return tuple(_items(value))
    if kind == "pairs":
        return _conditions(value)
    if kind == "prices":
        return unit_costs_from(value)
    if kind == "numbers":
        return tuple(_number(name, item) for item in _items(value))
    if kind == "codes":
        return tuple(_code(name, item) for item in _items(value))
    if kind in ("number", "count"):
        return _bounded(option, value)
    text = str(value).strip()
    if kind == "text":
        return text or None
    choices = option.metadata.get("choices")
    if choices and text.lower() not in choices:
        raise AnalysisError(f"“{name}” must be one of {listed(choices)}, not “{text}”.", name)
    return text.lower()


def _items(value: Any) -> list[str]:
    if isinstance(value, str):
        value = value.split(",")
    elif not isinstance(value, Iterable):
        value = [value]
    return [text for item in value if (text := str(item).strip())]


def _conditions(value: Any) -> tuple[str, ...]:
    """Texts such as “sex=female”, from a mapping, a list, or one text with semicolons."""
    if isinstance(value, Mapping):
        each = {name: v if isinstance(v, list | tuple) else [v] for name, v in value.items()}
        value = [f"{name}={item}" for name, items in each.items() for item in items]
    return tuple(_items(value.split(";") if isinstance(value, str) else value))


def _number(name: str, value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise AnalysisError(f"“{name}” needs a number, not “{value}”.", name)
    return number


def _code(name: str, text: str) -> float | str:
    try:
        return _number(name, text)
    except AnalysisError:
        return text


def _bounded(option: Field[Any], value: Any) -> float:
    number = _number(option.name, value)
    low, high = option.metadata["between"]
    whole = option.metadata["kind"] == "count"
    if not low <= number <= high or (whole and not number.is_integer()):
        kind = "whole number" if whole else "number"
        raise AnalysisError(
            f"“{option.name}” must be a {kind} from {low:,} to {int(high):,}, not {value}.",
            option.name,
        )
    if whole:
        return int(value) if isinstance(value, numbers.Integral) else int(number)
    return number
