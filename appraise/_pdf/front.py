"""What a PDF's first pages say of the paper: enough to match it to a record, or to make one."""

import re
from dataclasses import dataclass

from appraise._errors import InputError
from appraise._pdf.file import PdfFile
from appraise._pdf.imprint import NO_CITATION, Citation, authors_under, own_citation, own_doi
from appraise._pdf.layout import Kind
from appraise._pdf.lines import RAISED, Line
from appraise._pdf.text import PaperText, read_text
from appraise._references.cleaning import find_doi
from appraise._text import tidy

_PAGES = 3
_COVER = re.compile(
    r"Updated information and services|This article was downloaded by|To cite this article|JSTOR"
    r"|See discussions, stats|Email alerting service|Inter-?library|Document Delivery|Citation for "
    r"(the )?published version|online version of this article|Your (order|request)",
    re.I,
)
_YEAR = re.compile(
    r"(?:©|\(c\)|Copyright|Published)\D{0,30}(?:\d\d? \w+ )?((?:19|20)\d\d)"
    r"|\b((?:19|20)\d\d)[;,] ?\d+[(:]"
)
_NO_TITLE = re.compile(
    r"\.(docx?|pdf|qxd|indd|dvi|tif|rtf|fm)\b|^(untitled|microsoft|doi:|pii:)", re.I
)


@dataclass(frozen=True)
class Front:
    pages: tuple[str, ...] = ()
    """The text of the first few."""
    title: str = ""
    """The largest print of the first real page, or else what the file's metadata say."""
    authors: str = ""
    year: int | None = None
    dois: tuple[str, ...] = ()
    """All that its opening has, cited ones too."""
    doi: str = ""
    """Its own."""
    citation: Citation = NO_CITATION


def front_of(content: bytes) -> Front:
    """What a PDF's first pages say of it. Empty if it cannot be read, since its name may still
    match.
    """
    try:
        file = PdfFile(content)
    except InputError:
        return Front()
    try:
        text = read_text(file, _PAGES)
        named, authors = tidy(file.about("Title")), tidy(file.about("Author"))
        subject = tidy(file.about("Subject"))
    finally:
        file.close()
    pages = tuple(_page(text, page) for page in range(len(text.pages)))
    real = (
        n
        for n, page in enumerate(pages)
        if len(page) > 2500 or (len(page) > 300 and not _COVER.search(page))
    )
    first = next(real, 0)
    opening = " ".join(pages[: first + 1])
    is_title = len(named.split()) > 3 and not _NO_TITLE.search(named) and not named.endswith("...")
    printed, lines = _largest_print(text, first)
    citation = own_citation(text, first, subject)
    is_borne_out = is_title and (not printed or named[:15].casefold() in opening.casefold())
    years = _YEAR.findall(opening)
    surname = re.findall(r"\w{3,}", authors)[:1]
    is_named = surname and surname[0] in opening and not authors.isupper()
    authors = re.sub(r", (?=\w+\.? \w)| and ", "; ", authors)
    return Front(
        pages,
        named
        if is_borne_out and len(named) >= len(printed) - 5
        else printed or (named if is_title else ""),
        (authors_under(text, lines) if lines else "") or (authors if is_named else ""),
        citation.year or (int("".join(years[0])) if years else None),
        tuple(dict.fromkeys(map(find_doi, re.findall(r"10\.\d{4,9}/\S+", opening)))),
        own_doi(text, f"{subject} {named}"),
        citation,
    )


def _page(text: PaperText, page: int) -> str:
    spans = ((s.start, s.end) for s in text.sentences if text.page_of(s.start) == page)
    return text.words(list(spans))


def _largest_print(text: PaperText, page: int) -> tuple[str, list[Line]]:
    lines = [
        line
        for paragraph in text.paragraphs
        for line in paragraph.lines
        if line.page == page and line.upright and paragraph.kind is not Kind.RUNNING
    ]
    usual = sorted(line.size for line in lines)[len(lines) // 2] if lines else 0
    for size in sorted(
        {round(line.size) for line in lines if line.size > 1.1 * usual}, reverse=True
    ):
        same_size = [line for line in lines if round(line.size) == size]
        near = [line for line in same_size if abs(line.box.top - same_size[0].box.top) < 7 * size]
        words = tidy(
            re.sub(f"\u200b|\xad |[{RAISED}*†☆]", "", " ".join(line.text for line in near))
        )
        if len(words.split()) > 3 and not re.search(r"(?i)journal of|^the \w+ journal", words):
            return words.removeprefix("Title: "), near
    return "", []
