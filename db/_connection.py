"""Opening SQLite on a review's file, wherever it is kept."""

import sqlite3
from pathlib import Path, PurePath
from urllib.parse import quote

# EXTRA also syncs the folder, and without fullfsync macOS leaves the data in the drive's cache.
_PRAGMAS = (
    "foreign_keys = ON",
    "trusted_schema = OFF",
    "secure_delete = ON",
    "synchronous = EXTRA",
    "fullfsync = ON",
)


def uri_of(path: PurePath) -> str:
    """A server's name goes in the URI's path, since SQLite refuses any host."""
    text = path.as_posix()
    start = "file://" if text.startswith("/") else "file:///"
    return f"{start}{quote(text, safe='/:', errors='surrogateescape')}?mode=rw"


def open_sqlite(path: Path) -> sqlite3.Connection:
    """Opens a connection. It never creates the file, and begins no transaction by itself."""
    connection = sqlite3.connect(uri_of(path.resolve()), uri=True, isolation_level=None)
    try:
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")
    except sqlite3.Error:
        connection.close()
        raise
    return connection
