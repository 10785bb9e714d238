"""An open review, and who is working on it."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

from appraise._checklists import DEFAULTS, Checklist, built_in
from appraise._checklists.reading import from_definition
from appraise._errors import InputError
from appraise._review.index import Index, V
from appraise._review.records import work
from appraise._review.records.paper import (
    GROUPING,
    Paper,
    best_fields,
    group_records,
    in_order,
    shown,
)
from appraise._text import simplified, tidy
from db._door import (
    Change,
    Correction,
    Key,
    R,
    Reviewer,
    Row,
    Setting,
    Store,
    StoredChecklist,
    StoredRecord,
    create_tables,
    named_id,
    new_file,
    preference,
    versions_of,
)
from db._early_door import damaged

PAPER_ROWS = (*GROUPING, Correction)
"""The kinds of row on which the list of papers depends."""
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
    "words_for": [
        *("cluster*", "stepped wedge", "group random*", "community random*", "intraclass"),
        *("intracluster", "cost effective*", "cost utility", "cost benefit", "economic evaluation"),
        *("incremental cost*", "ICER*", "QALY*", "DALY*", "quality adjusted", "net benefit"),
    ],
    "words_against": [
        *("protocol", "systematic review", "meta analys*", "editorial", "case report"),
        *("individually random*", "cost minimi*", "cost consequence*", "qualitative"),
        *("cross sectional", "cluster analysis", "cluster headache", "mice", "rats"),
    ],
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
        self._indexes: dict[Hashable, Index[Any]] = {}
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
        if "paper" not in row.references:
            self._by_paper.clear()
            self._indexes.clear()
        elif record := getattr(row, "paper", None):
            if self._by_paper:
                self._by_paper.pop(self.paper_of(record), None)
            for index in self._indexes.values():
                index.outdated.add(record)
        for key in [key for key in self._whole if type(row) in key[1]]:
            del self._whole[key]

    def derived(self, name: str, sources: tuple[type[Row], ...], compute: Callable[[], T]) -> T:
        """Computed once, until a row of one of these kinds changes."""
        if (name, sources) not in self._whole:
            self._whole[name, sources] = compute()
        return self._whole[name, sources]  # type: ignore[no-any-return]

    def derived_of(self, paper: str, key: Hashable, compute: Callable[[], T]) -> T:
        """Computed once, until something of this paper's, or of the whole review's, changes."""
        known = self._by_paper.setdefault(self.paper_of(paper), {})
        if key not in known:
            known[key] = compute()
        return known[key]  # type: ignore[no-any-return]

    def index(self, key: Hashable, value_of: Callable[[str], V | None]) -> Index[V]:
        """After a change to one paper, only its value is computed again."""
        if (index := self._indexes.get(key)) is None:
            index = self._indexes[key] = Index[V]()
            index.outdated = set(self._papers())
        else:
            index.outdated = set(map(self.paper_of, index.outdated)) & self._papers().keys()
        for paper in index.outdated:
            index.put(paper, value_of(paper))
        index.outdated = set()
        return index

    @property
    def who(self) -> str:
        return self.name_of(self.me) or "Appraise"

    @contextmanager
    def change(
        self, what: str, paper: str | None = None, owner: str | None = None
    ) -> Iterator[Change]:
        with self.store.change(self.who, what, paper, owner) as change:
            change.filed = self._filed
            yield change

    def _filed(self, row: Row) -> Row:
        if (record := getattr(row, "paper", "")) and record in self.groups():
            return work.filed_among(self.store, row, self.groups()[record])
        return row

    def groups(self) -> dict[str, list[str]]:
        """For each record that is not alone, its paper's records. The first stands for it."""
        return self.derived("groups", GROUPING, lambda: group_records(self.store))

    def records_of(self, paper: str) -> list[str]:
        return self.groups().get(paper) or [paper]

    def paper_of(self, record: str) -> str:
        return self.records_of(record)[0]

    def twins_of(self, record: str) -> list[str]:
        """The ids of one record. Two files begun apart in format 1 each gave it their own."""
        identity = self.record(record).identity
        return [r for r in self.records_of(record) if self.record(r).identity == identity]

    def slots(self, kind: type[R], paper: str) -> dict[Key, list[R]]:
        return self.derived_of(
            paper, kind.table.name, lambda: work.slots(self.store, kind, self.records_of(paper))
        )

    def rows(self, kind: type[R], paper: str) -> Collection[R]:
        """A paper's rows of one kind, under whichever of its records they were filed."""
        if paper not in self.groups():
            return self.store.filed_under(kind, paper)
        return [versions[0] for versions in self.slots(kind, paper).values()]

    def row(self, kind: type[R], paper: str, *slot: str) -> R | None:
        if paper not in self.groups():
            return self.store.get(kind, paper, *slot)
        return next(iter(self.slots(kind, paper).get(slot, ())), None)

    def differing(self, row: R) -> list[R]:
        """Each thing that is said in this row's place: more than one after a merge or a join."""
        if (paper := getattr(row, "paper", "")) in self.groups():
            return work.differing(self.slots(type(row), paper)[work.slot_of(row)])
        if row.rivals:
            return work.differing(versions_of(row))
        return [] if row.is_blank else [row]

    def setting(self, name: str) -> Any:
        row = self.store.get(Setting, name)
        return DEFAULT_SETTINGS[name] if row is None else row.value

    @property
    def title(self) -> str:
        return str(self.setting("title") or self.path.stem)

    def _papers(self) -> dict[str, Paper]:
        def listed() -> dict[str, Paper]:
            found, groups, number = {}, self.groups(), 0
            corrected = {self.paper_of(row.paper) for row in self.store.all(Correction)}
            for record in sorted(self.store.all(StoredRecord), key=in_order):
                changes: dict[str, Any] = {}
                if record.id in groups:
                    group = [self.record(other) for other in groups[record.id]]
                    if next(r for r in group if r.identity == record.identity) is not record:
                        continue  # It is listed under its twin's id.
                    if group[0] is record:
                        changes = best_fields(group)
                if corrected and self.paper_of(record.id) in corrected:
                    changes |= self._corrections(record.id)
                number = max(number + 1, record.position)
                found[record.id] = shown(record, number, changes)
            return found

        return self.derived("papers", PAPER_ROWS, listed)

    def record(self, identifier: str) -> StoredRecord:
        record = self.store.get(StoredRecord, identifier)
        assert record is not None
        return record

    def _corrections(self, record: str) -> dict[str, Any]:
        """A source is corrected for one record, and anything else for the paper."""
        texts: dict[str, Any] = {}
        for row in self.rows(Correction, record):
            if record == (row.paper if row.field == "source" else self.paper_of(record)):
                texts[row.field] = row.text
        if "year" in texts:
            texts["year"] = int(texts["year"]) if texts["year"] else None
        return texts

    def paper(self, identifier: str) -> Paper:
        papers = self._papers()
        if (paper := papers.get(identifier) or papers.get(self.paper_of(identifier))) is None:
            raise InputError("That paper is no longer in the review.")
        return paper

    def papers(self) -> list[Paper]:
        """One for every record, duplicates included, in the order of import."""
        return self.derived("list", PAPER_ROWS, lambda: list(self._papers().values()))

    def next_position(self) -> int:
        return self.papers()[-1].position + 1 if self.papers() else 1

    def papers_among(self, identifiers: Iterable[str]) -> list[Paper]:
        """Those that still exist."""
        return [paper for i in identifiers if (paper := self._papers().get(i))]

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
        change.put(reviewer := Reviewer(named_id("reviewer", simplified(name)), tidy(name)))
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
            # Two copies may each have put another version in use. The later one is.
            in_use = {r.name: r for r in sorted(rows, key=preference) if r.active}
            return [(from_definition(r.definition), in_use.get(r.name) is r) for r in rows]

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
