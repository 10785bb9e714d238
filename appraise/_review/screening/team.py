"""Who screened what, and how well they agreed, from the votes themselves."""

from collections import Counter
from dataclasses import dataclass, field

from appraise._review.core import Review
from appraise._review.resolver import State
from appraise._review.screening.decisions import (
    EXCLUDE,
    INCLUDE,
    MAYBE,
    NOT_RETRIEVED,
    UNREAD,
    screening,
    verdict,
)
from db._door import Decision, ScreeningSettlement


@dataclass
class StageWork:
    by_screeners: Counter[int] = field(default_factory=Counter)
    """Decided records, by how many voted on them. That is 0 for a team's imported list."""
    tools: Counter[str] = field(default_factory=Counter)
    """Records by the program in which they were screened. Appraise's name is empty."""
    votes: Counter[str] = field(default_factory=Counter)
    kept: Counter[str] = field(default_factory=Counter)
    ranked: Counter[str] = field(default_factory=Counter)
    """These three are by reviewer. A maybe counts as kept."""
    settled: int = 0
    unsettled: int = 0
    pairs: list[list[str]] = field(default_factory=list)
    """Each record's votes to include or exclude, in the order of the screeners' names."""


def _votes(review: Review, paper: str, stage: str) -> list[Decision]:
    rows = (row for row in review.rows(Decision, paper) if row.stage == stage)
    given = (row for row in rows if row.value not in (None, UNREAD))
    return sorted(given, key=lambda row: review.name_of(row.reviewer))


def work_at(review: Review, stage: str) -> StageWork:
    """Votes on a record that still waits for another screener count as progress alone."""
    work = StageWork()
    for paper in sorted(review.papers_with(Decision) | review.papers_with(ScreeningSettlement)):
        votes = _votes(review, paper, stage)
        work.votes.update(vote.reviewer for vote in votes if vote.value != MAYBE or vote.tool)
        work.ranked.update(vote.reviewer for vote in votes if vote.is_ranked)
        if (outcome := verdict(review, paper, stage).value) in (None, UNREAD):
            continue
        work.kept.update(vote.reviewer for vote in votes if vote.value in (INCLUDE, MAYBE))
        if outcome == NOT_RETRIEVED:
            continue
        standing, ruling = (
            screening(review, paper, stage),
            review.row(ScreeningSettlement, paper, stage),
        )
        work.by_screeners[len(votes)] += 1
        work.tools.update({vote.tool for vote in votes} or [ruling.tool if ruling else ""])
        work.settled += bool(standing.settlement and standing.settlement.seen)
        work.unsettled += standing.state is State.DISPUTED
        judged = (vote.value for vote in votes if vote.value != NOT_RETRIEVED)
        work.pairs.append([INCLUDE if value in (INCLUDE, MAYBE) else EXCLUDE for value in judged])
    return work
