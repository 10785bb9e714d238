"""A reviewer's own values, notes and passages."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Final, NotRequired, TypedDict

from appraise._errors import InputError
from appraise._review.appraisal.evidence import shown_text
from appraise._review.core import EXTRACTION, Review
from appraise._review.extraction.cells import cell_text, inner_names, replacing
from appraise._review.extraction.form import BUILT_IN, extraction_form
from appraise._review.extraction.questions import fields_of, is_figure, question_of
from appraise._review.extraction.results import PaperResult, put_result
from appraise._review.extraction.standing import (
    CARRIED,
    FINISHED,
    OFFERED,
    Slot,
    extraction,
    own_values,
    values_shown,
)
from appraise._review.extraction.values import MOST_CHARACTERS, value_for
from appraise._text import shortened, tidy
from db._door import Change, Extracted, Fact, Private, WholeFigure

PROPOSED: Final = "proposed"


class EvidencePassage(TypedDict):
    """A piece of a PDF, in the form in which an extracted value stores it."""

    document: str
    page: int
    text: str
    boxes: list[list[float]]
    figure: NotRequired[tuple[int, list[list[float]]]]
    """The page and the boxes of the number itself."""
    proposed: NotRequired[bool]


"""The key that marks a passage which came with an accepted proposal."""


def own_row(review: Review, paper: str, reviewer: str, slot: Slot) -> Extracted:
    return review.row(Extracted, paper, reviewer, *slot) or Extracted(
        paper, reviewer, *slot, evidence=[]
    )


def own_rows(review: Review, paper: str, slot: Slot) -> list[Extracted]:
    """The rows of the reviewer at work: the field's, then those of the others in its box."""
    names = [slot[1], *inner_names(extraction_form(review)[slot[1]])]
    return [own_row(review, paper, review.me or "", (slot[0], name)) for name in names]


def put_values(
    review: Review,
    change: Change,
    paper: str,
    reviewer: str,
    values: Mapping[Slot, str | None],
    evidence: EvidencePassage | None = None,
) -> None:
    """Writes a reviewer's extracted values, as part of a change.

    A passage stays as evidence until its value is cleared or another takes its place.
    """
    figures = set()
    for slot, value in values.items():
        row = own_row(review, paper, reviewer, slot)
        passages = [dict(evidence)] if evidence else row.evidence
        new = replace(row, value=value, evidence=passages if value else [])
        if new != row or (row.value and len(review.differing(row)) > 1):
            change.put(new)
            figures.add((slot[0], question_of(slot[1])))
    for result, question in sorted(figures):
        if is_figure(question):
            put_whole(review, change, paper, reviewer, (result, question))


def put_whole(review: Review, change: Change, paper: str, reviewer: str, slot: Slot) -> None:
    names = (field.name for field in fields_of(BUILT_IN, slot[1]))
    rows = (own_row(review, paper, reviewer, (slot[0], name)) for name in names)
    change.put(WholeFigure(paper, reviewer, *slot, {r.field: r.value for r in rows if r.value}))


def set_values(
    review: Review,
    paper: str,
    result: str,
    typed: Mapping[str, str],
    evidence: EvidencePassage | None = None,
    was_offered: bool = False,
) -> None:
    """Saves the values that a reviewer typed for a paper or one of its results.

    `was_offered` says that proposals were in sight, which the methods must report.
    """
    me, form = review.require_me(), extraction_form(review)
    result = review.result_names(paper).lead(result)
    values = {
        (result if form[name].of_result else "", name): value_for(form[name], text)
        for name, text in typed.items()
    }
    given, (first, _), *_ = extraction(review, paper).given, *values.items()
    carried = [
        slot for slot, v in values.items() if not v and given.get(slot, {}).keys() == {CARRIED}
    ]
    label = form[first[1]].label
    text = cell_text(form[first[1]], {name: v for (_, name), v in values.items() if v})
    said = f"Set “{label}” to {shortened(text, 80)}" if text else f"Cleared “{label}”"
    with review.change(said, paper, Private(me, EXTRACTION)) as change:
        for slot in carried:
            change.put(Fact(paper, slot[1], None))
        put_values(review, change, paper, me, values, evidence)
        if was_offered and change.before:
            put_values(review, change, paper, me, {("", OFFERED): "yes"})


