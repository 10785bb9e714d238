"""What each reviewer extracted from a paper, and what stands once they are put together."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from appraise._review import resolver
from appraise._review.core import Review
from appraise._review.extraction.form import BUILT_IN, Field, extraction_form
from appraise._review.extraction.questions import (
    Comparing,
    Meaning,
    Parts,
    amounts,
    is_figure,
    parts_given,
    question_of,
)
from appraise._review.extraction.results import results_of
from appraise._review.extraction.values import as_text, number_in
from appraise._review.foundation.result_names import FIRST
from appraise._review.resolver import Settlement, Standing, State, resolve
from db._door import Extracted, Fact, ValueSettlement, WholeFigure

Slot = tuple[str, str]
"""A result, or "" for the study; and a field or a question."""
FINISHED, OFFERED = "finished", "offered"
"""No fields, but a reviewer's marks on a paper: done with it, and was shown proposals for it."""
CARRIED = ""
"""Stands for a reviewer beside values of formats 1 and 2, which did not record who entered them."""
_Versions = dict[str, list[str]]
"""By reviewer, or by field: each version of a value, the one that is shown first."""


@dataclass(frozen=True)
class Extraction:
    given: dict[Slot, dict[str, str]]
    """By field, each reviewer's value."""
    standings: dict[Slot, Standing[Parts]]
    """By question."""
    final: dict[Slot, str]
    """By field."""
    disputed: list[Slot]
    """The fields on which answers differ."""
    finished: dict[str, bool]
    """For each reviewer who has begun."""

    @property
    def is_begun(self) -> bool:
        return bool(self.given or self.final)

    def of(self, result: str) -> dict[str, str]:
        return {name: value for (whose, name), value in self.final.items() if whose == result}

    def standing_of(self, slot: Slot) -> Standing[Parts] | None:
        """The standing of the question to which this field belongs."""
        return self.standings.get((slot[0], question_of(slot[1])))


def extraction(review: Review, paper: str) -> Extraction:
    return review.cache.of_paper(paper, "extraction", lambda: _Gathering(review, paper).resolved())


def encoded(question: str, parts: Parts) -> str:
    """An answer as a settlement holds it."""
    return json.dumps(parts, sort_keys=True) if is_figure(question) else parts.get(question, "")


def decoded(question: str, text: str) -> Parts:
    if is_figure(question):
        return dict(json.loads(text))
    return {question: text} if text else {}


class _Gathering:
    def __init__(self, review: Review, paper: str) -> None:
        self._review, self._paper = review, paper
        self._values: dict[Slot, _Versions] = {}
        self._finished: dict[str, bool] = {}
        for row in sorted(review.said(Extracted, paper), key=lambda row: row.reviewer):
            if row.value:
                self._take(row.reviewer, (row.result, row.field), row.value)
        self._carried: dict[Slot, str] = {}
        for old in review.rows(Fact, paper):
            if old.name in BUILT_IN and old.value is not None:
                self._carry(BUILT_IN[old.name], as_text(old.value))
        self._settlements: dict[Slot, list[Settlement[Parts]]] = {}
        for settled in review.said(ValueSettlement, paper):
            slot = settled.result, settled.field
            self._settlements.setdefault(slot, []).append(_settlement(settled))
        self._wholes: dict[tuple[str, Slot], list[Parts]] = {}
        for whole in review.said(WholeFigure, paper):
            key = whole.reviewer, (whole.result, whole.figure)
            self._wholes.setdefault(key, []).append(whole.value)
        countries = [
            values[0]
            for (_, name), by_reviewer in self._values.items()
            if name in BUILT_IN and BUILT_IN[name].spelling == "country"
            for values in by_reviewer.values()
        ]
        self._comparing = Comparing(extraction_form(review), countries)

    def _take(self, reviewer: str, slot: Slot, value: str) -> None:
        if slot[1] != OFFERED:
            self._finished[reviewer] = self._finished.get(reviewer) or slot[1] == FINISHED
        if slot[1] not in (FINISHED, OFFERED):
            held = self._values.setdefault(slot, {}).setdefault(reviewer, [])
            held += [] if value in held else [value]

    def _carry(self, field: Field, value: str) -> None:
        """Counts a value that was entered before values had a reviewer.

        A lone reviewer's own value replaces it. In a team it is one more answer.
        """
        first = self._review.result_names(self._paper).lead(FIRST)
        self._carried[slot := (first if field.of_result else "", field.name)] = value
        given = self._values.setdefault(slot, {})
        if not given or len(self._review.reviewers()) > 1:
            given[CARRIED] = [value]

    def _answers(self, slot: Slot, names: Sequence[str]) -> dict[str, list[Parts]]:
        """A reviewer's figure starts from any carried parts, as their form does."""
        result, by_reviewer = slot[0], dict[str, _Versions]()
        for name in names:
            for reviewer, values in self._values[result, name].items():
                by_reviewer.setdefault(reviewer, {})[name] = values
        carried = {n: self._carried[result, n] for n in names if (result, n) in self._carried}
        if len(by_reviewer) > 1 and carried and len(self._review.reviewers()) < 2:
            by_reviewer.pop(CARRIED, None)
        return {
            reviewer: [
                {**carried, **parts}
                for parts in _figures(by_reviewer[reviewer], self._wholes.get((reviewer, slot), []))
            ]
            for reviewer in sorted(by_reviewer, key=lambda reviewer: (not reviewer, reviewer))
        }

    def _settled_parts(self, slot: Slot, names: Sequence[str]) -> list[Settlement[Parts]]:
        """The settled parts of a figure that still hold. Up to format 3, a figure was settled part
        by part.
        """
        if not (self._settlements and is_figure(slot[1])):
            return []
        if self._review.row(ValueSettlement, self._paper, *slot):
            return []
        found = []
        for name in names:
            given = self._values[slot[0], name].items()
            answers: dict[str, list[Parts]] = {r: [{name: v} for v in vs] for r, vs in given}
            found.append(resolve(answers, self._settlements.get((slot[0], name), ())).settlement)
        return list(filter(None, found))

    def _resolve(self, slot: Slot, names: Sequence[str]) -> tuple[Standing[Parts], Parts]:
        """The question's standing, and the parts that stand."""
        answers, settlements = self._answers(slot, names), self._settlements.get(slot, [])
        every = [parts for versions in answers.values() for parts in versions]
        if by_part := self._settled_parts(slot, names):
            settled = {name: text for one in by_part for name, text in one.value.items()}
            mended = [{**parts, **settled} for parts in every]
            if whole := _as_one_figure(self._comparing, every, mended):
                reasons = "; ".join(dict.fromkeys(one.reason for one in by_part))
                settlements = [Settlement(whole, answers, reasons, by_part[0].reviewer)]
            every = list(mended)
        standing = resolve(answers, settlements, 1, self._comparing.combined, parts_given)
        if standing.state is not State.DISPUTED:
            return standing, standing.value or {}
        contested = [*every, *(one.value for one in standing.reopened)]
        return standing, self._comparing.undisputed(contested) if is_figure(slot[1]) else {}

    def resolved(self) -> Extraction:
        questions: dict[Slot, list[str]] = {}
        for result, name in self._values:
            questions.setdefault((result, question_of(name)), []).append(name)
        for slot in self._settlements:
            if question_of(slot[1]) == slot[1]:
                questions.setdefault(slot, [])
        standings, final, disputed = {}, dict[Slot, str](), []
        for slot, names in questions.items():
            standing, parts = self._resolve(slot, names)
            if standing.state is not State.ABSENT:
                standings[slot] = standing
            final |= {(slot[0], name): text for name, text in parts.items()}
            if standing.state is State.DISPUTED:
                lacking = [name for name in names if name not in parts] or names
                disputed += [(slot[0], name) for name in lacking]
        given = {
            slot: {reviewer: values[0] for reviewer, values in by_reviewer.items()}
            for slot, by_reviewer in self._values.items()
        }
        return Extraction(given, standings, final, disputed, self._finished)


