"""What a merge changes, in words, old beside new."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from appraise._review.core import Review
from appraise._review.foundation.filing import REMOVED
from appraise._review.foundation.paper import Paper
from appraise._review.records.duplicates import count_duplicates, open_doubts
from appraise._review.records.papers import label
from appraise._review.screening.decisions import Status, status
from appraise._review.sharing.conflicts import all_conflicts
from appraise._review.sharing.visibility import is_hidden
from appraise._review.sharing.wording import NOTHING, NOUNS, subject_of, value_of
from appraise._text import plural, series, shortened
from db._door import Change, Correction, Extracted, ResultDetail, Row, StoredRecord, content

_UNDECIDED = (Status.TO_SCREEN, Status.TO_READ)
_JSON_NAMES = {"record": "paper", "result_detail": "fact", "criterion": "setting"}
"""The keys under which earlier releases counted these."""


def _removed_results(review: Review) -> set[tuple[str, str]]:
    """The removed results that held values, each with the record under which its values are."""
    store = review.store
    records = {row.paper for row in store.all(ResultDetail) if row.detail == REMOVED}
    return {
        (row.paper, row.result)
        for paper in records & review.records().keys()
        for record in review.records_of(paper)
        for row in store.filed_under(Extracted, record)
        if row.value and row.result in review.result_names(paper).retired
    }


@dataclass(frozen=True)
class Before:
    """How a review stood."""

    records: Mapping[str, StoredRecord]
    papers: dict[str, Paper]
    paper_of: dict[str, str]
    statuses: dict[str, Status]
    conflicts: set[object]
    duplicates: int
    doubts: int
    removed_results: set[tuple[str, str]]

    @classmethod
    def of(cls, review: Review) -> Self:
        papers = {paper.id: paper for paper in review.papers()}
        return cls(
            review.records(),
            papers,
            {paper: review.paper_of(paper) for paper in papers},
            {paper: status(review, paper) for paper in papers},
            {conflict.identity for conflict in all_conflicts(review)},
            count_duplicates(review),
            len(open_doubts(review)),
            _removed_results(review),
        )


@dataclass
class Merged:
    added: Counter[type[Row]] = field(default_factory=Counter)
    updated: Counter[type[Row]] = field(default_factory=Counter)
    removed: Counter[type[Row]] = field(default_factory=Counter)
    duplicates: int = 0
    doubts: int = 0
    conflicts: int = 0
    differences: list[str] = field(default_factory=list)
    """Each thing of this copy's that changes."""
    notes: list[str] = field(default_factory=list)
    mended: int = 0
    returned: int = 0
    """How many records that this copy had deleted are back."""

    @property
    def changes(self) -> bool:
        counts = self.added, self.updated, self.removed, self.conflicts, self.mended
        return any(counts) or bool(self.differences or self.returned)

    def totals(self) -> list[str]:
        lines = []
        for word, counts in (
            ("New", self.added),
            ("Changed", self.updated),
            ("Removed", self.removed),
        ):
            parts = [plural(counts[kind], *nouns) for kind, nouns in NOUNS.items() if counts[kind]]
            if parts:
                lines.append(f"{word}: {series(parts, 20)}.")
        if self.duplicates or self.doubts:
            found = plural(self.duplicates, "more duplicate"), plural(self.doubts, "doubtful pair")
            lines.append(f"Together the copies have {series(found)}.")
        if self.conflicts:
            lines.append(
                f"Changed in both copies: {self.conflicts:,}. Both values are kept, for you to "
                "choose under Consensus, or for screening under Papers ▸ Conflicts."
            )
        if self.returned:
            lines.append(f"Back again: {plural(self.returned, 'deleted record')}.")
        if self.mended:
            lines.append(f"Mended: {plural(self.mended, 'damaged PDF')}.")
        return lines

    def sentences(self) -> list[str]:
        lines = self.totals() + self.differences
        return (lines or ["That copy holds nothing new."]) + self.notes

    def to_dict(self) -> dict[str, object]:
        def named(counts: Counter[type[Row]]) -> dict[str, int]:
            found = Counter[str]()
            for kind, count in counts.items():
                found[_JSON_NAMES.get(kind.table.name, kind.table.name)] += count
            return dict(found)

        pairs = {"duplicate": self.duplicates, "doubt": self.doubts}
        return {
            "added": named(self.added) | {name: count for name, count in pairs.items() if count},
            "updated": named(self.updated),
            "removed": named(self.removed),
            "conflicts": self.conflicts,
            "changes": self.differences,
            "warnings": self.notes,
        }


