"""Taking in the decisions that came with imported records."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from appraise._references.carried import Carried
from appraise._review.core import Review
from appraise._review.naming import reviewer_for
from appraise._review.screening.criteria import criteria, stored_reason
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    MAYBE,
    all_decisions,
)
from appraise._review.screening.remarks import NOTE, put_tags
from appraise._text import plural, series
from db._door import Change, Decision, Remark, ScreeningSettlement

_NO_REASON = "No reason was given"
_COPY = "Duplicate"
_RULINGS = {
    "irrelevant": {ABSTRACT: EXCLUDE},
    "select": {ABSTRACT: INCLUDE},
    "excluded": {ABSTRACT: INCLUDE, FULL_TEXT: EXCLUDE},
    "included": {ABSTRACT: INCLUDE, FULL_TEXT: INCLUDE},
    FULL_TEXT: {ABSTRACT: INCLUDE},
}
"""What a file's list says that the team as a whole decided."""


class Brought(NamedTuple):
    record: str
    reading: str
    carried: Carried


class _Taking:
    def __init__(self, review: Review, change: Change) -> None:
        self._review, self._change = review, change
        self.taken, self.kept, self.copies = Counter[str](), 0, 0

    def _whose(self, name: str) -> str:
        review = self._review
        return (not name and review.me) or reviewer_for(review, self._change, name or "Imported")

    def take(self, record: str, reading: str, carried: Carried) -> None:
        paper = self._review.paper_of(record)
        if carried.is_copy:
            self.copies += 1
            if len(self._review.records_of(paper)) == 1:
                put_tags(
                    self._review,
                    self._change,
                    paper,
                    self._whose(next(iter(carried.votes), "")),
                    [_COPY],
                )
            return

        def meant(stage: str, value: str) -> str:
            return (carried.pending or value) if (stage, value) == (FULL_TEXT, EXCLUDE) else value

        for stage, value in _RULINGS.get(reading, {}).items():
            self._rule(paper, stage, meant(stage, value), carried)
        for name, value in carried.votes.items() if reading in (ABSTRACT, FULL_TEXT) else ():
            self._vote(paper, reading, self._whose(name), meant(reading, value), carried)
        # An abstract is excluded with no reason here, and a full text with one. The rest are tags.
        if tags := carried.tags + self._in_order(carried.reasons)[reading != ABSTRACT :]:
            whose = self._whose(next(iter(carried.votes), ""))
            put_tags(self._review, self._change, paper, whose, tags)
        for name, note in carried.notes.items():
            if note and not self._review.row(Remark, paper, self._whose(name), NOTE):
                self._change.put(Remark(paper, self._whose(name), NOTE, note))

    def _rule(self, paper: str, stage: str, value: str, carried: Carried) -> None:
        given = {vote.value for _, vote in all_decisions(self._review, paper, stage)}
        if (earlier := self._review.row(ScreeningSettlement, paper, stage)) and earlier.value:
            given = {earlier.value}
        if given:
            self.kept += given != {value}
        else:
            self._change.put(
                ScreeningSettlement(
                    paper, stage, value, self._reason(stage, value, carried), None, {}, carried.tool
                )
            )
            self.taken["the team"] += 1

    def _vote(self, paper: str, stage: str, reviewer: str, value: str, carried: Carried) -> None:
        earlier = self._review.row(Decision, paper, stage, reviewer)
        if earlier and earlier.value not in (None, MAYBE):
            self.kept += earlier.value != value
        elif not earlier or earlier.value != value:
            self._change.put(
                Decision(
                    paper,
                    stage,
                    reviewer,
                    value,
                    self._reason(stage, value, carried),
                    tool=carried.tool,
                )
            )
            self.taken[self._review.name_of(reviewer)] += 1

    def _reason(self, stage: str, value: str, carried: Carried) -> str:
        if (stage, value) != (FULL_TEXT, EXCLUDE):
            return ""
        return stored_reason(self._review, next(iter(self._in_order(carried.reasons)), _NO_REASON))

    def _in_order(self, reasons: list[str]) -> list[str]:
        """The reasons, with those of the review's own criteria first and in their order."""
        places = {criterion.id: place for place, criterion in enumerate(criteria(self._review))}
        return sorted(
            reasons, key=lambda r: places.get(stored_reason(self._review, r), len(places))
        )


def take_decisions(review: Review, change: Change, brought: Sequence[Brought]) -> list[str]:
    """A decision that is here already stays. Among duplicates, an included one goes first."""

    def is_included(item: Brought) -> bool:
        return item.reading in ("included", "select") or INCLUDE in item.carried.votes.values()

    taking = _Taking(review, change)
    for entry in sorted(brought, key=is_included, reverse=True):
        taking.take(*entry)
    each = (f"{count:,} of {name}" for name, count in taking.taken.most_common())
    notes = [f"Took in screening decisions: {series(each)}."] if taking.taken else []
    if taking.kept:
        count = plural(taking.kept, "decision")
        notes.append(f"Left out {count} on papers that had been decided otherwise already.")
    if taking.copies:
        notes.append(
            f"{plural(taking.copies, 'record was', 'records were')} excluded only as a duplicate, "
            "which decides nothing about the paper. Any with no other copy here has the tag "
            f"“{_COPY}”."
        )
    return notes
