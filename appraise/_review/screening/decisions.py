"""Screening in two stages, by one reviewer or two, and where each record stands."""

from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from appraise._errors import InputError
from appraise._review.core import PAPER_ROWS, Review
from appraise._review.records.assignments import is_for
from appraise._review.records.duplicates import kept_for
from appraise._review.records.paper import Paper
from appraise._review.records.papers import INCLUDED_DIRECTLY, fact, is_companion, put_fact
from appraise._text import plural, tidy
from db._door import Decision, Fact, Membership, Ruling, Setting, now

ABSTRACT, FULL_TEXT = "abstract", "full-text"
STAGES = {ABSTRACT: "title and abstract", FULL_TEXT: "full text"}
INCLUDE, EXCLUDE, NOT_RETRIEVED = "include", "exclude", "not-retrieved"
MAYBE, UNREAD = "maybe", "unread"
"""Neither is a decision. One sets a record aside, and the other says that reading stopped first."""
_CONFLICT = "conflict"


class Status(StrEnum):
    TO_SCREEN = "To screen"
    SCREENING_CONFLICT = "Conflict on abstract"
    SCREENED_OUT = "Excluded on abstract"
    LEFT_UNREAD = "Left unread"
    TO_READ = "Full text to read"
    READING_CONFLICT = "Conflict on full text"
    NOT_RETRIEVED = "Not retrieved"
    EXCLUDED = "Excluded on full text"
    INCLUDED = "Included"
    DUPLICATE = "Duplicate"


class Verdict(NamedTuple):
    value: str | None
    reason: str = ""

    def __str__(self) -> str:
        word = (self.value or "no decision").replace("-", " ").capitalize()
        return f"{word}: {self.reason}" if self.reason else word


_AFTER_ABSTRACT = {
    None: Status.TO_SCREEN,
    _CONFLICT: Status.SCREENING_CONFLICT,
    EXCLUDE: Status.SCREENED_OUT,
    UNREAD: Status.LEFT_UNREAD,
}
_AFTER_FULL_TEXT = {
    None: Status.TO_READ,
    _CONFLICT: Status.READING_CONFLICT,
    NOT_RETRIEVED: Status.NOT_RETRIEVED,
    EXCLUDE: Status.EXCLUDED,
    INCLUDE: Status.INCLUDED,
}
CONFLICTS = {Status.SCREENING_CONFLICT: ABSTRACT, Status.READING_CONFLICT: FULL_TEXT}


def exclusion_reasons(review: Review) -> list[str]:
    return [
        f"Not met: {criterion[:1].lower()}{criterion[1:]}"
        for criterion in review.setting("criteria")
    ]


def all_decisions(review: Review, paper: str, stage: str) -> list[tuple[str, Verdict]]:
    """By reviewer. One has two if they decided otherwise in another copy, or on a duplicate."""
    return [
        (version.reviewer, Verdict(version.value, version.reason))
        for row in review.rows(Decision, paper)
        if row.stage == stage
        for version in review.differing(row)
        if version.value != MAYBE
    ]


def decisions(review: Review, paper: str, stage: str) -> dict[str, Verdict]:
    return dict(reversed(all_decisions(review, paper, stage)))


def _snapshot(given: list[tuple[str, Verdict]]) -> dict[str, str]:
    return {r: " or ".join(sorted(str(v) for who, v in given if who == r)) for r, _ in given}


def verdict(review: Review, paper: str, stage: str) -> Verdict:
    """Two reasons for one exclusion are a conflict too, since the flow diagram needs one."""
    given, ruling = all_decisions(review, paper, stage), review.row(Ruling, paper, stage)
    if ruling and ruling.seen == _snapshot(given):
        return Verdict(ruling.value, ruling.reason)
    read, needed = [own for _, own in given if own.value != UNREAD], review.setting("screeners")
    if len(set(read)) > 1:
        return Verdict(_CONFLICT)
    if len(given) < needed:
        return Verdict(None)
    if not read:
        return Verdict(UNREAD)
    # What one included and the other never reached needs a second look.
    return Verdict(_CONFLICT) if len(read) < needed and read[0].value == INCLUDE else read[0]


