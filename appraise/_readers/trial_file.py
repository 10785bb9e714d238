"""Reading a trial's patient-level data from any file, recognised by its content."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis._door import label_of
from appraise._errors import InputError
from appraise._files import read_bytes
from appraise._readers.cells import COMMA, POINT, Reading, read_column
from appraise._readers.compressed import unpacked
from appraise._readers.grid import Grid, grid_of
from appraise._readers.statistical import program_of, read_statistical
from appraise._readers.table import ReadOptions, Table
from appraise._readers.visits import widen
from appraise._text import series

MOST_MEGABYTES = 600
MOST_ROWS = 2_000_000
_MOST_LABELS = 20_000


def read_trial_file(path: Path, options: ReadOptions) -> Table:
    if options.decimal not in (None, POINT, COMMA):
        raise InputError(f"The decimal mark must be “{POINT}” or “{COMMA}”.", "decimal")
    content = read_bytes(path, MOST_MEGABYTES)
    digest = hashlib.sha256(content).hexdigest()
    content = unpacked(content, path.name, MOST_MEGABYTES)
    if program := program_of(content):
        table = read_statistical(content, path.name, program, options.sheet, MOST_ROWS)
        frame = table.frame
        text = {
            n: frame[n].to_numpy(dtype=object, na_value="") for n in frame if _is_text(frame[n])
        }
        _interpret(table, {str(name): cells for name, cells in text.items()}, options.decimal, None)
    else:
        choices = {name: getattr(options, name) for name in ("sheet", "encoding", "header_row")}
        grid = grid_of(content, path.name, MOST_ROWS, **choices)
        del content
        table = _from_grid(grid, options.decimal)
    table.sha256 = digest
    if options.visit:
        widen(table, options.patient, options.visit)
    return table


def _is_text(column: "pd.Series[Any]") -> bool:
    return not (
        pd.api.types.is_numeric_dtype(column) or isinstance(column.dtype, pd.CategoricalDtype)
    )


def _from_grid(grid: Grid, decimal: str | None) -> Table:
    table = Table(
        grid.name,
        pd.DataFrame(index=grid.numbers),
        list(grid.notes),
        sheets=grid.sheets,
        sheet=grid.sheet,
    )
    columns = dict(zip(grid.header, grid.columns, strict=True))
    grid.columns.clear()
    _interpret(table, columns, decimal, grid.delimiter)
    return table


def _interpret(
    table: Table, columns: dict[str, NDArray[Any]], decimal: str | None, delimiter: str | None
) -> None:
    index = table.frame.index
    readings: dict[str, Reading] = {}
    for name in list(columns):
        cells = columns.pop(name)
        readings[name] = reading = read_column(cells)
        if _merges_labels(cells, reading.values(POINT)):
            table.spellings[name] = pd.Series(cells.astype(object), index)
    in_file = {
        sign for reading in readings.values() if _is_numeric(reading) for sign in reading.evidence
    }
    values = {}
    for name, reading in readings.items():
        convention = POINT
        if reading.ambiguous:
            convention = _convention(table, name, reading, decimal, in_file, delimiter)
        if len(reading.currencies) > 1:
            mixed = series(sorted(reading.currencies))
            table.doubts[name] = (
                f"Column “{name}” mixes the currencies {mixed}. Convert them to one.",
                None,
            )
        elif reading.currencies:
            table.currencies[name] = next(iter(reading.currencies))
        values[name] = reading.values(convention)
    kept = {str(name): table.frame[name].array for name in table.frame}
    table.frame = pd.DataFrame(kept | values, index=index)


def _is_numeric(reading: Reading) -> bool:
    """A column of notes that happens to hold “1,5” says nothing of the file's numbers."""
    distinct = reading.under[POINT]
    return distinct.dtype != object or 2 * sum(
        isinstance(value, float) for value in distinct
    ) > len(distinct)


def _merges_labels(cells: NDArray[Any], values: NDArray[Any]) -> bool:
    """Whether cells that would be different labels, such as 1.1 and 1.10, are one number."""
    if cells.dtype == object or values.dtype == object or len(pd.unique(values)) > _MOST_LABELS:
        return False
    seen = ~np.isnan(values)
    spellings = {
        label_of(text)
        for text in np.unique_values(cells[seen]).tolist()
        if text.replace(".", "").isdigit()
    }
    return len(spellings) > len(pd.unique(values[seen]))


def _convention(
    table: Table,
    name: str,
    reading: Reading,
    decimal: str | None,
    in_file: set[str],
    delimiter: str | None,
) -> str:
    """The column's other numbers decide, then the file's. If neither does, the user must."""
    assert reading.ambiguous is not None
    place, text = reading.ambiguous
    if decimal:
        return decimal
    evidence = reading.evidence or in_file
    if not evidence and "," not in text and delimiter != ";":
        return POINT
    if len(evidence) == 1:
        convention = next(iter(evidence))
        if not reading.evidence and ("," in text or convention == COMMA):
            number = reading.values(convention)[place]
            table.column_notes[name] = (
                f"In column “{name}”, {text} was read as {number:.15g}, since the file's other "
                f"numbers have a decimal {convention}."
            )
        return convention
    either = " or ".join(f"{reading.values(c)[place]:.15g}" for c in (POINT, COMMA))
    table.doubts[name] = (
        f"Row {table.frame.index[place]} of column “{name}” holds {text}, which could be {either}. "
        "Say whether the decimal mark is a point or a comma.",
        "decimal",
    )
    return POINT
