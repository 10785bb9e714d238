"""What a merge does where two copies hold different checklists under one name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from appraise._errors import InputError
from appraise._review.core import Review
from db._door import (
    Answer,
    Change,
    Quote,
    Row,
    ScoreSettlement,
    StoredChecklist,
    marks,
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
    """Up to format 3, checklists with like titles that were made apart took one name.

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
