"""Who is to screen and score each paper. One that is assigned to nobody is everybody's."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, cycle

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._text import plural, series
from db._door import Assignment


def assigned_to(review: Review, paper: str) -> set[str]:
    return {row.reviewer for row in review.rows(Assignment, paper) if row.assigned}


def is_for(review: Review, paper: str, reviewer: str | None) -> bool:
    assigned = assigned_to(review, paper)
    return not assigned or reviewer is None or reviewer in assigned


def assign(
    review: Review, papers: Sequence[str], reviewers: Sequence[str], each: int | None = None
) -> None:
    """Assigns papers to all the reviewers, or with `each`, shares them among teams of that size."""
    if each is not None and not 0 < each <= len(reviewers):
        raise InputError(f"Tick at least {plural(each, 'reviewer')} to share the papers among.")
    teams = cycle(_fair_order(list(combinations(reviewers, each or len(reviewers)))))
    names = series(map(review.name_of, reviewers)) or "everybody"
    papers = list(dict.fromkeys(map(review.paper_of, papers)))
    with review.change(f"Assigned {plural(len(papers), 'paper')} to {names}") as change:
        for paper, team in zip(papers, teams, strict=False):
            for reviewer in assigned_to(review, paper) ^ set(team):
                change.put(Assignment(paper, reviewer, reviewer in team))


def _fair_order(teams: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """The teams in the order in which they are given papers.

    The next team is the one with the least to do, so that a part of a round is even too.
    """
    ordered: list[tuple[str, ...]] = []
    load: Counter[str] = Counter()
    while teams:
        ordered.append(team := min(teams, key=lambda team: sum(load[r] for r in team)))
        teams.remove(team)
        load.update(team)
    return ordered


def assignees(review: Review, paper: str) -> str:
    return series(sorted(map(review.name_of, assigned_to(review, paper))))


def is_shared_out(review: Review) -> bool:
    return any(assigned_to(review, paper) for paper in review.papers_with(Assignment))
