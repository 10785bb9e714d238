"""Giving answers, notes and quotes, and settling disagreements."""

from collections.abc import Sequence
from dataclasses import replace

from appraise._errors import InputError
from appraise._review.appraisal.evidence import NOTHING_READ
from appraise._review.appraisal.scoring import (
    Form,
    answer_row,
    answered,
    item_name,
    remarks,
    said,
    scoring,
)
from appraise._review.core import CONSENSUS, SCORING, Review
from appraise._text import printable, shortened, tidy
from db._door import Change, Private, Quote, ScoreSettlement, new_id

MOST_NOTE_CHARACTERS = 20_000


def _require_option(form: Form, item: str, value: str | None) -> None:
    if value is not None and value not in form.checklist.by_id[item].options:
        raise InputError(f"“{value}” is not an answer to item {item}.")


def _require_not_implied(form: Form, answers: dict[str, str], item: str, value: str | None) -> None:
    if (source := form.checklist.implied(answers).get(item)) is not None:
        raise InputError(
            f"Item {item} follows from the {said(answers[source])} to item {source}. Change that "
            "first."
        )
    if value and (least := form.checklist.with_implied(answers | {item: value})[item]) != value:
        raise InputError(f"The whole cannot be at {said(value)} while a domain has {said(least)}.")


def _within_limit(text: str) -> str:
    if len(text) > MOST_NOTE_CHARACTERS:
        raise InputError(
            f"That is {len(text):,} characters, and the limit is {MOST_NOTE_CHARACTERS:,}.", "note"
        )
    return printable(text).strip()


def set_answer(review: Review, form: Form, item: str, value: str | None) -> None:
    me = review.require_me()
    _require_option(form, item, value)
    _require_not_implied(form, scoring(review, form).by_reviewer.get(me, {}), item, value)
    row, before = answered(review, form, me, item, value), answer_row(review, form, me, item)
    if row != before or (before.value and len(review.differing(before)) > 1):
        what = f"Answered {said(value)} to" if value else "Cleared the answer to"
        with review.change(
            f"{what} {item_name(form, item)}", form.paper, Private(me, SCORING)
        ) as change:
            change.put(row)


def set_remark(review: Review, form: Form, item: str, kind: str, text: str) -> None:
    """Saves a reviewer's note on an item, or the method that earned its answer.

    `kind` is "note" or "method".
    """
    me, text = review.require_me(), _within_limit(text)
    if getattr(remarks(review, form, me, item), kind) != text:
        row = answer_row(review, form, me, item)
        with review.change(
            f"Wrote the {kind} on {item_name(form, item)}", form.paper, Private(me, SCORING)
        ) as change:
            change.put(replace(row, note=text) if kind == "note" else replace(row, method=text))


def add_quote(
    review: Review,
    form: Form,
    item: str,
    document: str,
    page: int,
    text: str,
    boxes: Sequence[Sequence[float]],
    is_typed: bool = False,
) -> None:
    """Adds a quote as evidence. If `is_typed`, the reviewer marked an area and gave its words."""
    me, text = review.require_me(), tidy(_within_limit(text))
    if not text:
        raise InputError("Type the words." if is_typed else "Select a passage in the PDF first.")
    rounded = [[round(number, 1) for number in box] for box in boxes]
    with review.change(
        f"Quoted page {page + 1} for {item_name(form, item)}", form.paper, Private(me, SCORING)
    ) as change:
        key = form.checklist.by_id[item].stored_as
        quote = Quote(new_id(), form.paper, me, *form.key, key, document, page, text, rounded)
        change.put(replace(quote, as_read=NOTHING_READ) if is_typed else quote)


def correct_quote(review: Review, quote: Quote, text: str) -> None:
    """What the PDF gave is kept beside it."""
    if not (text := tidy(_within_limit(text))):
        raise InputError("A quote needs words. Remove it if it is not wanted.")
    as_read = quote.as_read or quote.text
    with review.change(
        "Corrected a quote", quote.paper, Private(quote.reviewer, SCORING)
    ) as change:
        change.put(replace(quote, text=text, as_read="" if text == as_read else as_read))


def remove_quote(review: Review, quote: Quote) -> None:
    with review.change(
        f"Removed the quote “{shortened(quote.text, 40)}”",
        quote.paper,
        Private(quote.reviewer, SCORING),
    ) as change:
        change.put(replace(quote, removed=True))


def put_settlement(
    review: Review, change: Change, form: Form, item: str, value: str | None, reason: str
) -> None:
    asked, standing = form.checklist.by_id[item], scoring(review, form).standings.get(item)
    seen = dict(standing.answers) if standing else {}
    place = form.paper, *form.key, asked.stored_as
    change.put(ScoreSettlement(*place, value, reason, review.me, seen, asked.meaning))


def settle(review: Review, form: Form, item: str, value: str | None, reason: str = "") -> None:
    """Settles an item, or reopens it with None. The reviewers' own answers are never touched."""
    review.require_me()
    _require_option(form, item, value)
    if value is not None:
        state = scoring(review, form)
        _require_not_implied(form, state.final, item, value)
        implied = form.checklist.with_implied({item: value})
        for other, settled in state.settled.items():
            if other != item and implied.get(other, settled.value) != settled.value:
                raise InputError(
                    f"That implies {said(implied[other])} to item {other}, which is settled as "
                    f"{said(settled.value)}. Reopen that first."
                )
    name = item_name(form, item)
    what = f"Settled {name} as {said(value)}" if value else f"Reopened {name}"
    with review.change(what, form.paper, Private(CONSENSUS, SCORING)) as change:
        put_settlement(review, change, form, item, value, _within_limit(reason))
