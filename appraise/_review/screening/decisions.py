"""Screening in two stages, by one reviewer or two, and where each record stands."""

from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from appraise._errors import InputError
from appraise._review.core import CONSENSUS, PAPER_ROWS, SCREENING, Review
from appraise._review.foundation.paper import Paper
from appraise._review.records.assignments import is_for
from appraise._review.records.duplicates import kept_for
from appraise._review.records.papers import INCLUDED_DIRECTLY, fact, is_companion, put_fact
from appraise._review.resolver import Settlement, Standing, State, resolve
from appraise._review.screening.criteria import shown_reason, stored_reason
from appraise._text import name_key, plural, tidy
from db._door import (
    Criterion,
    Decision,
    Fact,
    Membership,
    Pairing,
    Private,
    Reviewer,
    ScreeningSettlement,
    Setting,
    now,
)

ABSTRACT, FULL_TEXT = "abstract", "full-text"
STAGES = {ABSTRACT: "title and abstract", FULL_TEXT: "full text"}
INCLUDE, EXCLUDE, NOT_RETRIEVED = "include", "exclude", "not-retrieved"
ONGOING, UNCLASSIFIED = "ongoing", "awaiting-classification"
MAYBE, UNREAD = "maybe", "unread"
"""Neither is a decision. One sets a record aside, and the other says that reading stopped first."""
_CONFLICT = "conflict"
_VOTING = (Decision, ScreeningSettlement, Reviewer, Criterion, Pairing)


class Status(StrEnum):
    TO_SCREEN = "To screen"
    SCREENING_CONFLICT = "Conflict on abstract"
    SCREENED_OUT = "Excluded on abstract"
    LEFT_UNREAD = "Left unread"
    TO_READ = "Full text to read"
    READING_CONFLICT = "Conflict on full text"
    NOT_RETRIEVED = "Not retrieved"
    EXCLUDED = "Excluded on full text"
    ONGOING = "Ongoing"
    UNCLASSIFIED = "Awaiting classification"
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
    ONGOING: Status.ONGOING,
    UNCLASSIFIED: Status.UNCLASSIFIED,
    INCLUDE: Status.INCLUDED,
}
CONFLICTS = {Status.SCREENING_CONFLICT: ABSTRACT, Status.READING_CONFLICT: FULL_TEXT}


def _shown(review: Review, value: str | None, stored: str) -> Verdict:
    return Verdict(value, shown_reason(review, stored))


def _votes(review: Review, paper: str, stage: str) -> list[Decision]:
    rows = (row for row in review.said(Decision, paper) if row.stage == stage)
    return sorted((row for row in rows if row.value != MAYBE), key=attrgetter("reviewer"))


def maybes(review: Review, paper: str, stage: str) -> list[Decision]:
    return [r for r in review.said(Decision, paper) if (r.stage, r.value) == (stage, MAYBE)]


def all_decisions(review: Review, paper: str, stage: str) -> list[tuple[str, Verdict]]:
    """Each reviewer's decision.

    One has two if they decided otherwise in a copy, or on a duplicate.
    """
    rows = _votes(review, paper, stage)
    return list(dict.fromkeys((r.reviewer, _shown(review, r.value, r.reason)) for r in rows))


def decisions(review: Review, paper: str, stage: str) -> dict[str, Verdict]:
    return dict(reversed(all_decisions(review, paper, stage)))


def _one_verdict(verdicts: Sequence[Verdict]) -> Verdict | None:
    """Two reasons for one exclusion differ too, since the flow diagram needs one."""
    keys = {(verdict.value, name_key(verdict.reason)) for verdict in verdicts}
    return verdicts[0] if len(keys) == 1 else None


def _settlement(review: Review, row: ScreeningSettlement) -> Settlement[Verdict]:
    seen = {
        reviewer: verdicts
        for reviewer, pairs in row.seen.items()
        if (verdicts := list({_shown(review, *pair) for pair in pairs if pair[0] != UNREAD}))
    }
    return Settlement(_shown(review, row.value, row.reason), seen, "", row.reviewer)


def screening(review: Review, paper: str, stage: str) -> Standing[Verdict]:
    """A reviewer who stopped before this record has no say, and is not waited for."""
    votes, stopped = dict[str, list[Verdict]](), 0
    for reviewer, given in all_decisions(review, paper, stage):
        if given.value == UNREAD:
            stopped += 1
        else:
            votes.setdefault(reviewer, []).append(given)
    rows = (row for row in review.said(ScreeningSettlement, paper) if row.stage == stage)
    screeners, settlements = review.settings().screeners, [_settlement(review, r) for r in rows]
    found = resolve(votes, settlements, screeners - stopped, _one_verdict)
    if found.state is State.ABSENT and stopped >= screeners:
        return found._replace(state=State.AGREED, value=Verdict(UNREAD))
    # What one included and the other never reached needs a second look.
    if found.state is State.AGREED and len(votes) < screeners and found.value == Verdict(INCLUDE):
        return found._replace(state=State.DISPUTED, value=None)
    # A maybe is never outvoted. One made here is waited for, but an imported one is final.
    if votes and (doubts := [m for m in maybes(review, paper, stage) if m.reviewer not in votes]):
        is_final = any(maybe.tool for maybe in doubts)
        if found.state is State.AGREED or (found.state is State.WAITING and is_final):
            return found._replace(state=State.DISPUTED, value=None)
    return found


