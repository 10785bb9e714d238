"""How the papers were appraised and extracted, in words written from what was done."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from appraise._review import Paper, Review
from appraise._review.appraisal.scoring import Form, finished_by, scoring
from appraise._review.extraction.entries import count_proposed
from appraise._review.extraction.standing import extraction
from appraise._review.resolver import Standing, State
from appraise._text import plural, series


def _by_whom(counts: Sequence[int]) -> str:
    """Each is how many reviewers did one paper."""
    papers = Counter(min(count, 2) for count in counts if count)
    ways = {2: "two or more reviewers, each alone,", 1: "one reviewer"}
    return series(
        f"{words} for {plural(papers[n], 'paper')}" for n, words in ways.items() if papers[n]
    )


def _differences(standings: Sequence[Standing[Any]]) -> str:
    """Accepting what only one reviewer gave settles no difference."""
    settled = sum(
        bool(one.settlement and sum(map(len, one.settlement.seen.values())) != 1)
        for one in standings
    )
    unsettled = sum(one.state is State.DISPUTED for one in standings)
    parts = (
        [f"{plural(settled, 'difference was', 'differences were')} settled by consensus"]
        if settled
        else []
    )
    parts += (
        [f"{plural(unsettled, 'difference is', 'differences are')} still open"] if unsettled else []
    )
    return f"{series(parts)}." if parts else ""


def appraisal_methods(review: Review, papers: Sequence[Paper]) -> str:
    checklists = review.checklists()
    if not (whom := _by_whom([sum(finished_by(review, paper.id).values()) for paper in papers])):
        return ""
    states = [scoring(review, Form(paper.id, own)) for paper in papers for own in checklists]
    standings = [
        standing
        for state in states
        for item, standing in state.standings.items()
        if standing.settlement or item not in state.final
    ]
    named = series(f"“{own.title}”" + (" (adapted)" if own.revision else "") for own in checklists)
    parts = [
        f"Papers were appraised with {named}, by {whom}.",
        _differences(standings),
        *(f"In the {own.short} list: {own.caution}" for own in checklists if own.caution),
        "Study types follow Gomes, Grieve, Nixon and Edmunds (2012).",
    ]
    return " ".join(filter(None, parts))


def _proposals(review: Review, papers: Sequence[Paper]) -> str:
    counts = [count_proposed(review, paper.id) for paper in papers]
    if not (offered := sum(was_offered for was_offered, _ in counts)):
        return ""
    accepted = sum(count for _, count in counts)
    return (
        f"For {plural(offered, 'paper')}, Appraise offered proposals that it had found in the text "
        "by fixed rules. It entered nothing by itself, and reviewers accepted "
        f"{plural(accepted, 'proposal') if accepted else 'none'}."
    )


def extraction_methods(review: Review, papers: Sequence[Paper]) -> str:
    states = [extraction(review, paper.id) for paper in papers]
    if not (whom := _by_whom([len(own.finished) or bool(own.given) for own in states])):
        return ""
    standings = [standing for state in states for standing in state.standings.values()]
    parts = f"Data were extracted by {whom}.", _proposals(review, papers), _differences(standings)
    return " ".join(filter(None, parts))
