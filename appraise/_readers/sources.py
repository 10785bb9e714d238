"""Naming a further table: a sheet of the opened file, or a file as seen from its folder."""

import os
from collections.abc import Sequence
from pathlib import Path

from appraise._errors import InputError
from appraise._text import series


def source_name(opened: Path, typed: str | Path) -> str:
    """The name by which to remember a file, with no more of this computer's folders
    than it needs.
    """
    file, mark, sheet = str(typed).partition("::")
    if not os.path.isfile(file):
        return str(typed)
    try:
        file = os.path.relpath(file, opened.parent)
    except ValueError:  # It is on another drive.
        file = os.path.abspath(file)
    return Path(file).as_posix() + mark + sheet


def file_of(opened: Path, source: str) -> Path:
    return opened.parent / source.partition("::")[0]


def locate(opened: Path, source: str, sheets: Sequence[str]) -> tuple[Path, str | None]:
    if source.strip().casefold() in (name.strip().casefold() for name in sheets):
        return opened, source
    if not os.path.isfile(file := file_of(opened, source)):
        or_sheets = f", nor one of its sheets ({series(sheets)})" if len(sheets) > 1 else ""
        raise InputError(
            f"“{source}” is not a file in the folder of “{opened.name}”{or_sheets}.", "file"
        )
    return file, source.partition("::")[2] or None
