"""Finding the paper that each of many PDFs belongs to."""

import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from appraise._errors import InputError
from appraise._references.names import surnames
from appraise._references.record import Record
from appraise._review.core import Review
from appraise._review.records.documents import documents_of, read_pdf
from appraise._review.records.duplicates import kept_for
from appraise._text import simplified

if TYPE_CHECKING:
    from appraise._pdf.front import Front

MOST_FILES = 5000
_SHORTEST_TITLE = 20
_SURE, _MARGIN, _LIKELY = 5, 1, 1.5
_MOST_CANDIDATES = 12
_HEAD = 1500
"""A title after this many letters is more likely a citation than the paper's own."""


@dataclass(frozen=True)
class Unmatched:
    path: Path
    reason: str
    likely: list[str] = field(default_factory=list)
    """The papers that it may belong to, the likeliest first."""
    record: Record | None = None
    """One that could be made for it. None if it is no PDF, or the review holds it already."""


@dataclass
class Matches:
    files: dict[str, Path] = field(default_factory=dict)
    """By paper."""
    left: list[Unmatched] = field(default_factory=list)


@dataclass(frozen=True)
class _Sought:
    paper: str
    doi: str
    title: str
    authors: list[set[str]]
    """For each of the first few, the words that may be their family name."""
    year: str
    pages: str
    documents: set[str | None]


def _letters(text: str) -> str:
    """British spellings as American, since a database may have changed them."""
    return simplified(text).replace(" ", "").replace("ise", "ize").replace("our", "or")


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


def _family_names(author: str) -> set[str]:
    """The words that could be an author's family name. With no comma, it may come first or last."""
    first = [] if "," in author else simplified(author).split()[:1]
    return {*surnames(author), *(word for word in first if len(word) > 2)}


def _sought_in(review: Review) -> list[_Sought]:
    return [
        _Sought(
            paper.id,
            paper.doi.lower(),
            _letters(paper.title),
            list(filter(None, map(_family_names, paper.authors.split(";")[:4]))),
            str(paper.year or ""),
            re.split(r"\W", paper.pages)[0],
            {row.document for row in documents_of(review, paper.id)},
        )
        for paper in review.papers()
        if not kept_for(review, paper.id)
    ]


def match_pdfs(
    review_path: Path, places: Sequence[Path], progress: Callable[[float, str], None]
) -> Matches:
    """Finds the review's paper for each PDF.

    `places` are PDFs or folders of them. A file that could be two papers is left to the user.
    """
    from appraise._pdf.front import front_of

    with Review(review_path, writable=False) as review:
        sought = _sought_in(review)
    held = {digest for candidate in sought for digest in candidate.documents}
    paths = [path for place in places for path in (pdfs_in(place) if place.is_dir() else [place])]
    matches, claims = Matches(), []
    for done, path in enumerate(paths):
        progress(done / len(paths), f"Reading {path.name}")
        try:
            if (digest := hashlib.sha256(content := read_pdf(path)).hexdigest()) in held:
                raise InputError("the review has it already, or it came twice.")
        except InputError as error:
            matches.left.append(Unmatched(path, str(error)))
            continue
        held.add(digest)
        front = front_of(content)
        claims.append((_ranked(path, front, sought), path, front))
    for ranked, path, front in sorted(claims, key=lambda claim: -claim[0][0][0] if claim[0] else 0):
        if reason := _obstacle(ranked, matches, front):
            likely = [candidate.paper for _, candidate in ranked[:3]]
            matches.left.append(Unmatched(path, reason, likely, _record(path, front)))
        else:
            matches.files[ranked[0][1].paper] = path
    matches.left.sort(key=lambda left: left.path)
    return matches


def _obstacle(ranked: list[tuple[float, _Sought]], matches: Matches, front: "Front") -> str:
    if not ranked or ranked[0][0] < _SURE:
        if any(front.pages):
            return "no paper's DOI or title is surely on its first pages."
        return "its text cannot be read, and its name fits no one paper."
    if len(ranked) > 1 and ranked[0][0] - ranked[1][0] < _MARGIN:
        return "it fits more than one paper."
    if (best := ranked[0][1]).paper in matches.files:
        return f"“{matches.files[best.paper].name}” is the same paper."
    return "its paper already has a PDF." if best.documents else ""


def _record(path: Path, front: "Front") -> Record:
    named = re.match(r"([^\W\d_]{2,})[ _]*(?:et al\.?)?[ _(-]*((?:19|20)\d\d)(?!\d)", path.stem)
    return Record(
        title=front.title or path.stem,
        year=front.year or (int(named[2]) if named else None),
        authors=front.authors or (named[1] if named else ""),
        journal=front.citation.journal,
        volume=front.citation.volume,
        pages=front.citation.pages,
        doi=front.doi,
    )


