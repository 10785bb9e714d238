"""The rows of one sheet of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
from typing import Any

from appraise._errors import InputError
from appraise._text import series

_MOST_CELLS = 60_000_000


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


def read_sheet(
    content: bytes, name: str, sheet: str | None, usual: str | None
) -> tuple[list[list[Any]], list[str], str, tuple[str, ...]]:
    """The rows, the names of the sheets that hold anything, the one that was read, and notes."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        _refuse_vast_sheets(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            m.name: book.get_sheet_by_name(m.name)
            for m in book.sheets_metadata
            if m.typ == SheetTypeEnum.WorkSheet
        }
        # Largest first, since a first sheet is often a page of notes.
        names = sorted(
            (n for n, s in sheets.items() if s.end),
            key=lambda n: -sheets[n].height * sheets[n].width,
        )
        if not names:
            raise InputError(f"“{name}” is empty.")
        chosen, notes = choose(
            names, usual if sheet is None and usual in names else sheet, name, "sheet"
        )
        return sheets[chosen].to_python(skip_empty_area=False), names, chosen, notes
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A damaged file can make the library's Rust code panic.
        raise InputError(
            f"“{name}” cannot be read as a workbook. It may be damaged or locked with a password. "
            "Open it in Excel and save it again, or save it as CSV."
        ) from error


def _refuse_vast_sheets(content: bytes, name: str) -> None:
    """One stray cell in the last column would otherwise take all the memory."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part in (part for part in archive.namelist() if part.startswith("xl/worksheets/")):
            with archive.open(part) as file:
                corner = re.search(rb'<dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"', file.read(4000))
            if corner:
                columns = sum(
                    (letter - 64) * 26**place for place, letter in enumerate(reversed(corner[1]))
                )
                if columns * int(corner[2]) > _MOST_CELLS:
                    raise InputError(
                        f"A sheet of “{name}” reaches cell "
                        f"{corner[1].decode()}{corner[2].decode()}, beyond the limit of "
                        f"{_MOST_CELLS:,} cells. Delete the stray cells, or save it as CSV."
                    )
