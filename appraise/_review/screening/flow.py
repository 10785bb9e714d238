"""The counts of the PRISMA 2020 flow diagram, computed from the decisions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from appraise._review.core import Review
from appraise._review.foundation.paper import Paper
from appraise._review.records.papers import INCLUDED_DIRECTLY, count_trials, fact
from appraise._review.screening.decisions import FULL_TEXT, Status, status, verdict
from appraise._review.screening.searches import (
    ADDED_DIRECTLY,
    DATABASE,
    OTHER,
    PREVIOUS,
    REGISTER,
    route_of,
)
from appraise._text import name_key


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
    unread: int
    registers: dict[str, int]
    """Those of `sources` that are registers."""
    columns: dict[str, "Flow"] = field(default_factory=dict)
    """If records came by other routes than databases and registers: the counts of each route."""


def _counts(review: Review, records: Sequence[Paper], papers: Sequence[Paper]) -> Flow:
    """`papers` are those for which this route has the credit. Its other records are duplicates."""
    counts = Counter(status(review, paper.id) for paper in papers)
    included = [paper for paper in papers if status(review, paper.id) is Status.INCLUDED]
    excluded = (paper for paper in papers if status(review, paper.id) is Status.EXCLUDED)
    given = [verdict(review, paper.id, FULL_TEXT).reason for paper in excluded]
    spellings = {name_key(reason): reason for reason in reversed(given)}
    reasons = Counter(spellings[name_key(reason)] for reason in given)
    waiting = counts[Status.TO_READ] + counts[Status.READING_CONFLICT]
    assessed = counts[Status.EXCLUDED] + len(included)
    sought = assessed + waiting + counts[Status.NOT_RETRIEVED]
    sources = dict(Counter(record.source or ADDED_DIRECTLY for record in records).most_common())
    return Flow(
        sources=sources,
        duplicates=len(records) - len(papers),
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
        included_directly=sum(bool(fact(review, p.id, INCLUDED_DIRECTLY)) for p in included),
        unread=counts[Status.LEFT_UNREAD],
        registers={s: n for s, n in sources.items() if route_of(review, s) == REGISTER},
    )


def flow(review: Review) -> Flow:
    records = review.papers()
    papers = [paper for paper in records if status(review, paper.id) is not Status.DUPLICATE]
    whole = _counts(review, records, papers)
    routes = {s: route_of(review, s).replace(REGISTER, DATABASE) for s in whole.sources}
    if set(routes.values()) <= {DATABASE}:
        return whole
    by_route: dict[str, list[Paper]] = {PREVIOUS: [], DATABASE: [], OTHER: []}
    for record in records:
        by_route[routes[record.source or ADDED_DIRECTLY]].append(record)
    columns, credited = {}, set[str]()
    for route, own in by_route.items():  # A paper belongs to the first route that found it.
        found = {review.paper_of(record.id) for record in own} - credited
        credited |= found
        if own or route == DATABASE:
            columns[route] = _counts(review, own, [paper for paper in papers if paper.id in found])
    return replace(whole, columns=columns)
