"""Which deleted records return, because someone worked on them meanwhile.

Deleting a record leaves its work in the file, and notes what that work was. So whether the record
is there follows from the rows alone, and it returns with everyone's work.
"""

from collections.abc import Collection, Iterable, Iterator

from db._door import (
    KINDS,
    Assignment,
    Decision,
    Deletion,
    Row,
    Store,
    StoredRecord,
    digest,
    marks,
    versions_of,
)

FILED_KINDS = tuple(kind for kind in KINDS.values() if "paper" in kind.references)
"""The kinds of row that are filed under a record."""
_WORK_KINDS = tuple(kind for kind in FILED_KINDS if kind is not Assignment)


def work_in(rows: Iterable[Row]) -> Iterator[Row]:
    """Every version that says something. Stopping before a record is no work on it."""
    for version in (version for row in rows for version in versions_of(row)):
        is_unread = isinstance(version, Decision) and version.value == "unread"
        if not (version.gone or version.is_blank or is_unread):
            yield version


def work_under(store: Store, record: str) -> Iterator[Row]:
    return work_in(row for kind in _WORK_KINDS for row in store.filed_under(kind, record))


def noted(work: Iterable[Row]) -> str:
    """What a deletion keeps of the work that it sees."""
    return " ".join(sorted(set(map(digest, work))))


def was_seen(version: Row, seen: Collection[str]) -> bool:
    return digest(version) in seen or all(mark in seen for mark in marks(version))


def _deletions(store: Store, record: str) -> list[Deletion]:
    row = store.get(Deletion, record)
    return [version for version in versions_of(row) if not version.gone] if row else []


def has_unseen_work(store: Store, record: str) -> bool:
    seen = {word for deletion in _deletions(store, record) for word in deletion.seen.split()}
    return not all(was_seen(version, seen) for version in work_under(store, record))


def worked_on(store: Store) -> set[str]:
    """The deleted records that hold work which their deletion did not see."""
    return {row.id for row in store.gone(StoredRecord) if has_unseen_work(store, row.id)}


def present_records(store: Store, returning: Collection[str]) -> dict[str, StoredRecord]:
    """The records that were never deleted, and `returning` with the rest of their papers."""
    found = {record.id: record for record in store.all(StoredRecord)}
    for record in returning:
        others = (r for deletion in _deletions(store, record) for r in deletion.together.split())
        for identifier in (record, *others):
            if stored := store.stored(StoredRecord, (identifier,)):
                found[identifier] = stored
    return found
