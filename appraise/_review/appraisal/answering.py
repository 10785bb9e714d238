"""Giving answers, notes and quotes, and settling disagreements."""

from collections.abc import Iterable, Sequence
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
from appraise._review.core import CONSENSUS, Review
from appraise._text import printable, shortened, tidy
from db._door import Change, Consensus, Quote, new_id

MOST_NOTE_CHARACTERS = 20_000


def _require_option(form: Form, item: str, value: str | None) -> None:
    if value is not None and value not in form.checklist.by_id[item].options:
        raise InputError(f"“{value}” is not an answer to item {item}.")


def _require_not_implied(form: Form, answers: dict[str, str], item: str) -> None:
    if (source := form.checklist.implied(answers).get(item)) is not None:
        raise InputError(
            f"Item {item} follows from the {said(answers[source])} to item {source}. Change that "
            "first."
        )


def _within_limit(text: str) -> str:
    if len(text) > MOST_NOTE_CHARACTERS:
        raise InputError(
            f"That is {len(text):,} characters, and the limit is {MOST_NOTE_CHARACTERS:,}.", "note"
        )
    return printable(text).strip()


def set_answer(review: Review, form: Form, item: str, value: str | None) -> None:
    me = review.require_me()
    _require_option(form, item, value)
    _require_not_implied(form, scoring(review, form).own.get(me, {}), item)
    if (row := answered(review, form, me, item, value)) != answer_row(review, form, me, item):
        what = f"Answered {said(value)} to" if value else "Cleared the answer to"
        with review.change(f"{what} {item_name(form, item)}", form.paper, me) as change:
            change.put(row)


def set_remark(review: Review, form: Form, item: str, kind: str, text: str) -> None:
    """`kind` is "note" or "method"."""
    me, text = review.require_me(), _within_limit(text)
    if getattr(remarks(review, form, me, item), kind) != text:
        row = answer_row(review, form, me, item)
        with review.change(
            f"Wrote the {kind} on {item_name(form, item)}", form.paper, me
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
    """If `is_typed`, the reviewer marked an area and gave its words."""
    me, text = review.require_me(), tidy(_within_limit(text))
    if not text:
        raise InputError("Type the words." if is_typed else "Select a passage in the PDF first.")
    rounded = [[round(number, 1) for number in box] for box in boxes]
    with review.change(
        f"Quoted page {page + 1} for {item_name(form, item)}", form.paper, me
    ) as change:
        quote = Quote(new_id(), form.paper, me, *form.key, item, document, page, text, rounded)
        change.put(replace(quote, as_read=NOTHING_READ) if is_typed else quote)


def correct_quote(review: Review, quote: Quote, text: str) -> None:
    """What the PDF gave is kept beside it."""
    if not (text := tidy(_within_limit(text))):
        raise InputError("A quote needs words. Remove it if it is not wanted.")
    as_read = quote.as_read or quote.text
    with review.change("Corrected a quote", quote.paper, quote.reviewer) as change:
        change.put(replace(quote, text=text, as_read="" if text == as_read else as_read))


def remove_quote(review: Review, quote: Quote) -> None:
    with review.change(
        f"Removed the quote “{shortened(quote.text, 40)}”", quote.paper, quote.reviewer
    ) as change:
        change.put(replace(quote, removed=True))


def put_consensus(
    review: Review, change: Change, form: Form, item: str, value: str | None, reason: str
) -> None:
    change.put(
        Consensus(
            form.paper,
            *form.key,
            item,
            value,
            reason,
            review.me,
            scoring(review, form).on(item),
            form.checklist.by_id[item].meaning,
        )
    )


def settle(review: Review, form: Form, item: str, value: str | None, reason: str) -> None:
    """None takes the consensus back. The reviewers' own answers are never touched."""
    review.require_me()
    _require_option(form, item, value)
    if value is not None:
        _require_not_implied(form, scoring(review, form).final, item)
        if not tidy(reason):
            raise InputError(
                "Give a reason, so that the decision can be understood later.", "reason"
            )
    what = (
        f"Settled {item_name(form, item)} as {said(value)}"
        if value
        else f"Reopened {item_name(form, item)}"
    )
    with review.change(what, form.paper, CONSENSUS) as change:
        put_consensus(review, change, form, item, value, _within_limit(reason))


def form_of(review: Review, row: Consensus) -> Form | None:
    checklist = review.checklist(row.checklist, row.version)
    return Form(row.paper, checklist, row.basis) if checklist else None


def standing_consensus(review: Review) -> list[Consensus]:
    return [
        row
        for row in review.store.all(Consensus)
        if (form := form_of(review, row)) and scoring(review, form).settled.get(row.item) == row
    ]


def keep_standing(review: Review, change: Change, keys: Iterable[tuple[str, ...]]) -> None:
    """Answers that arrive from another file were given earlier, so they reopen nothing."""
    updated = []
    for key in keys:
        if (row := review.store.get(Consensus, *key)) and (form := form_of(review, row)):
            updated.append(replace(row, seen=scoring(review, form).on(row.item) | row.seen))
    for row in updated:
        if row != review.store.get(Consensus, *row.key) and not row.rivals:
            change.put(row)
