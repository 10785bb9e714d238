"""Keeping a window's work when its file is replaced, as a synced folder may do at any time."""

import io
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from db import _documents, _file
from db._backups import backups, folder_for
from db._connection import open_sqlite
from db._documents import Document
from db._mirror import Mirror
from db._writing import write_history, write_rows


def rescues(review: Path) -> list[Path]:
    """The rescue copies that have not been merged or put aside, oldest first."""
    return sorted(folder_for(review, "rescued").glob("*.appraise"))


def put_aside(rescue: Path) -> Path:
    """Keeps a rescue copy, but no longer offers it."""
    (done := rescue.parent / "done").mkdir(exist_ok=True)
    return rescue.replace(done / rescue.name)


def new_rescue(review: Path) -> Path:
    name = f"{review.stem[:60]} rescued {datetime.now():%Y-%m-%d %H.%M.%S.%f}.appraise"
    return folder_for(review, "rescued") / name


def last_entry(connection: sqlite3.Connection) -> object:
    """The newest entry in a review's log.

    Every change is logged, so this tells one state of a review from another.
    """
    return connection.execute("SELECT rowid, id FROM change ORDER BY rowid DESC").fetchone()


class Spares:
    """Copies of PDFs whose source will not last, kept while the review is open."""

    def __init__(self) -> None:
        self._folder: Path | None = None

    def keep(self, document: Document) -> Document:
        """Keeps a copy of a PDF for a rescue.

        With no room for a copy, the PDF is one that a rescue may report as lost.
        """
        try:
            self._folder = self._folder or Path(tempfile.mkdtemp(prefix="appraise-"))
            with (
                document.open() as source,
                (path := self._folder / document.digest).open("wb") as file,
            ):
                shutil.copyfileobj(source, file)
        except OSError:
            return Document(document.digest, io.BytesIO)
        return Document(document.digest, lambda: path.open("rb"))

    def close(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)


def write_from_memory(
    target: Path,
    mirror: Mirror,
    history: Sequence[Mapping[str, str | None]],
    find: Callable[[str], Document | None],
) -> set[str]:
    """Writes the review that is held in memory to a rescue copy.

    `target` is a new, empty file. Returns the PDFs that could not be found.
    """
    _file.create_tables(target)
    lost = set()
    with closing(_file.connect(target)) as connection, _file.transaction(connection):
        for digest in mirror.documents_in_use():
            if (document := find(digest)) is None:
                lost.add(digest)
            _documents.write(_file.driver_of(connection), document or Document(digest, io.BytesIO))
        write_rows(connection, mirror.everything())
        write_history(connection, history)
    return lost


def find_document(
    digest: str, review: Path, old: sqlite3.Connection, added: Iterable[Document]
) -> Document | None:
    """Finds a PDF in the file as it was, the file now there, a backup or where it was attached
    from.
    """

    def from_review(path: Path) -> bytes | None:
        with closing(open_sqlite(path)) as connection:
            return _documents.read(connection, digest)

    def from_source(document: Document) -> bytes:
        with document.open() as source:
            return source.read()

    folder = folder_for(review, "backups")
    whole_backups = (b.path for b in backups() if b.path.parent == folder and not b.pdfs)
    places: list[Callable[[], bytes | None]] = [
        lambda: _documents.read(old, digest),
        partial(from_review, review),
        (folder / "pdfs" / digest).read_bytes,
        *(partial(from_source, document) for document in added if document.digest == digest),
        *(partial(from_review, path) for path in whole_backups),
    ]
    for place in places:
        with suppress(sqlite3.Error, OSError):
            if (found := Document.of_bytes(place() or b"")).digest == digest:
                return found
    return None
