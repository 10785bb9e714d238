"""Reading a sheet of published figures, whose cells may hold intervals and percentages."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from appraise._errors import InputError
from appraise._readers.cells import COMMA, POINT, read_column
from appraise._readers.grid import Grid, Percentage, read_grid
from appraise._readers.interpreting import interpret
from appraise._readers.table import DataTable

_MOST_MEGABYTES, _MOST_ROWS = 20, 2000
_NUMBER = re.compile(r"[£$]?\d(?:[\d.,]*\d)?")
_FIGURES = re.compile(
    r"(cost|effect|inb|icer|ratio|icc|events|n)(_(?!unit|scale|fixed)\w+)?|(odds|risk)_ratio|clusters"
    r"|patients|size_variation|(period_)?correlation|factor|wtp|probability|per|periods|price_year"
)


def _with_points(text: str, read: list[Any]) -> str:
    """The text with its numbers written anew, in order. A run of digits that is no number stays."""
    numbers = iter(read)

    def written(match: re.Match[str]) -> str:
        if not isinstance(number := next(numbers), float) or match[0].isdigit():
            return match[0]
        return match[0][:1] * (match[0][0] in "£$") + np.format_float_positional(number, trim="-")

    return _NUMBER.sub(written, text)


def _with_its_sign(cell: object, number: object) -> object:
    """A sum keeps its currency's sign, so that this can be checked against the study's."""
    sign = re.search(r"[A-Z]{0,2}[£$€¥₹]|[A-Z]{3}", cell) if isinstance(cell, str) else None
    if not (sign and isinstance(number, float)) or np.isnan(number):
        return number
    return f"{sign[0]}{np.format_float_positional(number, trim='-')}"


def _is_compound(cell: object) -> bool:
    """Whether it has digits, but is not just a number."""
    if not isinstance(cell, str) or isinstance(cell, Percentage) or not _NUMBER.search(cell):
        return False
    return isinstance(read_column(np.array([cell], dtype=object)).values(POINT)[0], str)


def _pieces(grid: Grid, name: str) -> list[tuple[int, object]]:
    """Each number in the column, with the place of its row. A cell may hold several."""
    return [
        (place, piece)
        for place, cell in enumerate(grid.columns[grid.header.index(name)].tolist())
        for piece in (_NUMBER.findall(cell) if _is_compound(cell) else [cell])
    ]


def figures_in_sheet(
    grid: Grid, names: Collection[str], decimal: str | None, counts: Collection[str] = ()
) -> DataTable:
    """The named columns as numbers, or as text in which every number has a decimal point.

    Their decimal mark is told as a trial file's is, from all the numbers in them. In a column of
    `counts`, and after £ or $, 1,234 needs no telling.
    """
    pieces = {name: _pieces(grid, name) for name in names}
    rows = max(map(len, pieces.values()), default=len(grid.numbers))
    columns = {}
    for name, listed in pieces.items():
        cells = [_without_thousands(piece, name in counts) for _, piece in listed]
        columns[name] = np.array(cells + [""] * (rows - len(cells)), dtype=object)
    for name, whole in zip(grid.header, grid.columns, strict=True):
        if name not in names and read_column(whole).under[POINT].dtype != object:
            # Another column of plain numbers can tell the decimal mark too.
            columns[name] = np.array(whole.tolist() + [""] * (rows - len(whole)), dtype=object)
    read = DataTable(grid.name, pd.DataFrame(index=range(rows)))
    interpret(
        read,
        columns,
        {".": POINT, ",": COMMA}.get(decimal or "", decimal),
        grid.delimiter,
        one_scale=False,
    )
    table = DataTable(
        grid.name,
        pd.DataFrame(index=grid.numbers),
        column_notes={n: note for n, note in read.column_notes.items() if n in names},
    )
    for name, listed in pieces.items():
        by_row: list[list[Any]] = [[] for _ in grid.numbers]
        for (place, _), value in zip(listed, read.frame[name].tolist(), strict=False):
            by_row[place].append(value)
        cells = grid.columns[grid.header.index(name)].tolist()
        values = [
            _with_points(cell, numbers) if _is_compound(cell) else _with_its_sign(cell, numbers[0])
            for cell, numbers in zip(cells, by_row, strict=True)
        ]
        table.frame[name] = pd.Series(values, grid.numbers, dtype=object).infer_objects()
    for name, (question, option) in read.doubts.items():
        if name not in names:
            continue
        if row := re.match(r"Row (\d+)", question):
            question = f"Row {grid.numbers[pieces[name][int(row[1])][0]]}{question[row.end() :]}"
        table.doubts[name] = question, option
    return table


def _without_thousands(piece: object, is_count: bool) -> object:
    pattern = r"[1-9]\d{0,2}([.,]\d{3})+" if is_count else r"[-−]?[£$][-−]?[1-9]\d{0,2}(,\d{3})+"
    is_plain = isinstance(piece, str) and re.fullmatch(pattern, piece)
    return re.sub("[.,]", "", str(piece)) if is_plain else piece


def require_no_doubts(table: DataTable) -> None:
    """Raises an error if a number in the sheet can be read in two ways.

    Several currencies in a column are no fault, since each row keeps its own sign.
    """
    for question, option in table.doubts.values():
        if option == "decimal":
            raise InputError(question, option)


def read_results(
    path: Path, sheet: str | None = None, decimal: str | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """Words among numbers stay as they are. The synthesis knows “NR”, and refuses the rest."""
    grid = read_grid(path, _MOST_MEGABYTES, _MOST_ROWS, sheet=sheet, as_shown=True)
    plain = {name: re.sub(r"\W+", "_", name.strip().lower()) for name in grid.header}
    counts = [name for name in plain if re.fullmatch(r"patients|per|n_\w+|events_\w+", plain[name])]
    figures = [name for name in plain if _FIGURES.fullmatch(plain[name])]
    table = figures_in_sheet(grid, figures, decimal, counts)
    require_no_doubts(table)
    rows = [row for _, row in grid.text_rows()]
    for name in (name for name in plain if name not in figures):
        table.frame[name] = [row[name] or None for row in rows]
    return table.frame[grid.header], [*grid.notes, *table.column_notes.values()]
