"""Adding, editing and finding papers, and their trials."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter
from typing import Any

from appraise._errors import InputError
from appraise._references.cleaning import find_doi
from appraise._references.names import surnames
from appraise._references.record import FIRST_YEAR, LAST_YEAR, Fields, Record, details_in
from appraise._review.core import PAPER_ROWS, Review
from appraise._review.foundation.deletions import FILED_KINDS, noted, work_under
from appraise._review.foundation.filing import differing
from appraise._review.foundation.names import TRIAL
from appraise._review.foundation.paper import Paper, shown
from appraise._review.records.adding import NewRecords, put_records
from appraise._text import plural, shortened, simplified, tidy, unaccented
from db._door import (
    Change,
    Correction,
    Deletion,
    Fact,
    Judgement,
    Membership,
    NamedTrial,
    Row,
    new_id,
    succeeding,
    with_rivals,
)

INCLUDED_DIRECTLY = "included_directly"


def label(paper: Paper) -> str:
    """'Smith 2009', or the start of the title where there is no author."""
    first = re.split(r"[;,]", paper.authors)[0].strip()
    first = re.sub(r"( [A-Z][A-Z.\-]{0,5})+$", "", first) if surnames(paper.authors) else ""
    first = first.capitalize() if first.isalpha() and first.islower() else first
    return " ".join(
        filter(None, [shortened(first or paper.title or "Untitled", 40), str(paper.year or "")])
    )


@lru_cache(maxsize=5000)
def listed_as(paper: Paper) -> str:
    """A paper's name in a list to choose from."""
    title = shortened(paper.title, 110)
    return f"{label(paper)} · {title}" if paper.authors else f"{title} {paper.year or ''}".strip()


def citation(paper: Paper) -> str:
    """Everything but the title."""
    authors = paper.authors.split("; ")
    names = "; ".join(authors[:6]) + (" and others" if len(authors) > 6 else "")
    place = (
        paper.volume
        + (f"({paper.issue})" if paper.issue else "")
        + (f":{paper.pages}" if paper.pages else "")
    )
    journal = " ".join(
        filter(None, [paper.journal, ";".join(filter(None, [str(paper.year or ""), place]))])
    )
    return " ".join(part.rstrip(".") + "." for part in (names, journal) if part) + (
        f" doi:{paper.doi}" if paper.doi else ""
    )


