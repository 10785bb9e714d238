"""Reading a sheet of published results, with a row for each."""

from pathlib import Path

import pandas as pd

from appraise._errors import InputError
from appraise._readers.grid import read_grid
from appraise._readers.interpreting import interpret
from appraise._readers.table import Table

_MOST_MEGABYTES, _MOST_ROWS = 20, 2000


def read_results(
    path: Path, sheet: str | None = None, decimal: str | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """Words among numbers stay as they are. The synthesis knows “NR”, and refuses the rest."""
    grid = read_grid(path, _MOST_MEGABYTES, _MOST_ROWS, sheet=sheet)
    table = Table(grid.name, pd.DataFrame(index=grid.numbers))
    columns = dict(zip(grid.header, grid.columns, strict=True))
    interpret(table, columns, decimal, grid.delimiter, one_scale=False)
    names_currencies = "currency" in map(str.casefold, grid.header)
    for question, option in table.doubts.values():
        if option == "decimal" or not names_currencies:
            raise InputError(question, option)
    for name, spelt in table.spellings.items():
        if name.casefold() in ("study", "trial"):
            table.frame[name] = spelt
    return table.frame, [*grid.notes, *table.column_notes.values()]
