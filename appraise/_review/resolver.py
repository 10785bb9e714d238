"""The one rule by which reviewers' answers to a question become the review's answer.

Screening, scoring, extraction and ratings all come here. The rule looks only at the answers and
the settlements, so copies that hold the same ones agree, in whatever order they were merged.
"""

from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import dataclass
from enum import Enum
from typing import Generic, NamedTuple, TypeVar

V = TypeVar("V")
Answers = Mapping[str, Sequence[V]]
"""By reviewer. A reviewer has several if they answered differently in two copies."""
Combine = Callable[[Sequence[V]], V | None]
"""Gives the one answer that several amount to, or None if they differ."""
PartsOf = Callable[[V], Set[str]]
"""Names what an answer speaks of, where it may give a figure with or without its interval."""


def _undivided(_: object) -> Set[str]:
    return frozenset()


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

    def is_unchecked(self, finished: Collection[str], parts_of: PartsOf[V] = _undivided) -> bool:
        """Whether one reviewer alone gave it, or a part of it, although another has finished."""
        if self.state is not State.AGREED:
            return False
        given = {reviewer: parts_of(values[0]) for reviewer, values in self.answers.items()}
        for reviewer, parts in given.items():
            others = [theirs for other, theirs in given.items() if other != reviewer]
            is_alone = not others or bool(set(parts).difference(*others))
            if is_alone and any(other != reviewer for other in finished):
                return True
        return False


def identical(values: Sequence[V]) -> V | None:
    return values[0] if values.count(values[0]) == len(values) else None


def resolve(
    answers: Answers[V],
    settlements: Sequence[Settlement[V]] = (),
    needed: int = 1,
    combine: Combine[V] = identical,
    parts_of: PartsOf[V] = _undivided,
) -> Standing[V]:
    """What stands on one question, given the reviewers' answers and any settlements.

    `needed` is how many different reviewers must answer before their answer stands.
    """
    if holding := [one for one in settlements if _holds(one, answers, combine, parts_of)]:
        first, value = holding[0], combine([one.value for one in holding])
        if value is None or any(parts_of(one.value) != parts_of(value) for one in holding):
            return Standing(State.DISPUTED, None, answers, None, holding)
        return Standing(State.SETTLED, value, answers, first)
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


def _holds(
    settlement: Settlement[V], answers: Answers[V], combine: Combine[V], parts_of: PartsOf[V]
) -> bool:
    """An answer that adds to the settled one differs from it, since nobody has agreed to that."""
    settled = parts_of(settlement.value)

    def agrees(value: V) -> bool:
        return combine([settlement.value, value]) is not None and parts_of(value) <= settled

    for reviewer, seen in settlement.seen.items():
        if not (present := answers.get(reviewer)):
            return False
        is_unchanged = len(present) == len(seen) and all(value in seen for value in present)
        if not (is_unchanged or all(agrees(v) and parts_of(v) == settled for v in present)):
            return False
    arrived = (v for who, values in answers.items() if who not in settlement.seen for v in values)
    return all(map(agrees, arrived))


def is_blind(finished: Mapping[str, bool], me: str | None) -> bool:
    """Whether others' answers on a subject are hidden from `me`.

    `finished` has everyone who has begun. Answers show once two have finished, except to someone
    who is still at work.
    """
    if me is None or not finished.keys() - {me}:
        return False
    done = {reviewer: [True] for reviewer, has_finished in finished.items() if has_finished}
    return resolve(done, needed=2).state is not State.AGREED or not finished.get(me, True)
