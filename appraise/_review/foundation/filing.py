"""The work on a paper, gathered from the records and the ids under which it was filed.

A slot is one thing that can be said of a paper, such as one reviewer's answer to one item. It may
hold several versions: from copies that had not met, or from records or names that were joined.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from appraise._review.foundation.names import GROUP
from db._door import (
    Correction,
    Extracted,
    Fact,
    Key,
    R,
    ResultDetail,
    Row,
    Store,
    content,
    digest,
    marks,
    preference,
    versions_of,
)

MAIN = "main_result"
"""The fact that says which result is the paper's main one."""
NAME, SAME_AS, REMOVED = "name", "same as", "removed"
"""The details that decide which results are one, and so stay with each result's own id."""


@dataclass(frozen=True)
class Aliases:
    """The id that leads each id that is one with another."""

    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By the name of the column that holds such ids. None is empty."""
    groups: Mapping[str, str] = field(default_factory=dict)

    def touch(self, kind: type[Row]) -> bool:
        if self.groups and kind is ResultDetail:
            return True
        return bool(self.columns) and not self.columns.keys().isdisjoint(kind.column_names)

    def applied(self, row: R) -> R:
        if isinstance(row, ResultDetail) and row.detail in (NAME, SAME_AS, REMOVED):
            return row
        changes: dict[str, Any] = {
            column: leads[value]
            for column, leads in self.columns.items()
            if (value := getattr(row, column, "")) in leads
        }
        if isinstance(row, ResultDetail) and row.detail == GROUP and row.value in self.groups:
            changes["value"] = self.groups[row.value]
        if isinstance(seen := getattr(row, "seen", None), dict) and "reviewer" in self.columns:
            changes["seen"] = together = dict[str, list[Any]]()
            for reviewer, answers in seen.items():
                held = together.setdefault(self.columns["reviewer"].get(reviewer, reviewer), [])
                held += [answer for answer in answers if answer not in held]
        return replace(row, **changes) if changes else row


def slot_of(row: Row) -> Key:
    """A row's key without the record.

    A quote has a key of its own, and a source is its record's.
    """
    is_filed = row.key_names[0] == "paper"
    if is_filed and not (isinstance(row, Correction) and row.field == "source"):
        return row.key[1:]
    return row.key


def _stored(
    store: Store, kind: type[R], records: Sequence[str], aliases: Aliases
) -> dict[Key, list[R]]:
    found: dict[Key, list[R]] = defaultdict(list)
    for record in records:
        for row in store.filed_under(kind, record):
            found[slot_of(aliases.applied(row))] += [v for v in versions_of(row) if not v.gone]
    return found


def _standing(versions: list[R]) -> list[R]:
    """The versions that no other has replaced, the one to show first."""
    if len(versions) == 1:
        return versions
    replaced = {word for version in versions for word in version.overrides.split()}
    standing = [
        version
        for version in versions
        if digest(version) not in replaced
        and not any(marks(version) < marks(other) for other in versions)
    ]
    return sorted(standing or versions, key=preference, reverse=True)


def slots(
    store: Store, kind: type[R], records: Sequence[str], aliases: Aliases
) -> dict[Key, list[R]]:
    """The versions that still stand in each slot, each under the ids that lead."""
    found = _stored(store, kind, records, aliases).items()
    return {slot: list(map(aliases.applied, _standing(versions))) for slot, versions in found}


def differing(versions: Sequence[R]) -> list[R]:
    """One version for each thing that is said. Two or more are for a person to choose between."""
    spoken = [version for version in versions if not (version.gone or version.is_blank)]
    said: dict[str, R] = {}
    for version in [version for version in spoken if not version.is_provisional] or spoken[:1]:
        said.setdefault(content(version), version)
    return list(said.values())


def filed_among(store: Store, row: Row, records: Sequence[str], aliases: Aliases) -> Row:
    """The row as it is to be stored: where the value that it replaces is, or with related work.

    So it stays with the same work if the records or the names are parted again.
    """
    slot = slot_of(row := aliases.applied(row))
    if slot == row.key:
        return row
    if versions := _stored(store, type(row), records, aliases).get(slot, []):
        home = _standing(versions)[0].key
    else:
        home = (max(records, key=lambda record: _related(store, row, record, aliases)), *slot)
    replaced = {digest(version) for version in versions if version.key != home}
    changes: dict[str, Any] = dict(zip(row.key_names, home, strict=True))
    return replace(row, **changes, overrides=" ".join(sorted(replaced)))


def _related(store: Store, row: Row, record: str, aliases: Aliases) -> tuple[int, ...]:
    """How much of the work under this record the row belongs with: its reviewer's, above all."""
    is_main = isinstance(row, Fact) and row.name == MAIN
    result = getattr(row, "value" if is_main else "result", None)

    def count(kind: type[Row], **wanted: object) -> int:
        rows = map(aliases.applied, store.filed_under(kind, record))
        return sum(all(getattr(r, n, None) == v for n, v in wanted.items()) for r in rows)

    reviewer = getattr(row, "reviewer", None)
    if result is None:
        return count(type(row), reviewer=reviewer), count(type(row))
    return (
        count(Extracted, result=result, reviewer=reviewer),
        count(Extracted, result=result),
        count(ResultDetail, result=result),
        count(Extracted, reviewer=reviewer),
        count(Extracted),
    )
