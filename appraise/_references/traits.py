"""A record's fields, reduced to what survives the differences between databases."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from appraise._references.names import surnames
from appraise._references.record import Record, details_in
from appraise._text import simplified

_ROMAN = {
    "i": 1,
    "ii": 2,
    "iii": 3,
    "iv": 4,
    "v": 5,
    "vi": 6,
    "vii": 7,
    "viii": 8,
    "ix": 9,
    "x": 10,
}
_SPELT = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "first": 1, "second": 2, "third": 3}
_NOTICE = re.compile(
    r"\b(errat\w+|corrigend\w+|correction|retract\w+|reply|response to|comment\w*"
    r"|author s response|protocol)\b"
)
_TRAILING_NOTE = re.compile(
    r"(?<=\S)[\s.]*(\[[^\[\]]{0,60}\]|\[(erratum|retraction|reprint|republished).*"
    r"|\((structured abstract|provisional abstract|brief record|review|abstract)\)"
    r"|original \(non-english\) title.*)[\s.]*$",
    re.I,
)
# Letters and errata often end with the citation of the paper that they concern.
_TRAILING_CITATION = re.compile(
    r"(?<=.{20})(\(vol \d+,|\([^()]*\(\d{4}\) \d|\.\.\. ?[A-Z][^.]*\. \d{4}).*"
)
_NO_PAGES = re.compile(
    r"^\d+ ?pp?\.?$|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b"
    r"|^10\.\d|^(suppl|p?t)-\d+$",
    re.I,
)
_LETTERED = re.compile(r"\b(?:part|type|study|phase|group|vitamin|hepatitis) ([a-h])\b")
_SPELLINGS = re.compile(r"[ao](?=e[a-z])|u(?<=[a-z]{2}ou)(?=r)|s(?<=[a-z]{3}[iy]s)(?=e|ing|ation)")
SMALL_WORDS = {"the", "of", "and", "for", "in", "de", "la", "et", "und", "fur", "on", "a"}


@dataclass(frozen=True)
class Traits:
    """What is wanted only of a likely pair is worked out when it is."""

    title: str
    letters: str
    authors: tuple[str, ...]
    year: int | None
    journal_as_given: str
    volume: str
    issue: str
    page: str
    last_page: str
    doi: str
    authors_as_given: str
    number: tuple[str, str]
    """Its kind and value, where PubMed or a register of trials has given it one."""

    @classmethod
    def of(cls, record: Record) -> "Traits":
        title = record.title[:2000]
        if "(" in title or "[" in title or "..." in title:  # As few have, and the search is slow.
            title = _TRAILING_CITATION.sub("", title)
            while (shorter := _TRAILING_NOTE.sub("", title)) != title:
                title = shorter
        title = _spelt_alike(title)
        # “215 p” is a length, a spreadsheet makes dates of pages such as 1-9, and EndNote
        # makes “Suppl-29” of “Suppl 3:S417-29”.
        pages = "" if _NO_PAGES.search(record.pages) else record.pages
        return cls(
            title=title,
            letters=title.replace(" ", ""),
            authors=tuple(surnames(record.authors)),
            year=record.year,
            journal_as_given=record.journal,
            volume=_first_number(record.volume),
            issue=_first_number(record.issue),
            page=_first_number(pages),
            last_page=_last_page(pages),
            doi=re.sub(r"[\W_]", "", record.doi.lower()),
            authors_as_given=record.authors[:600],
            number=_number(record),
        )

    @cached_property
    def numbers(self) -> tuple[str, ...]:
        words = re.findall(r"\d+|[^\W\d]+", self.title)
        counted = (str(_ROMAN.get(word) or _SPELT.get(word) or word) for word in words)
        return tuple(sorted([w for w in counted if w.isdigit()] + _LETTERED.findall(self.title)))

    @cached_property
    def notices(self) -> frozenset[str]:
        return frozenset(word[:5] for word in _NOTICE.findall(self.title))

    @cached_property
    def journal(self) -> tuple[str, ...]:
        name = re.split(r"[:=(\[]|\. Conference", self.journal_as_given)[0] or self.journal_as_given
        return tuple(word for word in simplified(name).split() if word not in SMALL_WORDS)

    @cached_property
    def names(self) -> frozenset[str]:
        """Every word of the authors, for when given and family names have changed places."""
        return frozenset(
            word for word in simplified(self.authors_as_given).split() if len(word) > 2
        )


def _first_number(text: str) -> str:
    match = re.search(r"\d+", text)
    return match[0].lstrip("0") if match else ""


def _last_page(pages: str) -> str:
    """The last page in full, where 123-9 stands for 123-129. Empty for a single page."""
    first, _, last = map(_first_number, pages.partition("-"))
    last = first[: max(len(first) - len(last), 0)] + last if last else ""
    return "" if last == first else last


def _spelt_alike(title: str) -> str:
    """British as American, and Greek letters by their names."""
    if not title.isascii():
        title = re.sub(
            "[α-ω]", lambda letter: f" {unicodedata.name(letter[0]).split()[-1]} ", title
        )
    return _SPELLINGS.sub(lambda found: "z" if found[0] == "s" else "", simplified(title))


def _number(record: Record) -> tuple[str, str]:
    details = details_in(record.details)
    if trial := re.match(r"(NCT|ISRCTN|ACTRN)\d+", "".join(details.get("accession", ())[:1])):
        return trial[1], trial[0]
    return ("PubMed", details["pmid"][0]) if "pmid" in details else ("", "")
