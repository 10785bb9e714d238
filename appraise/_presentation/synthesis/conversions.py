"""Each cost as it was published, beside its conversion."""

from analysis._door import Synthesis, sign_of
from appraise._presentation.blocks import Block, Cell, Rows, Table
from appraise._presentation.synthesis.common import name_cell, units_in, whose_prices
from appraise._presentation.units import NOT_AVAILABLE, Units


def conversion_blocks(found: Synthesis, source: str) -> list[Block]:
    rows: Rows = []
    for entry in found.entries:
        own = entry.finding
        if (cost := own.cost.estimate) is None:
            continue
        prefix = Units(sign_of(own.currency)).prefix
        original = f"{'−' if cost < 0 else ''}{prefix}{abs(cost):,.10g}"
        cells: list[Cell | str] = [NOT_AVAILABLE, NOT_AVAILABLE]
        if entry.factor:
            error = (own.cost.error()[0] or 0) * entry.factor
            cells = [
                Cell(f"{entry.factor:.5g}", ["typed"] if own.factor else []),
                units_in(found).money(
                    cost * entry.factor, min(error, abs(cost) * entry.factor / 10)
                ),
            ]
        why = [] if entry.factor else entry.lacks[:1]
        year = str(own.price_year or NOT_AVAILABLE)
        rows.append([name_cell(entry, why), own.country or NOT_AVAILABLE, year, original, *cells])
    header = ["Result", "Country", "Price year", "As published", "Factor", "Converted"]
    note = f"Converted to {whose_prices(found)}."
    if uses_table(found):
        note += f" Prices: {source}."
    return (
        [Table("Incremental costs", header, rows, 2, (32, 18, 10, 15, 11, 14), note)]
        if rows
        else []
    )


def uses_table(found: Synthesis) -> bool:
    return any(e.factor not in (None, 1) and e.finding.factor is None for e in found.entries)
