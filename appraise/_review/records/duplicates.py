"""Which records are one paper. Joining and parting them never touches the work on either."""

from collections.abc import Sequence
from itertools import product

from appraise._errors import InputError
from appraise._references.grouping import APART, SAME
from appraise._review.core import PAPER_ROWS, Review
from appraise._review.foundation.paper import Paper
from appraise._review.records.papers import hold_together, judge, label
from appraise._text import plural
from db._door import Change, Judgement, Match

Pair = tuple[str, str]


def kept_for(review: Review, paper: str) -> str | None:
    """The record that stands for this one, if it is a duplicate."""
    return kept if (kept := review.paper_of(paper)) != paper else None


def duplicates_of(review: Review, paper: str) -> list[Paper]:
    return [] if kept_for(review, paper) else review.papers_among(review.records_of(paper)[1:])


def count_duplicates(review: Review) -> int:
    return sum(review.paper_of(paper.id) != paper.id for paper in review.papers())


def why_joined(review: Review, record: str) -> str:
    for other in review.records_of(record):
        pair = sorted((record, other))
        judgement, match = review.store.get(Judgement, *pair), review.store.get(Match, *pair, SAME)
        if reason := judgement if judgement and judgement.same else match:
            return reason.reason
    return "The same as its other records"


def open_doubts(review: Review) -> list[tuple[Paper, Paper, str]]:
    """The pairs of papers still to be judged, each once."""

    def papers_of(row: Match | Judgement) -> frozenset[str]:
        live = (r for r in (row.first, row.second) if r in review.records())
        return frozenset(map(review.paper_of, live))

    def find() -> list[tuple[Paper, Paper, str]]:
        reasons = {}
        for match in sorted(review.store.all(Match), key=lambda match: match.key):
            if match.verdict != APART:
                but = ", but it also matches another paper" if match.verdict == SAME else ""
                reasons[papers_of(match)] = match.reason + but
        for row in sorted(review.store.all(Judgement), key=lambda row: row.same):
            if row.same:
                reasons[papers_of(row)] = f"{row.reason}, but judged different in another copy"
            else:
                reasons.pop(papers_of(row), None)
        found = []
        for pair, reason in reasons.items():
            if len(pair) == 2:
                first, second = sorted(map(review.paper, pair), key=lambda paper: paper.position)
                found.append((first, second, reason))
        return sorted(found, key=lambda doubt: (doubt[0].position, doubt[1].position))

    return review.cache.of_review("doubts", PAPER_ROWS, find)


def merge_records(review: Review, first: str, second: str) -> None:
    """Joins two records as one paper.

    The paper then has the work done on both. Where that differs, a person must choose.
    """
    ours, theirs = review.records_of(first), review.records_of(second)
    if ours == theirs:
        raise InputError("These records are already merged.")
    names = " and ".join(label(review.paper(records[0])) for records in (ours, theirs))
    with review.change(f"Merged {names} as duplicates", ours[0]) as change:
        _put_merge(review, change, ours, theirs)


def _put_merge(review: Review, change: Change, ours: list[str], theirs: list[str]) -> None:
    for pair in product(ours, theirs):
        if review.store.get(Judgement, *sorted(pair)) or pair == (ours[0], theirs[0]):
            judge(change, *pair, True, f"Judged the same by {review.who}")
    hold_together(review, change, [*ours, *theirs])


def judge_together(review: Review, same: Sequence[Pair], different: Sequence[Pair]) -> None:
    """Records which of many possible duplicates are the same paper.

    Many pairs in one step, which one undo takes back.

    Two papers that `same` joins through a third are not also held apart.
    """
    if not (same or different):
        raise InputError("Tick at least one pair.")
    records = {
        paper: list(review.records_of(paper)) for pair in (*same, *different) for paper in pair
    }
    joined = {paper: {paper} for paper in records}
    for first, second in same:
        joined |= dict.fromkeys(both := joined[first] | joined[second], both)
    what = f"Judged {plural(len(same) + len(different), 'pair')} of possible duplicates"
    with review.change(what) as change:
        for first, second in same:
            _put_merge(review, change, records[first], records[second])
        for first, second in (pair for pair in different if pair[1] not in joined[pair[0]]):
            for pair in product(records[first], records[second]):
                judge(change, *pair, False, f"Judged different by {review.who}")


def mark_different(review: Review, first: str, second: str) -> None:
    with review.change("Judged two records to be different papers", first) as change:
        for pair in product(review.records_of(first), review.records_of(second)):
            judge(change, *pair, False, f"Judged different by {review.who}")


def unmerge(review: Review, paper: str) -> None:
    """Separates a record from the paper that it was merged into.

    The record leaves with the work that was done on it before it was joined.
    """
    if kept_for(review, paper) is None:
        return
    leaving = review.twins_of(paper)
    staying = [record for record in review.records_of(paper) if record not in leaving]
    with review.change(f"Took {label(review.paper(paper))} out of a merge", paper) as change:
        for pair in product(leaving, staying):
            judge(change, *pair, False, f"Judged different by {review.who}")
        hold_together(review, change, staying)
