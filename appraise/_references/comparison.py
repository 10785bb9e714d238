"""Whether two records are one paper: surely, perhaps, or not.

A conference abstract and the article that followed it often share a title and authors, so a title
alone is never enough: where the paper appeared must agree too, or at least not disagree.
"""

import re
from dataclasses import dataclass
from enum import Enum

from rapidfuzz import fuzz

from appraise._references.record import Record, surnames
from appraise._text import series, simplified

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
    r"(?<=\S)[\s.]*(\[[^\[\]]{0,60}\]|\[(erratum|retraction|reprint|republished).*)[\s.]*$", re.I
)
# Letters and errata often end with the citation of the paper that they concern.
_TRAILING_CITATION = re.compile(
    r"(?<=.{20})(\(vol \d+,|\([^()]*\(\d{4}\) \d|\.\.\. ?[A-Z][^.]*\. \d{4}).*"
)
_SMALL_WORDS = {"the", "of", "and", "for", "in", "de", "la", "et", "und", "fur", "on", "a"}


class Verdict(Enum):
    DIFFERENT = 0
    DOUBTFUL = 1
    SURE = 2


@dataclass(frozen=True, slots=True)
class Traits:
    """A record's fields, reduced to what survives the differences between databases."""

    title: str
    letters: str
    numbers: tuple[str, ...]
    notices: frozenset[str]
    authors: tuple[str, ...]
    year: int | None
    journal: tuple[str, ...]
    volume: str
    issue: str
    page: str
    last_page: str
    doi: str

    @classmethod
    def of(cls, record: Record) -> "Traits":
        title = _TRAILING_CITATION.sub("", record.title[:2000])
        while (shorter := _TRAILING_NOTE.sub("", title)) != title:
            title = shorter
        title = simplified(title)
        counted = [
            str(_ROMAN.get(w) or _SPELT.get(w) or w) for w in re.findall(r"\d+|[^\W\d]+", title)
        ]
        lettered = re.findall(
            r"\b(?:part|type|study|phase|group|vitamin|hepatitis) ([a-h])\b", title
        )
        journal = simplified(
            re.split(r"[:=(\[]|\. Conference", record.journal)[0] or record.journal
        )
        return cls(
            title=title,
            letters=title.replace(" ", ""),
            numbers=tuple(sorted([w for w in counted if w.isdigit()] + lettered)),
            notices=frozenset(word[:5] for word in _NOTICE.findall(title)),
            authors=tuple(surnames(record.authors)),
            year=record.year,
            journal=tuple(word for word in journal.split() if word not in _SMALL_WORDS),
            volume=_first_number(record.volume),
            issue=_first_number(record.issue),
            page=_first_number(record.pages),
            last_page=_last_page(record.pages),
            doi=record.doi.lower(),
        )


def _first_number(text: str) -> str:
    match = re.search(r"\d+", text)
    return match[0].lstrip("0") if match else ""


def _last_page(pages: str) -> str:
    """In full, where 123-9 stands for 123-129. Empty for a single page."""
    first, _, last = map(_first_number, pages.partition("-"))
    last = first[: max(len(first) - len(last), 0)] + last if last else ""
    return "" if last == first else last


def _swaps_a_word(a: Traits, b: Traits) -> bool:
    """As “in men” and “in women” do. A misspelling, or a word that is only added, does not."""
    first, second = (set(x.title.split()) - _SMALL_WORDS for x in (a, b))

    def unmatched(words: set[str], other: Traits, others: set[str]) -> bool:
        return any(
            all(fuzz.ratio(word, o) < 80 for o in others)
            and (len(word) < 6 or word not in other.letters)
            for word in words
        )

    return (
        a.letters != b.letters
        and unmatched(first - second, b, second - first)
        and unmatched(second - first, a, first - second)
    )


def same_pages(a: Traits, b: Traits) -> bool | None:
    """A slip in the first page is forgiven if the issue and the last page agree."""
    return (
        bool(a.last_page and a.issue) and (a.last_page, a.issue) == (b.last_page, b.issue)
    ) or _same(a.page, b.page)


def _same(first: object, second: object) -> bool | None:
    """None where either is unknown."""
    return first == second if first and second else None


def _same_authors(first: tuple[str, ...], second: tuple[str, ...]) -> bool | None:
    if not first or not second:
        return None
    shorter, longer = sorted((first[:30], second[:30]), key=len)
    shared = sum(
        name in longer or any(fuzz.ratio(name, other) >= 80 for other in longer) for name in shorter
    )
    return shared >= 0.6 * len(shorter)


