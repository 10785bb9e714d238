"""Taking in a co-reviewer's copy. Nothing is ever deleted or overwritten unseen.

Each row lists the versions that it has had. Theirs replaces ours only if it descends from ours; if
neither descends from the other, ours stays and theirs is kept beside it as a conflict.
"""

import json
from collections import Counter
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from appraise._errors import InputError
from appraise._review.appraisal.answering import keep_standing, standing_consensus
from appraise._review.core import COPY_FOR, Review
from appraise._review.records.duplicates import kept_for
from appraise._review.sharing.matching import ALIAS, Identifiers, match_identifiers
from appraise._text import plural, series
from db._door import (
    KINDS,
    Answer,
    Attachment,
    Change,
    Conflict,
    Doubt,
    Duplicate,
    Fact,
    Paper,
    Reviewer,
    Row,
    Setting,
    StoredChecklist,
    Trial,
)

_NOUNS = {
    "paper": ("paper", ""),
    "reviewer": ("reviewer", ""),
    "checklist": ("checklist", ""),
    "decision": ("screening decision", ""),
    "ruling": ("settled screening conflict", ""),
    "answer": ("answer", ""),
    "quote": ("quote", ""),
    "consensus": ("consensus answer", ""),
    "attachment": ("PDF", ""),
    "analysis": ("saved analysis", "saved analyses"),
}


@dataclass
class Merged:
    added: Counter[str] = field(default_factory=Counter)
    updated: Counter[str] = field(default_factory=Counter)
    conflicts: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def changes(self) -> bool:
        return bool(self.added or self.updated or self.conflicts)

    def sentences(self) -> list[str]:
        def named(counts: Counter[str]) -> str:
            other = sum(count for kind, count in counts.items() if kind not in _NOUNS)
            parts = [plural(counts[kind], *nouns) for kind, nouns in _NOUNS.items() if counts[kind]]
            return series([*parts, *([plural(other, "other detail")] if other else [])], 20)

        lines = [
            f"{word}: {named(counts)}."
            for word, counts in (("New", self.added), ("Updated", self.updated))
            if counts
        ]
        if self.conflicts:
            lines.append(
                f"Changed in both copies: {self.conflicts:,}. Both values are kept, for you to "
                "choose under Consensus."
            )
        return (lines or ["That copy holds nothing new."]) + self.notes

    def to_dict(self) -> dict[str, Any]:
        return {
            "added": dict(self.added),
            "updated": dict(self.updated),
            "conflicts": self.conflicts,
            "warnings": self.notes,
        }


def merge(review: Review, other: Path, preview: bool = False) -> Merged:
    with Review(other, writable=False) as theirs, review.change(f"Merged {other.name}") as change:
        merged = _Merge(review, theirs, change).run()
        if preview:
            change.abandon()
    return merged


