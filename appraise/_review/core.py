"""An open review, and who is working on it."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Self, TypeVar

from appraise._checklists import DEFAULTS, Checklist, built_in
from appraise._checklists.reading import from_definition
from appraise._errors import InputError
from appraise._text import simplified, tidy
from db._door import (
    Change,
    Paper,
    Reviewer,
    Row,
    Setting,
    Store,
    StoredChecklist,
    create_tables,
    new_file,
    new_id,
)
from db._early_door import damaged

CONSENSUS = "consensus"
COPY_FOR = "copy_for"
"""The setting that names whom a copy was sent to. It is never merged."""
DEFAULT_SETTINGS: dict[str, Any] = {
    "title": "",
    "screeners": 1,
    "criteria": [
        "Run alongside a cluster randomised trial",
        "Compares both costs and outcomes",
        "Reports increments",
        "A cost-effectiveness, cost-utility or cost-benefit analysis",
        "Has an abstract in English",
        "Reports results not published elsewhere",
    ],
    "period_split": 2005,
    "fictional": False,
    COPY_FOR: "",
}
T = TypeVar("T")


class Review:
    def __init__(self, path: Path, writable: bool = True, locked: bool = True) -> None:
        self.store = Store(path, writable, locked)
        self.path = path
        self.me: str | None = None
        """The identifier of the reviewer at work, if one is."""
        self._whole: dict[tuple[str, tuple[type[Row], ...]], Any] = {}
        self._by_paper: dict[str | None, dict[Hashable, Any]] = {}
        self.store.on_write = self._forget
        try:
            self.stored_checklists()
        except (InputError, AttributeError) as error:
            self.store.close()
            raise damaged(path) from error

    @classmethod
    def create(
        cls, path: Path, title: str = "", fill: Callable[["Review"], None] | None = None
    ) -> None:
        with new_file(path) as draft:
            create_tables(draft)
            with cls(draft, locked=False) as review:
                with review.change("Started the review") as change:
                    change.put(Setting("title", tidy(title or path.stem)))
                    for checklist in map(built_in().__getitem__, DEFAULTS):
                        change.put(
                            StoredChecklist(
                                checklist.name, checklist.version, checklist.definition, True
                            )
                        )
                if fill:
                    fill(review)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.store.close()

    def _forget(self, row: Row) -> None:
        if paper := getattr(row, "paper", None):
            self._by_paper.pop(paper, None)
        if "paper" not in row.references and not isinstance(row, Paper):
            self._by_paper.clear()
        for key in [key for key in self._whole if type(row) in key[1]]:
            del self._whole[key]

    def derived(self, name: str, sources: tuple[type[Row], ...], compute: Callable[[], T]) -> T:
        """Computed once, until a row of one of these kinds changes."""
        if (name, sources) not in self._whole:
            self._whole[name, sources] = compute()
        return self._whole[name, sources]  # type: ignore[no-any-return]

    def derived_of(self, paper: str, key: Hashable, compute: Callable[[], T]) -> T:
        """Computed once, until something of this paper's, or of the whole review's, changes."""
        known = self._by_paper.setdefault(paper, {})
        if key not in known:
            known[key] = compute()
        return known[key]  # type: ignore[no-any-return]

    @property
    def who(self) -> str:
        return self.name_of(self.me) or "Appraise"

    def change(
        self, what: str, paper: str | None = None, owner: str | None = None
    ) -> AbstractContextManager[Change]:
        return self.store.change(self.who, what, paper, owner)

    def setting(self, name: str) -> Any:
        row = self.store.get(Setting, name)
        return DEFAULT_SETTINGS[name] if row is None else row.value

    @property
    def title(self) -> str:
        return str(self.setting("title") or self.path.stem)

    def paper(self, identifier: str) -> Paper:
        if (paper := self.store.get(Paper, identifier)) is None:
            raise InputError("That paper is no longer in the review.")
        return paper

    def papers(self) -> list[Paper]:
        """Every record, duplicates included, in the order of import."""
        return self.derived(
            "papers", (Paper,), lambda: sorted(self.store.all(Paper), key=lambda p: p.position)
        )

    def next_position(self) -> int:
        return self.papers()[-1].position + 1 if self.papers() else 1

    def papers_among(self, identifiers: Iterable[str]) -> list[Paper]:
        """Those that still exist."""
        return [paper for i in identifiers if (paper := self.store.get(Paper, i))]

    def reviewers(self) -> list[Reviewer]:
        return sorted(self.store.all(Reviewer), key=lambda reviewer: reviewer.name.casefold())

    def name_of(self, reviewer: str | None) -> str:
        row = self.store.get(Reviewer, reviewer)
        return row.name if row else ""

    def reviewer_named(self, name: str) -> str | None:
        wanted = simplified(name)
        return next((r.id for r in self.store.all(Reviewer) if simplified(r.name) == wanted), None)

    def reviewer_for(self, change: Change, name: str) -> str:
        """The reviewer of this name, who is added if new."""
        if (known := self.reviewer_named(name)) is not None:
            return known
        if simplified(name) in ("", CONSENSUS):
            raise InputError(
                f"A reviewer needs a name, and it cannot be “{CONSENSUS}”.", "reviewer"
            )
        change.put(reviewer := Reviewer(new_id(), tidy(name)))
        return reviewer.id

    def require_me(self) -> str:
        if self.me is None or not self.name_of(self.me):
            raise InputError(
                "Say who you are first, under “Working as” in the side bar.", "reviewer"
            )
        return self.me

    def stored_checklists(self) -> list[tuple[Checklist, bool]]:
        """Every version that the review holds, and whether it is in use."""

        def read() -> list[tuple[Checklist, bool]]:
            order = {name: index for index, name in enumerate(DEFAULTS)}
            rows = sorted(
                self.store.all(StoredChecklist),
                key=lambda r: (order.get(r.name, len(order)), r.key),
            )
            return [(from_definition(row.definition), row.active) for row in rows]

        return self.derived("checklists", (StoredChecklist,), read)

    def checklists(self) -> list[Checklist]:
        return [checklist for checklist, active in self.stored_checklists() if active]

    def checklist(self, name: str, version: str | None = None) -> Checklist | None:
        """That version, or else the one in use."""
        return next(
            (
                c
                for c, active in self.stored_checklists()
                if c.name == name and (c.version == version if version else active)
            ),
            None,
        )
