"""Reviewers' answers, the consensus on them, and the final answers that follow."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from appraise._checklists import Checklist, Item
from appraise._checklists.answers import look_of
from appraise._review.core import Review
from db._door import Answer, Consensus, Quote

PAPER, ALL_SOURCES = "paper", "all-sources"
BASES = {PAPER: "The paper alone", ALL_SOURCES: "With companion papers"}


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
    own: dict[str, dict[str, str]]
    settled: dict[str, Consensus]
    reopened: dict[str, Consensus]
    final: dict[str, str]
    disputed: list[str]
    outdated: dict[str, dict[str, str]]
    """Each reviewer's answers from before an item changed. They do not count."""

    def on(self, item: str) -> dict[str, str]:
        return {
            reviewer: answers[item] for reviewer, answers in self.own.items() if item in answers
        }


def scoring(review: Review, form: Form) -> Scoring:
    return review.derived_of(form.paper, form.key, lambda: _scoring(review, form))


def _scoring(review: Review, form: Form) -> Scoring:
    checklist, clashing = form.checklist, set()
    is_joined = form.paper in review.groups()
    given: dict[str, dict[str, str]] = {}
    outdated: dict[str, dict[str, str]] = {}
    for basis in form.bases:
        for row in review.rows(Answer, form.paper):
            if row.value and (row.checklist, row.basis, row.version) == (
                checklist.name,
                basis,
                checklist.version,
            ):
                if (asked := checklist.by_id.get(row.item)) is None:
                    continue
                if not _fits(row, asked):
                    outdated.setdefault(row.reviewer, {})[row.item] = row.value
                    continue
                given.setdefault(row.reviewer, {})[row.item] = row.value
                if (row.rivals or is_joined) and _says_two_things(review, row):
                    clashing.add(row.item)
    result = Scoring(
        given, {r: checklist.with_implied(a) for r, a in given.items()}, {}, {}, {}, [], outdated
    )
    agreed = bool(review.rows(Consensus, form.paper))
    for item in checklist.by_id:
        answers = result.on(item)
        for basis in form.bases if agreed else ():
            settled = review.row(
                Consensus, form.paper, basis, checklist.name, checklist.version, item
            )
            if not (settled and _fits(settled, checklist.by_id[item])):
                continue
            if settled.seen == answers:
                result.settled[item] = settled
            elif basis == form.basis:
                result.reopened[item] = settled
        values = {result.settled[item].value} if item in result.settled else set(answers.values())
        if len(values) > 1:
            result.disputed.append(item)
        elif values and (item in result.settled or item not in clashing):
            result.final[item] = str(values.pop())
    result.final.update(checklist.with_implied(result.final))
    result.disputed[:] = [item for item in result.disputed if item not in result.final]
    return result


def _fits(row: Answer | Consensus, item: Item) -> bool:
    return row.meaning == item.meaning and row.value in item.options


def _says_two_things(review: Review, row: Answer) -> bool:
    """As one reviewer may in two copies. Then the item has no final answer until one is chosen."""
    return len({version.value for version in review.differing(row) if version.value}) > 1


def answer_row(review: Review, form: Form, reviewer: str, item: str) -> Answer:
    """The stored row, or a blank one."""
    key = (form.paper, reviewer, *form.key, item)
    return review.row(Answer, *key) or Answer(*key)


def answered(review: Review, form: Form, reviewer: str, item: str, value: str | None) -> Answer:
    """The row with this answer, to the item as it now stands."""
    meaning = form.checklist.by_id[item].meaning
    return replace(answer_row(review, form, reviewer, item), value=value, meaning=meaning)


def remarks(review: Review, form: Form, reviewer: str, item: str) -> Answer:
    """The note and method that apply, which on all sources default to those for the paper alone."""
    row = answer_row(review, form, reviewer, item)
    if form.basis == PAPER:
        return row
    first = answer_row(review, form._replace(basis=PAPER), reviewer, item)
    return replace(row, note=row.note or first.note, method=row.method or first.method)


def quotes(review: Review, form: Form, reviewer: str, item: str | None = None) -> list[Quote]:
    found = [
        quote
        for quote in review.rows(Quote, form.paper)
        if (quote.reviewer, quote.checklist, quote.version) == (reviewer, *form.key[1:])
        and quote.basis in form.bases
        and item in (None, quote.item)
        and not quote.removed
    ]
    return sorted(found, key=lambda quote: (quote.page, quote.boxes, quote.id))


def finished_by(review: Review, paper: str) -> dict[str, bool]:
    """For each reviewer who has started: whether they have finished every checklist begun."""

    def check() -> dict[str, bool]:
        owns = [(c, scoring(review, Form(paper, c)).own) for c in review.checklists()]
        started = {reviewer for _, own in owns for reviewer in own}
        return {r: all(c.finished(own.get(r, {})) for c, own in owns if own) for r in started}

    return review.derived_of(paper, "finished", check)


def progress_of(review: Review, paper: str, reviewer: str | None) -> tuple[int, int]:
    """How many of the required items the reviewer has answered, and how many there are."""

    def count() -> tuple[int, int]:
        done = total = 0
        for checklist in review.checklists():
            answers = scoring(review, Form(paper, checklist)).own.get(reviewer or "", {})
            done += sum(item.id in answers for item in checklist.required)
            total += len(checklist.required)
        return done, total

    return review.derived_of(paper, ("progress", reviewer), count)


def is_blind(review: Review, paper: str) -> bool:
    """Whether others' answers are hidden from the one at work.

    They show once two have finished, except to someone who has begun and not finished.
    """
    finished = finished_by(review, paper)
    if review.me is None or not set(finished) - {review.me}:
        return False
    return sum(finished.values()) < 2 or not finished.get(review.me, True)


def item_name(form: Form, item: str) -> str:
    named = item if len(item) < 5 else f"“{form.checklist.by_id[item].topic}”"
    name = f"{form.checklist.short} {named}"
    return f"{name} (all sources)" if form.basis == ALL_SOURCES else name


def said(value: str | None) -> str:
    return look_of(value).label.lower()
