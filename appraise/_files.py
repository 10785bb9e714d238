"""Reading a file within a limit, and writing one whole or not at all."""

import os
import re
from pathlib import Path
from uuid import uuid4

from appraise._errors import InputError
from db._early_door import is_open

REVIEW_SUFFIX = ".appraise"
MEGABYTE = 2**20


def require_file(path: Path, most_megabytes: int) -> None:
    try:
        if not path.is_file():
            raise InputError(f"There is no file “{path}”. Check its name and folder.")
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"“{path}” cannot be read: {error.strerror}.") from error
    if is_open(path):
        raise InputError(f"“{path.name}” is the review that is open. Choose another file.")
    if not size:
        raise InputError(f"“{path.name}” is empty.")
    if size > most_megabytes * MEGABYTE:
        raise InputError(
            f"“{path.name}” is {size / MEGABYTE:,.0f} MB, and the limit is {most_megabytes:,} MB. "
            "Split it, or leave out what is not needed."
        )


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    require_file(path, most_megabytes)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"“{path}” cannot be read: {error.strerror}.") from error


def require_format(path: Path, suffixes: tuple[str, ...]) -> str:
    """Checked before any long work, together with the folder."""
    if (suffix := path.suffix.lower()) not in suffixes:
        raise InputError(f"“{path.name}” must end in one of {', '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder “{path.parent}” to write “{path.name}” in.")
    return suffix


def require_distinct(output: Path | None, source: Path) -> None:
    if output and output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"“{output.name}” is the file being read. Write to another name.")


def write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except OSError as error:
        raise InputError(
            f"“{path}” cannot be written: {error.strerror}. Close it if it is open in another "
            "program, or choose another place."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


def file_name(text: str) -> str:
    """A name that every system allows."""
    return " ".join(re.sub(r"[^\w\- ]", " ", text).split())[:60].strip() or "untitled"