def verdict(review: Review, paper: str, stage: str) -> Verdict:
    if len(review.rows(Decision, paper)) + len(review.rows(ScreeningSettlement, paper)) == 0:
        return Verdict(None)  # As for most records of a large search, which must be quick.
    found = screening(review, paper, stage)
    return found.value or Verdict(_CONFLICT if found.state is State.DISPUTED else None)


def is_vote_hidden(review: Review, paper: str, stage: str, reviewer: str) -> bool:
    """Another's vote shows once the stage has been decided, or is in conflict."""
    is_anothers = review.me is not None and reviewer != review.me
    return is_anothers and verdict(review, paper, stage).value is None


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
        else review.cache.of_paper(paper, "status", screened)
    )


def by_status(review: Review) -> Mapping[Status, set[str]]:
    return review.index("status", partial(status, review)).papers


def _in_order(review: Review, papers: Iterable[str]) -> list[Paper]:
    return sorted(review.papers_among(papers), key=attrgetter("position"))


def with_status(review: Review, *wanted: Status) -> list[Paper]:
    return _in_order(review, (paper for state in wanted for paper in by_status(review)[state]))


def to_appraise(review: Review) -> list[Paper]:
    """The included papers. Companions are sources for them, and are not scored themselves."""

    def find() -> list[Paper]:
        return [p for p in with_status(review, Status.INCLUDED) if not is_companion(review, p.id)]

    sources = (*PAPER_ROWS, Fact, Membership, Setting, *_VOTING)
    return list(review.cache.of_review("to appraise", sources, find))


def own_decision(review: Review, paper: str, stage: str) -> Decision | None:
    row = review.row(Decision, paper, stage, review.me or "")
    return row if row and row.value else None


def my_piles(review: Review) -> Mapping[str, set[str]]:
    """What waits for the reviewer at work: by stage, and their maybes apart."""

    def pile(paper: str) -> str | None:
        stage = {Status.TO_SCREEN: ABSTRACT, Status.TO_READ: FULL_TEXT}.get(status(review, paper))
        if stage is None or not is_for(review, paper, review.me):
            return None
        if (vote := own_decision(review, paper, stage)) is None:
            return stage
        if vote.value != MAYBE:
            return None
        return MAYBE if stage == ABSTRACT else stage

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
    what, reason = f"Screened the {STAGES[stage]}. {given}", stored_reason(review, given.reason)
    with review.change(what, paper, Private(me, SCREENING)) as change:
        earlier = own_decision(review, paper, stage)
        first_read = earlier.at if earlier and earlier.value != UNREAD else now()
        change.put(Decision(paper, stage, me, value, reason, first_read, is_ranked))


def stage_of(review: Review, paper: str) -> str:
    """The last that the paper has reached."""
    return FULL_TEXT if verdict(review, paper, ABSTRACT).value == INCLUDE else ABSTRACT


def exclude_together(review: Review, papers: Sequence[str], reason: str) -> int:
    """The reviewer's own vote, at whichever stage each paper has reached. Returns on how many.

    Duplicates, and papers included without screening, have no vote.
    """
    me = review.require_me()
    open_to_votes = (
        p for p in papers if not (kept_for(review, p) or fact(review, p, INCLUDED_DIRECTLY))
    )
    stages = {paper: stage_of(review, paper) for paper in open_to_votes}
    with review.change(
        f"Voted to exclude {plural(len(stages), 'paper')}", None, Private(me, SCREENING)
    ) as change:
        for paper, stage in stages.items():
            stored = stored_reason(review, _checked(stage, EXCLUDE, reason).reason)
            earlier = own_decision(review, paper, stage)  # One not read in turn has no time.
            change.put(Decision(paper, stage, me, EXCLUDE, stored, earlier.at if earlier else ""))
    return len(stages)


def settle_screening(
    review: Review, paper: str, stage: str, value: str | None, reason: str = ""
) -> None:
    """Settles a screening conflict, or reopens it with None."""
    given, seen = _checked(stage, value, reason), dict[str, list[list[str | None]]]()
    for row in _votes(review, paper, stage):
        seen.setdefault(row.reviewer, []).append([row.value, row.reason])
    conflict, reason = f"the conflict on the {STAGES[stage]}", stored_reason(review, given.reason)
    what = f"Settled {conflict}. {given}" if value else f"Reopened {conflict}"
    with review.change(what, paper, Private(CONSENSUS, SCREENING)) as change:
        change.put(ScreeningSettlement(paper, stage, value or "", reason, review.me, seen))


def settled_conflicts(review: Review) -> list[tuple[str, str]]:
    """Each paper and stage at which a settlement between screeners holds."""
    papers = _in_order(review, review.papers_with(ScreeningSettlement))
    places = ((paper.id, stage) for paper in papers for stage in STAGES)
    return [
        place
        for place in places
        if (found := screening(review, *place)).settlement and found.answers
    ]


def include_directly(review: Review, papers: Sequence[str], included: bool = True) -> None:
    count = plural(len(papers), "paper")
    what = f"Included {count} without screening" if included else f"Sent {count} back to screening"
    with review.change(what, papers[0] if len(papers) == 1 else None) as change:
        for paper in papers:
            put_fact(review, change, paper, INCLUDED_DIRECTLY, True if included else None)
