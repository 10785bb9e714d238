"""Reviewers' answers, the consensus on them, and the final answers that follow."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from appraise._checklists import Checklist, Item
from appraise._checklists.answers import look_of
from appraise._review import resolver
from appraise._review.core import Review
from appraise._review.resolver import Settlement, Standing, State, resolve
from db._door import Answer, Quote, ScoreSettlement

PAPER, ALL_SOURCES = "paper", "all-sources"
BASES = {PAPER: "The paper alone", ALL_SOURCES: "With companion papers"}
FROM_A_SHEET = "Imported from a sheet"
"""The reason of a consensus that a sheet gave."""


class Form(NamedTuple):
    """One checklist for one paper on one basis."""

    paper: str
    checklist: Checklist
    basis: str = PAPER

    @property
    def key(self) -> tuple[str, str, str]:
        return self.basis, self.checklist.name, self.checklist.version

    @property
    def bases(self) -> tuple[str, ...]:
        """All sources starts as a copy of the paper alone, and keeps only what differs."""
        return (PAPER,) if self.basis == PAPER else (PAPER, ALL_SOURCES)


@dataclass(frozen=True)
class Scoring:
    given: dict[str, dict[str, str]]
    """What each reviewer chose, before any answer is implied."""
    by_reviewer: dict[str, dict[str, str]]
    standings: dict[str, Standing[str]]
    """Of the items that have an answer or a settlement."""
    inherited: set[str]
    """The items on all sources that a settlement on the paper alone has settled."""
    final: dict[str, str]
    outdated: dict[str, dict[str, str]]
    """Each reviewer's answers from before an item changed. They do not count."""

    @property
    def settled(self) -> dict[str, Settlement[str]]:
        return {item: s.settlement for item, s in self.standings.items() if s.settlement}

    @property
    def disputed(self) -> list[str]:
        """An item that follows from a final answer to another is not among them."""
        items = self.standings.items()
        return [item for item, s in items if s.state is State.DISPUTED and item not in self.final]

    def on(self, item: str) -> dict[str, str]:
        return {
            reviewer: answers[item]
            for reviewer, answers in self.by_reviewer.items()
            if item in answers
        }


def scoring(review: Review, form: Form) -> Scoring:
    return review.cache.of_paper(form.paper, form.key, lambda: _scoring(review, form))


def _scoring(review: Review, form: Form) -> Scoring:
    checklist = form.checklist
    is_copy = form.basis != PAPER and form.key not in _answers_by_form(review, form.paper)
    if is_copy and not review.rows(ScoreSettlement, form.paper):
        return scoring(review, form._replace(basis=PAPER))
    chosen, outdated = _chosen(review, form)
    given = {r: {item: values[0] for item, values in items.items()} for r, items in chosen.items()}
    answers: dict[str, dict[str, list[str]]] = {}
    for reviewer, items in chosen.items():
        for item, values in _with_implied(checklist, given[reviewer], items).items():
            answers.setdefault(item, {})[reviewer] = values
    settlements = _settlements(review, form, answers)
    standings, inherited = {}, set()
    for item in checklist.by_id if answers or settlements else ():
        standing = resolve(answers.get(item, {}), settlements.get((form.basis, item), ()))
        may_inherit = (
            form.basis != PAPER and not standing.settlement and (PAPER, item) in settlements
        )
        if (
            may_inherit
            and (alone := resolve(standing.answers, settlements[PAPER, item])).settlement
        ):
            standing = alone
            inherited.add(item)
        if standing.state is not State.ABSENT:
            standings[item] = standing
    final = {item: standing.value for item, standing in standings.items() if standing.value}
    final = checklist.with_implied(final)
    for item, standing in standings.items():
        if standing.settlement and standing.value != final[item]:  # Another item implies it.
            standings[item] = Standing(State.DISPUTED, None, standing.answers)
    whole = {reviewer: checklist.with_implied(items) for reviewer, items in given.items()}
    return Scoring(given, whole, standings, inherited, final, outdated)


def _item_of(form: Form, row: Answer | ScoreSettlement) -> Item | None:
    is_of_form = (row.checklist, row.version) == form.key[1:] and row.basis in form.bases
    return form.checklist.by_key.get(row.item) if is_of_form and row.value else None


def _fits(row: Answer | ScoreSettlement, item: Item) -> bool:
    return row.meaning == item.meaning and row.value in item.options


def _chosen(
    review: Review, form: Form
) -> tuple[dict[str, dict[str, list[str]]], dict[str, dict[str, str]]]:
    """The answers that count and those that are outdated, each by reviewer and item."""
    chosen: dict[str, dict[str, list[str]]] = {}
    outdated: dict[str, dict[str, str]] = {}
    items, rows = form.checklist.by_key, _answers_by_form(review, form.paper)
    for basis in form.bases:
        on_basis: dict[tuple[str, str], list[str]] = {}
        for row in rows.get((basis, *form.key[1:]), ()):
            if not (row.value and (item := items.get(row.item))):
                continue
            if not _fits(row, item):
                outdated.setdefault(row.reviewer, {})[item.id] = row.value
            elif row.value not in (values := on_basis.setdefault((row.reviewer, item.id), [])):
                values.append(row.value)
                chosen.setdefault(row.reviewer, {})[item.id] = values
    return chosen, outdated


