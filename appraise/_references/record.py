"""One bibliographic record, and the cleaning that every format's fields need."""

import html
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote

from appraise._text import simplified, tidy

FIRST_YEAR, LAST_YEAR = 1500, 2100
_DOI = re.compile(r"10\.\d{4,9}/\S+")
_MARKUP = re.compile(r"</?(i|b|em|strong|sub|sup|inf|scp|italic|bold)>", re.I)
_INITIALS = r"(?:[^\W\d_a-z]\.?[\s-]?){1,4}"
_PARTICLES = {
    "van",
    "von",
    "de",
    "der",
    "den",
    "del",
    "della",
    "di",
    "da",
    "dos",
    "la",
    "le",
    "el",
    "al",
    "ter",
    "ten",
}
_SUFFIXES = {"jr", "sr", "ii", "iii", "2nd", "3rd"}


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


@dataclass
class Read:
    """What one file held."""

    records: list[Record] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    """Where each unusable record is, and what is wrong with it."""
    untitled: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    source: str = ""

    def add(self, position: str, fields: Mapping[str, str], authors: Iterable[str]) -> None:
        """A record without a title is kept as long as something else could identify it."""
        text = {name: clean(value) for name, value in fields.items()}
        years = (
            int(y)
            for y in re.findall(r"(?<![0-9])[0-9]{4}(?=[0-9]{4}\b|(?![0-9]))", text.get("year", ""))
        )
        pages = [page for page in (text.get("pages"), text.get("last_page")) if page]
        record = Record(
            title=text.get("title", ""),
            year=next((year for year in years if FIRST_YEAR <= year <= LAST_YEAR), None),
            authors="; ".join(
                filter(None, (clean(name).replace(";", ",").strip(" ,") for name in authors))
            ),
            journal=text.get("journal", ""),
            volume=text.get("volume", ""),
            issue=text.get("issue", ""),
            pages=re.sub(
                r"\s*[-–]+\s*",
                "-",
                "-".join(pages[:1] if pages and "-" in pages[0] else dict.fromkeys(pages)),
            ),
            doi=find_doi(fields.get("doi", "")),
            abstract=text.get("abstract", ""),
            url=next(iter(tidy(fields.get("url", "")).split()), ""),
        )
        if record == Record(year=record.year):
            self.skipped.append((position, "it holds nothing by which a paper could be known"))
        else:
            self.records.append(record)
            if not record.title:
                self.untitled.append(position)


def clean(text: str) -> str:
    if "&" in text:
        text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
    text = tidy(_MARKUP.sub("", text) if "<" in text else text)
    return "" if text in ("NA", "[No abstract available]", "[No author name available]") else text


def find_doi(text: str) -> str:
    """The DOI in a field that may also hold a web address, a label or other tags."""
    if not (match := _DOI.search(unquote(text) if "%" in text else text)):
        return ""
    doi = match[0].replace("\\_", "_").rstrip(".,;")
    opening = {")": "(", "]": "["}.get(doi[-1])
    return doi[:-1] if opening and doi.count(doi[-1]) > doi.count(opening) else doi


def split_authors(text: str) -> list[str]:
    """A list in one cell, separated by semicolons, by “and”, or by commas after the initials."""
    text = text.strip()
    if ";" in text:
        return text.split(";")
    if " and " in text:
        return text.split(" and ")
    parts = [part.strip() for part in text.split(",")]
    if len(parts) > 1 and all(re.fullmatch(_INITIALS, part) for part in parts[1::2]):
        return [", ".join(parts[i : i + 2]) for i in range(0, len(parts), 2)]
    if len(parts) == 2 and not re.search(rf" {_INITIALS}$", parts[0]):
        return [text]
    return [
        *parts[:-1],
        re.sub(
            r"(?<= [A-Z]{2})\.$|(?<= [A-Z])\.$" if "." not in text[:-1] else "^$", "", parts[-1]
        ),
    ]


def surnames(authors: str) -> list[str]:
    """The last word of each family name, which survives most differences between databases."""
    found = []
    for name in authors.split(";"):
        family = (
            name.partition(",")[0] if "," in name else re.sub(rf"\s{_INITIALS}$", "", name.strip())
        )
        words = [
            w
            for w in simplified(family.replace("'", "").replace("’", "")).split()
            if w not in _SUFFIXES
        ]
        if words := [word for word in words if word not in _PARTICLES] or words:
            found.append(words[-1])
    return [name for name in found if name not in ("anonymous", "anon", "others")]