def _settlement(row: ValueSettlement) -> Settlement[Parts]:
    seen = {who: [decoded(row.field, text) for text in texts] for who, texts in row.seen.items()}
    return Settlement(decoded(row.field, row.value or ""), seen, row.reason, row.reviewer)


def _figures(values: _Versions, wholes: list[Parts]) -> list[Parts]:
    """One reviewer's answer, or each of them if it was changed in two copies."""
    if len(wholes) > 1:
        return wholes
    found: list[Parts] = [
        {name: versions[min(place, len(versions) - 1)] for name, versions in values.items()}
        for place in range(max(map(len, values.values())))
    ]
    return found + [whole for whole in wholes if whole not in found]


def _as_one_figure(
    comparing: Comparing, answers: Sequence[Parts], mended: Sequence[Parts]
) -> Parts | None:
    """The figure that settled parts make, unless it has one's numbers in another's scale."""
    whole = {name: text for parts in reversed(mended) for name, text in parts.items()}
    if any(comparing.undisputed([{n: p[n]} for p in mended if n in p]) == {} for n in whole):
        return None
    meanings = {Meaning.of(parts) for parts in answers if amounts(parts)}
    is_someones = any(
        Meaning.of(parts) == Meaning.of(whole) and amounts(parts) == amounts(whole)
        for parts in answers
    )
    return whole if is_someones or len(meanings) < 2 else None


def is_extraction_blind(review: Review, paper: str) -> bool:
    return resolver.is_blind(extraction(review, paper).finished, review.me)


def own_values(review: Review, paper: str) -> dict[Slot, str]:
    """What the form shows to the reviewer at work."""
    me = review.me or CARRIED
    return {
        slot: value
        for slot, values in extraction(review, paper).given.items()
        if (value := values.get(me) or values.get(CARRIED))
    }


def values_shown(values: Mapping[Slot, str], result: str) -> dict[str, str]:
    """The study's values and this result's, by field."""
    return {name: value for (whose, name), value in values.items() if whose in ("", result)}


def typed_value(field: Field | None, value: str) -> Any:
    """A value for JSON and spreadsheets: a number where it is one."""
    if field is None or not field.is_number or (number := number_in(value)) is None:
        return value
    return int(number) if field.kind in ("whole", "year") and not number % 1 else number


def exported(form: Mapping[str, Field], values: Mapping[str, str]) -> dict[str, Any]:
    return {
        f.exported_as: typed_value(f, values[name]) for name, f in form.items() if name in values
    }


def extracted(review: Review, paper: str) -> dict[str, Any]:
    """What stands for the study and its main result."""

    def gathered() -> dict[str, object]:
        state = extraction(review, paper)
        return exported(
            extraction_form(review), state.of("") | state.of(results_of(review, paper)[0].id)
        )

    return review.cache.of_paper(paper, "extracted values", gathered)
