"""Which part of an article each paragraph is in."""

import re
from collections.abc import Sequence

from appraise._pdf.layout import Kind, PrintedParagraph

ABSTRACT, INTRODUCTION, METHODS, RESULTS = "abstract", "introduction", "methods", "results"
DISCUSSION, END_MATTER, REFERENCES, APPENDIX = "discussion", "end matter", "references", "appendix"
_HEADINGS = {
    ABSTRACT: "abstract|summary",
    INTRODUCTION: "introduction|background",
    METHODS: r"(\w+(and|&))?(research)?(designand)?method(s|ology)?(and\w+)?",
    RESULTS: "results?(anddiscussion)?|findings",
    DISCUSSION: "discussion(andconclusions?)?|comments?|conclusions?",
    END_MATTER: "acknowledge?ments?|funding|contributors|(competing|conflicts?of)interests?",
    REFERENCES: "references?(list|andnotes)?|bibliography|literaturecited|workscited",
    APPENDIX: r"appendi(x|ces)\w{0,60}|supplementary(material|methods)",
}
_PATTERNS = {name: re.compile(pattern) for name, pattern in _HEADINGS.items()}
_CITED = re.compile(
    r"(?:19|20)\d\d[a-z]?(?: \w{3})? ?[;,] ?\d+ ?(?:\([\w -]+\))? ?: ?\w?\d"
    r"|, \d+(?:\(\d+\))?, \d+ ?[–-] ?\d+\."
)
_ENTRY = re.compile(r"[\[(]?\d{1,3}[.)\]]? +[A-Z][\w’'-]+,? [A-Z][A-Z. ]{0,4}[,.:]")


def _named(paragraph: PrintedParagraph) -> str | None:
    first = paragraph.lines[0].text
    if paragraph.kind is Kind.RUNNING or len(first) > 70 or first[0].islower():
        return None
    letters = re.sub(r"^[IVX]+\.|[\W\d]+", "", first).lower()
    return next((name for name, pattern in _PATTERNS.items() if pattern.fullmatch(letters)), None)


def sections_of(paragraphs: Sequence[PrintedParagraph]) -> list[str]:
    """The section of the article to which each paragraph belongs.

    An abstract has headings like the article's, so all before the last Methods is told apart.
    """
    names = list(map(_named, paragraphs))
    pages = [paragraph.lines[0].page for paragraph in paragraphs]
    long = (
        page
        for page, page_paragraphs in zip(pages, paragraphs, strict=True)
        if page_paragraphs.kind is Kind.BODY and len(page_paragraphs.lines) > 5
    )
    first_page = next(long, 0)
    starts = [n for n, name in enumerate(names) if name == METHODS and pages[n] <= first_page + 4]
    main = (
        starts[-1] if starts else next((n for n, page in enumerate(pages) if page > first_page), 0)
    )
    sections, section = [], ABSTRACT
    for place, (name, paragraph) in enumerate(zip(names, paragraphs, strict=True)):
        if place < main:
            is_past = pages[place] > first_page or (
                name == INTRODUCTION and METHODS in names[:place]
            )
            is_named = name == INTRODUCTION and paragraph.text.lower().endswith(INTRODUCTION)
            section = INTRODUCTION if is_past or is_named else section
        elif name and name != ABSTRACT:
            section = name
        elif place == main:
            section = METHODS
        text = paragraph.text
        is_cited = _ENTRY.match(text) or len(_CITED.findall(text)) * 400 > len(text)
        sections.append(REFERENCES if is_cited else section)
    return sections