def checked_fields(fields: Mapping[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {name: tidy(value or "") for name, value in fields.items()}
    if not values.get("title", "untouched"):
        raise InputError("A paper needs a title.", "title")
    if "year" in values:
        year = values["year"]
        if year and not (re.fullmatch(r"[0-9]{4}", year) and FIRST_YEAR <= int(year) <= LAST_YEAR):
            raise InputError(f"The year must have four digits, such as 2019, not “{year}”.", "year")
        values["year"] = int(year) if year else None
    if values.get("doi"):
        if not (doi := find_doi(values["doi"])):
            raise InputError("A DOI starts with “10.”, such as 10.1000/xyz123.", "doi")
        values["doi"] = doi
    return values


def add_paper(review: Review, fields: Mapping[str, object], included: bool = True) -> str:
    """Returns the paper, which is one that the review held if this is surely its duplicate."""
    values = checked_fields({"title": "", **fields})
    source = values.pop("source", "")
    record = NewRecords(review).typed(Record(**values), source)
    with review.change(f"Added {label(shown(record, 0, {}))}", record.id) as change:
        put_records(review, change, [record])
        if included:
            put_fact(review, change, record.id, INCLUDED_DIRECTLY, True)
    return review.paper_of(record.id)


def edit_paper(review: Review, paper: str, fields: Mapping[str, object]) -> None:
    """Saves changes to a paper's details.

    The record stays as it was read, and what differs is kept as corrections.
    """
    was, values = review.paper(paper), checked_fields(fields)
    with review.change(f"Edited the details of {label(replace(was, **values))}", paper) as change:
        for name, value in values.items():
            if value != getattr(was, name):
                change.put(Correction(was.id, name, str(value or "")))


def judge(change: Change, first: str, second: str, same: bool, reason: str) -> None:
    change.put(Judgement(min(first, second), max(first, second), same, reason))


def hold_together(review: Review, change: Change, records: Sequence[str]) -> None:
    """Keeps these records joined as one paper.

    Some of a paper's records may have been joined only through one that has now left.
    """
    for record in records[1:]:
        if review.paper_of(record) != review.paper_of(records[0]):
            judge(change, records[0], record, True, f"Kept together by {review.who}")


def delete_papers(review: Review, papers: Sequence[str]) -> None:
    """Deletes papers from the review.

    A paper goes with its duplicates. A duplicate goes alone, and leaves its work behind.
    """
    gone: set[str] = set()
    for paper in papers:
        is_duplicate = review.paper_of(paper) != paper
        gone.update(review.twins_of(paper) if is_duplicate else review.records_of(paper))
    groups = {review.paper_of(record): review.records_of(record) for record in gone}
    staying = {p: [r for r in records if r not in gone] for p, records in groups.items()}
    with review.change(f"Deleted {plural(len(set(papers)), 'paper')}") as change:
        heirs = [
            row
            for paper in filter(staying.__getitem__, staying)
            for kind in FILED_KINDS
            for row in _left_behind(review, kind, paper, gone)
        ]
        rows = [(review.record(r), [o for o in review.records_of(r) if o in gone]) for r in gone]
        for record, together in rows:
            seen = noted(work_under(review.store, record.id))
            change.put(Deletion(record.id, seen, " ".join(together)))
            change.delete(record)
        for row in heirs:
            change.adopt(row)
        for records in staying.values():
            hold_together(review, change, records)


def _left_behind(review: Review, kind: type[Row], paper: str, gone: set[str]) -> Iterator[Row]:
    """The paper's rows that rest on records about to go, filed under the paper's own instead."""
    for versions in review.slots(kind, paper).values():
        if any(getattr(version, "paper", "") in gone for version in versions):
            if isinstance(versions[0], Correction) and versions[0].field == "source":
                continue
            changes: dict[str, Any] = {"paper": paper}
            moved = [replace(v, **changes) for v in differing(versions) or versions[:1]]
            old = review.store.stored(kind, moved[0].key)
            yield with_rivals([succeeding(version, old) for version in moved])


def find_paper(review: Review, wanted: str) -> Paper:
    """The paper with this identifier or its start, or this number, DOI or title."""
    text, doi = wanted.strip().lower(), find_doi(wanted)
    tests = (
        lambda p: text in (p.id, str(p.position)),
        lambda p: len(text) >= 4 and p.id.startswith(text),
        lambda p: bool(doi) and p.doi.lower() == doi.lower(),
        lambda p: simplified(p.title) == simplified(text),
    )
    for test in tests:
        found = [paper for paper in review.papers() if test(paper)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"“{wanted}” matches {len(found)} papers. Give the paper's id or number."
            )
    raise InputError(
        f"“{review.path.name}” has no paper “{wanted}”. Give its id, number, DOI or title."
    )


def search_papers(review: Review, words: str) -> list[Paper]:
    """The papers with every word somewhere in their details, whatever the case or accents."""

    def details() -> list[str]:
        fields = attrgetter("title", "authors", "year", "journal", "doi", "abstract")
        return [unaccented(" ".join(map(str, filter(None, fields(p))))) for p in review.papers()]

    found = list(
        zip(review.papers(), review.cache.of_review("details", PAPER_ROWS, details), strict=True)
    )
    for word in unaccented(words).split():
        found = [pair for pair in found if word in pair[1]]
    return [paper for paper, _ in found]


def fact(review: Review, paper: str, name: str) -> Any:
    row = review.row(Fact, paper, name)
    return None if row is None else row.value


def put_fact(review: Review, change: Change, paper: str, name: str, value: Any) -> None:
    if value != fact(review, paper, name):
        change.put(Fact(paper, name, value))


def trial_of(review: Review, paper: str) -> NamedTrial | None:
    member = review.row(Membership, paper)
    if not (member and member.trial):
        return None
    return NamedTrial(member.trial, review.names(TRIAL).name(member.trial))


def trials(review: Review) -> list[NamedTrial]:
    """The trials that have a paper, by name."""
    found = {trial_of(review, paper) for paper in review.papers_with(Membership)}
    return sorted(filter(None, found), key=lambda trial: trial.name.casefold())


def is_companion(review: Review, paper: str) -> bool:
    member = review.row(Membership, paper)
    return member is not None and member.companion


def others_of_trial(review: Review, paper: str) -> list[Paper]:
    if (trial := trial_of(review, paper)) is None:
        return []
    members = review.papers_with(Membership) - {review.paper_of(paper)}
    others = (other for other in members if trial_of(review, other) == trial)
    return sorted(map(review.paper, others), key=lambda other: other.position)


def count_trials(review: Review, papers: Iterable[Paper]) -> int:
    """A paper that is under no trial counts as a trial of its own."""
    return len({(trial_of(review, paper.id) or paper).id for paper in papers})


def set_trial(review: Review, papers: Sequence[str], name: str, companion: bool) -> None:
    name = tidy(name)
    if companion and not name:
        raise InputError("A companion paper belongs to a trial. Name the trial.", "trial")
    what = f"Put under the trial {name}" if name else "Took out of its trial"
    if companion:
        what += ", as a companion"
    with review.change(what, papers[0] if len(papers) == 1 else None) as change:
        trial = review.names(TRIAL).named(name) if name else None
        if name and not (trial and review.store.get(NamedTrial, trial)):
            change.put(NamedTrial(trial := trial or new_id(), name))
        for paper in papers:
            if trial or review.row(Membership, paper):
                change.put(Membership(paper, trial, companion))


def details_of(review: Review, paper: str) -> Fields:
    """Further fields, each from the first of the paper's records that has it."""
    records = review.records_of(paper) if review.paper_of(paper) == paper else [paper]
    found: Fields = {}
    for record in reversed(records):
        found |= details_in(review.record(record).details)
    return found
