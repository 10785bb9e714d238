"""A paper's results: their names, which of them are one, and which have been removed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from appraise._review.foundation.deletions import noted, work_in
from appraise._review.foundation.filing import NAME, REMOVED, SAME_AS, Aliases, slots
from appraise._review.foundation.names import Names
from db._door import Extracted, ResultDetail, Row, Store, digest, last_edit

FIRST, FIRST_NAME = "1", "Main result"
"""Every paper starts with this result."""


def _work_on(store: Store, records: Sequence[str], result: str) -> Iterator[Row]:
    """The rows of work on a result, without their record, since work moves when a duplicate is
    deleted.
    """
    rows = (row for record in records for row in store.filed_under(Extracted, record))
    return work_in(replace(row, paper="") for row in rows if row.result == result)


def removal_of(store: Store, records: Sequence[str], result: str) -> dict[str, str]:
    """The detail that removes a result. It holds only while no other work is found on it."""
    return {"seen": noted(_work_on(store, records, result))}


def _is_removed(store: Store, records: Sequence[str], removals: Sequence[ResultDetail]) -> bool:
    def saw(removal: ResultDetail, work: Row) -> bool:
        if removal.value is True:  # Format 3 noted nothing, so all that can be told is when.
            return last_edit(work) <= last_edit(removal)
        return digest(work) in removal.value["seen"].split()

    every = _work_on(store, records, removals[0].result)
    return all(any(saw(removal, work) for removal in removals) for work in every)


def result_names(store: Store, records: Sequence[str]) -> Names:
    names, links, removed = {FIRST: FIRST_NAME}, {}, []
    for (result, detail), versions in sorted(
        slots(store, ResultDetail, records, Aliases()).items()
    ):
        if not (said := [version for version in versions if version.value]):
            continue
        if detail == NAME:
            names[result] = said[0].value
        elif detail == SAME_AS:
            links[result] = said[0].value
        elif detail == REMOVED and _is_removed(store, records, said):
            removed.append(result)
    rows = (row for record in records for row in store.filed_under(Extracted, record))
    for result in sorted({row.result for row in rows if not row.is_blank} - {"", *names}):
        # Its adding was undone in another copy, or its name stayed with a parted duplicate.
        known = (r for r in store.with_gone(ResultDetail) if (r.result, r.detail) == (result, NAME))
        names[result] = min((str(row.value) for row in known), default=f"Result {result[:4]}")
    return Names(names, links, removed)


def outlived_removals(
    store: Store, records: Sequence[str], result: str, names: Names
) -> list[ResultDetail]:
    """Rows that withdraw each removal of this result which no longer holds."""
    members = [member for member in names.members(result) if member not in names.retired]
    rows = (store.get(ResultDetail, r, member, REMOVED) for r in records for member in members)
    return [replace(row, value=None) for row in rows if row and row.value]
