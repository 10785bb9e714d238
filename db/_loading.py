"""Reading all of a review's rows, quickly, after checking that they are whole."""

import json
import sqlite3
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from sqlalchemy import JSON, Boolean

from db._mirror import Mirror
from db._models import LOG
from db._schema import KINDS, Row


def is_whole(connection: sqlite3.Connection) -> bool:
    """PDFs are checked by their hash when read, which keeps opening quick."""
    checks = [
        connection.execute(f'PRAGMA quick_check("{n}")').fetchone() for n in (*KINDS, LOG.name)
    ]
    return (
        set(checks) == {("ok",)} and not connection.execute("PRAGMA foreign_key_check").fetchone()
    )


def load(connection: sqlite3.Connection, mirror: Mirror) -> None:
    for kind in KINDS.values():
        mirror.fill(kind, _rows(connection, kind))


def _rows(connection: sqlite3.Connection, kind: type[Row]) -> list[Row]:
    """A table's rows, read by the driver alone, since SQLAlchemy's would slow the opening of a
    review.
    """
    names = [field.name for field in sorted(fields(kind), key=lambda f: f.kw_only is True)]
    quoted = ", ".join(f'"{name}"' for name in names)
    found = connection.execute(f'SELECT {quoted} FROM "{kind.table.name}"').fetchall()
    columns: list[Any] = list(zip(*found, strict=True))
    for place, name in enumerate(names if found else ()):
        if isinstance(kind.table.c[name].type, JSON):
            columns[place] = map(_parsed, columns[place])
        elif isinstance(kind.table.c[name].type, Boolean):
            columns[place] = map(bool, columns[place])
    build: Callable[..., Row] = kind
    return [
        build(*values, versions=versions, gone=gone, rivals=rivals, overrides=overrides)
        for *values, versions, gone, rivals, overrides in zip(*columns, strict=True)
    ]


def _parsed(value: object) -> object:
    """SQLite turns the JSON of a bare number into that number."""
    return json.loads(value) if isinstance(value, str) else value
