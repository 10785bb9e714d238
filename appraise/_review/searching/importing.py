"""Importing references: planned apart from the review, which is slow, then applied as one step."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from appraise._errors import InputError
from appraise._references.carried import NONE, Carried, carried_in, usual_reading
from appraise._references.grouping import SAME
from appraise._references.links import linked_pdfs
from appraise._references.record import Read
from appraise._review.core import Review
from appraise._review.records.adding import NewRecords, matches_for, put_matches, put_new
from appraise._review.records.documents import document_at, put_document
from appraise._review.records.duplicates import count_duplicates, open_doubts
from appraise._review.screening.decisions import ABSTRACT
from appraise._review.screening.searches import Run, checked, put_search
from appraise._review.searching.carrying import Brought, take_decisions
from appraise._text import plural, series, tidy
from db._door import Match, StoredRecord

if TYPE_CHECKING:
    from appraise._references.reading import Search

MOST_RECORDS = 200_000
_SHOWN = 20


@dataclass(frozen=True)
class Skipped:
    file: str
    position: str
    reason: str


@dataclass(frozen=True)
class Plan:
    files: list[str]
    held: frozenset[str]
    """The records against which it was made."""
    records: list[StoredRecord]
    matches: list[Match]
    already: int
    skipped: list[Skipped]
    notes: list[str]
    pdfs: list[tuple[str, Path]]
    """Those that the files link to, each with its record."""
    runs: list[tuple[Run, str | None]]
    """Each search, and its route if one was given."""
    brought: list[Brought]


@dataclass(frozen=True)
class Imported:
    added: int
    duplicates: int
    doubtful: int
    already: int
    """Records that the review held from the same source, and that are not counted again."""
    skipped: list[Skipped]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def sentences(self) -> list[str]:
        lines = [
            f"Read {plural(self.added + self.already, 'record')}, and merged "
            f"{plural(self.duplicates, 'duplicate')}."
        ]
        if self.doubtful:
            lines.append(f"{plural(self.doubtful, 'doubtful pair')} for you to judge.")
        lines += [f"Skipped {s.position} of “{s.file}”: {s.reason}." for s in self.skipped]
        return lines + self.warnings


def _held(review: Review) -> frozenset[str]:
    return frozenset(review.records())


@dataclass(frozen=True)
class Glance:
    """What a file holds, before anything is stored."""

    count: int
    read: Read
    """With its first records only."""
    decided: int
    """How many of its records carry a decision."""


def glance_at(searches: Sequence["Search"], progress: Callable[[float, str], None]) -> list[Glance]:
    from appraise._references.reading import look_at

    glances = []
    for done, search in enumerate(searches):
        progress(done / len(searches), f"Reading {search.path.name}")
        try:
            read = look_at(search)
        except InputError as error:
            read = Read(search.path.name, notes=[str(error)])
        decided = sum(bool(own and own.votes) for own in map(carried_in, read.records))
        first = replace(read, records=read.records[:_SHOWN])
        glances.append(Glance(len(read.records), first, decided))
    return glances


def plan_import(
    review_path: Path, searches: Sequence["Search"], progress: Callable[[float, str], None]
) -> Plan:
    """Only reads the review, so it can run in another process."""
    from appraise._references.reading import look_at, required

    with Review(review_path, writable=False) as review:
        new, held = NewRecords(review), _held(review)
    skipped, notes, already, pdfs, runs, brought, rerun = [], [], 0, [], [], [], set[str]()
    for done, search in enumerate(searches):
        path = search.path
        progress(0.5 * done / len(searches), f"Reading {path.name}")
        read = required(look_at(search))
        origin = tidy(search.source) or read.source or tidy(path.stem)
        before = len(new.records)
        runs.append((checked(Run(origin, search.date, search.strategy)), search.route))
        ids = new.found(read.records, origin)
        brought += _brought(search, ids, read)
        rerun.update(ids if search.is_again else ())
        if again := len(ids) - (len(new.records) - before):
            already += again
            notes.append(
                f"{plural(again, 'record')} of “{path.name}” had come from {origin} before, and "
                "so counted once."
            )
        skipped += [Skipped(path.name, where, why) for where, why in read.skipped]
        notes += read.notes
        pdfs += _linked(new.records[before:], path, notes)
        if len(held) + len(new.records) > MOST_RECORDS:
            raise InputError(
                f"With “{path.name}” the review would pass the limit of {MOST_RECORDS:,} records."
            )
    progress(0.5, "Looking for duplicates")
    matches = matches_for(review, new.records) if new.records else []
    names = [search.path.name for search in searches]
    plan = Plan(names, held, new.records, matches, already, skipped, notes, pdfs, runs, brought)
    return _only_new(review, plan, rerun) if rerun else plan


def _brought(search: "Search", ids: list[str], read: Read) -> list[Brought]:
    if (reading := search.decisions or usual_reading(search.path.name)) == NONE:
        return []
    found = zip(ids, map(carried_in, read.records), strict=True)
    return [Brought(i, reading, own or Carried()) for i, own in found if own or reading != ABSTRACT]


def _only_new(review: Review, plan: Plan, rerun: set[str]) -> Plan:
    """Without the records that are surely ones that their source gave before, since changed."""
    sources = {record.id: record.source for record in plan.records if record.id in rerun}
    same = [(m.first, m.second) for m in plan.matches if m.verdict == SAME]
    old = {
        new: other
        for pair in same
        for new, other in (pair, pair[::-1])
        if new in sources and other in plan.held
        if sources[new] in (review.record(r).source for r in review.records_of(other))
    }
    if not old:
        return plan
    note = f"{plural(len(old), 'record')} had come before in another form, and so counted once."
    return replace(
        plan,
        records=[record for record in plan.records if record.id not in old],
        matches=[m for m in plan.matches if not (m.first in old or m.second in old)],
        already=plan.already + len(old),
        notes=[*plan.notes, note],
        pdfs=[(old.get(record, record), path) for record, path in plan.pdfs],
        brought=[own._replace(record=old.get(own.record, own.record)) for own in plan.brought],
    )


def _linked(records: list[StoredRecord], export: Path, notes: list[str]) -> list[tuple[str, Path]]:
    pdfs, absent = [], 0
    for record in (record for record in records if '"files"' in record.details):
        paths, lacking = linked_pdfs(record.details, export)
        absent += lacking
        for path in paths:
            try:
                document_at(path)
                pdfs.append((record.id, path))
            except InputError as error:
                notes.append(str(error))
    if pdfs or absent:
        notes.append(
            f"Attached {plural(len(pdfs), 'PDF')} that “{export.name}” links to."
            + (f" {absent:,} more could not be found." if absent else "")
        )
    return pdfs


def apply_import(review: Review, plan: Plan) -> Imported:
    if plan.held != _held(review):
        raise InputError(
            "The review's papers changed while the files were being read. Import them again."
        )
    duplicates, doubts = count_duplicates(review), len(open_doubts(review))
    had_records, notes = bool(review.papers()), list(plan.notes)
    what = f"Imported {plural(len(plan.records), 'record')} from {series(plan.files, 3)}"
    with review.change(what) as change:
        if returned := put_new(review, change, plan.records):
            notes.append(
                f"{plural(returned, 'record')} had been deleted, and came back with the decisions "
                "and other work that had been done before."
            )
        put_matches(change, plan.matches)
        for paper, path in plan.pdfs:
            put_document(review, change, review.paper_of(paper), path)
        for run, route in plan.runs:
            put_search(review, change, run, route)
        notes += take_decisions(review, change, plan.brought)
    duplicates = count_duplicates(review) - duplicates
    if had_records and 0 < len(plan.records) == duplicates:
        notes.append(
            "Every record was in the review already. If you imported this search before under "
            "another database's name, undo this import, or the flow diagram will count it twice."
        )
    doubts = max(len(open_doubts(review)) - doubts, 0)
    return Imported(len(plan.records), duplicates, doubts, plan.already, plan.skipped, notes)
