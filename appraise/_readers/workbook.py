"""The rows of one sheet of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from typing import Any

from appraise._errors import InputError
from appraise._text import series

MOST_CELLS = 60_000_000
_FILLED_CELL = re.compile(rb'<c\b[^>]*? r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</c>)')
Corner = tuple[int, int]


@dataclass
class Sheet:
    rows: list[list[Any]]
    merged: list[tuple[Corner, Corner]] = field(default_factory=list)
    """The first and last row and column of each merged cell, from 0."""
    names: list[str] = field(default_factory=list)
    """Of all the file's sheets that hold anything."""
    name: str | None = None
    notes: tuple[str, ...] = ()


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def choose(
    names: list[str], wanted: str | None, file: str, noun: str
) -> tuple[str, tuple[str, ...]]:
    """The named sheet or table, or else the first, with a note if there were others."""
    if wanted is None:
        others = (
            f"“{file}” holds the {noun}s {series(f'“{n}”' for n in names)}. “{names[0]}” was read."
        )
        return names[0], (others,) if len(names) > 1 else ()
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name, ()
    raise InputError(f"“{file}” has no {noun} “{wanted}”. It has {series(names, 20)}.", "sheet")


def read_sheet(content: bytes, name: str, wanted: str | None, usual: str | None) -> Sheet:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        _refuse_vast_sheets(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        listed = [m for m in book.sheets_metadata if m.typ == SheetTypeEnum.WorkSheet]
        sheets = {m.name: book.get_sheet_by_name(m.name) for m in listed}
        hidden = {m.name for m in listed if m.visible != SheetVisibleEnum.Visible}
        # Largest first, since a first sheet is often a page of notes.
        names = sorted(
            (n for n, s in sheets.items() if s.end),
            key=lambda n: (n in hidden, -sheets[n].height * sheets[n].width),
        )
        if not names:
            raise InputError(f"“{name}” is empty.")
        chosen, notes = choose(
            names, usual if wanted is None and usual in names else wanted, name, "sheet"
        )
        if chosen in hidden:
            notes += (f"“{chosen}” is a hidden sheet.",)
        rows = sheets[chosen].to_python(skip_empty_area=False)
        return Sheet(rows, list(sheets[chosen].merged_cell_ranges or ()), names, chosen, notes)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A damaged file can make the library's Rust code panic.
        raise InputError(
            f"“{name}” cannot be read as a workbook. It may be damaged or locked with a password. "
            "Open it in Excel and save it again, or save it as CSV."
        ) from error


def _refuse_vast_sheets(content: bytes, name: str) -> None:
    """Refuses a workbook whose values reach too far.

    One stray value in the last column would take all the memory. A mere format does no harm.
    """
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part in (part for part in archive.namelist() if part.startswith("xl/worksheets/")):
            with archive.open(part) as file:
                corner = re.search(rb'<dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"', file.read(4000))
            if not corner or _column_number(corner[1]) * int(corner[2]) <= MOST_CELLS:
                continue
            letters, last = b"A", 0
            for cell in _FILLED_CELL.finditer(archive.read(part)):
                letters, last = max(letters, cell[1], key=_column_number), int(cell[2])
                if _column_number(letters) * last > MOST_CELLS:
                    raise InputError(
                        f"A sheet of “{name}” reaches cell {letters.decode()}{last}, beyond the "
                        f"limit of {MOST_CELLS:,} cells. Delete the stray cells, or save it as CSV."
                    )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
