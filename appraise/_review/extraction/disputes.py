"""The extracted values on which reviewers differ, or that only one gave, and settling them."""

from collections.abc import Mapping
from typing import NamedTuple

from appraise._errors import InputError
from appraise._review.core import CONSENSUS, EXTRACTION, Review
from appraise._review.extraction.cells import parts_in
from appraise._review.extraction.entries import extractor
from appraise._review.extraction.form import extraction_form, shown_fields
from appraise._review.extraction.questions import Parts, label_of, parts_given, question_of
from appraise._review.extraction.results import PaperResult, name_of_result, results_of
from appraise._review.extraction.standing import (
    CARRIED,
    Slot,
    encoded,
    extraction,
    is_extraction_blind,
)
from appraise._review.extraction.values import MOST_CHARACTERS
from appraise._review.resolver import State
from appraise._review.screening.decisions import to_appraise
from appraise._text import shortened, tidy
from db._door import Change, Private, ValueSettlement

_SETTLING = Private(CONSENSUS, EXTRACTION)


class Difference(NamedTuple):
    paper: str
    slot: Slot
    """A result and a question."""
    state: State
    """Disputed or settled; or agreed, where only one of the finished reviewers gave all of it."""

    @property
    def settled(self) -> bool:
        return self.state is State.SETTLED


def _of_paper(review: Review, paper: str) -> list[Difference]:
    """The differences on one paper, in the form's order."""
    state = extraction(review, paper)
    finished = [reviewer for reviewer, is_done in state.finished.items() if is_done]
    listed = {
        slot: standing.state
        for slot, standing in state.standings.items()
        if standing.state is not State.AGREED
        or (standing.is_unchecked(finished, parts_given) and CARRIED not in standing.answers)
    }
    if not listed:
        return []
    results = ["", *(result.id for result in results_of(review, paper))]
    questions = dict.fromkeys(question_of(field.name) for field in shown_fields(review))
    slots = ((result, question) for result in results for question in questions)
    return [Difference(paper, slot, listed[slot]) for slot in slots if slot in listed]


def of_paper(review: Review, paper: str) -> list[Difference]:
    return review.cache.of_paper(paper, ("differences", paper), lambda: _of_paper(review, paper))


def differences(review: Review) -> list[Difference]:
    """The values on which reviewers differ, except on papers still blind to the
    reviewer at work.
    """
    papers = (p.id for p in to_appraise(review) if not is_extraction_blind(review, p.id))
    return [difference for paper in papers for difference in of_paper(review, paper)]


def blind_extractions(review: Review) -> list[str]:
    return [paper.id for paper in to_appraise(review) if is_extraction_blind(review, paper.id)]


def unpaired(review: Review, result: PaperResult) -> list[PaperResult]:
    """The paper's results that may be this one under another name: no reviewer has filled both."""
    state = extraction(review, result.paper)

    def fillers(one: PaperResult) -> set[str]:
        return {r for slot, values in state.given.items() if slot[0] == one.id for r in values}

    ours, others = fillers(result), results_of(review, result.paper)
    return [other for other in others if ours and (theirs := fillers(other)) and not ours & theirs]


def in_words(review: Review, parts: Parts) -> str:
    form = extraction_form(review)
    names = [name for name in form if name in parts]
    if len(names) == 1 and form[names[0]].label == label_of(form, question_of(names[0])):
        return parts[names[0]]
    return "; ".join(f"{form[name].label}: {parts[name]}" for name in names) or "nothing"


def put_settlement(
    review: Review, change: Change, paper: str, slot: Slot, parts: Parts | None, reason: str = ""
) -> None:
    standing = extraction(review, paper).standings.get(slot)
    answers = standing.answers.items() if standing else ()
    seen = {who: [encoded(slot[1], one) for one in versions] for who, versions in answers}
    value = None if parts is None else encoded(slot[1], parts)
    change.put(ValueSettlement(paper, *slot, value, reason, review.me, seen))


def typed_parts(review: Review, typed: Mapping[str, str]) -> Parts:
    """The parts of a figure that was typed to settle a dispute. `typed` is the text of each box."""
    form, found = extraction_form(review), dict[str, str]()
    for name, text in typed.items():
        try:
            parts = parts_in(form[name], text)
        except InputError as error:
            raise InputError(f"{form[name].label}: {error}") from error
        for part, value in parts.items():
            if question_of(part) == question_of(name) and found.setdefault(part, value) != value:
                raise InputError(f"“{form[part].label}” is both {found[part]} and {value}.")
    return found


def settle_value(
    review: Review, paper: str, slot: Slot, parts: Parts | None, reason: str = ""
) -> None:
    """Settles a value, or reopens it with None. The reviewers' own values are never touched."""
    review.require_me()
    if len(reason) > MOST_CHARACTERS:
        raise InputError(f"A reason holds up to {MOST_CHARACTERS:,} characters.")
    label = label_of(extraction_form(review), slot[1])
    what = f"Reopened “{label}”"
    if parts is not None:
        what = f"Settled “{label}” as {in_words(review, parts)}"
    with review.change(shortened(what, 200), paper, _SETTLING) as change:
        put_settlement(review, change, paper, slot, parts, tidy(reason))


def take_whole(review: Review, paper: str, result: str, reviewer: str) -> None:
    """Settles all that is open in a result, or in the study, as this reviewer has it."""
    review.require_me()
    name = f"“{name_of_result(review, paper, result)}”" if result else "the study"
    what = f"Settled {name} as {extractor(review, reviewer)} extracted it"
    standings = extraction(review, paper).standings
    with review.change(what, paper, _SETTLING) as change:
        for _, slot, state in of_paper(review, paper):
            theirs = standings[slot].answers.get(reviewer) or [{}]
            # A reviewer's own two versions are still for someone to choose between.
            if slot[0] == result and state is not State.SETTLED and len(theirs) == 1:
                put_settlement(review, change, paper, slot, theirs[0])


def accept_unchecked(review: Review, paper: str) -> None:
    """Settles each value that only one reviewer gave, as they gave it."""
    review.require_me()
    standings = extraction(review, paper).standings
    with review.change("Accepted the values that one reviewer gave", paper, _SETTLING) as change:
        for _, slot, state in of_paper(review, paper):
            if state is State.AGREED:
                put_settlement(review, change, paper, slot, standings[slot].value)
