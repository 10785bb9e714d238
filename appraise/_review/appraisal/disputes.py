"""The items on which reviewers differ, or did."""

from typing import NamedTuple

from appraise._review.appraisal.scoring import ALL_SOURCES, PAPER, Form, is_blind, scoring
from appraise._review.core import Review
from appraise._review.screening.decisions import to_appraise


class Dispute(NamedTuple):
    form: Form
    item: str
    settled: bool


def disputes(review: Review) -> list[Dispute]:
    """Without those of papers that are still blind to the reviewer at work."""
    papers = (paper.id for paper in to_appraise(review) if not is_blind(review, paper.id))
    return [dispute for paper in papers for dispute in _of_paper(review, paper)]


def _of_paper(review: Review, paper: str) -> list[Dispute]:
    found = []
    for checklist in review.checklists():
        alone, together = (Form(paper, checklist, basis) for basis in (PAPER, ALL_SOURCES))
        first, second = scoring(review, alone), scoring(review, together)
        for item in checklist.by_id:
            if item in first.disputed or item in first.settled:
                found.append(Dispute(alone, item, item in first.settled))
            # Where all sources only repeat the paper alone, one decision serves both.
            repeated = first.on(item) == second.on(item)
            settled = item in second.settled and second.settled[item].basis == ALL_SOURCES
            if settled or (item in second.disputed and not (repeated and item in first.disputed)):
                found.append(Dispute(together, item, settled))
    return found


def blind_papers(review: Review) -> list[str]:
    return [paper.id for paper in to_appraise(review) if is_blind(review, paper.id)]
