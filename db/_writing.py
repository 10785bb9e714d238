"""The statements that save rows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from sqlalchemy import Connection, Table, bindparam, delete
from sqlalchemy.dialects.sqlite import Insert, insert

from db._models import LOG
from db._schema import Place, Row


@cache
def _upsert(table: Table) -> Insert:
    new = insert(table)
    others = {c.name: new.excluded[c.name] for c in table.columns if not c.primary_key}
    return new.on_conflict_do_update(list(table.primary_key), set_=others)


def write_rows(connection: Connection, rows: Iterable[Row]) -> None:
    by_table = defaultdict(list)
    for row in rows:
        by_table[row.table].append(row.values())
    for table, values in by_table.items():
        connection.execute(_upsert(table), values)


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
