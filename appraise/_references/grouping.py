"""From what is known of pairs of records to the groups that are papers."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

SAME, DOUBTFUL, APART = "same", "doubtful", "apart"
T = TypeVar("T", bound=Hashable)


class Groups(Generic[T]):
    """Joins pairs in the order given, unless that would unite two that are to be kept apart."""

    def __init__(self) -> None:
        self.members: dict[T, list[T]] = {}
        """For each record that has been joined to another, all of its group."""
        self._barred: dict[T, set[T]] = defaultdict(set)

    def of(self, record: T) -> list[T]:
        return self.members.get(record) or [record]

    def keep_apart(self, pairs: Iterable[tuple[T, T]]) -> None:
        for first, second in pairs:
            self._barred[first].add(second)
            self._barred[second].add(first)

    def join(self, pairs: Iterable[tuple[T, T]]) -> None:
        for pair in pairs:
            small, large = sorted(map(self.of, pair), key=len)
            barred = (other for record in small for other in self._barred.get(record, ()))
            if small[0] == large[0] or any(self.of(other)[0] == large[0] for other in barred):
                continue
            large += small
            for record in (large[0], *small):
                self.members[record] = large
