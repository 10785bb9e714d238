"""A checklist, and the rules that turn answers into a score."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from appraise._checklists.answers import NOT_COUNTED

Answers = Mapping[str, str]
"""The answered items, by identifier."""

_RISK_OF_BIAS, _OVERALL = "rob2", "overall"
_LOW, _SOME, _HIGH = "low-risk", "some-concerns", "high-risk"

TYPES = {
    "A": "clustering and correlation together",
    "B": "clustering, but not correlation",
    "C": "correlation, but not with clustering",
    "D": "neither clustering in full nor correlation",
}


@dataclass(frozen=True)
class Item:
    id: str
    topic: str
    question: str
    options: tuple[str, ...]
    guidance: str = ""
    points: float = 1
    optional: bool = False
    implies: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    phrases: tuple[str, ...] = ()
    meaning: str = ""
    """It changes when an edit makes earlier answers need another look."""

    key: str = ""
    """It tells apart items that were added in separate copies under the same number."""

    @property
    def earning_option(self) -> str:
        """The answer that earns the item's points, which is its first option."""
        return self.options[0]

    @property
    def stored_as(self) -> str:
        return self.key or self.id

    @property
    def title(self) -> str:
        return f"{self.id}. {self.topic}" if len(self.id) < 5 else self.topic


class Score(NamedTuple):
    points: float
    out_of: float

    def __str__(self) -> str:
        return f"{self.points:g} of {self.out_of:g}"


@dataclass(frozen=True)
class Checklist:
    name: str
    version: str
    title: str
    short: str
    source: str
    scored: bool
    method_label: str
    items: tuple[Item, ...]
    definition: Mapping[str, object] = field(compare=False, repr=False)
    revision: int = 0
    """How often it has been edited in a review."""
    caution: str = ""

    @property
    def edition(self) -> str:
        return f"{self.version}, revision {self.revision}" if self.revision else self.version

    @property
    def credit(self) -> str:
        return " ".join(filter(None, (self.source, self.caution)))

    @cached_property
    def has_exemptions(self) -> bool:
        """Whether items can be not applicable, so that scores compare only as shares."""
        return any(option in NOT_COUNTED for item in self.required for option in item.options)

    @cached_property
    def required(self) -> tuple[Item, ...]:
        return tuple(item for item in self.items if not item.optional)

    @cached_property
    def by_id(self) -> dict[str, Item]:
        return {item.id: item for item in self.items}

    @cached_property
    def by_key(self) -> dict[str, Item]:
        """The items by the name under which their answers are stored."""
        return {item.stored_as: item for item in self.items}

    @cached_property
    def _implying(self) -> tuple[Item, ...]:
        return tuple(item for item in self.items if item.implies)

    def implied(self, answers: Answers) -> dict[str, str]:
        """The items whose answer follows from another's, each with that other item."""
        if self.name == _RISK_OF_BIAS:
            high = (item.id for item in self._domains if answers.get(item.id) == _HIGH)
            return {_OVERALL: source} if (source := next(high, None)) else {}
        return {
            target: item.id
            for item in self._implying
            if answers.get(item.id) == item.earning_option
            for target in item.implies
        }

    @cached_property
    def _domains(self) -> tuple[Item, ...]:
        """The domains of RoB 2, unless its overall judgement has been edited away."""
        has_whole = _OVERALL in self.by_id and {_HIGH, _SOME} <= set(self.by_id[_OVERALL].options)
        return tuple(item for item in self.required if has_whole and item.id != _OVERALL)

    def with_implied(self, answers: Answers) -> dict[str, str]:
        """The answers, with those that follow from them filled in or overruled."""
        if self.name == _RISK_OF_BIAS:  # The whole is never at less risk than its worst domain.
            given = {answers.get(item.id) for item in self._domains}
            is_too_low = _SOME in given and answers.get(_OVERALL) == _LOW
            worst = _HIGH if _HIGH in given else _SOME if is_too_low else None
            return {**answers, _OVERALL: worst} if worst else dict(answers)
        return {
            **answers,
            **{target: self.by_id[target].earning_option for target in self.implied(answers)},
        }

    def finished(self, answers: Answers) -> bool:
        return all(item.id in answers for item in self.required)

    def points_so_far(self, answers: Answers) -> Score:
        counted = [item for item in self.required if answers.get(item.id) not in NOT_COUNTED]
        earned = sum(item.points for item in counted if answers.get(item.id) == item.earning_option)
        return Score(earned, sum(item.points for item in counted))

    def score(self, answers: Answers) -> Score | None:
        return self.points_so_far(answers) if self.scored and self.finished(answers) else None

    def study_type(self, answers: Answers) -> str | None:
        if self.name != "crt" or not self.finished(answers):
            return None
        if answers["4"] == "yes":
            return "A"
        if answers["3"] == "yes":
            return "C"
        return "B" if answers["2a"] == answers["2b"] == "yes" else "D"

    def handled_separately(self, answers: Answers) -> bool:
        """Type C with clustering allowed for too, a case that the source leaves open."""
        return self.study_type(answers) == "C" and answers["2a"] == answers["2b"] == "yes"
