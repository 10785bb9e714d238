"""Adding, editing and finding papers, their trials and their PDFs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from appraise._errors import InputError
from appraise._files import read_bytes
from appraise._references.record import FIRST_YEAR, LAST_YEAR, find_doi, surnames
from appraise._review.core import Review
from appraise._text import plural, shortened, simplified, tidy, unaccented
from db._door import (
    KINDS,
    Attachment,
    Change,
    Doubt,
    Duplicate,
    Fact,
    Membership,
    Paper,
    Trial,
    new_id,
)

MOST_PDF_MEGABYTES = 200
INCLUDED_DIRECTLY = "included_directly"


def label(paper: Paper) -> str:
    """'Smith 2009', or the start of the title where there is no author."""
    first = re.split(r"[;,]", paper.authors)[0].strip()
    first = re.sub(r"( [A-Z][A-Z.\-]{0,5})+$", "", first) if surnames(paper.authors) else ""
    return " ".join(
        filter(None, [shortened(first or paper.title or "Untitled", 40), str(paper.year or "")])
    )


@lru_cache(maxsize=5000)
def listed_as(paper: Paper) -> str:
    """For a list to choose from."""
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


def _cleaned(fields: Mapping[str, Any]) -> dict[str, Any]:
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


def add_paper(review: Review, fields: Mapping[str, Any], included: bool = True) -> str:
    paper = Paper(new_id(), review.next_position(), **_cleaned({"title": "", **fields}))
    with review.change(f"Added {label(paper)}", paper.id) as change:
        change.put(paper)
        if included:
            change.put(Fact(paper.id, INCLUDED_DIRECTLY, True))
    return paper.id


def edit_paper(review: Review, paper: str, fields: Mapping[str, Any]) -> None:
    edited = replace(review.paper(paper), **_cleaned(fields))
    with review.change(f"Edited the details of {label(edited)}", paper) as change:
        change.put(edited)


def delete_papers(review: Review, papers: Sequence[str]) -> None:
    store, gone = review.store, set(papers)
    with review.change(f"Deleted {plural(len(gone), 'paper')}") as change:
        for duplicate in [row for row in store.all(Duplicate) if row.kept and row.kept in gone]:
            change.delete(duplicate)
        for doubt in [row for row in store.all(Doubt) if row.other in gone]:
            change.delete(doubt)
        for paper in gone:
            for kind in (kind for kind in KINDS.values() if "paper" in kind.references):
                for row in list(store.of_paper(kind, paper)):
                    change.delete(row)
            change.delete(review.paper(paper))


def find_paper(review: Review, wanted: str) -> Paper:
    """By identifier or its start, by number, by DOI or by title."""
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
    """Those with every word somewhere in their details, whatever the case or accents."""

    def details() -> list[str]:
        fields = attrgetter("title", "authors", "year", "journal", "doi", "abstract")
        return [unaccented(" ".join(map(str, filter(None, fields(p))))) for p in review.papers()]

    found = list(zip(review.papers(), review.derived("details", (Paper,), details), strict=True))
    for word in unaccented(words).split():
        found = [pair for pair in found if word in pair[1]]
    return [paper for paper, _ in found]


def fact(review: Review, paper: str, name: str) -> Any:
    row = review.store.get(Fact, paper, name)
    return None if row is None else row.value


def put_fact(review: Review, change: Change, paper: str, name: str, value: Any) -> None:
    if value != fact(review, paper, name):
        change.put(Fact(paper, name, value))


def trial_of(review: Review, paper: str) -> Trial | None:
    member = review.store.get(Membership, paper)
    return review.store.get(Trial, member.trial) if member else None


def is_companion(review: Review, paper: str) -> bool:
    member = review.store.get(Membership, paper)
    return member is not None and member.companion


def others_of_trial(review: Review, paper: str) -> list[Paper]:
    if (trial := trial_of(review, paper)) is None:
        return []
    members = (
        m.paper for m in review.store.all(Membership) if m.trial == trial.id and m.paper != paper
    )
    return sorted(map(review.paper, members), key=lambda other: other.position)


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
        trial = next(
            (t for t in review.store.all(Trial) if t.name.casefold() == name.casefold()), None
        )
        if name and trial is None:
            change.put(trial := Trial(new_id(), name))
        for paper in papers:
            if trial or review.store.get(Membership, paper):
                change.put(Membership(paper, trial.id if trial else None, companion))


def pdf_of(review: Review, paper: str) -> Attachment | None:
    attachment = review.store.get(Attachment, paper)
    return attachment if attachment and attachment.document else None


def read_pdf(path: Path) -> bytes:
    content = read_bytes(path, MOST_PDF_MEGABYTES)
    if b"%PDF-" not in content[:1024]:
        raise InputError(f"“{path.name}” is not a PDF. It may be a web page saved under that name.")
    return content


def attach_pdfs(review: Review, files: Mapping[str, Path]) -> None:
    """One file for each paper, in one step."""
    with review.change(f"Attached {plural(len(files), 'PDF')}") as change:
        for paper, path in files.items():
            change.put(Attachment(paper, change.add_document(read_pdf(path)), tidy(path.name)))
            change.log(f"Attached {tidy(path.name)}", paper)


def detach_pdf(review: Review, paper: str) -> None:
    with review.change("Removed the PDF", paper) as change:
        change.put(Attachment(paper, None, ""))
