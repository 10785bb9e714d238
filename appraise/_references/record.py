"""One bibliographic record, and what a file of them held."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from appraise._references.cleaning import clean, find_doi

FIRST_YEAR, LAST_YEAR = 1500, 2100
MAIN = "title authors year journal volume issue pages last_page doi abstract url source".split()  # noqa: SIM905
_GATHERED = ("year", "doi", "url", "keywords", "notes", "files", "issn")
_YEAR = re.compile(r"(?<![0-9])[0-9]{4}(?=[0-9]{4}\b|(?![0-9]))")
_WORDED = re.compile(r"[^\W\d]|/")
_OTHER_SITE = re.compile(r"https?://(?!(dx\.|www\.)?doi\.org/)")

Fields = dict[str, list[str]]
"""By the names in `MAIN`, and by those of details such as "type", "keywords" and "pmid"."""


@dataclass(frozen=True)
class Record:
    title: str = ""
    year: int | None = None
    authors: str = ""
    journal: str = ""
    volume: str = ""
    issue: str = ""
    pages: str = ""
    doi: str = ""
    abstract: str = ""
    url: str = ""
    details: str = ""
    """JSON: a list of texts for each further field."""


@dataclass
class Read:
    """What one file held."""

    name: str = ""
    records: list[Record] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    """Where each unusable record is, and what is wrong with it."""
    untitled: list[str] = field(default_factory=list)
    unplaced: list[tuple[int, str]] = field(default_factory=list)
    """Each line that belongs to no record, with its number."""
    notes: list[str] = field(default_factory=list)
    sources: Counter[str] = field(default_factory=Counter)
    formats: list[str] = field(default_factory=list)
    guessed_encoding: str | None = None
    header: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    """Of a table: the column from which each field was read."""

    @property
    def count(self) -> int:
        return len(self.records) + len(self.skipped)

    @property
    def source(self) -> str:
        """Embase labels some of its records Medline. A mixed library has no one source."""
        if {name.casefold() for name in self.sources} == {"embase", "medline"}:
            return "Embase"
        return next(iter(self.sources)) if len(self.sources) == 1 else ""

    def position(self, line: int | None = None) -> str:
        return f"record {self.count + 1}" + (f" (line {line})" if line else "")

    def add(self, position: str, fields: Mapping[str, Sequence[str]]) -> None:
        """Adds a record that was read, or notes why it was left out.

        A record without a title is kept as long as something else could identify it.
        """
        record = _record(fields)
        others = [record.authors, record.journal, record.issue]
        others += [record.doi, record.abstract, record.url]
        is_placed = record.year and (record.volume or record.pages)
        if not (re.search(r"\w", record.title) or is_placed or any(map(_WORDED.search, others))):
            self.skipped.append((position, "it holds nothing by which a paper could be known"))
            return
        self.records.append(record)
        self.sources[next(iter(fields.get("source", ())), "")] += 1
        if not record.title:
            self.untitled.append(position)


def picked(given: Mapping[str, Sequence[str]], names: Mapping[str, Sequence[str]]) -> Fields:
    """Each field's values: those under the first of its names, or for some, under all of them."""
    fields: Fields = {}
    for name, choices in names.items():
        for choice in choices:
            if choice in given and (values := [v for v in given[choice] if v.strip()]):
                fields.setdefault(name, []).extend(values)
                if name not in _GATHERED:
                    break
    return fields


def _record(fields: Mapping[str, Sequence[str]]) -> Record:
    def first(name: str) -> str:
        return clean(fields[name][0]) if fields.get(name) else ""

    years = map(int, _YEAR.findall(" ".join(map(_ungrouped, fields.get("year", ())))))
    pages = [page for page in (first("pages"), first("last_page")) if page]
    span = "-".join(pages[:1] if pages and "-" in pages[0] else dict.fromkeys(pages))
    authors = (name for names in fields.get("authors", ()) for name in clean(names).split(";"))
    dois = (find_doi(text) for text in fields.get("doi", ()) if not _OTHER_SITE.match(text))
    links = (re.split(r"[;,]?\s+|;(?=http)", text.strip()) for text in fields.get("url", ()))
    url, *others = list(dict.fromkeys(link.rstrip(";") for listed in links for link in listed)) or [
        ""
    ]
    details = {
        name: texts
        for name, values in {**fields, "links": [u for u in others if "://" in u]}.items()
        if name not in MAIN and (texts := list(dict.fromkeys(filter(None, map(clean, values)))))
    }
    return Record(
        title=first("title"),
        year=next((year for year in years if FIRST_YEAR <= year <= LAST_YEAR), None),
        authors="; ".join(filter(None, (name.strip(" ,") for name in authors))),
        journal=first("journal"),
        volume=first("volume"),
        issue=first("issue"),
        pages=re.sub(r"\s*[-–]+\s*", "-", span),
        doi=next(filter(None, dois), ""),
        abstract=clean(" ".join(fields.get("abstract", ()))),
        url=url,
        details=json.dumps(details, ensure_ascii=False) if details else "",
    )


def _ungrouped(year: str) -> str:
    """The year without any thousands separator. A spreadsheet may write 2014 as 2,014."""
    return (
        re.sub(r"\D", "", year)
        if len(year) > 4 and re.fullmatch(r"\d{1,2}([,. ]\d{3})+", year)
        else year
    )


def details_in(text: str) -> Fields:
    return json.loads(text) if text else {}
