"""A sheet or delimited file as a header and columns of cells, before any cell is interpreted."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from appraise._errors import InputError
from appraise._files import read_bytes
from appraise._readers.compressed import unpacked
from appraise._readers.delimited import Delimited
from appraise._readers.header import header_place, joined_names, second_row
from appraise._readers.percentages import percent_cells
from appraise._readers.web_tables import is_web_table, read_web_table
from appraise._readers.workbook import Sheet, is_workbook, read_sheet
from appraise._text import plural, series, tidy

MOST_COLUMNS = 20_000
_HEADER_WITHIN = 100
_CELLS_AT_ONCE = 500_000


@dataclass
class Grid:
    name: str
    header: list[str] = field(default_factory=list)
    columns: list[NDArray[Any]] = field(default_factory=list)
    """Stripped text; from a workbook, numbers too."""
    numbers: NDArray[Any] = field(default_factory=lambda: np.empty(0, dtype=int))
    """Each row's number in the file."""
    notes: tuple[str, ...] = ()
    delimiter: str | None = None
    guessed_encoding: str | None = None
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    overlong: list[int] = field(default_factory=list)
    """Rows with more cells than the header, if the caller chose to go on without them."""

    def text_rows(self) -> Iterator[tuple[int, dict[str, str]]]:
        for number, *cells in zip(self.numbers.tolist(), *self.columns, strict=True):
            yield number, dict(zip(self.header, map(cell_text, cells), strict=True))


class Percentage(str):
    """A workbook's number as it shows. It has a decimal point, whatever its text cells have."""

    __slots__ = ()


def cell_text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else tidy(cell)


def read_grid(path: Path, most_megabytes: int, most_rows: int, **choices: Any) -> Grid:
    content = unpacked(read_bytes(path, most_megabytes), path.name, most_megabytes)
    return grid_of(content, path.name, most_rows, **choices)


def too_many_rows(name: str, most_rows: int) -> InputError:
    return InputError(f"“{name}” has more than the limit of {most_rows:,} rows.")


def grid_of(
    content: bytes,
    name: str,
    most_rows: int,
    *,
    sheet: str | None = None,
    usual_sheet: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    lenient: bool = False,
    of_numbers: bool = False,
    as_shown: bool = False,
    of_prose: bool = False,
) -> Grid:
    """Reads a file's cells, whatever its format.

    If `lenient`, faulty rows do not stop it. A table `of_numbers` may have two header rows.

    With `as_shown`, a cell that shows as 85% is that text, and not 0.85. A table `of_prose`
    keeps its cells as Python's strings, which is quicker than packing long ones into arrays.
    """
    grid = Grid(name)
    rows: Iterator[Sequence[Any]]
    book = None
    if is_workbook(content):
        book = read_sheet(content, name, sheet, usual_sheet)
        if as_shown:
            _show_percentages(book, content)
    elif is_web_table(content):
        book = read_web_table(content, name, sheet, encoding)
    if book:
        rows, grid.sheets, grid.sheet, grid.notes = (
            iter(book.rows),
            book.names,
            book.name,
            book.notes,
        )
    else:
        # Empty rows and line breaks inside cells earn some room; the exact count comes below.
        if content.count(b"\n") > most_rows + _HEADER_WITHIN and (
            b'"' not in content or content.count(b"\n") > 20 * most_rows
        ):
            raise too_many_rows(name, most_rows)
        text = Delimited(content, name, encoding, lenient)
        grid.guessed_encoding = text.encoding if text.notes else None
        rows, grid.notes, grid.delimiter = text.rows(), text.notes, text.delimiter
    top = list(islice(rows, max(_HEADER_WITHIN, header_row or 0) + 1))
    header, place = _header(
        grid, [list(map(cell_text, row)) for row in top], header_row, of_numbers
    )
    below = [row for row in top[place + 1 :] if row]
    if book:
        _fill_merged_cells(grid, book, header, place)
    if len(header) > MOST_COLUMNS:
        raise InputError(
            f"“{name}” has {len(header):,} columns, and the limit is {MOST_COLUMNS:,}."
        )
    if _has_row_names(header, below):
        header.insert(0, "")
    is_packed = grid.delimiter is not None and not of_prose
    _read_body(grid, header, chain(top[place + 1 :], rows), place + 2, most_rows, is_packed)
    if grid.overlong and not lenient:
        raise InputError(
            f"Row {grid.overlong[0]} of “{name}” has more cells than the header. A value there may "
            f"hold “{grid.delimiter}” without quotation marks. Correct it, or save the file again "
            "from a spreadsheet."
        )
    return grid


