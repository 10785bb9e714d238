"""The statements that save rows."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any

from sqlalchemy import JSON, Connection, Table, bindparam, delete
from sqlalchemy.dialects import sqlite
from sqlalchemy.dialects.sqlite import insert

from db._models import LOG
from db._schema import Place, Row


@cache
def _upsert(table: Table) -> str:
    """The statement that saves one row, with a place for each column in order."""
    new = insert(table)
    others = {c.name: new.excluded[c.name] for c in table.columns if not c.primary_key}
    statement = new.on_conflict_do_update(list(table.primary_key), set_=others)
    return str(statement.compile(dialect=sqlite.dialect()))


def write_rows(connection: Connection, rows: Iterable[Row]) -> None:
    """Saves rows by the driver alone, since SQLAlchemy's parameters would double the time."""
    by_kind = defaultdict(list)
    for row in rows:
        by_kind[type(row)].append(row)
    for kind, of_kind in by_kind.items():
        values: list[Any] = list(map(attrgetter(*kind.column_names), of_kind))
        if any(is_json := [isinstance(column.type, JSON) for column in kind.table.columns]):
            values = [
                tuple(
                    json.dumps(v) if as_json else v for v, as_json in zip(row, is_json, strict=True)
                )
                for row in values
            ]
        connection.exec_driver_sql(_upsert(kind.table), values)


def erase_rows(connection: Connection, places: Iterable[Place]) -> None:
    by_table = defaultdict(list)
    for kind, key in places:
        by_table[kind.table].append({f"key{index}": value for index, value in enumerate(key)})
    for table, keys in by_table.items():
        same = (column == bindparam(f"key{n}") for n, column in enumerate(table.primary_key))
        connection.execute(delete(table).where(*same), keys)


def erase_history(connection: Connection, entries: Sequence[Mapping[str, str | None]]) -> None:
    if entries:
        wanted = [{"wanted": entry["id"]} for entry in entries]
        connection.execute(delete(LOG).where(LOG.c.id == bindparam("wanted")), wanted)


def write_history(connection: Connection, entries: Sequence[Mapping[str, str | None]]) -> None:
    if entries:
        connection.execute(insert(LOG).on_conflict_do_nothing(), entries)
