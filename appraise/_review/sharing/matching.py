"""Which of another review's papers, reviewers and trials are ones that this review has."""

from appraise._review.core import Review
from appraise._review.records.duplicates import kept_for
from appraise._text import simplified
from db._door import Fact, Paper, Reviewer, Trial

ALIAS = "alias "
"""The start of a fact that records a paper's identifier in a review begun separately."""

Identifiers = dict[str, dict[str, str]]
"""For each table, from their identifier to ours. Whatever is new keeps its own."""


def match_identifiers(mine: Review, theirs: Review) -> Identifiers:
    trials = {trial.name.casefold(): trial.id for trial in mine.store.all(Trial)}
    return {
        "paper": _match_papers(mine, theirs),
        "reviewer": {
            r.id: r.id if mine.store.get(Reviewer, r.id) else mine.reviewer_named(r.name) or r.id
            for r in theirs.reviewers()
        },
        "trial": {
            t.id: t.id if mine.store.get(Trial, t.id) else trials.get(t.name.casefold(), t.id)
            for t in theirs.store.all(Trial)
        },
    }


def _names(review: Review, paper: Paper) -> list[str]:
    facts = review.store.of_paper(Fact, paper.id)
    return [
        paper.id,
        *sorted(f.name.removeprefix(ALIAS) for f in facts if f.name.startswith(ALIAS)),
    ]


def _match_papers(mine: Review, theirs: Review) -> dict[str, str]:
    """One to one: by identifier, then by DOI, then by title and year."""
    matched = {paper.id: paper.id for paper in theirs.papers() if mine.store.get(Paper, paper.id)}
    taken = set(matched)

    def in_order(review: Review) -> list[Paper]:
        return sorted(review.papers(), key=lambda paper: kept_for(review, paper.id) is not None)

    def by_doi(review: Review, paper: Paper) -> list[str]:
        return [paper.doi.lower()] if paper.doi else []

    def by_title(review: Review, paper: Paper) -> list[str]:
        return [f"{simplified(paper.title) or paper.title} {paper.year}"] if paper.title else []

    for keys in (_names, by_doi, by_title):
        free: dict[str, list[Paper]] = {}
        for paper in in_order(mine):
            for key in keys(mine, paper):
                free.setdefault(key, []).append(paper)
        for paper in (paper for paper in in_order(theirs) if paper.id not in matched):
            for own in (own for key in keys(theirs, paper) for own in free.get(key, ())):
                if own.id not in taken and not (
                    keys is by_title
                    and own.doi
                    and paper.doi
                    and own.doi.lower() != paper.doi.lower()
                ):
                    matched[paper.id] = own.id
                    taken.add(own.id)
                    break
    return {paper.id: matched.get(paper.id, paper.id) for paper in theirs.papers()}
