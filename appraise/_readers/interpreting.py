"""From a file's cells to numbers and labels, noting what is in doubt."""

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis._door import label_of
from appraise._readers.cells import COMMA, POINT, Reading, lone_thousands, read_column
from appraise._readers.grid import cell_text
from appraise._readers.table import DataTable
from appraise._text import series

_MOST_LABELS = 20_000
_NUMERAL = re.compile(r"[0-9]+(\.[0-9]*)?([eE][0-9]{1,3})?")


def interpret(
    table: DataTable,
    columns: dict[str, NDArray[Any]],
    decimal: str | None,
    delimiter: str | None,
    one_scale: bool = True,
) -> None:
    """Turns the columns' text into numbers. With `one_scale`, a 1.234 among far larger ones is
    doubted.
    """
    index = table.frame.index
    readings: dict[str, Reading] = {}
    for name in list(columns):
        cells = columns.pop(name)
        readings[name] = reading = read_column(cells)
        if _merges_labels(cells, reading.values(POINT)):
            table.spellings[name] = pd.Series(list(map(cell_text, cells)), index, dtype=object)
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
        if one_scale:
            values[name] = _with_thousands(table, name, values[name], decimal)
    kept = {str(name): table.frame[name].array for name in table.frame}
    table.frame = pd.DataFrame(kept | values, index=index)


def _is_numeric(reading: Reading) -> bool:
    """A column of notes that happens to hold “1,5” says nothing of the file's numbers."""
    distinct = reading.under[POINT]
    return distinct.dtype != object or 2 * sum(
        isinstance(value, float) for value in distinct
    ) > len(distinct)


def _with_thousands(
    table: DataTable, name: str, values: NDArray[Any], decimal: str | None
) -> NDArray[Any]:
    if decimal == POINT or name in table.doubts or not (lone := lone_thousands(values)).any():
        return values
    if decimal == COMMA:
        values[lone] = (values[lone].astype(float) * 1000).round()
    else:
        number = values[lone][0]
        table.doubts[name] = (
            f"Row {table.frame.index[int(lone.argmax())]} of column “{name}” holds {number:.3f} "
            f"among far larger whole numbers, so it could be {1000 * number:.0f}. Say whether the "
            "decimal mark is a point or a comma.",
            "decimal",
        )
    return values


def _merges_labels(cells: NDArray[Any], values: NDArray[Any]) -> bool:
    """Whether cells that would be different labels, such as 1.1 and 1.10, are one number."""
    distinct = pd.unique(cells) if cells.dtype == object else None
    if len(pd.unique(values) if distinct is None else distinct) > _MOST_LABELS:
        return False
    texts = map(cell_text, np.unique_values(cells) if distinct is None else distinct)
    spellings = {str(label_of(t)).upper() for t in texts if _NUMERAL.fullmatch(t)}
    return len(spellings) > len(set(map(float, spellings)))


def _convention(
    table: DataTable,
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
