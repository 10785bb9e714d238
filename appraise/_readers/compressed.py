"""Unpacking compressed files within a limit."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

from appraise._errors import InputError
from appraise._files import MEGABYTE

_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_BROKEN = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    RuntimeError,
    ValueError,
)
_RAYYAN_LOG = "customizations_log.csv"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def unpacked(content: bytes, name: str, most_megabytes: int) -> bytes:
    """What a gzip, bzip2, xz or one-file zip holds. A workbook only has its size checked."""
    most = most_megabytes * MEGABYTE
    too_large = InputError(f"“{name}” unpacks to more than the limit of {most_megabytes:,} MB.")
    try:
        if content.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                files = [
                    f
                    for f in archive.infolist()
                    if not f.is_dir() and not f.filename.startswith("__MACOSX")
                ]
                if sum(file.file_size for file in files) > most:
                    raise too_large
                if _WORKBOOK_PARTS & set(archive.namelist()):
                    return content
                files = [f for f in files if not f.filename.endswith(_RAYYAN_LOG)] or files
                if len(files) != 1:
                    raise InputError(
                        f"“{name}” is an archive of {len(files)} files. Unpack it, and choose one."
                    )
                inner = archive.read(files[0])
                return unpacked(inner, name, most_megabytes) if _is_workbook(inner) else inner
        for magic, opener in _OPENERS.items():
            if content.startswith(magic):
                with opener(io.BytesIO(content)) as file:
                    if len(inner := file.read(most + 1)) > most:
                        raise too_large
                return (
                    unpacked(inner, name, most_megabytes) if _is_workbook(inner) else bytes(inner)
                )
    except _BROKEN as error:
        raise InputError(
            f"“{name}” is damaged, cut short or locked with a password. Get another copy."
        ) from error
    return content


def _is_workbook(content: bytes) -> bool:
    if not content.startswith(b"PK\x03\x04"):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return bool(_WORKBOOK_PARTS & set(archive.namelist()))
