"""An open review: its papers, its team, its checklists, and who is working on it."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Self

from appraise._checklists import DEFAULTS, Checklist, built_in
from appraise._errors import InputError
from appraise._review.foundation.cache import Index, V
from appraise._review.foundation.checklists import stored_checklists
from appraise._review.foundation.contents import Contents
from appraise._review.foundation.deletions import FILED_KINDS
from appraise._review.foundation.names import REVIEWER
from appraise._review.foundation.open_file import OpenFile
from appraise._review.foundation.paper import GROUPING, Paper, best_fields, in_order, shown
from appraise._review.foundation.settings import Settings, settings_in
from appraise._text import tidy
from db._door import (
    Answer,
    Attachment,
    Change,
    Correction,
    Private,
    Reviewer,
    Row,
    Setting,
    Store,
    StoredChecklist,
    create_tables,
    new_file,
    versions_of,
)
from db._early_door import damaged

PAPER_ROWS = (*GROUPING, Correction)
"""The kinds of row on which the list of papers depends."""
CONSENSUS = "consensus"
SCREENING, SCORING, EXTRACTION = "screening", "scoring", "extraction"
"""The parts of the work that each reviewer does alone."""
SHORT_REASONS = "the usual criteria have short reasons"


class Review(Contents):
    def __init__(self, path: Path, writable: bool = True, locked: bool = True) -> None:
        super().__init__(Store(path, writable, locked))
        self.path = path
        self.file: OpenFile = self.store
        self._me: str | None = None
        self.store.unneeded_documents = self._documents_of_deleted_papers
        try:
            self.stored_checklists()
        except (InputError, AttributeError, KeyError, TypeError) as error:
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
                    change.put(Setting(SHORT_REASONS, True))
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

    @contextmanager
    def change(
        self, what: str, paper: str | None = None, private: Private | None = None
    ) -> Iterator[Change]:
        with self.store.change(self.who, what, paper, private) as change:
            change.filed = partial(self._kept_and_filed, change)
            yield change

    def _kept_and_filed(self, change: Change, row: Row) -> Row:
        for kept in self.keeping(row):
            change.put(kept)
        return self.filed(row)

    def settings(self) -> Settings:
        return self.cache.of_review("settings", (Setting,), lambda: settings_in(self.store))

    @property
    def title(self) -> str:
        return self.settings().title or self.path.stem

    def index(self, key: Hashable, value_of: Callable[[str], V | None]) -> Index[V]:
        return self.cache.index(key, self._papers(), value_of)

    def _papers(self) -> dict[str, Paper]:
        return self.cache.of_review("papers", PAPER_ROWS, self._listed)

    def _listed(self) -> dict[str, Paper]:
        found, groups, number = {}, self.groups(), 0
        corrected = self.papers_with(Correction)
        for record in sorted(self.records().values(), key=in_order):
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

    def _corrections(self, record: str) -> dict[str, Any]:
        """The corrections that people have made to a record's fields.

        A source is corrected for one record, and anything else for the paper.
        """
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
        """One paper for every record, duplicates included, in the order of import."""
        return self.cache.of_review("list", PAPER_ROWS, lambda: list(self._papers().values()))

    def next_position(self) -> int:
        return self.papers()[-1].position + 1 if self.papers() else 1

    def papers_among(self, identifiers: Iterable[str]) -> list[Paper]:
        """The papers of these ids that still exist."""
        papers = self._papers()
        return [paper for i in identifiers if (paper := papers.get(i))]

    def _documents_of_deleted_papers(self) -> set[str]:
        """The PDFs of deleted papers. They may leave the file, unless they hold evidence."""
        rows = [v for row in self.store.all(Attachment) for v in versions_of(row) if v.document]
        if not (deleted := {str(v.document) for v in rows if v.paper not in self.records()}):
            return set()
        needed = {v.document for v in rows if v.paper in self.records()}
        filed = (row for kind in FILED_KINDS for row in self.store.all(kind))
        return deleted - needed - {cited for row in filed for cited in row.cited_documents}

    @property
    def me(self) -> str | None:
        """The id of the reviewer at work, if one is."""
        return self._me and self.names(REVIEWER).lead(self._me)

    @me.setter
    def me(self, reviewer: str | None) -> None:
        self._me = reviewer

    @property
    def who(self) -> str:
        return self.name_of(self.me) or "Appraise"

    def require_me(self) -> str:
        if (me := self.me) is None or not self.is_reviewer(me):
            raise InputError(
                "Say who you are first, under “Working as” in the side bar.", "reviewer"
            )
        return me

    def is_reviewer(self, identifier: str) -> bool:
        """Whether this is a reviewer.

        One whose adding was undone stays one if any work is theirs.
        """
        members = self.names(REVIEWER).members(identifier)
        if any(self.store.get(Reviewer, member) for member in members):
            return True
        kinds = (kind for kind in FILED_KINDS if "reviewer" in kind.references)
        return any(
            getattr(row, "reviewer", None) in members for k in kinds for row in self.store.all(k)
        )

    def reviewers(self) -> list[Reviewer]:
        team = self.names(REVIEWER)
        found = (Reviewer(one, team.name(one)) for one in team.leads() if self.is_reviewer(one))
        return sorted(found, key=lambda reviewer: reviewer.name.casefold())

    def name_of(self, reviewer: str | None) -> str:
        return self.names(REVIEWER).name(reviewer or "")

    def reviewer_named(self, name: str) -> str | None:
        found = self.names(REVIEWER).named(name)
        return found if found and self.is_reviewer(found) else None

    def stored_checklists(self) -> list[tuple[Checklist, bool]]:
        """Every version that the review holds, and whether it is in use."""
        has_undone = bool(self.store.gone(StoredChecklist))
        sources = (StoredChecklist, Answer) if has_undone else (StoredChecklist,)
        return self.cache.of_review("checklists", sources, lambda: stored_checklists(self.store))

    def checklists(self) -> list[Checklist]:
        return [checklist for checklist, active in self.stored_checklists() if active]

    def checklist(self, name: str, version: str | None = None) -> Checklist | None:
        """That version of the checklist, or else the one in use."""
        return next(
            (
                c
                for c, active in self.stored_checklists()
                if c.name == name and (c.version == version if version else active)
            ),
            None,
        )
