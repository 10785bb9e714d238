"""The checklists that a review holds, with the items that were added in any copy."""

from itertools import count
from typing import Any

from appraise._checklists import DEFAULTS, Checklist
from appraise._checklists.reading import from_definition
from db._door import Answer, Store, StoredChecklist, preference, versions_of


def identity_of(item: dict[str, object]) -> str:
    return str(item.get("key") or item["id"])


def united(shown: StoredChecklist, versions: list[StoredChecklist]) -> dict[str, Any]:
    """The definition of `shown`, with the items that only its rivals have. Those are renumbered."""
    items = list(shown.definition["items"])
    for item in (item for version in versions for item in version.definition["items"]):
        if identity_of(item) not in map(identity_of, items):
            taken = {str(other["id"]) for other in items}
            numbers = (str(number) for number in count(len(items) + 1))
            free = next(n for n in numbers if n not in taken) if item["id"] in taken else item["id"]
            implied = [other for other in item.get("implies", ()) if other in taken]
            items.append(item | {"id": free, "key": identity_of(item), "implies": implied})
    return dict(shown.definition) | {"items": items}


def stored_checklists(store: Store) -> list[tuple[Checklist, bool]]:
    """Every version that the review holds, and whether it is in use."""
    rows = list(store.all(StoredChecklist))
    if undone := store.gone(StoredChecklist):  # One stays if another copy has answered it.
        answered = {(row.checklist, row.version) for row in store.all(Answer) if not row.is_blank}
        rows += [row for row in undone if row.key in answered]
    order = {name: place for place, name in enumerate(DEFAULTS)}
    rows.sort(key=lambda row: (order.get(row.name, len(order)), row.key))
    # Two copies may each have put another version in use. The later one is.
    in_use = {row.name: row for row in sorted(rows, key=preference) if row.active}
    return [
        (from_definition(united(row, versions_of(row))), in_use.get(row.name) is row)
        for row in rows
    ]
