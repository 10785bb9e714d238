"""What is left for each reviewer."""

from appraise._review.appraisal.scoring import progress_of
from appraise._review.core import Review
from appraise._review.foundation.paper import Paper
from appraise._review.records.assignments import is_for
from appraise._review.screening.decisions import STAGES, to_appraise, waiting_for_me
from db._door import Assignment


def to_score(review: Review, reviewer: str | None) -> list[Paper]:
    """The reviewer's share of the included papers, finished or not."""
    if not review.papers_with(Assignment):
        return to_appraise(review)
    return [paper for paper in to_appraise(review) if is_for(review, paper.id, reviewer)]


def has_scored(review: Review, paper: str, reviewer: str | None) -> bool:
    done, total = progress_of(review, paper, reviewer)
    return done == total


def unscored(review: Review, reviewer: str | None) -> list[Paper]:
    return [p for p in to_score(review, reviewer) if not has_scored(review, p.id, reviewer)]


def left_for_me(review: Review) -> set[str]:
    """The papers that the reviewer at work has still to screen or to score."""
    to_screen = (paper for stage in STAGES for paper in waiting_for_me(review, stage))
    return {paper.id for paper in (*to_screen, *unscored(review, review.me))}