def what_changed(review: Review, before: Before, change: Change) -> Merged:
    merged = Merged(
        duplicates=max(count_duplicates(review) - before.duplicates, 0),
        doubts=max(len(open_doubts(review)) - before.doubts, 0),
        conflicts=len({c.identity for c in all_conflicts(review)} - before.conflicts),
        differences=_of_papers(review, before) + _of_results(review, before),
    )
    lines = []
    for (kind, key), old in change.before.items():
        old, new = None if old is None or old.gone else old, review.store.get(kind, *key)
        if kind is StoredRecord:  # A deleted one may be kept, for the work on it.
            old, new = before.records.get(key[0]), review.records().get(key[0])
        row = new or old
        if row is None or kind not in NOUNS or (old and new and content(old) == content(new)):
            continue
        if isinstance(row, StoredRecord) and not old and not review.papers_among([row.id]):
            continue  # A record that this copy has under another id.
        if old is None:
            merged.added[kind] += 1
        else:
            (merged.updated if new else merged.removed)[kind] += 1
        if line := _of_row(review, before, old, new, row):
            lines.append(line)
    merged.differences += sorted(lines)
    return merged


def _of_row(review: Review, before: Before, old: Row | None, new: Row | None, row: Row) -> str:
    if (paper := getattr(row, "paper", None)) and paper not in review.records():
        return ""  # Its paper is listed as deleted.
    if old is None and not isinstance(row, Correction):
        return ""
    was, now = value_of(review, old, new), value_of(review, new, old)
    if isinstance(row, Correction) and row.paper in before.papers:
        was = shortened(str(getattr(before.papers[row.paper], row.field) or NOTHING), 300)
        if papers := review.papers_among([row.paper]):
            now = shortened(str(getattr(papers[0], row.field) or NOTHING), 300)
    elif was == NOTHING or (isinstance(row, StoredRecord) and new is None):
        return ""
    if was == now:
        return ""
    if is_hidden(review, row):
        return f"{subject_of(review, row)}: {'changed' if new else 'taken back'}"
    return f"{subject_of(review, row)}: {was} → {now}"


def _of_results(review: Review, before: Before) -> list[str]:
    lines = set()
    for record, result in _removed_results(review) ^ before.removed_results:
        if record in before.records and record in review.records():
            paper, names = review.paper(record), review.result_names(record)
            became = "removed" if result in names.retired else "back, with the work on it"
            lines.add(f"No. {paper.position}, {label(paper)}, “{names.name(result)}”: {became}")
    return sorted(lines)


def _of_papers(review: Review, before: Before) -> list[str]:
    lines, moves = [], Counter[tuple[Status, Status]]()
    for record, paper in before.papers.items():
        name, was = f"No. {paper.position}, {label(paper)}", before.statuses[record]
        if record not in review.records():
            lines.append(f"{name}: {was} → deleted")
            continue
        lead, had = review.paper_of(record), before.paper_of[record]
        if had != record:
            if lead != review.paper_of(had) and had in review.records():
                lines.append(f"{name}: a duplicate of {label(before.papers[had])} → parted from it")
            continue
        if lead != record and (lead in before.papers or was not in _UNDECIDED):
            lines.append(f"{name}: a paper of its own → one with {label(review.paper(lead))}")
        if (now := status(review, lead)) != was:
            if was in _UNDECIDED:
                moves[was, now] += 1
            else:
                lines.append(f"{name}: {was} → {now}")
    return lines + [f"{plural(n, 'paper')}: {was} → {now}" for (was, now), n in moves.items()]
