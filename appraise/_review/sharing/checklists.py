"""What a merge does where two copies hold different checklists under one name."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.foundation.checklists import identity_of, united
from db._door import (
    Answer,
    Change,
    Key,
    Quote,
    Row,
    ScoreSettlement,
    StoredChecklist,
    marks,
    succeeding,
    versions_of,
    with_rivals,
)

_Renamed = dict[tuple[str, str], str]
"""By a checklist's name and version, its new name."""


def _under_new_name(renamed: _Renamed, row: Row) -> Row:
    if isinstance(row, StoredChecklist) and (name := renamed.get((row.name, row.version))):
        lists = versions_of(row)
        return with_rivals(
            [replace(v, name=name, definition=v.definition | {"name": name}) for v in lists]
        )
    if isinstance(row, Answer | Quote | ScoreSettlement):  # noqa: SIM102
        if name := renamed.get((row.checklist, row.version)):
            return with_rivals([replace(version, checklist=name) for version in versions_of(row)])
    return row


def part_namesakes(mine: Review, theirs: Review, change: Change) -> Callable[[Row], Row]:
    """Returns a function that renames their checklists where they clash with ours.

    Up to format 3, checklists with like titles that were made apart took one name.

    The later is renamed, in the same way in any copy. Returns what does so for their rows.
    """
    renamed: dict[Review, _Renamed] = {mine: {}, theirs: {}}
    for their_row in theirs.store.all(StoredChecklist):
        name, version = their_row.name, their_row.version
        if (my_row := mine.store.get(StoredChecklist, name, version)) is None:
            continue
        ours, other = mine.checklist(name, version), theirs.checklist(name, version)
        assert ours
        assert other
        # Format 3 gave each item of a checklist made in the window a random meaning.
        meanings = [item.meaning for item in (*ours.items, *other.items)]
        is_made_apart = all(meanings) and len(set(meanings)) == len(meanings)
        if is_made_apart and not marks(my_row) & marks(their_row):
            began = {mine: min(marks(my_row)), theirs: min(marks(their_row))}
            later = max(began, key=began.__getitem__)
            renamed[later][name, version] = f"{name[:23]}-{began[later][-6:]}"
        elif ours != other and not any(v.edit for r in (my_row, their_row) for v in versions_of(r)):
            raise InputError(
                f"The two reviews hold different checklists, both called “{name}” version "
                f"{version}, so their answers cannot be compared. Nothing was merged."
            )
    for row in list(mine.store.everything()) if renamed[mine] else ():
        if (moved := _under_new_name(renamed[mine], row)) is not row:
            change.erase(row)
            change.adopt(moved)
    return partial(_under_new_name, renamed[theirs]) if renamed[theirs] else lambda row: row


def version_notes(mine: Review, theirs: Review) -> list[str]:
    pairs = ((checklist, mine.checklist(checklist.name)) for checklist in theirs.checklists())
    return [
        f"They use version {checklist.version} of “{checklist.name}” and you use {ours.version}. "
        "The one chosen later will be in use. Answers are kept under their own version, and show "
        "when that one is in use."
        for checklist, ours in pairs
        if ours and ours.version != checklist.version
    ]


def answered_meanwhile(mine: Review, theirs: Review) -> list[tuple[Key, dict[str, object]]]:
    """Each item that one copy lacks and that has an answer which that copy has not seen.

    It comes with the key of its checklist.
    """
    found = []
    for holder, other in ((mine, theirs), (theirs, mine)):
        for row in holder.store.all(StoredChecklist):
            if (lacking := other.checklist(row.name, row.version)) is None:
                continue
            for item in united(row, versions_of(row))["items"]:
                key = identity_of(item)
                if key not in lacking.by_key and _has_new_answer(holder, other, (*row.key, key)):
                    found.append((row.key, item))
    return found


def _has_new_answer(holder: Review, other: Review, place: Key) -> bool:
    for row in holder.store.all(Answer):
        if (row.checklist, row.version, row.item) == place:
            known = other.store.stored(Answer, row.key)
            seen = {mark for v in (versions_of(known) if known else ()) for mark in marks(v)}
            if any(version.value and not marks(version) <= seen for version in versions_of(row)):
                return True
    return False


def keep_items(
    review: Review, change: Change, items: Sequence[tuple[Key, dict[str, object]]]
) -> list[str]:
    """Puts back those that the merge has removed. Returns a sentence on each."""
    notes = []
    for key, item in items:
        row, checklist = review.store.get(StoredChecklist, *key), review.checklist(*key)
        if row and checklist and identity_of(item) not in checklist.by_key:
            lone = replace(row, definition={"items": [item]})
            kept = [replace(v, definition=united(v, [lone])) for v in versions_of(row)]
            change.adopt(with_rivals([succeeding(version, version) for version in kept]))
            notes.append(
                f"“{item['question']}” was removed from “{checklist.short}” in one copy but "
                "answered in the other, so it is kept."
            )
    return notes
