"""What is worked out from a review's rows, kept until those rows change."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from typing import Any, Generic, TypeVar

from db._door import Row

T = TypeVar("T")
V = TypeVar("V", bound=Hashable)
Kinds = tuple[type[Row], ...]


class Index(Generic[V]):
    """Papers by some value of theirs, kept up to date one paper at a time."""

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


class Cache:
    def __init__(self, paper_of: Callable[[str], str]) -> None:
        self._paper_of = paper_of
        self._whole: dict[str, Any] = {}
        self._resting_on: dict[type[Row], set[str]] = defaultdict(set)
        self._by_paper: dict[str, dict[Hashable, Any]] = {}
        self._indexes: dict[Hashable, Index[Any]] = {}

    def of_review(self, name: str, sources: Kinds, compute: Callable[[], T]) -> T:
        """A cached value that depends on the whole review.

        The value is computed once, until a row of one of these kinds changes.
        """
        if name not in self._whole:
            self._whole[name] = compute()
            for kind in sources:
                self._resting_on[kind].add(name)
        return self._whole[name]  # type: ignore[no-any-return]

    def of_paper(self, paper: str, key: Hashable, compute: Callable[[], T]) -> T:
        """A cached value that depends on one paper.

        The value is computed once, until the paper's rows or the review's own rows change.
        """
        known = self._by_paper.setdefault(self._paper_of(paper), {})
        if key not in known:
            known[key] = compute()
        return known[key]  # type: ignore[no-any-return]

    def index(
        self, key: Hashable, papers: Collection[str], value_of: Callable[[str], V | None]
    ) -> Index[V]:
        """An index of the papers by a value. After a change to one paper, only its value is
        computed again.
        """
        if (index := self._indexes.get(key)) is None:
            index = self._indexes[key] = Index[V]()
            index.outdated = set(papers)
        else:
            index.outdated = {p for p in map(self._paper_of, index.outdated) if p in papers}
        for paper in index.outdated:
            index.put(paper, value_of(paper))
        index.outdated = set()
        return index

    def known(self, name: str) -> Any:
        """The value of this name if it is at hand, or else None."""
        return self._whole.get(name)

    def forget_kind(self, kind: type[Row]) -> None:
        for name in self._resting_on.pop(kind, ()):
            self._whole.pop(name, None)

    def forget_paper(self, record: str) -> None:
        if self._by_paper:
            self._by_paper.pop(self._paper_of(record), None)
        for index in self._indexes.values():
            index.outdated.add(record)

    def forget_all_papers(self) -> None:
        self._by_paper.clear()
        self._indexes.clear()
