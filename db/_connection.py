"""Opening SQLite on a review's file, wherever it is kept."""

import sqlite3
import threading
from pathlib import Path, PurePath
from urllib.parse import quote

# EXTRA also syncs the folder, and without fullfsync macOS leaves the data in the drive's cache.
_PRAGMAS = (
    "foreign_keys = ON",
    "trusted_schema = OFF",
    "secure_delete = ON",
    "synchronous = EXTRA",
    "fullfsync = ON",
    "cache_size = -32000",  # In kB. With less, a large import writes its index many times over.
)


_connections: dict[int, tuple[int, int] | None] = {}
"""The file of each open connection, by the connection's id."""
_registering = threading.RLock()


class _Connection(sqlite3.Connection):
    def close(self) -> None:
        with _registering:
            super().close()
            _connections.pop(id(self), None)


def identity_of(path: Path) -> tuple[int, int] | None:
    """A file's device and inode, which change when another file is given its name."""
    try:
        state = path.stat()
    except OSError:
        return None
    return state.st_dev, state.st_ino


def is_open(path: Path) -> bool:
    """Whether this process has the file open in SQLite.

    Nothing else may open it then. On POSIX, closing any descriptor of a file drops every lock that
    the process holds on it, and another process could write in the middle of our transaction.
    """
    with _registering:
        return (identity := identity_of(path)) is not None and identity in _connections.values()


def header_of(path: Path) -> bytes | None:
    """The file's first hundred bytes, or None if SQLite has it open."""
    with _registering:
        if is_open(path):
            return None
        with path.open("rb") as file:
            return file.read(100)


def uri_of(path: PurePath) -> str:
    """A server's name goes in the URI's path, since SQLite refuses any host."""
    text = path.as_posix()
    start = "file://" if text.startswith("/") else "file:///"
    return f"{start}{quote(text, safe='/:', errors='surrogateescape')}?mode=rw"


def open_sqlite(path: Path) -> sqlite3.Connection:
    """Opens a connection. It never creates the file, and begins no transaction by itself."""
    with _registering:
        connection = sqlite3.connect(
            uri_of(path.resolve()), uri=True, isolation_level=None, factory=_Connection
        )
        _connections[id(connection)] = identity_of(path)
    try:
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")
    except sqlite3.Error:
        connection.close()
        raise
    return connection
