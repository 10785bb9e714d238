"""The items on which reviewers differ, or did."""

from typing import NamedTuple

from appraise._review.appraisal.answering import put_settlement
from appraise._review.appraisal.scoring import (
    ALL_SOURCES,
    PAPER,
    Form,
    finished_by,
    is_blind,
    scoring,
)
from appraise._review.core import CONSENSUS, SCORING, Review
from appraise._review.resolver import State
from appraise._review.screening.decisions import to_appraise
from db._door import Private


class Dispute(NamedTuple):
    form: Form
    item: str
    state: State
    """Disputed or settled; or agreed, where only one of the finished reviewers answered."""

    @property
    def settled(self) -> bool:
        return self.state is State.SETTLED


def disputes(review: Review) -> list[Dispute]:
    """The items in dispute, except on papers that are still blind to the reviewer at work."""
    papers = (paper.id for paper in to_appraise(review) if not is_blind(review, paper.id))
    return [dispute for paper in papers for dispute in of_paper(review, paper)]


def of_paper(review: Review, paper: str) -> list[Dispute]:
    return review.cache.of_paper(paper, "disputes", lambda: _of_paper(review, paper))


def _of_paper(review: Review, paper: str) -> list[Dispute]:
    found, finished = [], [r for r, is_done in finished_by(review, paper).items() if is_done]
    for checklist in review.checklists():
        alone, together = (Form(paper, checklist, basis) for basis in (PAPER, ALL_SOURCES))
        first, second = scoring(review, alone), scoring(review, together)
        disputed = first.disputed, second.disputed
        for item, wider in second.standings.items():
            standing = first.standings.get(item)
            if standing is wider and wider.state is State.AGREED and len(wider.answers) > 1:
                continue
            if standing and (
                item in disputed[0] or standing.settlement or standing.is_unchecked(finished)
            ):
                found.append(Dispute(alone, item, standing.state))
            # Where all sources only repeat the paper alone, one decision serves both.
            is_repeated = bool(
                standing and standing.answers == wider.answers and item in disputed[0]
            )
            is_settled = wider.settlement and item not in second.inherited
            if is_settled or (item in disputed[1] and not is_repeated):
                found.append(Dispute(together, item, wider.state))
    return found


def accept_unchecked(review: Review, paper: str) -> None:
    """Settles each item that only one reviewer answered, as they answered it."""
    review.require_me()
    what, private = "Accepted the answers that one reviewer gave", Private(CONSENSUS, SCORING)
    with review.change(what, paper, private) as change:
        for form, item, state in of_paper(review, paper):
            if state is State.AGREED:
                put_settlement(review, change, form, item, scoring(review, form).final[item], "")


def blind_papers(review: Review) -> list[str]:
    return [paper.id for paper in to_appraise(review) if is_blind(review, paper.id)]
