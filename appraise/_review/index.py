"""Papers by some value of theirs, kept up to date one paper at a time."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Generic, TypeVar

V = TypeVar("V", bound=Hashable)


class Index(Generic[V]):
    def __init__(self) -> None:
        self.values: dict[str, V] = {}
        """Only of the papers that have one."""
        self.papers: dict[V, set[str]] = defaultdict(set)
        self.outdated: set[str] = set()

    def put(self, paper: str, value: V | None) -> None:
        if paper in self.values:
            self.papers[self.values.pop(paper)].discard(paper)
        if value is not None:
            self.values[paper] = value
            self.papers[value].add(paper)
