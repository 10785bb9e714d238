"""Finding the paper that each PDF in a folder belongs to, by its DOI or its title."""

import io
import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.records.duplicates import kept_for
from appraise._review.records.papers import pdf_of, read_pdf
from appraise._text import plural, simplified

MOST_FILES = 5000
_SHORTEST_TITLE = 20
_HEAD_LETTERS = 1500
"""A title further down the first page is more likely a citation than the paper's own."""


@dataclass
class Matches:
    files: dict[str, Path] = field(default_factory=dict)
    """By paper."""
    left: list[tuple[str, str]] = field(default_factory=list)
    """The name of each other file, and why it was not attached."""

    def sentences(self) -> list[str]:
        return [
            f"Attached {plural(len(self.files), 'PDF')}.",
            *(f"Left “{name}”: {reason}" for name, reason in self.left),
        ]


@dataclass(frozen=True)
class _Sought:
    paper: str
    doi: str
    title: str
    has_pdf: bool


def _letters(text: str) -> str:
    return simplified(text).replace(" ", "")


def pdfs_in(folder: Path) -> list[Path]:
    found = []
    for path in folder.rglob("*.[pP][dD][fF]"):
        if not path.name.startswith("."):
            found.append(path)
        if len(found) > MOST_FILES:
            raise InputError(f"“{folder.name}” holds more than the limit of {MOST_FILES:,} PDFs.")
    if not found:
        raise InputError(f"There is no PDF in “{folder}”.")
    return sorted(found)


def match_pdfs(
    review_path: Path, places: Sequence[Path], progress: Callable[[float, str], None]
) -> Matches:
    """`places` are PDFs or folders of them. A file that could be two papers is left alone."""
    with Review(review_path, writable=False) as review:
        papers = [p for p in review.papers() if not kept_for(review, p.id)]
        sought = [
            _Sought(p.id, p.doi.lower(), _letters(p.title), bool(pdf_of(review, p.id)))
            for p in papers
        ]
    paths = [path for place in places for path in (pdfs_in(place) if place.is_dir() else [place])]
    matches = Matches()
    for done, path in enumerate(paths):
        progress(done / len(paths), f"Reading {path.name}")
        try:
            found = _paper_of(path, sought)
            if found.has_pdf:
                raise InputError("its paper already has a PDF.")
            if (first := matches.files.setdefault(found.paper, path)) != path:
                raise InputError(f"“{first.name}” is the same paper.")
        except InputError as error:
            matches.left.append((path.name, str(error)))
    return matches


def _first_page(content: bytes) -> str:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        return PdfReader(io.BytesIO(content)).pages[0].extract_text()
    except Exception:  # A damaged file can raise anything, and its name may still match.
        return ""


def _paper_of(path: Path, sought: Sequence[_Sought]) -> _Sought:
    page = _first_page(read_pdf(path))
    name, head = _letters(path.stem), _letters(page)[:_HEAD_LETTERS]
    dois = [doi.rstrip(".,;)]") for doi in re.findall(r"10\.\d{4,9}/\S+", page.lower())]
    titled = [
        s
        for s in sought
        if len(s.title) >= _SHORTEST_TITLE and (s.title in head or s.title in name)
    ]
    # “Trial X” is also found within “Trial X: two years on”, which is the better match.
    titled = [s for s in titled if not any(s.title in o.title != s.title for o in titled)]
    numbered = [s for s in sought if s.doi and (s.doi in dois or _letters(s.doi) == name)]
    if both := [s for s in numbered if s in titled]:
        found = both
    elif len(set(dois)) > 1 and not titled:
        found = [s for s in numbered if s.doi == dois[0] or _letters(s.doi) == name]
    else:
        found = numbered + titled
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"it fits {len(found)} papers.")
    raise InputError(
        "no paper's DOI or title is on its first page."
        if page.strip()
        else "its text cannot be read, and its name is no paper's DOI or title."
    )
