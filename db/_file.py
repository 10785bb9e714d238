"""Creating, recognising, locking and migrating a review's file."""

import hashlib
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import BaseFileLock, FileLock, Timeout
from sqlalchemy import Connection, NullPool, create_engine

from db._backups import back_up, home
from db._connection import header_of, open_sqlite
from db._errors import ReviewError, damaged, explained

FORMAT = 4
"""The newest migration's revision."""
MIGRATIONS = [Path(__file__).parent / "_migrations" / "versions"]
_APPLICATION_ID = b"Aprs"
_SQLITE = b"SQLite format 3\0"


def connect(path: Path) -> Connection:
    """Transactions are begun by `transaction` alone."""
    return create_engine(
        "sqlite://", creator=lambda: open_sqlite(path), poolclass=NullPool
    ).connect()


def driver_of(connection: Connection) -> sqlite3.Connection:
    driver = connection.connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    return driver


@contextmanager
def transaction(connection: Connection, kind: str = "IMMEDIATE") -> Iterator[None]:
    try:
        connection.exec_driver_sql(f"BEGIN {kind}")
        connection.exec_driver_sql("PRAGMA defer_foreign_keys = ON")
        yield
        connection.exec_driver_sql("COMMIT")
    finally:
        connection.rollback()


def require_review(path: Path) -> None:
    """Raises an error if the file is missing, or is not a review.

    Judged by the header, so that SQLite never touches somebody else's file.
    """
    with explained(path):
        if not path.parent.is_dir():
            raise ReviewError(
                f"The folder “{path.parent}” cannot be reached. If it is on a network or a "
                "removable drive, connect to it and try again."
            )
        if not path.is_file():
            raise ReviewError(f"There is no review “{path}”. Check its name and folder.")
        if (header := header_of(path)) is None:
            return  # It passed this test when it was opened.
    if not header.strip(b"\0"):
        raise ReviewError(
            f"“{path.name}” is empty. If it is in a synced folder, wait until it has downloaded."
        )
    if not header.startswith(_SQLITE) or header[68:72] != _APPLICATION_ID:
        raise ReviewError(
            f"“{path.name}” is not an Appraise review, or is damaged. A review is made by "
            "File ▸ New review or by “appraise new”. A trial's data is opened inside one, under "
            "Reanalysis."
        )


def format_of(connection: Connection, path: Path) -> int:
    found = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
    if not (found.isascii() and found.isdigit() and int(found)):
        raise damaged(path)
    if int(found) > FORMAT:
        raise ReviewError(
            f"“{path.name}” was saved by a newer version of Appraise (format {found}; this one "
            f"reads up to {FORMAT}). It was left untouched. Update Appraise to open it."
        )
    return int(found)


def migrate(connection: Connection) -> None:
    """Brings a review up to the present format. All the way or not at all."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS[0].parent).replace("%", "%%"))
    config.set_main_option("path_separator", "newline")
    config.set_main_option("version_locations", "\n".join(map(str, MIGRATIONS)).replace("%", "%%"))
    with transaction(connection):
        command.upgrade(config, str(FORMAT))


def upgrade(path: Path, connection: Connection) -> None:
    back_up(path, kept_for_good=True)
    migrate(connection)


@contextmanager
def new_file(path: Path, replace: bool = False) -> Iterator[Path]:
    """A file to fill, which takes the name `path` only once it is whole."""
    if path.exists() and not replace:
        raise ReviewError(f"“{path}” already exists, and was left as it is. Choose another name.")
    draft = path.with_name(f".{uuid4().hex}.part")
    try:
        with explained(path):
            draft.touch()
            yield draft
            os.replace(draft, path)
            _sync_folder(path.parent)
    finally:
        for leftover in (draft, draft.with_name(f"{draft.name}-journal")):
            if leftover.exists():
                leftover.unlink()


def _sync_folder(folder: Path) -> None:
    """Flushes a folder, so that a new name outlasts a power cut. Windows and some drives cannot."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def create_tables(path: Path) -> None:
    with closing(connect(path)) as connection:
        connection.exec_driver_sql("PRAGMA auto_vacuum = INCREMENTAL")
        connection.exec_driver_sql(f"PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)}")
        migrate(connection)


def lock(path: Path) -> BaseFileLock:
    """Takes the lock that keeps other processes from writing to a review.

    Held while a review is open for writing. The system frees it if the process dies.
    """
    name = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:32]
    held = FileLock(home("locks") / name, thread_local=False)
    try:
        held.acquire(timeout=0)
    except Timeout:
        raise ReviewError(
            f"“{path.name}” is open in another Appraise window. Use that window, or close it first."
        ) from None
    return held
