"""The parts of a cost, gathered into the items and categories of a paper's table."""

from dataclasses import dataclass

from analysis._data.columns import fold
from analysis._data.endpoints import Endpoint
from analysis._data.specification import Specification
from analysis._data.unit_costs import entries_for
from analysis._data.visits import stem_of


@dataclass(frozen=True)
class CostItem:
    name: str
    category: str | None
    unit_cost: float | None
    """None if its columns hold money."""
    places: tuple[int, ...]
    """Of its columns, among the cost's parts."""


def items_of(cost: Endpoint, spec: Specification) -> list[CostItem]:
    """An item's visits make one row, unless that would leave the table only one."""
    if not spec.cost_parts:
        return []
    entries = entries_for(cost.parts, spec.unit_cost_table)
    prices = spec.unit_costs or (1.0,) * len(cost.parts)
    counted = set(map(fold, spec.cost_categories))
    stems = [stem_of(part) for part in cost.parts]
    places: dict[tuple[str, str | None, float | None], list[int]] = {}
    for place, (part, stem, entry) in enumerate(zip(cost.parts, stems, entries, strict=True)):
        category = (entry and entry.category) or None
        if counted and fold(category) not in counted:
            continue
        alike = [price for price, other in zip(prices, stems, strict=True) if other == stem]
        name = stem if len(alike) > 1 and len(set(alike)) == 1 else part
        if len(alike) == len(stems):
            name = part
        elif entry:
            name = entry.item
        price = None if prices[place] == 1 else prices[place]
        places.setdefault((name, category, price), []).append(place)
    return [CostItem(*key, tuple(found)) for key, found in places.items()]
