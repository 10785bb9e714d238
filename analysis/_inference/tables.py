"""The tables that a paper prints beside its result: costs by item, and utilities by visit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from analysis._common import Array
from analysis._data.items import CostItem, items_of
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._description.completeness import Completeness, completeness
from analysis._inference.by_column import Columns, Summary, summarise
from analysis._json import Json, to_json
from analysis._missing.base import Completed
from analysis._models.estimate import Estimate, Quantity

NOT_ITEMISED = "Not itemised"


@dataclass(frozen=True)
class Use:
    """An arm's means. Money has no quantity."""

    quantity: float | None
    cost: float


@dataclass(frozen=True)
class CostRow:
    name: str
    category: str | None
    unit_cost: float | None
    arms: list[Use]
    difference: Quantity


@dataclass(frozen=True)
class VisitRow:
    month: float
    arms: list[Quantity]
    difference: Quantity | None
    """None for a baseline that is adjusted for."""


@dataclass(frozen=True)
class Tables:
    parts: list[CostRow] = field(default_factory=list)
    categories: list[CostRow] = field(default_factory=list)
    total_cost: CostRow | None = None
    utilities: list[VisitRow] = field(default_factory=list)
    completeness: list[Completeness] = field(default_factory=list)

    def to_dict(self) -> Json:
        return {name: rows for name, rows in to_json(self).items() if rows}


def tables_of(
    whole: Trial, completed: Completed, spec: Specification, result: Estimate
) -> Tables | None:
    """A strategy that leaves gaps has only the table of completeness."""
    trial = completed.trial
    if not (spec.cost_parts or spec.utilities or spec.effect_parts):
        return None
    tables = Tables(completeness=completeness(whole))
    if trial.incomplete.any() and not completed.fills:
        return tables
    items, columns = items_of(trial.endpoints[0], spec), dict[int, Columns]()
    if items:
        columns[0] = _cost_columns(trial, items)
    if spec.utilities and not any(
        np.isnan(completed.values(0)[part]).any() for part in trial.endpoints[1].parts
    ):
        parts = trial.endpoints[1].parts
        columns[1] = lambda values, _: np.column_stack([values[part] for part in parts])
    found = summarise(completed, spec, columns)
    if items:
        tables = _with_costs(tables, items, found[0], result.figures(spec.wtp).cost)
    return replace(tables, utilities=_visit_rows(trial, found.get(1, [])))


def _categories(items: list[CostItem]) -> list[str]:
    return list(dict.fromkeys(item.category for item in items if item.category))


def _cost_columns(trial: Trial, items: list[CostItem]) -> Columns:
    """Each item's quantity, then its cost, each category's cost, the remainder and the total."""
    cost = trial.endpoints[0]
    members = np.array([np.isin(np.arange(len(cost.parts)), item.places) for item in items]).T
    priced = members * np.array(cost.weights)[:, None]
    in_category = np.array([[item.category == c for c in _categories(items)] for item in items])
    mixing = np.hstack([members, priced, priced @ in_category, -priced.sum(1, keepdims=True)])

    def build(values: Mapping[str, Array], total: Array) -> Array:
        # Parts still lack values where a total stands in for them.
        found = np.nan_to_num(np.array([values[part] for part in cost.parts]).T) @ mixing
        found[:, -1] += total
        return np.column_stack([found, total])

    return build


def _row(name: str, cost: Summary) -> CostRow:
    return CostRow(name, None, None, [Use(None, m.estimate) for m in cost.means], cost.difference)


def _with_costs(
    tables: Tables, items: list[CostItem], found: list[Summary], headline: Quantity
) -> Tables:
    count, parts = len(items), []
    for item, quantity, cost in zip(items, found, found[count:], strict=False):
        arms = [
            Use(None if item.unit_cost is None else used.estimate, spent.estimate)
            for used, spent in zip(quantity.means, cost.means, strict=True)
        ]
        parts.append(CostRow(item.name, item.category, item.unit_cost, arms, cost.difference))
    *categories, rest, total = found[2 * count :]
    rounding = 1e-6 * (total.difference.se or 0)
    if any(abs(mean.estimate) > rounding for mean in rest.means):
        parts.append(_row(NOT_ITEMISED, rest))
    if abs(headline.estimate - total.difference.estimate) <= rounding:
        total = replace(total, difference=headline)  # One figure must not have two intervals.
    return replace(
        tables,
        parts=parts,
        categories=list(map(_row, _categories(items), categories)),
        total_cost=_row("Total", total),
    )


def _visit_rows(trial: Trial, found: list[Summary]) -> list[VisitRow]:
    effect = trial.endpoints[1]
    return [
        VisitRow(month, visit.means, None if part in trial.covariates[1] else visit.difference)
        for part, month, visit in zip(effect.parts, effect.utility_months, found, strict=False)
    ]
