"""Joining the versions of a row from two copies, with one result in whatever order they come."""

import hashlib
import json
import os
import time
from collections.abc import Iterable
from dataclasses import replace

from db._schema import BOOKKEEPING, R, Row


def new_mark() -> str:
    """A new version's mark. It starts with the time, so that of two rivals the later is shown."""
    return f"{time.time_ns() // 1000:014x}{os.urandom(3).hex()}"


def marks(row: Row) -> set[str]:
    return set(row.versions.split())


def versions_of(row: R) -> list[R]:
    """The version that is shown, then its rivals."""
    if not row.rivals:
        return [row]
    return [replace(row, rivals=""), *(type(row)(**values) for values in json.loads(row.rivals))]


def content(row: Row) -> str:
    """What a version says, apart from where it is filed."""
    if row.gone:
        return ""
    ignored = {*BOOKKEEPING, *row.incidental, *row.key_names}
    return json.dumps({k: v for k, v in row.values().items() if k not in ignored}, sort_keys=True)


def digest(row: Row) -> str:
    return hashlib.sha256(f"{row.key}{content(row)}".encode()).hexdigest()[:12]


def last_edit(row: Row) -> tuple[int, str]:
    """Larger for a later edit. The marks of format 1 are shorter, and hold no time."""
    return max((len(mark), mark) for mark in marks(row) or {""})


def preference(row: Row) -> tuple[object, ...]:
    """Larger for the version to show: one that says something, and then the latest."""
    return not row.gone, not row.is_blank, not row.is_provisional, last_edit(row), content(row)


def joined(rows: Iterable[R]) -> R:
    """One row that holds every version still standing.

    1. A version that another descends from is dropped.
    2. Versions that say the same become one, with the marks of both.
    3. A version all of whose marks the others hold has been superseded by them together.
    """
    every = [version for row in rows for version in versions_of(row)]
    alike: dict[str, list[R]] = {}
    for version in every:
        if not any(marks(version) < marks(other) for other in every):
            alike.setdefault(content(version), []).append(version)
    heads = sorted(map(_folded, alike.values()), key=preference)
    for head in list(heads):
        others = [other for other in heads if other is not head]
        if others and marks(head) <= set().union(*map(marks, others)):
            heads = others
    if names := every[0].earliest:
        least = min([getattr(version, name) for name in names] for version in every)
        heads = [replace(head, **dict(zip(names, least, strict=True))) for head in heads]
    return with_rivals(heads[::-1])


def _folded(alike: list[R]) -> R:
    def order(row: R) -> tuple[object, ...]:
        values = (getattr(row, name) for name in row.incidental)
        return *(v if isinstance(v, int) else str(v) for v in values), repr(row.values())

    return replace(
        min(alike, key=order),
        versions=" ".join(sorted(set().union(*map(marks, alike)))),
        overrides=" ".join(sorted({word for row in alike for word in row.overrides.split()})),
    )


def with_rivals(versions: list[R]) -> R:
    """One row that holds all these versions. The first is shown."""
    first, *others = versions
    return replace(first, rivals=json.dumps([row.values() for row in others]) if others else "")


def succeeding(row: R, *earlier: Row | None) -> R:
    """The row as a new edit, made having seen all versions of these."""
    seen = {m for old in earlier if old for version in versions_of(old) for m in marks(version)}
    return replace(row, versions=" ".join([*sorted(seen), new_mark()]), rivals="")
