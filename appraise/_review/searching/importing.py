"""Importing references: planned apart from the review, which is slow, then applied as one step."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from appraise._errors import InputError
from appraise._processes import without_collecting
from appraise._references.carried import (
    COVIDENCE,
    LISTS,
    NONE,
    Carried,
    carried_in,
    tool_of,
    usual_reading,
)
from appraise._references.grouping import SAME
from appraise._references.links import linked_pdfs
from appraise._references.record import Read
from appraise._review.core import Review
from appraise._review.foundation.paper import FIELDS, Paper
from appraise._review.records.adding import NewRecords, matches_for, put_matches, put_new
from appraise._review.records.documents import document_at, put_document
from appraise._review.records.duplicates import count_duplicates, open_doubts
from appraise._review.screening.decisions import ABSTRACT
from appraise._review.screening.flow import searched, unsourced
from appraise._review.screening.searches import (
    Removed,
    SearchRun,
    checked,
    count_imported,
    put_removed,
    put_search,
    removed_elsewhere,
    runs_of,
)
from appraise._review.searching.carrying import Brought, take_decisions
from appraise._text import name_key, plural, series, tidy
from db._door import Change, Match, StoredRecord

if TYPE_CHECKING:
    from appraise._references.reading import Search

MOST_RECORDS = 200_000
_SHOWN = 20
DECISIONS, REPEAT = "decisions", "repeat"


@dataclass(frozen=True)
class Skipped:
    file: str
    position: str
    reason: str


@dataclass(frozen=True)
class Total:
    """What one import says of how many records a source found."""

    stated: int | None
    records: int
    """How many its files hold."""
    is_further_run: bool
    """Whether it adds to the earlier runs' count, and is not more of the same search."""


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
    runs: list[tuple[SearchRun, str | None]]
    """Each search, and its route if one was given."""
    brought: list[Brought]
    totals: dict[str, Total]
    """By source."""
    fuller: int = 0
    """How many of `records` only add details to a held one, and so are not counted again."""


@dataclass(frozen=True)
class Imported:
    added: int
    duplicates: int
    doubtful: int
    already: int
    """Records that the review held from the same source, and that are not counted again."""
    skipped: list[Skipped]
    warnings: list[str]

    def to_dict(self) -> dict[str, object]:
        return asdict(self)

    def sentences(self) -> list[str]:
        lines = [
            f"Read {plural(self.added + self.already, 'record')}, and merged "
            f"{plural(self.duplicates, 'duplicate')}."
        ]
        if self.doubtful:
            lines.append(f"{plural(self.doubtful, 'possible duplicate')} for you to judge.")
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
        decided = sum(bool(carried and carried.votes) for carried in map(carried_in, read.records))
        first = replace(read, records=read.records[:_SHOWN])
        glances.append(Glance(len(read.records), first, decided))
    return glances


@without_collecting()
def plan_import(
    review_path: Path, searches: Sequence["Search"], progress: Callable[[float, str], None]
) -> Plan:
    """Works out what an import would add. It only reads the review, so it can run in another
    process.
    """
    from appraise._references.reading import at_least, look_at, required

    if (count := sum(map(at_least, {search.path for search in searches}))) > MOST_RECORDS:
        raise InputError(
            f"There are {count:,} records to import, and a review's limit is {MOST_RECORDS:,}."
        )
    with Review(review_path, writable=False) as review:
        new, held, sources = NewRecords(review), _held(review), searched(review)
        dates = {source: {run.date for run in runs_of(review, source)} for source in sources}
    spellings = {name_key(source): source for source in sources}
    skipped, notes, already, pdfs, runs, brought, rerun = [], [], 0, [], [], [], set[str]()
    totals: dict[str, Total] = {}
    for done, search in enumerate(searches):
        path = search.path
        progress(0.5 * done / len(searches), f"Reading {path.name}")
        read = required(look_at(search))
        origin = tidy(search.source) or read.source or tidy(path.stem)
        origin = spellings.setdefault(name_key(origin), origin)
        before, carried = len(new.records), _carried(search, read)
        is_search = _is_search(search, read, carried, bool(sources))
        run = checked(
            SearchRun(origin, search.date, search.strategy, search.platform, search.limits)
        )
        runs += [(run, search.route)] if is_search or not held else []
        ids = new.found(read.records, origin, "" if is_search else DECISIONS)
        reading = search.decisions or usual_reading(path.name)
        brought += [Brought(i, reading, c) for i, c in zip(ids, carried, strict=True) if c]
        rerun.update(ids if search.is_again and is_search else ())
        if is_search:
            is_new_date = bool(run.date) and run.date not in dates.get(origin, ())
            is_too_few = search.identified is not None and search.identified < sources[origin]
            totals[origin] = Total(
                search.identified,
                len(ids) + (totals[origin].records if origin in totals else 0),
                search.is_again and (is_new_date or is_too_few),
            )
        already += (again := len(ids) - (len(new.records) - before))
        if again and is_search:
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
    plan = Plan(
        names, held, new.records, matches, already, skipped, notes, pdfs, runs, brought, totals
    )
    if (
        len({search.identified for search in searches})
        == 1
        < sum(t.stated is not None for t in totals.values())
    ):
        raise InputError(
            "One count of records cannot serve several sources. Import each alone.", "identified"
        )
    return _without_repeats(review, plan, rerun)


