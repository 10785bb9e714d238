"""What can go wrong with a review's file, in a reviewer's words."""

import errno
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_SIGNS_OF_DAMAGE = re.compile("no such (table|column)|decode to UTF-8|unsupported file format")


class ReviewError(Exception):
    """The file cannot be opened or changed. What it held is unharmed."""


class ReplacedError(ReviewError):
    """Something else has taken the open file's place, and the window's work is in a rescue copy."""


def damaged(path: Path) -> ReviewError:
    return ReviewError(
        f"“{path.name}” is damaged, and was left as it is. Use File ▸ Restore a backup, or get "
        "another copy of it."
    )


def read_only(path: Path) -> ReviewError:
    return ReviewError(
        f"“{path.name}” is read-only, so the change was not made. Copy the file to a folder of "
        "your own, allow writing to it, and open the copy."
    )


def _explained(error: BaseException | None, path: Path) -> ReviewError:
    name = getattr(error, "sqlite_errorname", "")
    if name == "SQLITE_FULL" or getattr(error, "errno", None) in (errno.ENOSPC, errno.EFBIG):
        return ReviewError(
            f"The disk is full, so the change to “{path.name}” was not made. Everything before it "
            "is safe. Free some space and try again."
        )
    if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return ReviewError(f"Another program is using “{path.name}”. Try again in a moment.")
    if name.startswith("SQLITE_READONLY"):
        return read_only(path)
    if isinstance(error, PermissionError) or name.startswith(("SQLITE_PERM", "SQLITE_AUTH")):
        return ReviewError(
            f"This computer does not allow you to use “{path}”. Another program may hold it, or "
            "you may lack permission for it or its folder."
        )
    if isinstance(error, OSError) or name.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN")):
        cause = getattr(error, "strerror", None) or error
        return ReviewError(
            f"“{path.name}” cannot be read or written ({cause}), so nothing was changed. Check "
            "that its folder exists, allows writing and has free space."
        )
    if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")) or _SIGNS_OF_DAMAGE.search(str(error)):
        return damaged(path)
    return ReviewError(f"“{path}” cannot be used, and was left as it is. SQLite says: {error}.")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn SQLite's and the system's errors into a sentence. Faults of our own pass through."""
    try:
        yield
    except Exception as error:
        # SQLAlchemy wraps the driver's errors, and is too slow to import before the window shows.
        cause = getattr(error, "orig", error)
        is_ours = isinstance(cause, sqlite3.IntegrityError | sqlite3.ProgrammingError)
        if is_ours or not isinstance(cause, sqlite3.Error | OSError):
            raise
        raise _explained(cause, path) from error
