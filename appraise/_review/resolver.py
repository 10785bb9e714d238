"""The one rule by which reviewers' answers to a question become the review's answer.

Screening, scoring, extraction and ratings all come here. The rule looks only at the answers and
the settlements, so copies that hold the same ones agree, in whatever order they were merged.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Generic, NamedTuple, TypeVar

V = TypeVar("V")
Answers = Mapping[str, Sequence[V]]
"""By reviewer. A reviewer has several if they answered differently in two copies."""
Combine = Callable[[Sequence[V]], V | None]
"""Gives the one answer that several amount to, or None if they differ."""


class State(Enum):
    ABSENT = "absent"
    WAITING = "waiting for another reviewer"
    AGREED = "agreed"
    SETTLED = "settled"
    DISPUTED = "disputed"


@dataclass(frozen=True, slots=True)
class Settlement(Generic[V]):
    value: V
    seen: Answers[V]
    """The answers that had been given when it was made."""
    reason: str = ""
    reviewer: str | None = None


class Standing(NamedTuple, Generic[V]):
    state: State
    value: V | None
    """The answer that stands. None unless the state is agreed or settled."""
    answers: Answers[V]
    settlement: Settlement[V] | None = None
    """The settlement that holds."""
    reopened: Sequence[Settlement[V]] = ()
    """Settlements that no longer hold, or that contradict each other."""

    def is_unchecked(self, finished: Collection[str]) -> bool:
        """Whether one reviewer alone gave it, although another has finished."""
        is_alone = self.state is State.AGREED and len(self.answers) == 1
        return is_alone and any(reviewer not in self.answers for reviewer in finished)


def identical(values: Sequence[V]) -> V | None:
    return values[0] if values.count(values[0]) == len(values) else None


def resolve(
    answers: Answers[V],
    settlements: Sequence[Settlement[V]] = (),
    needed: int = 1,
    combine: Combine[V] = identical,
) -> Standing[V]:
    """`needed` is how many different reviewers must answer before their answer stands."""
    if holding := settlements and _holding(settlements, answers, combine):
        if (value := combine([value for _, value in holding])) is None:
            return Standing(State.DISPUTED, None, answers, None, [one for one, _ in holding])
        return Standing(State.SETTLED, value, answers, holding[0][0])
    if not answers:
        return Standing(State.ABSENT, None, answers, None, settlements)
    given = [value for values in answers.values() for value in values]
    value = combine(given) if len(given) == len(answers) else None
    # One new voice against a settlement reopens it, but is not enough to overturn it.
    is_challenge = len(answers) == 1 and any(not one.seen for one in settlements)
    if value is None or is_challenge:
        return Standing(State.DISPUTED, None, answers, None, settlements)
    if len(answers) < needed:
        return Standing(State.WAITING, None, answers, None, settlements)
    return Standing(State.AGREED, value, answers, None, settlements)


def _holding(
    settlements: Sequence[Settlement[V]], answers: Answers[V], combine: Combine[V]
) -> list[tuple[Settlement[V], V]]:
    outcomes = ((one, _outcome(one, answers, combine)) for one in settlements)
    return [(one, value) for one, value in outcomes if value is not None]


def _outcome(settlement: Settlement[V], answers: Answers[V], combine: Combine[V]) -> V | None:
    """The settled value with what agreeing answers add to it, or None if it has reopened."""

    def is_settled_value(value: V) -> bool:
        pair = [settlement.value, value]
        return combine(pair) == settlement.value and combine(pair[::-1]) == value

    for reviewer, seen in settlement.seen.items():
        if not (present := answers.get(reviewer)):
            return None
        is_unchanged = len(present) == len(seen) and all(value in seen for value in present)
        if not (is_unchanged or all(map(is_settled_value, present))):
            return None
    arrived = [v for who, values in answers.items() if who not in settlement.seen for v in values]
    return combine([settlement.value, *arrived])


def is_blind(finished: Mapping[str, bool], me: str | None) -> bool:
    """Whether others' answers on a subject are hidden from `me`.

    `finished` has everyone who has begun. Answers show once two have finished, except to someone
    who is still at work.
    """
    if me is None or not finished.keys() - {me}:
        return False
    done = {reviewer: [True] for reviewer, has_finished in finished.items() if has_finished}
    return resolve(done, needed=2).state is not State.AGREED or not finished.get(me, True)
