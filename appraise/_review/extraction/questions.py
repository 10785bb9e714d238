"""What reviewers must agree on in a paper: each field by itself, or a figure as a whole.

A figure's number, uncertainty, scale and direction are one answer. So 2.12% agrees with 0.0212, and
one reviewer's number is never read in another's scale.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from appraise._review.extraction.form import BUILT_IN, FIGURE, FIGURES, Field
from appraise._review.extraction.spellings import mean_the_same
from appraise._review.extraction.values import NOT_REPORTED, number_in

Parts = Mapping[str, str]
"""One answer: the value of each field that it fills."""
_DIVISORS = {"Percentages": 100}
_SHARES = {"Percentages", "Proportions"}
_REVERSED = "Lower"


def question_of(name: str) -> str:
    """The question to which this field's value is all or part of the answer."""
    field = BUILT_IN.get(name)
    return field.figure + FIGURE if field and field.figure else name


def is_figure(question: str) -> bool:
    return question.endswith(FIGURE)


def fields_of(form: Mapping[str, Field], question: str) -> list[Field]:
    return [field for field in form.values() if question_of(field.name) == question]


def label_of(form: Mapping[str, Field], question: str) -> str:
    if is_figure(question):
        return FIGURES[question.removesuffix(FIGURE)]
    return form[question].label if question in form else question


def _role(name: str) -> str:
    return BUILT_IN[name].part if name in BUILT_IN else ""


def amounts(parts: Parts) -> dict[str, str]:
    return {n: text for n, text in parts.items() if _role(n) == "amount" and text != NOT_REPORTED}


def parts_given(parts: Parts) -> set[str]:
    """The names of the parts that a figure gives.

    A scale is no part of its own: 2.12 as a percentage says no more than 0.0212. Nor is a level
    of 95%, which is taken for granted.
    """
    usual = {name for name, text in parts.items() if name.endswith("_level") and text == "95"}
    return {name for name in parts if _role(name) != "scale"} - usual


@dataclass(frozen=True)
class Meaning:
    """How a figure's amounts are to be read."""

    divisor: float
    is_reversed: bool

    @classmethod
    def of(cls, parts: Parts) -> "Meaning":
        divisor = 1.0
        for text in (text for name, text in parts.items() if _role(name) == "scale"):
            divisor *= _DIVISORS.get(text) or number_in(text) or 1
        directions = (text for name, text in parts.items() if _role(name) == "direction")
        return cls(divisor, _REVERSED in directions)


def _says_how_to_read(parts: Parts) -> bool:
    return any(_role(name) and text != NOT_REPORTED for name, text in parts.items())


def _rescaled(parts: Parts, by: float) -> dict[str, str]:
    """A figure's amounts in another scale. The old scale is left out."""
    scaled = {
        name: f"{float(f'{number * by:.12g}') + 0.0:.15g}"
        for name, text in amounts(parts).items()
        if (number := number_in(text)) is not None
    }
    return {name: text for name, text in parts.items() if _role(name) != "scale"} | scaled


def _in_one_scale(first: Parts, second: Parts) -> tuple[Parts, Parts] | None:
    """Both figures in one scale, or None if their scales or directions cannot be reconciled."""
    ours, theirs = Meaning.of(first), Meaning.of(second)
    if ours == theirs or not (_says_how_to_read(first) and _says_how_to_read(second)):
        return first, second
    shared = amounts(first).keys() & amounts(second).keys()
    # Only a number that both gave can show that the scales are the reason why they differ.
    if ours.is_reversed != theirs.is_reversed or not any(number_in(first[n]) for n in shared):
        return None
    scales = [{t for n, t in parts.items() if _role(n) == "scale"} for parts in (first, second)]
    words = {text for text in scales[0] | scales[1] if number_in(text) is None}
    if len(words) > 1 and not words <= _SHARES:
        return None
    if scales[1] and not scales[0]:
        return _rescaled(first, theirs.divisor / ours.divisor), second
    return first, _rescaled(second, ours.divisor / theirs.divisor)


@dataclass(frozen=True)
class Comparing:
    """Compares answers on one paper."""

    form: Mapping[str, Field]
    countries: Collection[str]

    def _are_same(self, name: str, values: Collection[str]) -> bool:
        if len(set(values)) == 1:
            return True
        return name in self.form and mean_the_same(self.form[name], values, self.countries)

    def combined(self, answers: Sequence[Parts]) -> Parts | None:
        """All that the answers say, unless they differ on a part that more than one gives."""
        whole = answers[0]
        for answer in answers[1:]:
            if answer == whole:
                continue
            if (pair := _in_one_scale(whole, answer)) is None:
                return None
            first, second = pair
            if not all(self._are_same(n, [first[n], second[n]]) for n in first if n in second):
                return None
            whole = {**second, **first}
        return whole

    def undisputed(self, answers: Sequence[Parts]) -> dict[str, str]:
        """The parts of a disputed figure on which nobody differs."""
        is_one_meaning = len({Meaning.of(a) for a in answers if _says_how_to_read(a)}) < 2
        given: dict[str, list[str]] = {}
        for name, text in (pair for answer in answers for pair in answer.items()):
            given.setdefault(name, []).append(text)
        return {
            name: texts[0]
            for name, texts in given.items()
            if self._are_same(name, texts) and (is_one_meaning or not _role(name))
        }
