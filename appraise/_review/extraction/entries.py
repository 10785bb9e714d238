"""What each reviewer extracted from a paper, and what stands once they are put together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from appraise._errors import InputError
from appraise._review.appraisal.evidence import shown_text
from appraise._review.core import CONSENSUS, Review
from appraise._review.extraction.form import BUILT_IN, Field, form_of
from appraise._review.extraction.results import FIRST, Result, put_result, results_of
from appraise._review.extraction.spellings import mean_the_same
from appraise._review.extraction.values import MOST_CHARACTERS, as_text, number_in, value_for
from appraise._text import shortened, tidy
from db._door import Agreed, Change, Extracted, Fact

Slot = tuple[str, str]
"""A result, or "" for the study; and a field."""
FINISHED = "finished"
CARRIED = ""
"""Stands for a reviewer beside values of formats 1 and 2, which did not record who entered them."""
_SHARED_BY_ARMS = (
    *("unit", "better", "effect_scale", "wtp"),
    *("result_comparator", "result_perspective", "result_horizon", "result_icc_effect"),
)


@dataclass(frozen=True)
class Extraction:
    given: dict[Slot, dict[str, str]]
    """Each reviewer's value."""
    final: dict[Slot, str]
    disputed: list[Slot]
    settled: dict[Slot, Agreed]
    finished: dict[str, bool]
    """For each reviewer who has begun."""

    def of(self, result: str) -> dict[str, str]:
        return {name: value for (own, name), value in self.final.items() if own == result}


def _gather(review: Review, paper: str) -> Extraction:
    given: dict[Slot, dict[str, str]] = {}
    finished: dict[str, bool] = {}
    for row in sorted(review.rows(Extracted, paper), key=lambda row: row.key[1:]):
        if row.value:
            finished[row.reviewer] = finished.get(row.reviewer) or row.field == FINISHED
            if row.field != FINISHED:
                given.setdefault((row.result, row.field), {})[row.reviewer] = row.value
    for old in review.rows(Fact, paper):
        if old.name in BUILT_IN and old.value is not None:
            own = given.setdefault((FIRST if BUILT_IN[old.name].of_result else "", old.name), {})
            if not own or len(review.reviewers()) > 1:
                own[CARRIED] = as_text(old.value)
    settled = {
        (row.result, row.field): row
        for row in review.rows(Agreed, paper)
        if row.value and given.get((row.result, row.field), {}).items() <= row.seen.items()
    }
    final, disputed = {slot: str(row.value) for slot, row in settled.items()}, []
    countries = given.get(("", "country"), {}).values()
    for slot, values in given.items():
        if slot not in settled:
            if not mean_the_same(slot[1], values.values(), countries):
                disputed.append(slot)
            else:
                final[slot] = next(iter(values.values()))
    return Extraction(given, final, disputed, settled, finished)


def extraction(review: Review, paper: str) -> Extraction:
    return review.derived_of(paper, "extraction", lambda: _gather(review, paper))


def is_extraction_blind(review: Review, paper: str) -> bool:
    """Others' values show once two have finished, except to someone who is still at work."""
    finished = extraction(review, paper).finished
    if review.me is None or not set(finished) - {review.me}:
        return False
    return sum(finished.values()) < 2 or not finished.get(review.me, True)


def own_row(review: Review, paper: str, reviewer: str, slot: Slot) -> Extracted:
    return review.row(Extracted, paper, reviewer, *slot) or Extracted(
        paper, reviewer, *slot, evidence=[]
    )


def own_values(review: Review, paper: str) -> dict[Slot, str]:
    """What the form shows to the reviewer at work."""
    return {
        slot: value
        for slot, values in extraction(review, paper).given.items()
        if (value := values.get(review.me or CARRIED) or values.get(CARRIED))
    }


def typed_value(field: Field | None, value: str) -> Any:
    """For JSON and spreadsheets: a number where it is one."""
    if field is None or not field.is_number or (number := number_in(value)) is None:
        return value
    return int(number) if field.kind in ("whole", "year") and not number % 1 else number


