"""How the papers were appraised and extracted, in words written from what was done."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from appraise._checklists import CRT, Checklist
from appraise._review import Paper, Review
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.extraction.entries import count_proposed
from appraise._review.extraction.standing import extraction
from appraise._review.resolver import Standing, State
from appraise._text import plural, series


def by_whom(counts: Sequence[int], noun: str = "paper") -> str:
    """Who did the work, given how many reviewers did each paper."""
    papers = Counter(min(count, 2) for count in counts if count)
    two = "two reviewers" if max(counts, default=0) < 3 else "two or more reviewers"
    ways = {2: f"{two} working independently", 1: "one reviewer"}
    return series(f"{words} ({plural(papers[n], noun)})" for n, words in ways.items() if papers[n])


def differences_in_words(standings: Sequence[Standing[Any]]) -> str:
    """Accepting what only one reviewer gave settles no difference."""
    settled = sum(
        bool(one.settlement and sum(map(len, one.settlement.seen.values())) != 1)
        for one in standings
    )
    unsettled = sum(one.state is State.DISPUTED for one in standings)
    return settled_and_open(settled, unsettled, "difference")


def settled_and_open(settled: int, unsettled: int, noun: str) -> str:
    parts = [f"settled {plural(settled, noun)} by consensus"] if settled else []
    parts += [f"have {plural(unsettled, noun)} still to settle"] if unsettled else []
    return f"The reviewers {series(parts)}." if parts else ""


def _appraisers(review: Review, paper: Paper, checklists: Sequence[Checklist]) -> int:
    """How many reviewers finished every checklist that anyone finished for this paper."""
    counts = (
        sum(map(one.finished, scoring(review, Form(paper.id, one)).by_reviewer.values()))
        for one in checklists
    )
    return min(filter(None, counts), default=0)


def appraisal_methods(review: Review, papers: Sequence[Paper]) -> str:
    checklists = [
        checklist
        for checklist in review.checklists()
        if any(scoring(review, Form(paper.id, checklist)).by_reviewer for paper in papers)
    ]
    reviewers = [_appraisers(review, paper, checklists) for paper in papers]
    if not (whom := by_whom(reviewers)):
        return ""
    appraised = sum(map(bool, reviewers))
    states = [
        scoring(review, Form(paper.id, checklist)) for paper in papers for checklist in checklists
    ]
    standings = [
        standing
        for state in states
        for item, standing in state.standings.items()
        if standing.settlement or item not in state.final
    ]

    def described(checklist: Checklist) -> str:
        count = sum(bool(scoring(review, Form(p.id, checklist)).by_reviewer) for p in papers)
        remarks = ["adapted"] if checklist.revision else []
        remarks += [f"{count:,} of {plural(len(papers), 'paper')}"] if count < appraised else []
        return f"“{checklist.title}”" + (f" ({', '.join(remarks)})" if remarks else "")

    named = series(map(described, checklists))
    parts = [
        f"Papers were appraised with {named}, by {whom}.",
        differences_in_words(standings),
        *(
            f"In the {checklist.short} list: {checklist.caution}"
            for checklist in checklists
            if checklist.caution
        ),
        "Study types follow Gomes, Grieve, Nixon and Edmunds (2012)."
        * any(checklist.name == CRT for checklist in checklists),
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
    if not (whom := by_whom([len(state.finished) or bool(state.given) for state in states])):
        return ""
    standings = [standing for state in states for standing in state.standings.values()]
    parts = (
        f"Data were extracted by {whom}.",
        _proposals(review, papers),
        differences_in_words(standings),
    )
    return " ".join(filter(None, parts))
