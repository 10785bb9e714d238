"""Keeping a window's work when its file is replaced, as a synced folder may do at any time."""

import io
import sqlite3
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from db import _documents, _file
from db._backups import folder_for
from db._connection import open_sqlite
from db._documents import Document
from db._mirror import Mirror
from db._writing import write_history, write_rows


def rescues(review: Path) -> list[Path]:
    """Those that have not been merged or put aside, oldest first."""
    return sorted(folder_for(review, "rescued").glob("*.appraise"))


def put_aside(rescue: Path) -> Path:
    """It is kept, but no longer offered."""
    (done := rescue.parent / "done").mkdir(exist_ok=True)
    return rescue.replace(done / rescue.name)


def new_rescue(review: Path) -> Path:
    name = f"{review.stem[:60]} rescued {datetime.now():%Y-%m-%d %H.%M.%S.%f}.appraise"
    return folder_for(review, "rescued") / name


def last_entry(connection: sqlite3.Connection) -> object:
    """Every change is logged, so this tells one state of a review from another."""
    return connection.execute("SELECT rowid, id FROM change ORDER BY rowid DESC").fetchone()


def write_from_memory(
    target: Path,
    mirror: Mirror,
    history: Sequence[Mapping[str, str | None]],
    find: Callable[[str], Document],
) -> None:
    """`target` is a new, empty file."""
    _file.create_tables(target)
    with closing(_file.connect(target)) as connection, _file.transaction(connection):
        for digest in mirror.documents_in_use():
            _documents.write(_file.driver_of(connection), find(digest))
        write_rows(connection, mirror.everything())
        write_history(connection, history)


def find_document(
    digest: str, review: Path, old: sqlite3.Connection, added: Iterable[Document]
) -> Document:
    """From the file as it was, the file now there, a backup or where it was attached from."""

    def from_new_file() -> bytes | None:
        with closing(open_sqlite(review)) as connection:
            return _documents.read(connection, digest)

    def from_source(document: Document) -> bytes:
        with document.open() as source:
            return source.read()

    places: list[Callable[[], bytes | None]] = [
        lambda: _documents.read(old, digest),
        from_new_file,
        (folder_for(review, "backups") / "pdfs" / digest).read_bytes,
        *(partial(from_source, document) for document in added if document.digest == digest),
    ]
    for place in places:
        with suppress(sqlite3.Error, OSError):
            if (found := Document.of_bytes(place() or b"")).digest == digest:
                return found
    return Document(digest, io.BytesIO)