def extracted(review: Review, paper: str) -> dict[str, Any]:
    """What stands for the study and its main result."""

    def gathered() -> dict[str, Any]:
        state, form = extraction(review, paper), form_of(review)
        values = state.of("") | state.of(results_of(review, paper)[0].id)
        return {name: typed_value(form[name], values[name]) for name in form if name in values}

    return review.derived_of(paper, "extracted values", gathered)


def put_values(
    review: Review,
    change: Change,
    paper: str,
    reviewer: str,
    values: Mapping[Slot, str | None],
    evidence: Mapping[str, Any] | None = None,
) -> None:
    """A passage stays as evidence until its value is cleared or another takes its place."""
    for slot, value in values.items():
        row = own_row(review, paper, reviewer, slot)
        passages = [dict(evidence)] if evidence else row.evidence
        if (new := replace(row, value=value, evidence=passages if value else [])) != row:
            change.put(new)


def set_values(
    review: Review,
    paper: str,
    result: str,
    typed: Mapping[str, str],
    evidence: Mapping[str, Any] | None = None,
) -> None:
    me, form = review.require_me(), form_of(review)
    values = {
        (result if form[name].of_result else "", name): value_for(form[name], text)
        for name, text in typed.items()
    }
    (slot, value), *_ = values.items()
    if not value and extraction(review, paper).given.get(slot, {}).keys() == {CARRIED}:
        with review.change(f"Cleared “{form[slot[1]].label}”", paper) as change:
            change.put(Fact(paper, slot[1], None))
        return
    label = form[slot[1]].label
    said = f"Set “{label}” to {shortened(value, 80)}" if value else f"Cleared “{label}”"
    with review.change(said, paper, me) as change:
        put_values(review, change, paper, me, values, evidence)


def add_comparison(review: Review, like: Result, name: str) -> str:
    """A new result that starts with one's own outcome and control arm of another."""
    me, paper = review.require_me(), like.paper
    own = {n: v for (result, n), v in own_values(review, paper).items() if result == like.id}
    with review.change(f"Added the result “{tidy(name)}”", paper) as change:
        new = put_result(review, change, paper, name).id
        kept = (n for n in own if n in _SHARED_BY_ARMS or n.endswith("_control"))
        put_values(review, change, paper, me, {(new, n): own[n] for n in kept})
    return new


def set_note(review: Review, paper: str, slot: Slot, text: str) -> None:
    me = review.require_me()
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"A note holds up to {MOST_CHARACTERS:,} characters.")
    if (row := own_row(review, paper, me, slot)).note != tidy(text):
        with review.change(f"Wrote a note on “{form_of(review)[slot[1]].label}”", paper, me) as own:
            own.put(replace(row, note=tidy(text)))


def set_finished(review: Review, paper: str, is_finished: bool) -> None:
    me = review.require_me()
    with review.change(f"{'Finished' if is_finished else 'Reopened'} extraction", paper) as change:
        put_values(review, change, paper, me, {("", FINISHED): "yes" if is_finished else None})


def settle_value(review: Review, paper: str, slot: Slot, text: str | None, reason: str) -> None:
    """None takes the consensus back. The reviewers' own values are never touched."""
    me, field = review.require_me(), form_of(review)[slot[1]]
    seen = extraction(review, paper).given.get(slot, {})
    value = text if text is None or text in seen.values() else value_for(field, text)
    if text is not None and not (value and tidy(reason)):
        raise InputError("Give the value and a reason, so that it can be understood later.")
    what = f"Settled “{field.label}” as {value}" if value else f"Reopened “{field.label}”"
    with review.change(shortened(what, 200), paper, CONSENSUS) as change:
        change.put(Agreed(paper, *slot, value, tidy(reason), me, dict(seen)))


def passage_in_words(passage: Mapping[str, Any]) -> str:
    words = f"“{shown_text(passage['text'])}”" if passage["text"] else "A marked area"
    return f"{words} (p.\xa0{passage['page'] + 1})"


def grounds(review: Review, paper: str, reviewer: str, slot: Slot) -> list[str]:
    """A reviewer's note and passage."""
    row = own_row(review, paper, reviewer, slot)
    return [*filter(None, [row.note]), *map(passage_in_words, row.evidence)]


def extractor(review: Review, reviewer: str) -> str:
    return review.name_of(reviewer) or "Entered earlier"