def _answers_by_form(review: Review, paper: str) -> dict[tuple[str, str, str], list[Answer]]:
    def grouped() -> dict[tuple[str, str, str], list[Answer]]:
        found: dict[tuple[str, str, str], list[Answer]] = {}
        for row in review.said(Answer, paper):
            found.setdefault((row.basis, row.checklist, row.version), []).append(row)
        return found

    return review.cache.of_paper(paper, "answers by form", grouped)


def _with_implied(
    checklist: Checklist, first: dict[str, str], chosen: dict[str, list[str]]
) -> dict[str, list[str]]:
    """One reviewer's answers. Where an answer has two versions, so may those that it implies."""
    found = {item: [value] for item, value in checklist.with_implied(first).items()}
    for item, value in ((item, value) for item, values in chosen.items() for value in values[1:]):
        for affected, answer in checklist.with_implied(first | {item: value}).items():
            if answer not in found.setdefault(affected, []):
                found[affected].append(answer)
    return found


def _settlements(
    review: Review, form: Form, answers: dict[str, dict[str, list[str]]]
) -> dict[tuple[str, str], list[Settlement[str]]]:
    """The settlements, by basis and item. A team's consensus sheet has seen its other sheets'
    answers.
    """
    found: dict[tuple[str, str], list[Settlement[str]]] = {}
    for row in review.said(ScoreSettlement, form.paper):
        if row.value and (item := _item_of(form, row)) and _fits(row, item):
            seen = row.seen
            if row.reason == FROM_A_SHEET:
                typed = _answered_here(review, form, item)
                seen = {r: v for r, v in answers.get(item.id, {}).items() if r not in typed} | seen
            settlement = Settlement(row.value, seen, row.reason, row.reviewer)
            found.setdefault((row.basis, item.id), []).append(settlement)
    return found


def _answered_here(review: Review, form: Form, item: Item) -> set[str]:
    """The reviewers whose answer to the item, or to one that implies it, is not from a sheet."""
    return {
        row.reviewer
        for row in review.said(Answer, form.paper)
        if not row.is_imported and (asked := _item_of(form, row))
        if asked is item or item.id in asked.implies
    }


def answer_row(review: Review, form: Form, reviewer: str, item: str) -> Answer:
    """The stored row, or a blank one."""
    key = (form.paper, reviewer, *form.key, form.checklist.by_id[item].stored_as)
    return review.row(Answer, *key) or Answer(*key)


def answered(review: Review, form: Form, reviewer: str, item: str, value: str | None) -> Answer:
    """The row with this answer, to the item as it now stands."""
    row, meaning = answer_row(review, form, reviewer, item), form.checklist.by_id[item].meaning
    is_imported = row.is_imported and row.value == value
    return replace(row, value=value, meaning=meaning, is_imported=is_imported)


def remarks(review: Review, form: Form, reviewer: str, item: str) -> Answer:
    """The note and method that apply, which on all sources default to those for the paper alone."""
    row = answer_row(review, form, reviewer, item)
    if form.basis == PAPER:
        return row
    first = answer_row(review, form._replace(basis=PAPER), reviewer, item)
    return replace(row, note=row.note or first.note, method=row.method or first.method)


def quotes(review: Review, form: Form, reviewer: str, item: str | None = None) -> list[Quote]:
    wanted = item and form.checklist.by_id[item].stored_as
    found = [
        quote
        for quote in review.rows(Quote, form.paper)
        if (quote.reviewer, quote.checklist, quote.version) == (reviewer, *form.key[1:])
        and quote.basis in form.bases
        and wanted in (None, quote.item)
        and not quote.removed
    ]
    return sorted(found, key=lambda quote: (quote.page, quote.boxes, quote.id))


def finished_by(review: Review, paper: str) -> dict[str, bool]:
    """Whether each reviewer who has started has finished every checklist that was begun."""

    def check() -> dict[str, bool]:
        answers_by_checklist = [
            (c, scoring(review, Form(paper, c)).by_reviewer) for c in review.checklists()
        ]
        started = {reviewer for _, by_reviewer in answers_by_checklist for reviewer in by_reviewer}
        return {
            r: all(
                c.finished(by_reviewer.get(r, {}))
                for c, by_reviewer in answers_by_checklist
                if by_reviewer
            )
            for r in started
        }

    return review.cache.of_paper(paper, "finished", check)


def progress_of(review: Review, paper: str, reviewer: str | None) -> tuple[int, int]:
    """How many of the required items the reviewer has answered, and how many there are."""

    def count() -> tuple[int, int]:
        done = total = 0
        for checklist in review.checklists():
            answers = scoring(review, Form(paper, checklist)).by_reviewer.get(reviewer or "", {})
            done += sum(item.id in answers for item in checklist.required)
            total += len(checklist.required)
        return done, total

    return review.cache.of_paper(paper, ("progress", reviewer), count)


def is_blind(review: Review, paper: str) -> bool:
    """Whether others' answers on this paper are hidden from the reviewer at work."""
    return resolver.is_blind(finished_by(review, paper), review.me)


def item_name(form: Form, item: str) -> str:
    named = item if len(item) < 5 else f"“{form.checklist.by_id[item].topic}”"
    name = f"{form.checklist.short} {named}"
    return f"{name} (all sources)" if form.basis == ALL_SOURCES else name


def said(value: str | None) -> str:
    return look_of(value).label.lower()
