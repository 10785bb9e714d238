"""Giving and settling ratings of certainty, and noticing when the figures behind them change."""

from hashlib import sha256

from analysis._door import AnalysisError, as_corrected, as_printed, as_published
from appraise._errors import InputError
from appraise._review.core import CONSENSUS, Review
from appraise._review.extraction.results import PaperResult
from appraise._review.synthesis.certainty import (
    CONCERNS,
    ENDPOINTS,
    QUESTIONS,
    RATING,
    Certainty,
    certainty,
    rating_question,
    results_in,
    rows_about,
)
from appraise._review.synthesis.choices import assumptions_of
from appraise._review.synthesis.findings import finding_for
from appraise._review.synthesis.stand_in import with_reanalysis
from appraise._text import tidy
from db._door import Private, Rating, RatingSettlement

_MOST_CHARACTERS = 2000
_ENDPOINT_JUDGED = {
    rating_question(endpoint, domain): endpoint
    for endpoint in ENDPOINTS
    for domain in ("inconsistency", "imprecision")
}
"""The questions that are judged from the figures, each with the endpoint whose figures they are."""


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


def on_other_figures(review: Review, group: str, rated: Certainty) -> set[tuple[str, str]]:
    """The questions and reviewers whose rating was made when the estimates or errors differed.

    These still count, since a reviewer's own copy lacks the figures that were settled elsewhere.
    """
    digests = _digests(review, results_in(review, group)) if rated.ratings else {}
    return {
        key
        for key, rows in rated.ratings.items()
        if any(row.figures != digests.get(row.question, "") for row in rows)
    }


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
    results = results_in(review, group)
    papers = " ".join(sorted({result.paper for result in results}))
    figures = _digests(review, results)[question] if question in _ENDPOINT_JUDGED else ""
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
        row.subject
        for row in rows_about(review, RatingSettlement, group)
        if row.question == question
    }
    with review.change(f"Settled the {question}", None, Private(CONSENSUS, RATING)) as change:
        for subject in earlier or [group]:
            change.put(RatingSettlement(subject, question, value, tidy(reason), me, seen))
