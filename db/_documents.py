"""The PDFs inside a review, known by their SHA-256. They pass in and out in pieces."""

import hashlib
import io
import sqlite3
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from db._errors import ReviewError

_PIECE = 2**20
_LEAST_WASTE = 2**20


@dataclass(frozen=True)
class Document:
    """A PDF to be stored. It is read only when it is written."""

    digest: str
    open: Callable[[], IO[bytes]]

    @classmethod
    def of_bytes(cls, content: bytes) -> Self:
        return cls(hashlib.sha256(content).hexdigest(), lambda: io.BytesIO(content))

    @classmethod
    def of_file(cls, path: Path) -> Self:
        with path.open("rb") as file:
            return cls(hashlib.file_digest(file, "sha256").hexdigest(), lambda: path.open("rb"))


def read(connection: sqlite3.Connection, digest: str) -> bytes | None:
    """A PDF's content, or None if it is absent or damaged."""
    try:
        if (place := _place(connection, digest)) is None:
            return None
        with connection.blobopen("document", "content", place, readonly=True) as blob:
            content = blob.read()
    except sqlite3.DatabaseError as error:
        if _is_damage(error):
            return None
        raise
    return content if hashlib.sha256(content).hexdigest() == digest else None


def _is_damage(error: sqlite3.DatabaseError) -> bool:
    return error.sqlite_errorname.startswith("SQLITE_CORRUPT") or "cannot open value" in str(error)


def _place(connection: sqlite3.Connection, digest: str) -> int | None:
    found = connection.execute("SELECT rowid FROM document WHERE id = ?", (digest,)).fetchone()
    return found[0] if found else None


def _is_whole(connection: sqlite3.Connection, digest: str) -> bool:
    if (place := _place(connection, digest)) is None:
        return False
    hashed = hashlib.sha256()
    try:
        with connection.blobopen("document", "content", place, readonly=True) as blob:
            while piece := blob.read(_PIECE):
                hashed.update(piece)
    except sqlite3.DatabaseError as error:
        if not _is_damage(error):
            raise
    return hashed.hexdigest() == digest


def write(connection: sqlite3.Connection, document: Document) -> None:
    """Stores a PDF in the review's file.

    A damaged copy is replaced. An empty source leaves a place for the PDF to be mended in.
    """
    if _is_whole(connection, document.digest):
        return
    hashed = hashlib.sha256()
    with document.open() as source:
        size = source.seek(0, io.SEEK_END)
        source.seek(0)
        place = connection.execute(
            "INSERT OR REPLACE INTO document VALUES (?, zeroblob(?))", (document.digest, size)
        ).lastrowid
        assert place is not None
        with connection.blobopen("document", "content", place) as blob:
            while piece := source.read(min(_PIECE, size - blob.tell())):
                hashed.update(piece)
                blob.write(piece)
    if size and hashed.hexdigest() != document.digest:
        raise ReviewError("A PDF changed while it was being attached. Attach it again.")


def held(connection: sqlite3.Connection) -> dict[str, int]:
    """The size of each PDF in the file."""
    return dict(connection.execute("SELECT id, length(content) FROM document"))


def drop(connection: sqlite3.Connection, digests: Collection[str]) -> None:
    connection.executemany("DELETE FROM document WHERE id = ?", [(digest,) for digest in digests])


def empty(connection: sqlite3.Connection, digests: Collection[str]) -> None:
    """Empties PDFs. Each keeps its place, in which a merge or a reviewer can put it again."""
    connection.executemany(
        "UPDATE document SET content = x'' WHERE id = ? AND length(content)",
        [(digest,) for digest in digests],
    )


def give_back_room(connection: sqlite3.Connection) -> None:
    """Shrinks the file. One begun in format 1 must first be rewritten, so that waits for waste."""
    free, pages, size, shrinks = (
        connection.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("freelist_count", "page_count", "page_size", "auto_vacuum")
    )
    if shrinks and free * size > _LEAST_WASTE / 16:
        connection.executescript("PRAGMA incremental_vacuum")
    elif free * size > _LEAST_WASTE and free > pages / 20:
        connection.executescript("PRAGMA auto_vacuum = INCREMENTAL; VACUUM")