def set_cell(
    review: Review,
    paper: str,
    slot: Slot,
    parts: Mapping[str, str],
    evidence: EvidencePassage | None = None,
    was_offered: bool = False,
) -> None:
    """Saves the contents of one box of the extraction form.

    The box of this slot comes to hold these parts, and no others.
    """
    held = values_shown(own_values(review, paper), slot[0])
    typed = replacing(extraction_form(review)[slot[1]], parts, held)
    set_values(review, paper, slot[0], typed, evidence, was_offered)


def accept_proposal(
    review: Review, paper: str, slot: Slot, values: Mapping[str, str], evidence: EvidencePassage
) -> None:
    """Saves a value that was proposed from the PDF, with its evidence.

    A unit or a threshold that comes with a figure fills its field only if that is empty.
    """
    form, held = extraction_form(review), values_shown(own_values(review, paper), slot[0])
    if "wtp" in values and slot[1] != "wtp" and held.get("wtp", values["wtp"]) != values["wtp"]:
        raise InputError(
            f"That is at a threshold of {values['wtp']}, but this result's is {held['wtp']}."
        )
    parts = {
        n: v for n, v in values.items() if n != "unit" or (n not in held and not form[n].hidden)
    }
    set_cell(review, paper, slot, parts, {**evidence, PROPOSED: True}, was_offered=True)


def count_proposed(review: Review, paper: str) -> tuple[bool, int]:
    """Whether proposals were offered for the paper, and how many boxes were filled from them."""
    rows = [row for row in review.rows(Extracted, paper) if row.value]
    accepted = {
        (row.reviewer, row.result, passage["text"], question_of(row.field))
        for row in rows
        for passage in row.evidence
        if passage.get(PROPOSED)
    }
    return any(row.field == OFFERED for row in rows), len(accepted)


def add_comparison(review: Review, like: PaperResult, name: str) -> str:
    """A new result that starts with one's own outcome and control arm of another."""
    me, paper, form = review.require_me(), like.paper, extraction_form(review)
    mine = own_values(review, paper).items()
    kept = {n: v for (result, n), v in mine if result == like.id and form[n].shared_by_arms}
    with review.change(f"Added the result “{tidy(name)}”", paper) as change:
        new = put_result(review, change, paper, name)
        put_values(review, change, paper, me, {(new, n): value for n, value in kept.items()})
    return new


def set_note(review: Review, paper: str, slot: Slot, text: str) -> None:
    me = review.require_me()
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"A note holds up to {MOST_CHARACTERS:,} characters.")
    if (row := own_row(review, paper, me, slot)).note != tidy(text):
        what = f"Wrote a note on “{extraction_form(review)[slot[1]].label}”"
        with review.change(what, paper, Private(me, EXTRACTION)) as change:
            change.put(replace(row, note=tidy(text)))


def set_finished(review: Review, paper: str, is_finished: bool) -> None:
    me = review.require_me()
    with review.change(f"{'Finished' if is_finished else 'Reopened'} extraction", paper) as change:
        put_values(review, change, paper, me, {("", FINISHED): "yes" if is_finished else None})


def passage_in_words(passage: EvidencePassage) -> str:
    words = f"“{shown_text(passage['text'])}”" if passage["text"] else "A marked area"
    return f"{words} (p.\xa0{passage['page'] + 1})"


def grounds(review: Review, paper: str, reviewer: str, slot: Slot) -> list[str]:
    """A reviewer's note and passage."""
    row = own_row(review, paper, reviewer, slot)
    return [*filter(None, [row.note]), *map(passage_in_words, row.evidence)]


def extractor(review: Review, reviewer: str) -> str:
    return review.name_of(reviewer) or "Entered earlier"