def status(review: Review, paper: str) -> Status:
    def screened() -> Status:
        if fact(review, paper, INCLUDED_DIRECTLY):
            return Status.INCLUDED
        if (first := verdict(review, paper, ABSTRACT).value) != INCLUDE:
            return _AFTER_ABSTRACT[first]
        return _AFTER_FULL_TEXT[verdict(review, paper, FULL_TEXT).value]

    return (
        Status.DUPLICATE
        if kept_for(review, paper)
        else review.derived_of(paper, "status", screened)
    )


def by_status(review: Review) -> Mapping[Status, set[str]]:
    return review.index("status", partial(status, review)).papers


def _in_order(review: Review, papers: Iterable[str]) -> list[Paper]:
    return sorted(review.papers_among(papers), key=attrgetter("position"))


def with_status(review: Review, *wanted: Status) -> list[Paper]:
    return _in_order(review, (paper for own in wanted for paper in by_status(review)[own]))


def to_appraise(review: Review) -> list[Paper]:
    """The included papers. Companions are sources for them, and are not scored themselves."""

    def find() -> list[Paper]:
        return [p for p in with_status(review, Status.INCLUDED) if not is_companion(review, p.id)]

    sources = (*PAPER_ROWS, Fact, Decision, Ruling, Membership, Setting)
    return list(review.derived("to appraise", sources, find))


def own_decision(review: Review, paper: str, stage: str) -> Decision | None:
    row = review.row(Decision, paper, stage, review.me or "")
    return row if row and row.value else None


def my_piles(review: Review) -> Mapping[str, set[str]]:
    """What waits for the reviewer at work: by stage, and their maybes apart."""

    def pile(paper: str) -> str | None:
        stage = {Status.TO_SCREEN: ABSTRACT, Status.TO_READ: FULL_TEXT}.get(status(review, paper))
        if stage is None or not is_for(review, paper, review.me):
            return None
        if (own := own_decision(review, paper, stage)) is None:
            return stage
        return MAYBE if own.value == MAYBE else None

    return review.index(("piles", review.me), pile).papers


def waiting_for_me(review: Review, stage: str) -> list[Paper]:
    piles = my_piles(review)
    return _in_order(review, piles[stage] | piles[MAYBE] if stage == ABSTRACT else piles[stage])


def _checked(stage: str, value: str | None, reason: str) -> Verdict:
    needs_reason = stage == FULL_TEXT and value == EXCLUDE
    if needs_reason and not tidy(reason):
        raise InputError("Give the reason for excluding this full text.", "reason")
    return Verdict(value, tidy(reason) if needs_reason else "")


def decide(
    review: Review,
    paper: str,
    stage: str,
    value: str | None,
    reason: str = "",
    is_ranked: bool = False,
) -> None:
    me, given = review.require_me(), _checked(stage, value, reason)
    with review.change(f"Screened the {STAGES[stage]}. {given}", paper) as change:
        own = own_decision(review, paper, stage)
        was_read = own and own.value != UNREAD
        change.put(
            Decision(paper, stage, me, *given, own.at if own and was_read else now(), is_ranked)
        )


def settle_screening(review: Review, paper: str, stage: str, value: str, reason: str = "") -> None:
    given = _checked(stage, value, reason)
    with review.change(f"Settled the conflict on the {STAGES[stage]}. {given}", paper) as change:
        change.put(
            Ruling(
                paper,
                stage,
                value,
                given.reason,
                review.me,
                _snapshot(all_decisions(review, paper, stage)),
            )
        )


def include_directly(review: Review, papers: Sequence[str], included: bool = True) -> None:
    count = plural(len(papers), "paper")
    what = f"Included {count} without screening" if included else f"Sent {count} back to screening"
    with review.change(what, papers[0] if len(papers) == 1 else None) as change:
        for paper in papers:
            put_fact(review, change, paper, INCLUDED_DIRECTLY, True if included else None)
