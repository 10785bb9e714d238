"""A table of unit costs, and which of a trial's columns each of its items prices."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analysis._common import AnalysisError, quoted
from analysis._data.visits import stem_of

MOST_ITEMS = 5000
_OPTION = "unit_cost_table"
_HEADINGS = {
    "item": r"items?|resources?( (use )?item)?|services?|variable|column|name",
    "unit_cost": r"(unit ?costs?|(unit )?prices?|costs?( per unit)?)"
    r"( \(.*\)| [£$€]| [a-z]{3}| \d{4})?",
    "category": r"categor(y|ies)|cost category|group|sector|type",
    "price_year": r"price year",
}


@dataclass(frozen=True)
class UnitCost:
    item: str
    unit_cost: float
    category: str = ""

    def __str__(self) -> str:
        return f"{self.item}={self.unit_cost:.15g}" + (f":{self.category}" if self.category else "")


def _key(text: object) -> str:
    return " ".join(re.split(r"[\s_.]+", str(text).strip().casefold()))


def _entry(item: Any, unit_cost: Any = None, category: Any = "") -> UnitCost:
    name = "" if pd.isna(item) else str(item).strip()
    try:
        price = float(unit_cost.strip("£$€ ") if isinstance(unit_cost, str) else unit_cost)
    except (TypeError, ValueError):
        price = math.nan
    if not name:
        raise AnalysisError(f"The unit cost {unit_cost} has no item.", _OPTION)
    if not 0 <= price < 1e15:
        given = "" if pd.isna(unit_cost) else f", not “{unit_cost}”"
        raise AnalysisError(f"The unit cost of “{name}” must be a number from 0{given}.", _OPTION)
    return UnitCost(name, price, "" if pd.isna(category) else " ".join(str(category).split()))


def is_typed_out(text: str) -> bool:
    """Whether the text holds the prices themselves, and not the name of a sheet."""
    return not text or ("=" in text and not os.path.isfile(text))


def unit_costs_from(value: Any) -> tuple[UnitCost, ...]:
    """Reads unit costs from text such as “gp=48:Primary care; nights=610”, a mapping or rows."""
    if isinstance(value, Mapping):
        value = list(value.items())
    elif isinstance(value, str):
        pairs = (entry.partition("=") for entry in value.split(";") if entry.strip())
        value = [(item, *rest.split(":", 1)) for item, _, rest in pairs]
    try:
        rows = [vars(row) if isinstance(row, UnitCost) else row for row in value]
        found = [_entry(**row) if isinstance(row, Mapping) else _entry(*row) for row in rows]
    except TypeError as error:
        raise AnalysisError("Each unit cost needs an item and a price.", _OPTION) from error
    if len(found) > MOST_ITEMS:
        raise AnalysisError(f"A table of unit costs may have up to {MOST_ITEMS:,} items.", _OPTION)
    by_item: dict[str, UnitCost] = {}
    categories: dict[str, str] = {}
    for entry in found:
        category = categories.setdefault(_key(entry.category), entry.category)
        first = by_item.setdefault(
            _key(entry.item), UnitCost(entry.item, entry.unit_cost, category)
        )
        if (first.unit_cost, first.category) != (entry.unit_cost, category):
            raise AnalysisError(
                f"“{entry.item}” has two different entries among the unit costs.", _OPTION
            )
    return tuple(by_item.values())


def price_columns(table: pd.DataFrame) -> dict[str, Any]:
    """The sheet's column for each of `item`, `unit_cost`, `category` and `price_year` it has."""
    found = {}
    for role, pattern in _HEADINGS.items():
        fitting = [column for column in table.columns if re.fullmatch(pattern, _key(column))]
        fitting = [column for column in fitting if _key(column) == _key(role)] or fitting
        if len(fitting) > 1 or (not fitting and role in ("item", "unit_cost")):
            raise AnalysisError(
                f"The table of unit costs needs one column called “{role}”. It has "
                f"{quoted(table.columns)}.",
                _OPTION,
            )
        if fitting:
            found[role] = fitting[0]
    return found


def unit_costs_in(table: pd.DataFrame) -> tuple[tuple[UnitCost, ...], str | None]:
    """A sheet's unit costs, and their price year if it gives one."""
    columns = price_columns(table)
    if re.search(r"(?<!\d)000|thousand|million|[£$€] ?[km]\b", str(columns["unit_cost"]), re.I):
        raise AnalysisError(
            f"“{columns['unit_cost']}” is in thousands or millions. Give each unit cost in full.",
            _OPTION,
        )
    # A heading or a footnote fills one cell. An item that has lost its price is asked about later.
    table = table[table[columns["unit_cost"]].notna() | (table.notna().sum(axis=1) > 1)]
    years = table[columns.pop("price_year")].dropna() if "price_year" in columns else []
    distinct = list(dict.fromkeys(str(year).strip().removesuffix(".0") for year in years))
    if len(distinct) > 1:
        raise AnalysisError(
            f"The unit costs are in the prices of {quoted(distinct)}. Bring them to one year.",
            _OPTION,
        )
    if not len(table):
        raise AnalysisError("The table of unit costs has no rows.", _OPTION)
    rows = table[list(columns.values())].itertuples(index=False, name=None)
    return unit_costs_from(list(rows)), next(iter(distinct), None)


def entries_for(columns: Iterable[str], table: Sequence[UnitCost]) -> list[UnitCost | None]:
    """The entry of each column's own name, or else of its name without the visit."""
    by_item = {_key(entry.item): entry for entry in table}
    return [by_item.get(_key(name)) or by_item.get(_key(stem_of(name))) for name in columns]
