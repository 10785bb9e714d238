"""Taking in a co-reviewer's copy: the union of both, then the same search as after an import.

Whatever the order of merges, every copy ends with the same rows, and all else follows from those.
"""

from collections.abc import Set
from operator import attrgetter
from pathlib import Path

from appraise._review.core import Review
from appraise._review.foundation.names import REVIEWER
from appraise._review.foundation.settings import COPY_FOR
from appraise._review.records.adding import put_matches, search
from appraise._review.sharing.checklists import (
    answered_meanwhile,
    keep_items,
    part_namesakes,
    version_notes,
)
from appraise._review.sharing.differences import Before, Merged, what_changed
from appraise._review.sharing.documents import attach_cited, bring_documents
from appraise._review.sharing.wording import named
from appraise._text import plural, series
from db._door import BOOKKEEPING, Change, Row, Setting, StoredRecord, joined, marks

_MOST_NAMED = 20


def merge(review: Review, other: Path, preview: bool = False) -> Merged:
    with Review(other, writable=False) as theirs, review.change(f"Merged {other.name}") as change:
        change.is_merge = True
        merged = _Merge(review, theirs, change).run()
        if preview:
            change.abandon()
    return merged


class _Merge:
    def __init__(self, mine: Review, theirs: Review, change: Change) -> None:
        self._mine, self._theirs, self._change = mine, theirs, change

    def run(self) -> Merged:
        mine, theirs, change = self._mine, self._theirs, self._change
        before, known = Before.of(mine), [reviewer.id for reviewer in mine.reviewers()]
        deleted = {record.id for record in mine.store.gone(StoredRecord)}
        translated = part_namesakes(mine, theirs, change)
        notes, items = version_notes(mine, theirs), answered_meanwhile(mine, theirs)
        for row in theirs.store.everything():
            self._take(translated(row))
        notes += keep_items(mine, change, items)
        self._search(before.records.keys(), theirs.records().keys())
        attach_cited(mine, theirs, change)
        mended, damaged = bring_documents(mine, theirs, change)
        merged = what_changed(mine, before, change)
        returned = [
            record.id
            for record in mine.records().values()
            if record.gone and not (record.id in before.records and record.id in theirs.records())
        ]
        merged.mended = mended
        merged.returned = len(deleted.intersection(returned) - before.records.keys())
        merged.notes = notes + self._notes(returned, known, damaged)
        held = {entry["id"] for entry in mine.store.history()}
        change.brought = [entry for entry in theirs.store.history() if entry["id"] not in held]
        return merged

    def _notes(self, returned: list[str], known: list[str], damaged: int) -> list[str]:
        mine, notes = self._mine, []
        if papers := sorted(
            set(map(mine.paper_of, returned)), key=lambda p: mine.paper(p).position
        ):
            names = [named(mine, paper) for paper in papers[:_MOST_NAMED]]
            names += [f"{len(papers) - len(names):,} more"] if len(papers) > len(names) else []
            verb, pronoun = ("was", "it is") if len(papers) == 1 else ("were", "they are")
            notes.append(
                f"{series(names, len(names))} {verb} deleted in one copy but worked on in the "
                f"other, so {pronoun} kept."
            )
        if damaged:
            count = plural(damaged, "PDF")
            notes.append(f"Damaged in their copy, and to be attached again: {count}.")
        team = set(map(mine.names(REVIEWER).lead, known))
        new = (reviewer.name for reviewer in mine.reviewers() if reviewer.id not in team)
        return notes + [f"“{name}” is a reviewer new to this file." for name in new]

    def _take(self, row: Row) -> None:
        held = self._mine.store.stored(type(row), row.key)
        if isinstance(row, Setting) and self._stays_here(row, held):
            return
        if held is None:
            self._change.adopt(row)
        elif not _identical(held, row) and not _identical(held, both := joined([held, row])):
            self._change.adopt(both)

    def _stays_here(self, row: Setting, held: Row | None) -> bool:
        """Whom a copy was sent to; and the title that a review begun apart was given."""
        begun_apart = held is not None and not marks(held) & marks(row)
        return row.name == COPY_FOR or (row.name == "title" and begun_apart)

    def _search(self, mine: Set[str], theirs: Set[str]) -> None:
        """Finds duplicates across two copies. Each has already compared its own records."""
        records = self._mine.records()
        if records.keys() - mine and records.keys() - theirs:
            every = list(records.values())
            matches = search(self._mine, every, lambda r: (r in mine) + 2 * (r in theirs))
            put_matches(self._change, matches)


def _identical(first: Row, second: Row) -> bool:
    kept = attrgetter(*BOOKKEEPING)
    return first == second and kept(first) == kept(second)