def _ranked(path: Path, front: "Front", sought: Sequence[_Sought]) -> list[tuple[float, _Sought]]:
    """The papers that a PDF may be, each with a score.

    Few papers are worth a close look: those whose DOI, first author or title's start shows.
    """
    from rapidfuzz import fuzz, process

    text, name = " ".join(front.pages), re.findall(r"[^\W\d]+|\d+", simplified(path.stem))
    letters, named = _letters(text), _letters(path.stem)
    words, dois = set(simplified(text).split()), [doi.lower() for doi in (front.doi, *front.dois)]
    close = process.extract(
        _letters(front.title),
        [candidate.title for candidate in sought],
        scorer=fuzz.ratio,
        limit=_MOST_CANDIDATES,
    )
    near = {place for _, score, place in close if score > 60}

    def is_candidate(place: int, wanted: _Sought) -> bool:
        ends = (wanted.title[:_SHORTEST_TITLE], wanted.title[-_SHORTEST_TITLE:])
        is_titled = len(wanted.title) >= _SHORTEST_TITLE and any(
            e in letters or e in named for e in ends
        )
        is_numbered = wanted.doi and (wanted.doi in dois or _letters(wanted.doi) in named)
        is_named = wanted.authors and wanted.authors[0] & set(name)
        return bool(place in near or is_titled or is_numbered or is_named)

    candidates = [
        candidate for place, candidate in enumerate(sought) if is_candidate(place, candidate)
    ]
    seen = [
        candidate.title
        for candidate in candidates
        if candidate.title and candidate.title in letters[:_HEAD]
    ]
    candidates = [
        candidate
        for candidate in candidates
        if not any(candidate.title in t != candidate.title for t in seen) or candidate.doi in dois
    ]
    namesakes = sum(_is_named(candidate, name) for candidate in candidates)
    scored = [
        (
            _by_title(candidate, front, letters, named)
            + _by_the_rest(candidate, name, named, words, dois, namesakes),
            candidate,
        )
        for candidate in candidates
    ]
    return sorted((pair for pair in scored if pair[0] >= _LIKELY), key=lambda pair: -pair[0])


def _is_named(candidate: _Sought, name: list[str]) -> bool:
    return (
        bool(candidate.authors and candidate.authors[0] & set(name[:3])) and candidate.year in name
    )


def _by_title(candidate: _Sought, front: "Front", letters: str, named: str) -> float:
    """How strongly a paper's title matches a PDF's first pages.

    A title in the largest print is the paper's own. One further on may be a citation.
    """
    from rapidfuzz import fuzz

    printed = _letters(front.title)
    if candidate.title == printed:
        return 6.5
    if len(candidate.title) < _SHORTEST_TITLE:
        return 0
    if candidate.title == named or fuzz.ratio(candidate.title, printed) >= 97:
        return 5
    if (
        candidate.title in printed
    ):  # As “Trial X” is in “Trial X: two years on”, which is another paper.
        return 2.5
    found = fuzz.partial_ratio_alignment(candidate.title, letters, score_cutoff=88)
    if candidate.title in named or (found and found.dest_start < _HEAD and found.score >= 97):
        return _SURE
    if found and len(letters) > len(candidate.title):
        return 2.5
    return 2 if fuzz.ratio(candidate.title, printed) >= 75 else 0


def _by_the_rest(
    candidate: _Sought,
    name: list[str],
    named: str,
    words: set[str],
    dois: list[str],
    namesakes: int,
) -> float:
    """How strongly a paper's DOI, authors and year match a PDF.

    `dois` are the PDF's own, which may be empty, and then all that it has.
    """
    score, has_text = 0.0, len(words) > 20
    if candidate.doi and (_letters(candidate.doi) == named or dois[0] == candidate.doi):
        score += 6
    elif candidate.doi and dois[0]:
        score += 0 if candidate.doi in dois else -3
    elif candidate.doi and candidate.doi in dois:
        score += 2
    printed = [any(word.startswith(tuple(names)) for word in words) for names in candidate.authors]
    if printed and has_text:
        score += sum(printed) / len(printed) * 1.5 if printed[0] else -3
    if _is_named(candidate, name):
        # With no text to bear it out or deny it, the name must do, if it fits one paper alone.
        score += 2.5 if has_text or namesakes > 1 else _SURE
    if (
        has_text
        and candidate.year
        and not {str(int(candidate.year) + step) for step in (-1, 0)} & words
    ):
        score -= 0.5
    if candidate.year in words and len(candidate.pages) > 1 and candidate.pages in words:
        score += 1
    return score
