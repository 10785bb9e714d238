"""What is extracted from each paper: its characteristics and its published result."""

import re
from dataclasses import dataclass
from typing import Any

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.records.papers import fact, put_fact
from appraise._text import tidy


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    choices: tuple[str, ...] = ()
    kind: type = float
    between: tuple[float, float] = (-1e14, 1e14)


CHARACTERISTICS = (
    Field(
        "journal_type",
        "Journal type",
        ("Medical", "Health economics", "Public health", "Statistics"),
        str,
    ),
    Field(
        "intervention",
        "Intervention",
        ("Health services", "Disease management", "Screening", "Prevention", "Guidelines", "Other"),
        str,
    ),
    Field("design", "Design", ("Patient-level data", "Decision model", "Aggregate"), str),
    Field("clusters_control", "Control clusters", kind=int, between=(1, 1e6)),
    Field("clusters_treatment", "Treatment clusters", kind=int, between=(1, 1e6)),
    Field("patients", "Patients", kind=int, between=(1, 1e9)),
    Field("cluster_sizes", "Cluster sizes", ("Equal", "Unequal", "Not reported"), str),
    Field("size_variation", "Variation in size (SD ÷ mean)", between=(0, 10)),
    Field("icc_effect", "ICC of outcomes", between=(-1, 1)),
    Field("icc_cost", "ICC of costs", between=(-1, 1)),
    Field("balance", "Baseline covariates", ("Balanced", "Imbalanced", "Not reported"), str),
)
PUBLISHED = (
    Field("cost", "Incremental cost"),
    Field("cost_se", "Standard error of the cost", between=(0, 1e14)),
    Field("cost_lower", "Lower limit of the cost"),
    Field("cost_upper", "Upper limit of the cost"),
    Field("effect", "Incremental effect"),
    Field("effect_se", "Standard error of the effect", between=(0, 1e14)),
    Field("effect_lower", "Lower limit of the effect"),
    Field("effect_upper", "Upper limit of the effect"),
    Field("correlation", "Correlation of the two", between=(-0.999, 0.999)),
    Field("currency", "Currency", kind=str),
    Field("wtp", "Threshold", between=(0, 1e12)),
)
FIELDS = {field.name: field for field in (*CHARACTERISTICS, *PUBLISHED)}


def typed_number(text: str, what: str, option: str | None = None, whole: bool = False) -> float:
    """A number as typed in a form. 1,234 is thousands only where it must be a whole number."""
    plain = re.sub(r"[\s£$€]", "", text).replace("−", "-")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", plain):
        if not whole and plain.count(",") == 1 and "." not in plain:
            raise InputError(
                f"“{text}” can be read two ways. Type {plain.replace(',', '')} or "
                f"{plain.replace(',', '.')}.",
                option,
            )
        plain = plain.replace(",", "")
    plain = plain.replace(",", ".")
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", plain) or (
        whole and float(plain) % 1
    ):
        raise InputError(f"{what} needs a {'whole ' if whole else ''}number, not “{text}”.", option)
    return float(plain)


def set_field(review: Review, paper: str, name: str, text: str) -> None:
    field = FIELDS[name]
    value: Any = tidy(text) or None
    if value is not None and field.kind is not str:
        value = field.kind(typed_number(value, "This", name, field.kind is int))
        low, high = field.between
        if not low <= value <= high:
            raise InputError(f"This must be from {low:,.15g} to {high:,.15g}.", name)
    said = f"Cleared “{name}”" if value is None else f"Set “{name}” to {value}"
    with review.change(said.replace("_", " "), paper) as change:
        put_fact(review, change, paper, name, value)


def extracted(review: Review, paper: str) -> dict[str, Any]:
    return {name: value for name in FIELDS if (value := fact(review, paper, name)) is not None}


def published_figures(review: Review, paper: str) -> dict[str, Any]:
    """The options of `analysis.correct`; empty if no increment has been entered."""
    values = extracted(review, paper)
    if "cost" not in values and "effect" not in values:
        return {}
    names = [field.name for field in PUBLISHED] + ["patients", "size_variation"]
    figures = {name: values[name] for name in names if name in values}
    if "clusters_control" in values and "clusters_treatment" in values:
        figures["clusters"] = values["clusters_control"] + values["clusters_treatment"]
    return figures
