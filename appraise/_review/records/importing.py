"""Importing references: planned apart from the review, which is slow, then applied as one step."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from appraise._errors import InputError
from appraise._references.record import Record
from appraise._review.core import Review
from appraise._review.records.duplicates import kept_for
from appraise._text import plural, series, tidy
from db._door import Doubt, Duplicate, Paper, new_id

MOST_RECORDS = 200_000


@dataclass(frozen=True)
class Skipped:
    file: str
    position: str
    reason: str


@dataclass(frozen=True)
class Plan:
    files: list[str]
    papers: list[Paper]
    merges: list[tuple[str, str, str]]
    doubts: list[tuple[str, str, str]]
    skipped: list[Skipped]
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        return {
            "added": len(self.papers),
            "duplicates": len(self.merges),
            "doubtful": len(self.doubts),
            "skipped": [asdict(entry) for entry in self.skipped],
            "warnings": self.notes,
        }

    def sentences(self) -> list[str]:
        first = (
            f"Read {plural(len(self.papers), 'record')}, and merged "
            f"{plural(len(self.merges), 'duplicate')}."
        )
        doubts = (
            [f"{plural(len(self.doubts), 'doubtful pair')} for you to judge."]
            if self.doubts
            else []
        )
        skipped = [f"Skipped {s.position} of “{s.file}”: {s.reason}." for s in self.skipped]
        return [first, *doubts, *skipped, *self.notes]


def plan_import(
    review_path: Path, paths: Sequence[Path], source: str, progress: Callable[[float, str], None]
) -> Plan:
    """Only reads the review, so it can run in another process."""
    from appraise._references.deduplication import Link, find_duplicates
    from appraise._references.reading import read_references

    with Review(review_path, writable=False) as review:
        known, position = review.papers(), review.next_position()
        standing_for = [kept_for(review, paper.id) or paper.id for paper in known]
    papers: list[Paper] = []
    skipped, notes = [], []
    for done, path in enumerate(paths):
        progress(0.5 * done / len(paths), f"Reading {path.name}")
        read = read_references(path)
        for record in read.records:
            origin = tidy(source) or read.source or tidy(path.stem)
            papers.append(Paper(new_id(), position + len(papers), source=origin, **asdict(record)))
        skipped += [
            Skipped(file=(path.name), position=(where), reason=(why)) for where, why in read.skipped
        ]
        notes += read.notes
        if len(known) + len(papers) > MOST_RECORDS:
            raise InputError(
                f"With “{path.name}” the review would pass the limit of {MOST_RECORDS:,} records."
            )
    progress(0.5, "Looking for duplicates")
    everything = [*known, *papers]
    index = {paper.id: place for place, paper in enumerate(known)}
    records = [
        Record(**{f.name: getattr(paper, f.name) for f in fields(Record)}) for paper in everything
    ]
    merges, doubts = find_duplicates(records, [index[paper] for paper in standing_for])

    if known and papers and len(merges) == len(papers):
        notes.append(
            "Every record was in the review already. If you imported this search before, undo this "
            "import, or the flow diagram will count it twice."
        )

    def named(links: list[Link]) -> list[tuple[str, str, str]]:
        return [
            (everything[later].id, everything[earlier].id, why) for later, earlier, why in links
        ]

    return Plan([path.name for path in paths], papers, named(merges), named(doubts), skipped, notes)


def apply_import(review: Review, plan: Plan) -> None:
    if plan.papers and plan.papers[0].position != review.next_position():
        raise InputError(
            "The review's papers changed while the files were being read. Import them again."
        )
    with review.change(
        f"Imported {plural(len(plan.papers), 'record')} from {series(plan.files, 3)}"
    ) as change:
        for paper in plan.papers:
            change.put(paper)
        for duplicate, kept, reason in plan.merges:
            change.put(Duplicate(duplicate, review.paper(kept).id, reason))
        for later, earlier, reason in plan.doubts:
            change.put(Doubt(review.paper(earlier).id, later, reason))
