"""The certainty of a group's evidence on cost and on effect, as GRADE rates it.

Reviewers judge five domains, each alone. Evidence from randomised trials starts as high, and loses
a level for each serious concern.
"""

from dataclasses import dataclass
from hashlib import sha256
from typing import TypeVar

from analysis._door import AnalysisError, as_corrected, as_printed, as_published
from appraise._errors import InputError
from appraise._review import resolver
from appraise._review.core import CONSENSUS, Review
from appraise._review.extraction.results import PaperResult, results_of
from appraise._review.foundation.filing import differing
from appraise._review.foundation.names import GROUP, REVIEWER
from appraise._review.resolver import Settlement, Standing, State, resolve
from appraise._review.screening.decisions import to_appraise
from appraise._review.synthesis.choices import assumptions_of
from appraise._review.synthesis.findings import finding_for
from appraise._review.synthesis.stand_in import with_reanalysis
from appraise._text import tidy
from db._door import Private, Rating, RatingSettlement, versions_of

ENDPOINTS = ("cost", "effect")
DOMAINS = ("risk of bias", "inconsistency", "indirectness", "imprecision", "publication bias")
CONCERNS = ("not serious", "serious", "very serious")
LEVELS = ("High", "Moderate", "Low", "Very low")
RATING = "rating"
_MOST_CHARACTERS = 2000
R = TypeVar("R", Rating, RatingSettlement)


def rating_question(endpoint: str, domain: str) -> str:
    return f"{domain} of the {endpoint}"


QUESTIONS = tuple(rating_question(endpoint, domain) for endpoint in ENDPOINTS for domain in DOMAINS)
_ENDPOINT_JUDGED = {
    rating_question(endpoint, domain): endpoint
    for endpoint in ENDPOINTS
    for domain in ("inconsistency", "imprecision")
}
"""The questions that are judged from the figures, each with the endpoint whose figures they are."""


@dataclass(frozen=True)
class Certainty:
    ratings: dict[tuple[str, str], list[Rating]]
    """By question and reviewer. There are several if they differ between copies."""
    standings: dict[str, Standing[str]]
    outdated: dict[tuple[str, str], Rating]
    """Ratings that were made when the group had other papers. They no longer count."""
    on_other_figures: set[tuple[str, str]]
    """The questions and reviewers whose rating was made when the estimates or errors differed.

    These still count, since a reviewer's own copy lacks the figures that were settled elsewhere.
    """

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


def _said(review: Review, kind: type[R], group: str) -> list[R]:
    members = review.names(GROUP).members(group)
    rows = (row for row in review.store.all(kind) if row.subject in members)
    return [version for row in rows for version in differing(versions_of(row))]


def _results_in(review: Review, group: str) -> list[PaperResult]:
    name = review.names(GROUP).name(review.names(GROUP).lead(group))
    results = (result for paper in to_appraise(review) for result in results_of(review, paper.id))
    return [result for result in results if result.group == name]


def _digests(review: Review, results: list[PaperResult]) -> dict[str, str]:
    """A digest of the corrected estimates and errors, for each question that is judged from them.

    They are in each paper's own money, so that other prices change nothing, and to three digits.
    """
    assumed, figures = assumptions_of(review), {name: list[str]() for name in ENDPOINTS}
    for result in results:
        finding = finding_for(review, result)
        if result.reanalysis:
            finding = with_reanalysis(review, result, finding)
        try:
            corrected = as_corrected(finding, as_published(finding, assumed), assumed)
        except AnalysisError:
            corrected = as_printed(finding, assumed)
        for name, figure in zip(ENDPOINTS, (corrected.cost, corrected.effect), strict=True):
            if figure:
                figures[name].append(f"{figure.estimate:.3g}±{figure.se or 0:.3g}")
    return {
        question: sha256(" ".join(sorted(figures[name])).encode()).hexdigest()[:16]
        for question, name in _ENDPOINT_JUDGED.items()
    }


def certainty(review: Review, group: str) -> Certainty:
    lead, ratings = review.names(REVIEWER).lead, dict[tuple[str, str], list[Rating]]()
    results, said, outdated = _results_in(review, group), _said(review, Rating, group), {}
    papers = {result.paper for result in results}
    digests = _digests(review, results) if any(row.figures for row in said) else {}
    for row in said:
        rated = {review.paper_of(p) if p in review.records() else p for p in row.papers.split()}
        if rated == papers:
            ratings.setdefault((row.question, lead(row.reviewer)), []).append(row)
        else:
            outdated[row.question, lead(row.reviewer)] = row
    standings, settled = {}, _said(review, RatingSettlement, group)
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
    on_other_figures = {
        key
        for key, rows in ratings.items()
        if any(row.figures not in ("", digests.get(row.question)) for row in rows)
    }
    return Certainty(ratings, standings, outdated, on_other_figures)


def hidden_groups(review: Review) -> list[str]:
    """The groups on which another's ratings are hidden from the reviewer at work."""
    return [group for group in review.names(GROUP).leads() if is_rating_blind(review, group)]


def is_rating_blind(review: Review, group: str) -> bool:
    return resolver.is_blind(certainty(review, group).finished, review.me)


def _checked(question: str, value: str | None, reason: str) -> str:
    if question not in QUESTIONS or value not in (None, *CONCERNS):
        raise InputError(f"“{value}” is no rating of the {question}.")
    if len(reason) > _MOST_CHARACTERS:
        raise InputError(f"A reason holds up to {_MOST_CHARACTERS:,} characters.")
    if value in CONCERNS[1:] and not tidy(reason):
        raise InputError(f"Give the reason why the {question} is {value}.")
    return tidy(reason)


def rate(review: Review, group: str, question: str, value: str | None, reason: str = "") -> None:
    me, reason = review.require_me(), _checked(question, value, reason)
    earlier = certainty(review, group).ratings.get((question, me), [])
    results = _results_in(review, group)
    papers = " ".join(sorted({result.paper for result in results}))
    figures = _digests(review, results).get(question, "")
    wanted = [(value, reason, figures)] if value else []
    if [(row.value, row.reason, row.figures) for row in earlier] == wanted:
        return
    with review.change(f"Rated the {question}", None, Private(me, RATING)) as change:
        # It replaces the ratings made under a name that has since been joined to this one.
        for subject, reviewer in {(row.subject, row.reviewer) for row in earlier} or [(group, me)]:
            change.put(Rating(subject, reviewer, question, value, reason, papers, figures))


def settle_rating(
    review: Review, group: str, question: str, value: str | None, reason: str = ""
) -> None:
    """Settles a rating, or reopens it with None.

    With no reason, the reviewers' own reasons serve.
    """
    found = certainty(review, group)
    theirs = (
        r.reason
        for (q, _), rows in found.ratings.items()
        if q == question
        for r in rows
        if r.value == value
    )
    _checked(question, value, reason or next(theirs, ""))
    seen, me = dict(found.standings[question].answers), review.require_me()
    earlier = {
        row.subject for row in _said(review, RatingSettlement, group) if row.question == question
    }
    with review.change(f"Settled the {question}", None, Private(CONSENSUS, RATING)) as change:
        for subject in earlier or [group]:
            change.put(RatingSettlement(subject, question, value, tidy(reason), me, seen))