def _is_search(
    search: "Search", read: Read, carried: list[Carried | None], has_others: bool
) -> bool:
    """Whether an imported file counts as a search in the flow diagram.

    A file from a screening tool is no search, unless its strategy or its count is given.
    """
    is_covidences = tool_of(search.path.name, read.header) == COVIDENCE
    if not (is_covidences or any(each and each.tool for each in carried)):
        return True
    is_described = bool(search.identified or search.strategy)
    if is_described and has_others and not tidy(search.source):
        raise InputError(
            f"“{search.path.name}” is from a screening tool, and the review has its searches "
            "already. Import it without a count or a strategy. If it is a further search, name its "
            "database.",
            "identified",
        )
    return is_described


def _carried(search: "Search", read: Read) -> list[Carried | None]:
    """What each record carries. Its tool is named only if it holds a decision."""
    if (reading := search.decisions or usual_reading(search.path.name)) == NONE:
        return [None] * len(read.records)
    found = list(map(carried_in, read.records))
    if reading not in LISTS:
        found = [each and replace(each, tool=each.tool if each.votes else "") for each in found]
        return found if reading == ABSTRACT else [each or Carried() for each in found]
    tool = tool_of(search.path.name, read.header)
    return [replace(each or Carried(), tool=(each and each.tool) or tool) for each in found]


def _adds_to(record: StoredRecord, paper: Paper) -> bool:
    is_fuller = any(getattr(record, name) and not getattr(paper, name) for name in FIELDS[:-1])
    return is_fuller or len(record.abstract) > len(paper.abstract)


def _without_repeats(review: Review, plan: Plan, rerun: set[str]) -> Plan:
    """A record repeats a held one if it came with decisions, or from a search that gave it before.

    It is never counted again, and is kept only if it is the fuller.
    """
    new = {r.id: r for r in plan.records if r.role or r.id in rerun}
    same = [(m.first, m.second) for m in plan.matches if m.verdict == SAME] if new else []
    repeats = {
        record: other
        for pair in same
        for record, other in (pair, pair[::-1])
        if record in new and other in plan.held
        if new[record].role
        or new[record].source in (review.record(r).source for r in review.records_of(other))
    }
    fuller = {
        r for r, other in repeats.items() if _adds_to(new[r], review.paper(review.paper_of(other)))
    }
    old = {record: other for record, other in repeats.items() if record not in fuller}
    notes = list(plan.notes)
    if changed := len(repeats.keys() & rerun):
        notes.append(
            f"{plural(changed, 'record')} had come before in another form, and so counted once."
        )
    kept = (record for record in plan.records if record.id not in old)
    return replace(
        plan,
        records=[replace(r, role=r.role or REPEAT) if r.id in fuller else r for r in kept],
        matches=[m for m in plan.matches if not (m.first in old or m.second in old)],
        already=plan.already + len(old),
        fuller=len(fuller),
        notes=notes,
        pdfs=[(old.get(record, record), path) for record, path in plan.pdfs],
        brought=[each._replace(record=old.get(each.record, each.record)) for each in plan.brought],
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


def _put_total(
    review: Review, change: Change, source: str, total: Total, imported: int, earlier: Removed
) -> list[str]:
    """Records how many records a source found in all, and returns notes for the user.

    `imported` and `earlier` are the source's from before this import.
    """
    if total.is_further_run and (earlier.total or total.stated is not None):
        more = 0 if total.stated is None else total.stated - total.records
        has_news = count_imported(review, source) > imported
        duplicates = earlier.duplicates + more * has_news if more >= 0 else -1
    elif total.stated is not None:
        duplicates = (
            total.stated - count_imported(review, source) - earlier.automation - earlier.other
        )
    else:
        return []
    put_removed(review, change, source, removed := replace(earlier, duplicates=duplicates))
    return [
        f"{source} now counts as having found {count_imported(review, source) + removed.total:,} "
        f"records, of which {removed.total:,} were removed before the import. You can change that "
        "under Papers ▸ Searches."
    ]


@without_collecting()
def apply_import(review: Review, plan: Plan) -> Imported:
    if plan.held != _held(review):
        raise InputError(
            "The review's papers changed while the files were being read. Import them again."
        )
    duplicates, doubts = count_duplicates(review), len(open_doubts(review))
    notes, removed = list(plan.notes), removed_elsewhere(review)
    imported = {source: count_imported(review, source) for source in plan.totals}
    may_repeat = bool(review.papers()) and not (plan.fuller or unsourced(review))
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
        for source, total in plan.totals.items():
            earlier = removed.get(source, Removed())
            notes += _put_total(review, change, source, total, imported[source], earlier)
    duplicates = count_duplicates(review) - duplicates
    if any(record.role == DECISIONS for record in plan.records) and (lone := unsourced(review)):
        notes.append(
            "A file of decisions is not a search, and no search here found "
            f"{plural(len(lone), 'paper')} in it. Import the searches, or say under Papers ▸ "
            "Searches which databases were searched and how many records each found."
        )
    if may_repeat and 0 < sum(not record.role for record in plan.records) == duplicates:
        notes.append(
            "Every record was in the review already. If you imported this search before under "
            "another database's name, undo this import, or the flow diagram will count it twice."
        )
    doubts = max(len(open_doubts(review)) - doubts, 0)
    added, already = len(plan.records) - plan.fuller, plan.already + plan.fuller
    return Imported(added, duplicates - plan.fuller, doubts, already, plan.skipped, notes)