def _show_percentages(book: Sheet, content: bytes) -> None:
    if (cells := percent_cells(content, book.name or "")) is None:
        book.notes += (
            "Its formats could not be read, so a cell that shows as 85% is taken as 0.85. Check "
            "any percentages, or save it as .xlsx.",
        )
    for row, column in cells or ():
        held = book.rows[row][column : column + 1] if row < len(book.rows) else []
        if held and isinstance(held[0], int | float):
            book.rows[row][column] = Percentage(f"{100 * held[0]:.12g}%")


def _header(
    grid: Grid, top: list[list[str]], given: int | None, of_numbers: bool
) -> tuple[list[str], int]:
    """The names, and the place of their last row."""
    first = last = header_place(top, grid.name) if given is None else given - 1
    if not 0 <= first < len(top):
        raise InputError(f"“{grid.name}” has no row {given}.", "header_row")
    header, rows = top[first], f"Row {first + 1} of “{grid.name}” was"
    if of_numbers and given is None and (other := second_row(top, first)) is not None:
        first, last = sorted((first, other))
        header = joined_names(top[first], top[last])
        rows = f"Rows {first + 1} and {last + 1} of “{grid.name}” were"
    if (above := sum(map(any, top[:first]))) or first != last:
        left_out = f", leaving out {plural(above, 'row')} above it" if above else ""
        grid.notes += (f"{rows} read as the header{left_out}.",)
    return header, last


def _fill_merged_cells(grid: Grid, book: Sheet, header: list[str], place: int) -> None:
    filled = {}
    for (top, left), (bottom, _) in book.merged:
        if place < top < bottom and top < len(book.rows) and left < len(header):
            for row in book.rows[top + 1 : bottom + 1]:
                row[left] = book.rows[top][left]
            filled[left] = f"“{header[left]}”"
    if filled:
        names = series(filled[column] for column in sorted(filled))
        grid.notes += (f"In {names}, each merged cell was given to every row that it covers.",)


def _filled(row: Sequence[Any]) -> list[str]:
    return [text for cell in row if (text := cell_text(cell))]


def _has_row_names(header: list[str], below: Sequence[Sequence[Any]]) -> bool:
    """R's write.table leaves out the header of the row names."""
    longer = [row for row in below if len(row) == len(header) + 1]
    return (
        len(longer) == len(below) > 1
        and [row[0] for row in below[:3]] == ["1", "2", "3"]
        and any(row[-1] for row in below)
    )


def _read_body(
    grid: Grid,
    header: list[str],
    rows: Iterator[Sequence[Any]],
    first: int,
    most_rows: int,
    is_packed: bool,
) -> None:
    width = len(header)
    pieces: list[list[NDArray[Any]]] = [[] for _ in header]
    numbers, short, count = [], [], 0
    while chunk := list(islice(rows, max(_CELLS_AT_ONCE // max(width, 1), 1))):
        for offset, row in enumerate(chunk):
            if len(row) != width:
                if _filled(row[width:]):
                    grid.overlong.append(first + offset)
                    row = []
                elif len(row) < width and _filled(row) and any(header[len(row) :]):
                    short.append(first + offset)
                chunk[offset] = [*row[:width], *[""] * (width - len(row))]
        if is_packed:
            block = np.strings.strip(np.array(chunk, dtype=np.dtypes.StringDType()))
        else:
            block = np.array(
                [[c.strip() if type(c) is str else c for c in row] for row in chunk],
                dtype=object,
            )
        used = np.flatnonzero((block != "").any(1))
        for piece, column in zip(pieces, block.T, strict=True):
            piece.append(column[used])
        numbers.append(first + used)
        first, count = first + len(chunk), count + len(used)
        if count > most_rows:
            raise too_many_rows(grid.name, most_rows)
    if not count:
        raise InputError(f"“{grid.name}” has a header but no rows below it.")
    grid.numbers = np.concatenate(numbers)
    if short:
        grid.notes += (
            f"In “{grid.name}”, {'row' if len(short) == 1 else 'rows'} {series(short, 5)} ended "
            "early, and the absent cells were read as empty. Check that the file is not cut short.",
        )
    _name_columns(grid, header, pieces)


def _name_columns(grid: Grid, header: list[str], pieces: list[list[NDArray[Any]]]) -> None:
    """Gives the grid's columns their names.

    Empty columns go. Those that share a name are all numbered, so none is used by mistake.
    """
    times, seen = Counter(header), Counter[str]()
    for place, title in enumerate(header):
        column = np.concatenate(pieces[place])
        pieces[place] = []
        if title or (column != "").any():
            seen[title] += 1
            name = title or f"column {place + 1}"
            if title and times[title] > 1:
                name = f"{title} ({seen[title]})"
            while name in grid.header:
                name += "'"
            grid.header.append(name)
            grid.columns.append(column)
