"""A review's rows as people see them: gathered by paper, and under the ids that lead."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from appraise._review.foundation import deletions, filing, names
from appraise._review.foundation.cache import Cache
from appraise._review.foundation.filing import Aliases
from appraise._review.foundation.names import Names
from appraise._review.foundation.paper import GROUPING, group_records
from appraise._review.foundation.result_names import outlived_removals, result_names
from appraise._review.foundation.settings import SYNTHESIS_SETTING
from db._door import (
    Deletion,
    Extracted,
    Key,
    NamedTrial,
    Pairing,
    PoolingGroup,
    R,
    ResultDetail,
    Reviewer,
    Row,
    Setting,
    Store,
    StoredRecord,
    versions_of,
)

_PRESENCE = (StoredRecord, Deletion)
_NAMING = (Reviewer, NamedTrial, PoolingGroup, Setting, Pairing)
_NAMES = {
    names.REVIEWER: names.reviewer_names,
    names.TRIAL: names.trial_names,
    names.FIELD: names.added_field_names,
    names.GROUP: names.group_names,
}
_WORKED_ON = "deleted records with unseen work"


class Contents:
    def __init__(self, store: Store) -> None:
        self.store, self.cache = store, Cache(self.paper_of)
        store.on_write = self._forget

    def _forget(self, row: Row) -> None:
        kind, record = type(row), getattr(row, "paper", None)
        self.cache.forget_kind(kind)
        if record and self._comes_or_goes(record):
            self.cache.forget_kind(StoredRecord)
            self.cache.forget_all_papers()
        if isinstance(row, ResultDetail) and row.detail == names.GROUP:
            self.cache.forget_kind(PoolingGroup)
            self.cache.forget_all_papers()
        elif isinstance(row, Setting) and row.name.startswith(SYNTHESIS_SETTING):
            pass  # Nothing that is kept for one paper rests on these, and they are changed often.
        elif "paper" not in row.references:
            self.cache.forget_all_papers()
        elif record:
            self.cache.forget_paper(record)

    def _comes_or_goes(self, record: str) -> bool:
        """Whether the work on a deleted record has just brought it back, or let it go again."""
        known = self.cache.known(_WORKED_ON)
        if known is None or self.store.get(StoredRecord, record):
            return False
        return (record in known) != deletions.has_unseen_work(self.store, record)

    def records(self) -> Mapping[str, StoredRecord]:
        """The records that are in the review, by id."""
        return self.cache.of_review("records", _PRESENCE, self._present)

    def _present(self) -> dict[str, StoredRecord]:
        returning = partial(deletions.worked_on, self.store)
        return deletions.present_records(
            self.store, self.cache.of_review(_WORKED_ON, _PRESENCE, returning)
        )

    def record(self, identifier: str) -> StoredRecord:
        return self.records()[identifier]

    def groups(self) -> dict[str, list[str]]:
        """The records of each paper that has several, by each of them. The first stands for the
        paper.
        """
        return self.cache.of_review("groups", GROUPING, self._grouped)

    def _grouped(self) -> dict[str, list[str]]:
        return group_records(self.store, self.records())

    def records_of(self, paper: str) -> list[str]:
        return self.groups().get(paper) or [paper]

    def paper_of(self, record: str) -> str:
        return self.records_of(record)[0]

    def twins_of(self, record: str) -> list[str]:
        """The ids of one record. Two files begun apart in format 1 each gave it their own."""
        identity = self.record(record).identity
        return [r for r in self.records_of(record) if self.record(r).identity == identity]

    def names(self, kind: str) -> Names:
        """The reviewers, the trials, the groups or the added fields."""
        return self.cache.of_review(f"{kind} names", _NAMING, lambda: _NAMES[kind](self.store))

    def result_names(self, paper: str) -> Names:
        found = partial(result_names, self.store, self.records_of(paper))
        return self.cache.of_paper(paper, "result names", found)

    def _shared_aliases(self) -> Aliases:
        found = {kind: leads for kind in _NAMES if (leads := self.names(kind).aliases)}
        return Aliases(found, found.pop(names.GROUP, {}))

    def _aliases(self, kind: type[Row], paper: str) -> Aliases:
        shared = self.cache.of_review("aliases", _NAMING, self._shared_aliases)
        if "result" in kind.key_names and (results := self.result_names(paper).aliases):
            return replace(shared, columns={**shared.columns, "result": results})
        return shared

    def _is_plain(self, kind: type[Row], paper: str) -> bool:
        """Whether the rows can be used as they are stored, as nearly all can."""
        return paper not in self.groups() and not self._aliases(kind, paper).touch(kind)

    def keeping(self, row: Row) -> list[Row]:
        """What withdraws the deletion of the paper or result on which this row is work.

        It is here only by work that its deletion did not see, which the row may be clearing.
        """
        if not (paper := getattr(row, "paper", "")):
            return []
        records, kept = self.records_of(paper), list[Row]()
        if self.store.get(StoredRecord, paper) is None or len(records) > 1:
            kept += [one for r in records if (one := self.records().get(r)) and one.gone]
        if isinstance(row, Extracted) and row.result:
            kept += outlived_removals(self.store, records, row.result, self.result_names(paper))
        return kept

    def filed(self, row: Row) -> Row:
        """The row as it is to be stored."""
        if not (paper := getattr(row, "paper", "")):
            return row
        if self._is_plain(type(row), paper):
            return replace(row, overrides="") if row.overrides else row
        aliases = self._aliases(type(row), paper)
        return filing.filed_among(self.store, row, self.records_of(paper), aliases)

    def slots(self, kind: type[R], paper: str) -> dict[Key, list[R]]:
        def gathered() -> dict[Key, list[R]]:
            aliases = self._aliases(kind, paper)
            return filing.slots(self.store, kind, self.records_of(paper), aliases)

        return self.cache.of_paper(paper, kind.table.name, gathered)

    def rows(self, kind: type[R], paper: str) -> Collection[R]:
        """A paper's rows of one kind, under whichever of its records they were filed."""
        if self._is_plain(kind, paper):
            return self.store.filed_under(kind, paper)
        return [versions[0] for versions in self.slots(kind, paper).values()]

    def row(self, kind: type[R], paper: str, *slot: str) -> R | None:
        if self._is_plain(kind, paper):
            return self.store.get(kind, paper, *slot)
        return next(iter(self.slots(kind, paper).get(slot, ())), None)

    def papers_with(self, kind: type[Row]) -> set[str]:
        """The papers under which any row of this kind is filed."""
        present = self.records()
        return {self.paper_of(r) for r in self.store.records_with(kind) if r in present}

    def every(self, kind: type[R]) -> list[R]:
        """The rows of one kind, of every paper that is in the review."""
        return [row for paper in sorted(self.papers_with(kind)) for row in self.rows(kind, paper)]

    def contested(self, kind: type[R]) -> list[R]:
        """The rows of one kind that may have several versions. Nearly all have just one."""
        if "paper" not in kind.references:
            return [row for row in self.store.all(kind) if row.rivals]
        rivalled = {row.values()["paper"] for row in self.store.all(kind) if row.rivals}
        papers = (p for p in self.papers_with(kind) if p in rivalled or not self._is_plain(kind, p))
        return [row for paper in papers for row in self.rows(kind, paper)]

    def differing(self, row: R) -> list[R]:
        """Each thing that is said in this row's place: more than one after a merge or a join."""
        if (paper := getattr(row, "paper", "")) and not self._is_plain(type(row), paper):
            return filing.differing(self.slots(type(row), paper)[filing.slot_of(row)])
        if row.rivals:
            return filing.differing(versions_of(row))
        return [] if row.is_blank else [row]

    def said(self, kind: type[R], paper: str) -> list[R]:
        """Every version of the paper's rows of one kind that says something."""
        if not self._is_plain(kind, paper):
            slots = self.slots(kind, paper).values()
            return [version for versions in slots for version in filing.differing(versions)]
        return [
            version
            for row in self.store.filed_under(kind, paper)
            for version in (filing.differing(versions_of(row)) if row.rivals else (row,))
            if not version.is_blank
        ]
