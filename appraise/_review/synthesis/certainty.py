"""The certainty of a group's evidence on cost and on effect, as GRADE rates it.

Reviewers judge five domains, each alone. Evidence from randomised trials starts as high, and loses
a level for each serious concern.
"""

from dataclasses import dataclass
from typing import TypeVar

from appraise._review import resolver
from appraise._review.core import Review
from appraise._review.extraction.results import PaperResult, results_of
from appraise._review.foundation.filing import differing
from appraise._review.foundation.names import GROUP, REVIEWER
from appraise._review.resolver import Settlement, Standing, State, resolve
from appraise._review.screening.decisions import to_appraise
from db._door import Rating, RatingSettlement, versions_of

ENDPOINTS = ("cost", "effect")
DOMAINS = ("risk of bias", "inconsistency", "indirectness", "imprecision", "publication bias")
CONCERNS = ("not serious", "serious", "very serious")
LEVELS = ("High", "Moderate", "Low", "Very low")
RATING = "rating"
R = TypeVar("R", Rating, RatingSettlement)


def rating_question(endpoint: str, domain: str) -> str:
    return f"{domain} of the {endpoint}"


QUESTIONS = tuple(rating_question(endpoint, domain) for endpoint in ENDPOINTS for domain in DOMAINS)


@dataclass(frozen=True)
class Certainty:
    ratings: dict[tuple[str, str], list[Rating]]
    """By question and reviewer. There are several if they differ between copies."""
    standings: dict[str, Standing[str]]
    outdated: dict[tuple[str, str], Rating]
    """Ratings that were made when the group had other papers. They no longer count."""

    @property
    def finished(self) -> dict[str, bool]:
        """Whether each reviewer who has begun has rated every domain."""
        begun = {reviewer for _, reviewer in self.ratings}
        return {who: all((q, who) in self.ratings for q in QUESTIONS) for who in begun}

    @property
    def disputed(self) -> list[str]:
        return [q for q, standing in self.standings.items() if standing.state is State.DISPUTED]

    def level(self, endpoint: str) -> str | None:
        """The level of certainty, or None until all five domains stand."""
        concerns = [self.standings[rating_question(endpoint, domain)].value for domain in DOMAINS]
        if None in concerns:
            return None
        return LEVELS[min(sum(CONCERNS.index(str(c)) for c in concerns), len(LEVELS) - 1)]

    @property
    def raters(self) -> int:
        """The fewest reviewers who rated any domain on which a level rests."""
        levelled = (endpoint for endpoint in ENDPOINTS if self.level(endpoint))
        questions = (rating_question(e, domain) for e in levelled for domain in DOMAINS)
        return min((len(self.standings[question].answers) for question in questions), default=0)

    def reasons(self, question: str) -> list[str]:
        """The settlement's, or else those of the reviewers whose rating stands."""
        standing = self.standings[question]
        if standing.settlement and standing.settlement.reason:
            return [standing.settlement.reason]
        rows = (row for (q, _), rows in self.ratings.items() if q == question for row in rows)
        return sorted({row.reason for row in rows if row.value == standing.value} - {""})


def rows_about(review: Review, kind: type[R], group: str) -> list[R]:
    """The ratings or settlements of a group, under any of its names and from every copy."""
    members = review.names(GROUP).members(group)
    rows = (row for row in review.store.all(kind) if row.subject in members)
    return [version for row in rows for version in differing(versions_of(row))]


def results_in(review: Review, group: str) -> list[PaperResult]:
    name = review.names(GROUP).name(review.names(GROUP).lead(group))
    results = (result for paper in to_appraise(review) for result in results_of(review, paper.id))
    return [result for result in results if result.group == name]


def certainty(review: Review, group: str) -> Certainty:
    lead, ratings = review.names(REVIEWER).lead, dict[tuple[str, str], list[Rating]]()
    papers, outdated = {result.paper for result in results_in(review, group)}, {}
    for row in rows_about(review, Rating, group):
        rated = {review.paper_of(p) if p in review.records() else p for p in row.papers.split()}
        if rated == papers:
            ratings.setdefault((row.question, lead(row.reviewer)), []).append(row)
        else:
            outdated[row.question, lead(row.reviewer)] = row
    standings, settled = {}, rows_about(review, RatingSettlement, group)
    for question in QUESTIONS:
        answers = {
            who: sorted({str(row.value) for row in rows})
            for (asked, who), rows in ratings.items()
            if asked == question
        }
        settlements = [
            Settlement(
                str(row.value),
                {lead(who): v for who, v in row.seen.items()},
                row.reason,
                row.reviewer,
            )
            for row in settled
            if row.question == question
        ]
        standings[question] = resolve(answers, settlements)
    return Certainty(ratings, standings, outdated)


def hidden_groups(review: Review) -> list[str]:
    """The groups on which another's ratings are hidden from the reviewer at work."""
    return [group for group in review.names(GROUP).leads() if is_rating_blind(review, group)]


def is_rating_blind(review: Review, group: str) -> bool:
    return resolver.is_blind(certainty(review, group).finished, review.me)
