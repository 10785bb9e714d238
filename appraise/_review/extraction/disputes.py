"""The extracted values on which reviewers differ, or did."""

from typing import NamedTuple

from appraise._review.core import Review
from appraise._review.extraction.entries import Slot, extraction, is_extraction_blind
from appraise._review.extraction.form import shown_fields
from appraise._review.extraction.results import results_of
from appraise._review.screening.decisions import to_appraise


class Difference(NamedTuple):
    paper: str
    slot: Slot
    settled: bool


def _of_paper(review: Review, paper: str) -> list[Difference]:
    state = extraction(review, paper)
    if not (state.disputed or state.settled) or is_extraction_blind(review, paper):
        return []
    results = ["", *(result.id for result in results_of(review, paper))]
    slots = ((result, field.name) for result in results for field in shown_fields(review))
    return [
        Difference(paper, slot, slot in state.settled)
        for slot in slots
        if slot in state.settled or slot in state.disputed
    ]


def differences(review: Review) -> list[Difference]:
    """In the form's order, without those of papers that are still blind to the reviewer at work."""
    return [own for paper in to_appraise(review) for own in _of_paper(review, paper.id)]


def blind_extractions(review: Review) -> list[str]:
    return [paper.id for paper in to_appraise(review) if is_extraction_blind(review, paper.id)]
