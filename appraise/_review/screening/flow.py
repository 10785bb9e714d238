"""The counts of the PRISMA 2020 flow diagram, computed from the decisions."""

from collections import Counter
from dataclasses import dataclass

from appraise._review.core import Review
from appraise._review.records.papers import INCLUDED_DIRECTLY, count_trials, fact
from appraise._review.screening.decisions import FULL_TEXT, Status, status, verdict, with_status

ADDED_DIRECTLY = "Added directly"


@dataclass(frozen=True)
class Flow:
    sources: dict[str, int]
    duplicates: int
    awaiting_screening: int
    screened: int
    excluded: int
    sought: int
    not_retrieved: int
    awaiting_assessment: int
    assessed: int
    reasons: dict[str, int]
    reports: int
    studies: int
    included_directly: int
    """These count as having passed each stage, since they were screened elsewhere."""


def flow(review: Review) -> Flow:
    counts = Counter(status(review, paper.id) for paper in review.papers())
    included = with_status(review, Status.INCLUDED)
    reasons = Counter(
        verdict(review, p.id, FULL_TEXT).reason for p in with_status(review, Status.EXCLUDED)
    )
    waiting = counts[Status.TO_READ] + counts[Status.READING_CONFLICT]
    assessed = counts[Status.EXCLUDED] + len(included)
    sought = assessed + waiting + counts[Status.NOT_RETRIEVED]
    return Flow(
        sources=dict(
            Counter(paper.source or ADDED_DIRECTLY for paper in review.papers()).most_common()
        ),
        duplicates=counts[Status.DUPLICATE],
        awaiting_screening=counts[Status.TO_SCREEN] + counts[Status.SCREENING_CONFLICT],
        screened=sought + counts[Status.SCREENED_OUT],
        excluded=counts[Status.SCREENED_OUT],
        sought=sought,
        not_retrieved=counts[Status.NOT_RETRIEVED],
        awaiting_assessment=waiting,
        assessed=assessed,
        reasons=dict(reasons.most_common()),
        reports=len(included),
        studies=count_trials(review, included),
        included_directly=sum(
            bool(fact(review, paper.id, INCLUDED_DIRECTLY)) for paper in included
        ),
    )
