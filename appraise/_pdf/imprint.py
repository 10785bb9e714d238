"""A paper's own DOI, journal and authors, told from those of the papers that it cites."""

import re
from calendar import month_name
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from appraise._pdf.layout import Kind
from appraise._pdf.lines import HYPHEN, NOTHING, RAISED, Line
from appraise._pdf.sections import REFERENCES
from appraise._pdf.text import PaperText
from appraise._references.cleaning import find_doi

_DOI = re.compile(r"10\.\d{4,9}/\S+")
_LINKED = re.compile(
    r"[▸►]|\b(linked|related|see|comment\w*|editorial|erratum|correction|supplement\w*|appendix)\b",
    re.I,
)
_WORD = r"(?:[A-Z][A-Za-z]*\.?|of|and|&|the|in|for)"
_JOURNAL = rf"(?P<journal>{_WORD}(?: {_WORD}){{0,8}})"
_YEAR, _PAGES = r"(?P<year>(?:19|20)\d\d)", r"(?P<pages>[a-zA-Z]?\d+(?: ?[–−-] ?[a-zA-Z]?\d+)?)"
_VOLUME = r"(?P<volume>\d{1,4})(?: ?\([\w –-]{1,12}\))?"
_CITATIONS = [
    re.compile(rf"{_JOURNAL}[,.]? \(?{_YEAR}\)?(?: \w{{3}})?[;,]? ?{_VOLUME} ?[:,] ?{_PAGES}"),
    re.compile(rf"{_JOURNAL},? {_VOLUME},? \({_YEAR}\),? {_PAGES}"),
    re.compile(rf"{_JOURNAL},? {_VOLUME}[,:] ?{_PAGES},? \(?{_YEAR}\)?"),
    re.compile(rf"{_JOURNAL},? (?:Volume|Vol\.?) (?P<volume>\d+),? .{{0,40}}?{_YEAR}"),
]
_DEGREES = re.compile(
    r"\b(?:M\.?D|Ph\.? ?D|M\.?P\.?H|M\.?[SA]|B\.?[SA]|[MB]Sc|R\.?N|Dr\.?P\.?H|Psy\.?D|Sc\.?D|Ed\.?D"
    r"|MS[NW]|MSPH|MBBS|"
    r"MB|ChB|MBA|MEd|MHS|DDS|DMD|PharmD|DPhil|F[A-Z]{2,5}|MRC[A-Z]+|Jr|III?)\b\.?"
)
_NAME_PART = r"(?:[^\W\d_a-z][\w’'.-]*|van|von|de[nrl]?|da|di|la|ten)"
_NAME = re.compile(rf"{_NAME_PART}(?: {_NAME_PART}){{1,4}}")
_NO_NAME = re.compile(
    r"(?i)\b(universit\w+|department|school|institute|cent(er|re)|hospital|college|division|abstract|"
    r"background|objectives?|trial|study|research|group|article|health|medicine|program|access|approach|setting)\b"
)
_PARTICLE = re.compile(r" (?=(?:van|von|de[nrl]?|da|di|la|ten) )")


class Citation(NamedTuple):
    journal: str = ""
    year: int | None = None
    volume: str = ""
    pages: str = ""


NO_CITATION = Citation()


def own_doi(text: PaperText, metadata: str) -> str:
    """The article's own DOI.

    One in a sentence of the text, or in a link to another article, is somebody else's.
    """
    scores = Counter({find_doi(doi): 30 for doi in _DOI.findall(metadata)})
    for match in _DOI.finditer(text.prose):
        sentence = text.sentence_at(match.start())
        before = text.prose[sentence.start : match.start()]
        is_in_prose = (
            len(re.findall(r"\b[a-z]{2,}\b", before[-90:])) > 5 and sentence.kind is Kind.BODY
        )
        is_own = re.search(
            r"(?i)\bcite\b|citation|this article|published online|first published", before
        )
        is_cited = (
            sentence.section == REFERENCES
            and sentence.kind is not Kind.RUNNING
            and text.page_of(match.start())
        )
        if sentence.kind is Kind.RUNNING:
            scores[find_doi(match[0])] += 12
        elif is_own or not (is_in_prose or is_cited or _LINKED.search(before[-60:])):
            scores[find_doi(match[0])] += 6 // (1 + text.page_of(match.start()))
    return next((doi for doi, _ in scores.most_common() if doi), "")


def _short_texts(text: PaperText, page: int) -> Iterator[str]:
    for paragraph in text.paragraphs:
        is_apart = paragraph.lines[0].page <= page and len(paragraph.lines) < 4
        is_apart = is_apart and not re.match(r"\d{1,2}\.? [A-Z]\w+ [A-Z]{1,3}[,.]", paragraph.text)
        if paragraph.kind is Kind.RUNNING or is_apart or "cite" in paragraph.text[:12].lower():
            yield re.sub(r".*\bet al\b[.,/ ]*", "", paragraph.text)


def own_citation(text: PaperText, page: int, metadata: str) -> Citation:
    """The article's citation, from running heads and from short lines up to the first real page."""
    found = Counter[Citation]()
    for words in (metadata, *_short_texts(text, page)):
        if match := next(filter(None, (pattern.search(words) for pattern in _CITATIONS)), None):
            parts = match.groupdict()
            journal = re.sub(r"^((of|and|&|in|for|the) )+", "", parts["journal"]).rstrip(".")
            pages = re.sub(" ?[–−-] ?", "-", parts.get("pages", ""))
            found[Citation(journal, int(parts["year"]), parts["volume"], pages)] += (
                len(journal) > 2 and journal not in month_name
            )
    return next((citation for citation, count in found.most_common(1) if count), NO_CITATION)


def _names_in(text: str) -> list[str] | None:
    """The names in the text, or None unless it is a list of people's names."""
    plain = re.sub(
        rf"[{RAISED}{NOTHING}\d*†‡§¶‖#✉∗⁎\ufffd]|(?<=[ ,])[a-h](?=[ ,]|$)",
        "",
        f"{text} ".replace(f"{HYPHEN} ", ""),
    )
    pieces = re.split(
        r"[,;·•&]|\band\b|\bAND\b",
        _DEGREES.sub(",", re.sub(r"\b(for|on behalf of) the .*", "", plain)),
    )
    names = [name for piece in pieces if len(name := " ".join(piece.split())) > 3]
    return (
        names
        if names and all(_NAME.fullmatch(n) and not _NO_NAME.search(n) for n in names)
        else None
    )


def _family_first(name: str) -> str:
    name = name.title() if name.isupper() else name
    given, family = _PARTICLE.split(name, 1) if _PARTICLE.search(name) else name.rsplit(" ", 1)
    return f"{family}, {given}"


def authors_under(text: PaperText, title: Sequence[Line]) -> str:
    """The lines of names that follow the title, with semicolons between the names."""
    last = title[-1]
    below = sorted(
        (
            line
            for line in text.pages[last.page]
            if line.upright and 0 < line.box.top - last.box.top < 16 * last.size
            if line.box.right > title[0].box.left
            and line.box.left < max(t.box.right for t in title)
        ),
        key=lambda line: line.box.top,
    )
    for place, first in enumerate(below[:3]):
        if place and abs(below[place - 1].size - first.size) < 0.3:
            continue  # The middle of a list would give the wrong first author.
        alike = [line for line in below[place:] if abs(line.size - first.size) < 0.3][:8]
        for count in range(len(alike), 0, -1):
            if names := _names_in(" ".join(line.text.rstrip() for line in alike[:count])):
                return "; ".join(map(_family_first, names))
    return ""
