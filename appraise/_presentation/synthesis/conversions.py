"""Each cost as it was published, beside its conversion."""

from analysis._door import Finding, Synthesis
from appraise._presentation.blocks import Block, Cell, ReportTable, Rows
from appraise._presentation.synthesis.common import (
    country_of,
    exactly,
    name_cell,
    papers_units,
    units_in,
    whose_prices,
)
from appraise._presentation.synthesis.readers_words import for_readers
from appraise._presentation.units import NOT_AVAILABLE


def _money(finding: Finding) -> tuple[str, float] | None:
    """The cost, or else whatever sum the paper gave."""
    sums = {
        "": finding.cost.estimate,
        "ICER": finding.icer,
        "net benefit": finding.net_benefit.given,
    }
    return next(((kind, value) for kind, value in sums.items() if value is not None), None)


def conversion_blocks(found: Synthesis, source: str) -> list[Block]:
    rows: Rows = []
    for entry in found.entries:
        finding = entry.finding
        if not (entry.published and (money := _money(finding))):
            continue
        kind, value = money
        original = Cell(exactly(value, papers_units(finding).prefix), [kind] if kind else [])
        cells: list[Cell | str] = [NOT_AVAILABLE, NOT_AVAILABLE]
        if entry.factor:
            scale = min(finding.cost.error()[0] or 0, abs(value) / 10) * entry.factor
            cells = [
                Cell(f"{entry.factor:.5g}", ["typed"] if finding.factor else []),
                units_in(found).money(value * entry.factor, scale),
            ]
        name = name_cell(entry, [] if entry.factor else list(map(for_readers, entry.lacks[:1])))
        year = Cell(
            str(finding.price_year or NOT_AVAILABLE), ["assumed"] * finding.is_price_year_assumed
        )
        rows.append([name, country_of(finding) or NOT_AVAILABLE, year, original, *cells])
    header = ["Result", "Country", "Price year", "As published", "Factor", "Converted"]
    note = (
        f"{'Converted to' if found.assumed.country else 'All are taken to be in'} "
        f"{whose_prices(found)}."
    )
    if uses_table(found):
        note += f" Prices: {source}."
    return (
        [ReportTable("Incremental costs", header, rows, 2, (32, 18, 10, 15, 11, 14), note)]
        if rows
        else []
    )


def uses_table(found: Synthesis) -> bool:
    return any(e.factor not in (None, 1) and e.finding.factor is None for e in found.entries)
