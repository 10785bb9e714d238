"""The work on a paper, gathered from the records under which it was filed.

A slot is one thing that can be said of a paper, such as one reviewer's answer to one item. It may
hold several versions: from copies that had not met, or from records that were joined later.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from db._door import Correction, Key, R, Row, Store, content, digest, preference, versions_of


def slot_of(row: Row) -> Key:
    """Its key without the record. A quote has a key of its own, and a source is its record's."""
    is_filed = row.table.primary_key.columns[0].name == "paper"
    if is_filed and not (isinstance(row, Correction) and row.field == "source"):
        return row.key[1:]
    return row.key


def _filed(store: Store, kind: type[R], records: Sequence[str]) -> dict[Key, list[R]]:
    found: dict[Key, list[R]] = defaultdict(list)
    for record in records:
        for row in store.filed_under(kind, record):
            found[slot_of(row)] += [version for version in versions_of(row) if not version.gone]
    return found


def slots(store: Store, kind: type[R], records: Sequence[str]) -> dict[Key, list[R]]:
    """The versions that still stand in each slot, the one to show first."""
    found = _filed(store, kind, records)
    for slot, versions in found.items():
        if len(versions) > 1:
            replaced = {word for version in versions for word in version.overrides.split()}
            standing = [version for version in versions if digest(version) not in replaced]
            found[slot] = sorted(standing or versions, key=preference, reverse=True)
    return dict(found)


def differing(versions: Sequence[R]) -> list[R]:
    """One for each thing that is said. Two or more are for a person to choose between."""
    said: dict[str, R] = {}
    for version in versions:
        if not (version.gone or version.is_blank):
            said.setdefault(content(version), version)
    return list(said.values())


def filed_among(store: Store, row: Row, records: Sequence[str]) -> Row:
    """Where the value that it replaces is, or else with the rest of its kind.

    So it stays with the same work if the records are parted again.
    """
    kind, slot = type(row), slot_of(row)
    if slot == row.key:
        return row
    if standing := slots(store, kind, records).get(slot):
        home = standing[0].key[0]
    else:
        home = max(records, key=lambda record: len(store.filed_under(kind, record)))
    others = [v for v in _filed(store, kind, records).get(slot, ()) if v.key[0] != home]
    changes = {"paper": home, "overrides": " ".join(sorted(set(map(digest, others))))}
    return replace(row, **changes)
