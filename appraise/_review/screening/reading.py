"""What one reviewer has read, in what order, and their choice to stop."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

from appraise._errors import InputError
from appraise._ranking import LEVEL
from appraise._ranking.job import in_order
from appraise._review.core import Review
from appraise._review.foundation.names import REVIEWER
from appraise._review.records.duplicates import kept_for
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    INCLUDE,
    MAYBE,
    UNREAD,
    my_piles,
    own_decision,
)
from appraise._text import plural
from db._door import Decision, Setting

STOP = "stop of "
_LABELS = {INCLUDE: True, EXCLUDE: False, MAYBE: None}


@dataclass(frozen=True)
class ReadingProgress:
    read: int
    found: int
    """Included, or maybe."""
    unread: int
    p: float
    """That over 5% of the records to include are among the unread."""

    @property
    def allows_stopping(self) -> bool:
        return self.p < LEVEL


def read_by_me(review: Review) -> Mapping[str, tuple[str, bool | None]]:
    """When each abstract was read by the reviewer at work, and whether they included it."""

    def read(paper: str) -> tuple[str, bool | None] | None:
        vote = None if kept_for(review, paper) else own_decision(review, paper, ABSTRACT)
        return (vote.at, _LABELS[vote.value]) if vote and vote.value in _LABELS else None

    return review.index(("read", review.me), read).values


def left_unread(review: Review) -> list[Decision]:
    def unread(paper: str) -> Decision | None:
        mine = None if kept_for(review, paper) else own_decision(review, paper, ABSTRACT)
        return mine if mine and mine.value == UNREAD else None

    return list(review.index(("unread", review.me), unread).values.values())


def my_progress(review: Review) -> ReadingProgress:
    from appraise._ranking.stopping import stopping_p

    read = in_order(read_by_me(review))
    unread = len(my_piles(review)[ABSTRACT]) + len(left_unread(review))
    return ReadingProgress(len(read), sum(read), unread, stopping_p(read, len(read) + unread))


def stop_screening(review: Review) -> None:
    """Maybes stay to be decided, and records that come later are screened as usual."""
    me, rest = review.require_me(), list(my_piles(review)[ABSTRACT])
    if not rest:
        raise InputError("No record is waiting for you.")
    with review.change(f"Stopped screening, with {plural(len(rest), 'record')} unread") as change:
        change.put(Setting(STOP + me, asdict(my_progress(review))))
        for paper in rest:
            change.put(Decision(paper, ABSTRACT, me, UNREAD))


def resume_screening(review: Review) -> None:
    with review.change("Went on screening") as change:
        for member in review.names(REVIEWER).members(review.require_me()):
            change.put(Setting(STOP + member, None))
        for row in left_unread(review):
            change.put(Decision(row.paper, row.stage, row.reviewer, None))


def stops(review: Review) -> dict[str, ReadingProgress]:
    """The progress of each reviewer who stopped screening, as it stood then, by their name."""
    rows = (
        (reviewer.name, review.store.get(Setting, STOP + member))
        for reviewer in review.reviewers()
        for member in review.names(REVIEWER).members(reviewer.id)
    )
    return {name: ReadingProgress(**row.value) for name, row in rows if row and row.value}