class _Merge:
    def __init__(self, mine: Review, theirs: Review, change: Change) -> None:
        self._mine, self._theirs, self._change = mine, theirs, change
        self._ids: Identifiers = match_identifiers(mine, theirs)
        self._position = mine.next_position()
        self._worked_on: set[str] = set()
        self._result = Merged()

    def run(self) -> Merged:
        mine, theirs = self._mine, self._theirs
        standing = [row.key for row in standing_consensus(mine)]
        standing += [self._translated(row).key for row in standing_consensus(theirs)]
        for paper in theirs.papers():
            self._take_paper(paper)
        for kind in (kind for kind in KINDS.values() if kind not in (Paper, Conflict)):
            for row in theirs.store.all(kind):
                self._take(self._translated(row))
        for conflict in theirs.store.all(Conflict):
            if not conflict.resolved:
                self._take(self._translated(KINDS[conflict.kind](**conflict.theirs)))
        if self._result.changes:
            keep_standing(mine, self._change, standing)
            papers, reviewers = self._ids["paper"], self._ids["reviewer"]
            self._change.entries += [
                {
                    **e,
                    "paper": papers.get(e["paper"], e["paper"]),
                    "owner": reviewers.get(e["owner"], e["owner"]),
                }
                for e in theirs.store.history()
            ]
        if hidden := sum(kept_for(mine, paper) is not None for paper in self._worked_on):
            self._result.notes.append(
                f"Answers came for {plural(hidden, 'record')} that is merged as a duplicate. They "
                "are kept, but count only if the record is unmerged."
            )
        return self._result

    def _translated(self, row: Any) -> Any:
        """The row with our identifiers in place of theirs."""
        targets = row.references | ({"id": row.table.name} if row.table.name in self._ids else {})
        changes: dict[str, Any] = {
            column: self._ids[target].get(value, value)
            for column, target in targets.items()
            if target in self._ids and (value := getattr(row, column)) is not None
        }
        if hasattr(row, "seen"):
            changes["seen"] = {
                self._ids["reviewer"].get(r, r): value for r, value in row.seen.items()
            }
        return (
            replace(row, **changes)
            if any(getattr(row, c) != v for c, v in changes.items())
            else row
        )

    def _take_paper(self, paper: Paper) -> None:
        own = self._mine.store.get(Paper, self._ids["paper"][paper.id])
        if own is None or own.id == paper.id:
            self._take(paper)
            return
        # Two databases' records of one paper differ in small ways, which are not edits.
        blanks = {
            f.name: getattr(paper, f.name)
            for f in fields(Paper)
            if not getattr(own, f.name) and f.name != "source"
        }
        if (filled := replace(own, **blanks)) != own:
            self._change.put(filled)
            self._result.updated["paper"] += 1
        if self._mine.store.get(Fact, own.id, ALIAS + paper.id) is None:
            self._change.put(Fact(own.id, ALIAS + paper.id, True))
            self._result.added["fact"] += 1

    def _take(self, row: Row) -> None:
        own = self._mine.store.get(type(row), *row.key)
        if isinstance(row, Paper):
            row = replace(row, position=own.position if isinstance(own, Paper) else self._position)
            self._position += own is None
        if isinstance(row, StoredChecklist):
            self._take_checklist(row, own)
        elif _refers_to_itself(row) or (isinstance(row, Setting) and row.name == COPY_FOR):
            return
        elif own is None:
            self._adopt(row, self._result.added)
        elif (last := row.versions.split()[-1]) not in own.versions.split():
            if own.versions.split()[-1] in row.versions.split():
                self._adopt(row, self._result.updated)
            elif _differs(own, row):
                self._keep_both(row, last)

    def _adopt(self, row: Row, counts: Counter[str]) -> None:
        self._change.adopt(row)
        self._bring_document(row)
        counts[row.table.name] += 1
        if isinstance(row, Reviewer):
            self._result.notes.append(f"“{row.name}” is a reviewer new to this file.")
        if isinstance(row, Answer):
            self._worked_on.add(row.paper)

    def _bring_document(self, row: Row) -> None:
        if isinstance(row, Attachment) and row.document:
            self._change.documents[row.document] = partial(
                self._theirs.store.document, row.document
            )

    def _keep_both(self, row: Row, version: str) -> None:
        identifier = str(uuid5(NAMESPACE_OID, json.dumps([row.table.name, row.key, version])))
        if self._mine.store.get(Conflict, identifier) is None:
            paper = row.id if isinstance(row, Paper) else getattr(row, "paper", None)
            self._change.put(
                Conflict(identifier, paper, row.table.name, row.values(), self._theirs.path.name)
            )
            self._bring_document(row)
            self._result.conflicts += 1

    def _take_checklist(self, row: StoredChecklist, own: Row | None) -> None:
        in_use = self._mine.checklist(row.name)
        if row.active and in_use and in_use.version != row.version:
            self._result.notes.append(
                f"They use version {row.version} of “{row.name}” and you use {in_use.version}. "
                "Their answers are kept under their version, and show when that one is in use."
            )
        if own is None:
            self._adopt(replace(row, active=row.active and in_use is None), self._result.added)
        elif self._mine.checklist(*row.key) != self._theirs.checklist(*row.key):
            raise InputError(
                f"The two reviews hold different checklists, both called “{row.name}” version "
                f"{row.version}, so their answers cannot be compared. Nothing was merged."
            )


def _refers_to_itself(row: Row) -> bool:
    if isinstance(row, Fact):
        return row.name == ALIAS + row.paper
    return (isinstance(row, Duplicate) and row.kept == row.paper) or (
        isinstance(row, Doubt) and row.other == row.paper
    )


def _differs(own: Row, theirs: Row) -> bool:
    """Whether there is anything for a person to choose between."""
    if isinstance(own, Reviewer | Trial | Doubt):
        return False
    if (
        isinstance(own, Setting)
        and own.name == "title"
        and own.versions.split()[0] != theirs.versions.split()[0]
    ):
        return False  # Reviews begun separately were each given a title.
    incidental = {"versions", "seen"} | ({"name"} if isinstance(own, Attachment) else set())
    incidental |= {"reason"} if isinstance(own, Duplicate) else set()
    return any(
        value != getattr(theirs, name)
        for name, value in own.values().items()
        if name not in incidental
    )
