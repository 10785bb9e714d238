"""Costs from resource use and a table of unit costs."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from analysis._common import PROBABLY_WRONG, AnalysisError, quoted
from analysis._data.columns import find_column, fold, read_numbers
from analysis._data.derived.base import Derived, LoadTable
from analysis._data.specification import Specification
from analysis._data.unit_costs import entries_for
from analysis._data.visits import is_at_baseline, stem_of

BASELINE_COST = "baseline_cost"


def _is_counted(category: str, spec: Specification) -> bool:
    return not spec.cost_categories or fold(category) in map(fold, spec.cost_categories)


def _require_categories(spec: Specification) -> None:
    entries = entries_for(spec.cost_parts, spec.unit_cost_table)
    known = list(dict.fromkeys(e.category for e in spec.unit_cost_table if e.category))
    if unknown := [name for name in spec.cost_categories if fold(name) not in map(fold, known)]:
        there = f"There are {quoted(known)}." if known else "Give categories with the unit costs."
        raise AnalysisError(
            f"No cost is in the category “{unknown[0]}”. {there}", "cost_categories"
        )
    if spec.cost_categories and (
        loose := [
            p for p, e in zip(spec.cost_parts, entries, strict=True) if not (e and e.category)
        ]
    ):
        raise AnalysisError(
            f"To count only some categories, {quoted(loose)} must have a category too.",
            "unit_cost_table",
        )


def baseline_prices(columns: Iterable[str], spec: Specification) -> dict[str, float]:
    """The columns that hold the cost's items from before randomisation, with their prices."""
    stems = [fold(stem_of(part)) for part in spec.cost_parts]
    prices = dict(zip(stems, spec.unit_costs or [1.0] * len(stems), strict=False))
    before = [name for name in columns if is_at_baseline(name) and name not in spec.cost_parts]
    return {name: prices[stem] for name in before if (stem := fold(stem_of(name))) in prices}


def _with_baseline_cost(derived: Derived) -> Derived:
    """Adds the baseline cost, if it is asked for and the file has no column of that name."""
    frame, spec = derived.frame, derived.spec
    is_named = any(fold(name) == BASELINE_COST for name, _ in spec.roles())
    if not is_named or BASELINE_COST in map(fold, frame):
        return derived
    terms = [
        price * read_numbers(frame[name], spec, "adjust").values
        for name, price in baseline_prices(map(str, frame.columns), spec).items()
        if price and frame[name].notna().any()
    ]
    return derived.with_columns({BASELINE_COST: np.sum(terms, 0)}) if terms else derived


def apply_prices(derived: Derived, load: LoadTable) -> Derived:
    frame, spec = derived.frame, derived.spec
    if not spec.unit_cost_table:
        _require_categories(spec)
        return _with_baseline_cost(derived)
    if spec.unit_costs:
        raise AnalysisError("Give the unit costs as a list or as a table, not both.", "unit_costs")
    if not spec.cost_parts:
        raise AnalysisError("Say which columns of resource use the unit costs price.", "cost_parts")
    _require_categories(spec)
    parts = [str(find_column(frame, part, "cost_parts")) for part in spec.cost_parts]
    entries = entries_for(parts, spec.unit_cost_table)
    prices = [e.unit_cost * _is_counted(e.category, spec) if e else 1.0 for e in entries]
    notes = []
    if unpriced := [part for part, entry in zip(parts, entries, strict=True) if entry is None]:
        notes.append(f"With no unit cost in the table, {quoted(unpriced)} counted as money.")
    if early := [part for part in parts if is_at_baseline(part)]:
        notes.append(
            f"{PROBABLY_WRONG} The cost includes {quoted(early)}, which by name is from before "
            "randomisation. Leave it out of the cost, and adjust for it."
        )
    rest = [str(c) for c in frame.columns if str(c) not in parts and not is_at_baseline(str(c))]
    if left := [c for c, e in zip(rest, entries_for(rest, spec.unit_cost_table), strict=True) if e]:
        notes.append(f"The table prices {quoted(left)}, which the cost does not include.")
    priced = replace(derived, spec=replace(spec, unit_costs=tuple(prices)))
    return _with_baseline_cost(priced).noting(*notes)
