"""The counts of the PRISMA 2020 flow diagram, computed from the decisions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, repeat

from appraise._review.core import Review
from appraise._review.foundation.paper import Paper
from appraise._review.records.duplicates import kept_for
from appraise._review.records.papers import INCLUDED_DIRECTLY, count_trials, fact
from appraise._review.screening.decisions import FULL_TEXT, Status, status, verdict
from appraise._review.screening.searches import (
    ADDED_DIRECTLY,
    DATABASE,
    OTHER,
    PREVIOUS,
    REGISTER,
    count_imported,
    removed_elsewhere,
    route_of,
)
from appraise._text import name_key

_ROUTES_IN_ORDER = (PREVIOUS, DATABASE, OTHER)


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
    automation: int = 0
    removed_otherwise: int = 0
    """With `duplicates`, the records that were removed before screening."""
    ongoing: int = 0
    awaiting_classification: int = 0


def unsourced(review: Review) -> list[Paper]:
    """The papers that came only in files of decisions, and in no search."""
    leading = (
        p for p in review.papers() if review.record(p.id).role and not kept_for(review, p.id)
    )
    return [p for p in leading if all(review.record(r).role for r in review.records_of(p.id))]


def searched(review: Review) -> Counter[str]:
    """How many records each search found, with those that were removed before its import."""
    found = (paper for paper in review.papers() if not review.record(paper.id).role)
    counts = Counter(paper.source or ADDED_DIRECTLY for paper in found)
    counts.update({source: records.total for source, records in removed_elsewhere(review).items()})
    return Counter(dict(counts.most_common()))


def unaccounted(review: Review) -> list[Paper]:
    """The papers in files of decisions for which no search, even one with no file, accounts."""
    removed = removed_elsewhere(review).items()
    without_files = sum(r.duplicates for s, r in removed if not count_imported(review, s))
    return unsourced(review)[without_files:]


def identified(review: Review) -> dict[str, int]:
    """How many records each source found.

    A file of decisions is no search, and is counted only for papers that no search explains.
    """
    counts = searched(review)
    counts.update(paper.source for paper in unaccounted(review))
    return dict(counts.most_common())


def _counts(review: Review, sources: dict[str, int], papers: Sequence[Paper]) -> Flow:
    """The flow diagram's counts for one route of finding papers.

    `papers` are those for which this route has the credit. Its other records are duplicates.
    """
    counts = Counter(status(review, paper.id) for paper in papers)
    included = [paper for paper in papers if status(review, paper.id) is Status.INCLUDED]
    excluded = (paper for paper in papers if status(review, paper.id) is Status.EXCLUDED)
    given = [verdict(review, paper.id, FULL_TEXT).reason for paper in excluded]
    spellings = {name_key(reason): reason for reason in reversed(given)}
    reasons = Counter(spellings[name_key(reason)] for reason in given)
    waiting = counts[Status.TO_READ] + counts[Status.READING_CONFLICT]
    pending = counts[Status.ONGOING] + counts[Status.UNCLASSIFIED]
    assessed = counts[Status.EXCLUDED] + pending + len(included)
    sought = assessed + waiting + counts[Status.NOT_RETRIEVED]
    removed = [
        records for source, records in removed_elsewhere(review).items() if source in sources
    ]
    automation, otherwise = sum(r.automation for r in removed), sum(r.other for r in removed)
    return Flow(
        sources=sources,
        duplicates=sum(sources.values()) - automation - otherwise - len(papers),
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
        automation=automation,
        removed_otherwise=otherwise,
        ongoing=counts[Status.ONGOING],
        awaiting_classification=counts[Status.UNCLASSIFIED],
    )


def _credit(review: Review, routes: dict[str, str]) -> dict[str, str]:
    """Each paper's route: the first that found it. One that came only with decisions takes a place
    among the records of a search that has no file."""
    credit: dict[str, str] = {}
    found = [record for record in review.papers() if not review.record(record.id).role]
    for route in reversed(_ROUTES_IN_ORDER):
        records = (r for r in found if routes[r.source or ADDED_DIRECTLY] == route)
        credit |= dict.fromkeys((review.paper_of(record.id) for record in records), route)
    with_files = {record.source or ADDED_DIRECTLY for record in found}
    removed = sorted(
        removed_elsewhere(review).items(), key=lambda pair: routes[pair[0]] != DATABASE
    )
    places = (repeat(routes[s], r.duplicates) for s, r in removed if s not in with_files)
    free = chain.from_iterable(places)
    return credit | {p.id: next(free, None) or routes[p.source] for p in unsourced(review)}


def flow(review: Review) -> Flow:
    papers = [paper for paper in review.papers() if not kept_for(review, paper.id)]
    whole = _counts(review, sources := identified(review), papers)
    routes = {source: route_of(review, source).replace(REGISTER, DATABASE) for source in sources}
    if set(routes.values()) <= {DATABASE}:
        return whole
    credit, columns = _credit(review, routes), {}
    for route in _ROUTES_IN_ORDER:
        of_route = {source: count for source, count in sources.items() if routes[source] == route}
        if of_route or route == DATABASE:
            columns[route] = _counts(review, of_route, [p for p in papers if credit[p.id] == route])
    return replace(whole, columns=columns)
