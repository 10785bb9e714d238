"""Reading a sheet of unit costs, or a table of values of EQ-5D states."""

from dataclasses import dataclass
from pathlib import Path

from analysis._door import UnitCost, price_columns, unit_costs_in
from appraise._errors import InputError
from appraise._files import require_file
from appraise._readers.table import KEEP, DataTable, ReadOptions
from appraise._readers.trial_file import read_trial_file

_MOST_MEGABYTES = 100


@dataclass(frozen=True)
class PriceList:
    entries: tuple[UnitCost, ...]
    year: str | None
    currency: str | None


def read_side_table(path: Path, sheet: str | None, decimal: str | None) -> DataTable:
    require_file(path, _MOST_MEGABYTES)
    return read_trial_file(path, ReadOptions(sheet=sheet, decimal=decimal, summary_rows=KEEP))


def read_price_list(path: Path, sheet: str | None = None, decimal: str | None = None) -> PriceList:
    table = read_side_table(path, sheet, decimal)
    columns = price_columns(table.frame)
    if doubt := table.doubts.get(columns["unit_cost"]):
        raise InputError(f"In “{table.name}”: {doubt[0]}", doubt[1])
    entries, year = unit_costs_in(table.frame)
    return PriceList(entries, year, table.currencies.get(columns["unit_cost"]))