def _same_journal(first: tuple[str, ...], second: tuple[str, ...]) -> bool | None:
    """Allowing for abbreviations, acronyms and subtitles."""
    if not first or not second:
        return None
    shorter, longer = sorted((first, second), key=len)
    if all(
        a.startswith(b) or b.startswith(a) or fuzz.ratio(a, b) >= 80 or _contracts(a, b)
        for a, b in zip(shorter, longer, strict=False)
    ):
        return True
    return "".join(shorter) == "".join(word[0] for word in longer) or set(shorter) <= set(longer)


def _contracts(first: str, second: str) -> bool:
    """As “natl” does “national”."""
    short, long = sorted((first, second), key=len)
    rest = iter(long)
    return short[:2] == long[:2] and all(letter in rest for letter in short)


def incompatible(a: Traits, b: Traits) -> str | None:
    """Why these must never be merged without a person, whatever else agrees."""
    if _same(a.doi, b.doi) is False:
        return "the DOIs differ"
    if a.title and b.title and a.numbers != b.numbers and a.letters != b.letters:
        return "the titles hold different numbers"
    printed_together = a.page and (a.volume, a.page, a.authors[:1]) == (
        b.volume,
        b.page,
        b.authors[:1],
    )
    if a.title and b.title and a.notices != b.notices and not printed_together:
        return "one may be a protocol, a comment or a correction"
    return None


def compare(a: Traits, b: Traits) -> tuple[Verdict, str]:
    likeness = fuzz.ratio(a.letters, b.letters) if a.title and b.title else 0
    volume, page, doi = _same(a.volume, b.volume), same_pages(a, b), _same(a.doi, b.doi)
    contained = (
        min(len(a.letters), len(b.letters)) >= 25
        and likeness > 35
        and fuzz.partial_ratio(a.letters, b.letters) >= 92
    )
    if likeness < 75 and not contained and not doi and not (page and volume is not False):
        return Verdict.DIFFERENT, ""
    authors, journal, year = (
        _same_authors(a.authors, b.authors),
        _same_journal(a.journal, b.journal),
        _same(a.year, b.year),
    )
    years_apart = abs(a.year - b.year) if a.year and b.year else 0
    fields = {
        "authors": authors,
        "year": year,
        "journal": journal,
        "volume": volume,
        "pages": page,
        "DOI": doi,
    }
    same_place = bool(volume and page) and years_apart <= 1
    titled = likeness >= 95
    if doi:
        sure = (
            likeness >= 85
            or (contained and authors is not False)
            or (not (a.title and b.title) and bool(authors))
        )
    elif same_place:
        sure = (
            titled and (bool(authors or journal) and (authors is not False or len(a.letters) >= 40))
        ) or ((likeness >= 88 or contained) and bool(authors) and journal is not False)
    else:
        agreeing = sum(map(bool, (year, journal, volume, page)))
        clash = False in (journal, volume, page, _same(a.issue, b.issue)) or years_apart > 1
        distinctive = len(a.letters) >= 25 or agreeing >= 3
        sure = (
            titled
            and bool(authors)
            and not clash
            and distinctive
            and agreeing >= (1 if likeness == 100 else 2)
        )
    obstacle = incompatible(a, b) or (
        "a word differs" if sure and not doi and _swaps_a_word(a, b) else None
    )
    title = ""
    if likeness == 100:
        title = "same title"
    elif likeness >= 75 or contained:
        title = "similar title"
    reason = series(
        filter(None, [title, *(f"same {name}" for name, same in fields.items() if same)])
    )
    reason = reason[:1].upper() + reason[1:]
    if sure and not obstacle:
        return Verdict.SURE, reason
    doubtful = (
        sure
        or doi
        or (same_place and (bool(authors) or likeness >= 85))
        or (bool(page and year and journal and authors))
        or (likeness >= 90 and len(a.letters) >= 25 and years_apart <= 1)
        or (
            (likeness >= 80 or contained)
            and authors is not False
            and years_apart <= 1
            and len(a.letters) >= 12
        )
        or (titled and bool(authors) and years_apart <= 2)
    )
    if not doubtful or (doi is False and not (titled and year and authors)):
        return Verdict.DIFFERENT, ""
    differing = [name for name, same in fields.items() if same is False]
    but = obstacle or (
        f"different {series(differing)}" if differing else "too little else to go on"
    )
    return Verdict.DOUBTFUL, f"{reason}, but {but}"
