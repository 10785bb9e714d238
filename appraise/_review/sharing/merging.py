"""Taking in a co-reviewer's copy: the union of both, then the same search as after an import.

Whatever the order of merges, every copy ends with the same rows, and all else follows from those.
"""

import io
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import IO, Any

from appraise._errors import InputError
from appraise._review.appraisal.answering import keep_standing, standing_consensus
from appraise._review.core import COPY_FOR, Review
from appraise._review.records.adding import put_matches, search
from appraise._review.sharing.differences import Before, Merged, what_changed
from appraise._review.sharing.wording import named
from appraise._text import plural
from db._door import (
    BOOKKEEPING,
    KINDS,
    Answer,
    Change,
    Document,
    Reviewer,
    Row,
    Setting,
    StoredChecklist,
    StoredRecord,
    Trial,
    joined,
    marks,
    succeeding,
    versions_of,
    with_rivals,
)

_WORK = [kind for kind in KINDS.values() if "paper" in kind.references]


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
        self._notes: list[str] = []
        trials = {trial.name.casefold(): trial.id for trial in mine.store.all(Trial)}
        # Reviews begun apart in format 1 gave one name two identifiers.
        self._ids = {
            "reviewer": {r.id: mine.reviewer_named(r.name) or r.id for r in theirs.reviewers()},
            "trial": {t.id: trials.get(t.name.casefold(), t.id) for t in theirs.store.all(Trial)},
        }
        self._translates = any(a != b for ids in self._ids.values() for a, b in ids.items())

    def run(self) -> Merged:
        mine, theirs, change = self._mine, self._theirs, self._change
        self._compare_checklists()
        before, groups = Before.of(mine), mine.groups()
        held = [{r.id for r in review.store.all(StoredRecord)} for review in (mine, theirs)]
        standing = [row.key for review in (mine, theirs) for row in standing_consensus(review)]
        known = {reviewer.id for reviewer in mine.reviewers()}
        for row in theirs.store.everything():
            self._take(self._translated(row))
        self._revive_records(held[0], groups)
        self._revive_names()
        self._search(*held)
        keep_standing(mine, change, standing)
        mended = self._bring_documents()
        merged = what_changed(mine, before, change)
        self._notes += [
            f"“{r.name}” is a reviewer new to this file."
            for r in mine.reviewers()
            if r.id not in known
        ]
        merged.notes, merged.mended = self._notes, mended
        reviewers = self._ids["reviewer"]
        for entry in theirs.store.history():
            change.entries.append(
                {**entry, "owner": reviewers.get(entry["owner"] or "", entry["owner"])}
            )
        return merged

    def _compare_checklists(self) -> None:
        for checklist, active in self._theirs.stored_checklists():
            own = self._mine.checklist(checklist.name, checklist.version)
            if own is not None and own != checklist and not (own.revision or checklist.revision):
                raise InputError(
                    f"The two reviews hold different checklists, both called “{checklist.name}” "
                    f"version {checklist.version}, so their answers cannot be compared. Nothing "
                    "was merged."
                )
            in_use = self._mine.checklist(checklist.name)
            if active and in_use and in_use.version != checklist.version:
                self._notes.append(
                    f"They use version {checklist.version} of “{checklist.name}” and you use "
                    f"{in_use.version}. The one chosen later will be in use. Answers are kept "
                    "under their own version, and show when that one is in use."
                )

    def _translated(self, row: Row) -> Row:
        """With this copy's identifiers for reviewers and trials."""
        if not self._translates:
            return row
        targets = row.references | {"id": row.table.name}
        versions = []
        for version in versions_of(row):
            changes: dict[str, Any] = {
                column: self._ids[target].get(value, value)
                for column, target in targets.items()
                if target in self._ids and (value := getattr(version, column)) is not None
            }
            if seen := getattr(version, "seen", None):
                changes["seen"] = {self._ids["reviewer"].get(r, r): v for r, v in seen.items()}
            versions.append(replace(version, **changes))
        return with_rivals(versions)

    def _take(self, row: Row) -> None:
        own = self._mine.store.stored(type(row), row.key)
        if isinstance(row, Setting) and self._stays_here(row, own):
            return
        if own is None:
            self._change.adopt(row)
        elif not _identical(own, row) and not _identical(own, both := joined([own, row])):
            self._change.adopt(both)

    def _stays_here(self, row: Setting, own: Row | None) -> bool:
        """Whom a copy was sent to; and the title that a review begun apart was given."""
        begun_apart = own is not None and not marks(own) & marks(row)
        return row.name == COPY_FOR or (row.name == "title" and begun_apart)

    def _revive_records(self, held: set[str], groups: dict[str, list[str]]) -> None:
        """A paper that one copy deleted comes back whole, if the other has since worked on it."""
        store = self._mine.store
        worked_on = [
            record.id
            for record in store.with_gone(StoredRecord)
            if record.gone and any(store.filed_under(kind, record.id) for kind in _WORK)
        ]
        for record in worked_on:
            if store.get(StoredRecord, record):
                continue
            is_mine = record in held
            group = groups.get(record, [record]) if is_mine else self._theirs.records_of(record)
            gone = {other for other in group if store.get(StoredRecord, other) is None}
            for row in self._rows_as_they_were(gone, is_mine):
                if store.get(type(row), *row.key) is None:
                    old = store.stored(type(row), row.key)
                    self._change.adopt(
                        with_rivals([succeeding(v, v, old) for v in versions_of(row)])
                    )
            self._notes.append(
                f"{named(self._mine, record)} was deleted in one copy but worked on in the other, "
                "so it is kept."
            )

    def _rows_as_they_were(self, records: set[str], is_mine: bool) -> list[Row]:
        if is_mine:
            return [
                row
                for row in self._change.before.values()
                if row and not row.gone and _record_of(row) in records
            ]
        rows: list[Row] = [self._theirs.record(record) for record in records]
        rows += [
            row
            for r in records
            for kind in _WORK
            for row in self._theirs.store.filed_under(kind, r)
        ]
        return [self._translated(row) for row in rows]

    def _revive_names(self) -> None:
        """A reviewer, trial or checklist whose adding was undone stays if it has been used."""
        store = self._mine.store
        kinds = Reviewer, Trial, StoredChecklist
        gone = {
            (row.table.name, *row.key): row for k in kinds for row in store.with_gone(k) if row.gone
        }
        for row in [row for kind in _WORK for row in store.all(kind)] if gone else ():
            used: list[tuple[str, ...]] = [
                (table, getattr(row, column)) for column, table in row.references.items()
            ]
            if isinstance(row, Answer):
                used.append(("checklist", row.checklist, row.version))
            for place in used:
                if place in gone:
                    self._change.put(gone.pop(place))

    def _search(self, mine: set[str], theirs: set[str]) -> None:
        """Each copy has compared its own records, so only pairs across them are left."""
        records = list(self._mine.store.all(StoredRecord))
        live = {record.id for record in records}
        if live - mine and live - theirs:
            matches = search(self._mine, records, lambda r: (r in mine) + 2 * (r in theirs))
            put_matches(self._change, matches)

    def _bring_documents(self) -> int:
        """One that is damaged in their copy holds nothing up. Returns how many of ours it mends."""
        mine, theirs, mended, damaged = self._mine.store, self._theirs.store, 0, 0
        held = mine.documents_held()
        for digest in mine.documents_in_use() - held.keys() | {d for d in held if not held[d]}:
            if theirs.document_if_whole(digest) is not None:
                self._change.add_document(
                    Document(digest, partial(_opened, theirs.document, digest))
                )
                mended += digest in held
            elif digest not in held:
                self._change.add_document(Document(digest, io.BytesIO))
                damaged += 1
        if damaged:
            self._notes.append(
                f"Damaged in their copy, and to be attached again: {plural(damaged, 'PDF')}."
            )
        return mended


def _identical(first: Row, second: Row) -> bool:
    kept = attrgetter(*BOOKKEEPING)
    return first == second and kept(first) == kept(second)


def _record_of(row: Row) -> str | None:
    return row.id if isinstance(row, StoredRecord) else getattr(row, "paper", None)


def _opened(read: Callable[[str], bytes], digest: str) -> IO[bytes]:
    return io.BytesIO(read(digest))
