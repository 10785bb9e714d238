"""How the papers were appraised and extracted, in words written from what was done."""

from collections import Counter
from collections.abc import Sequence

from appraise._review import Paper, Review
from appraise._review.appraisal.scoring import Form, finished_by, scoring
from appraise._review.extraction.entries import extraction
from appraise._text import plural, series


def _by_whom(counts: Sequence[int]) -> str:
    """Each is how many reviewers did one paper."""
    papers = Counter(min(count, 2) for count in counts if count)
    ways = {2: "two or more reviewers, each alone,", 1: "one reviewer"}
    return series(
        f"{words} for {plural(papers[n], 'paper')}" for n, words in ways.items() if papers[n]
    )


def _differences(settled: int, unsettled: int) -> str:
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
    named = series(f"“{own.title}”" + (" (adapted)" if own.revision else "") for own in checklists)
    parts = [
        f"Papers were appraised with {named}, by {whom}.",
        _differences(sum(len(s.settled) for s in states), sum(len(s.disputed) for s in states)),
        *(f"In the {own.short} list: {own.caution}" for own in checklists if own.caution),
        "Study types follow Gomes, Grieve, Nixon and Edmunds (2012).",
    ]
    return " ".join(filter(None, parts))


def extraction_methods(review: Review, papers: Sequence[Paper]) -> str:
    states = [extraction(review, paper.id) for paper in papers]
    if not (whom := _by_whom([len(own.finished) or bool(own.given) for own in states])):
        return ""
    counts = sum(len(own.settled) for own in states), sum(len(own.disputed) for own in states)
    return f"Data were extracted by {whom}. {_differences(*counts)}".strip()
