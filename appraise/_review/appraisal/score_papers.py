"""Finding the paper that a row of a team's sheet is about."""

import re
from collections.abc import Iterable

from appraise._errors import InputError
from appraise._references.names import surnames
from appraise._references.record import Record
from appraise._review.appraisal.score_sheet import SheetRow
from appraise._review.core import Review
from appraise._review.foundation.paper import Paper, shown
from appraise._review.records.adding import NewRecords
from appraise._review.records.papers import INCLUDED_DIRECTLY, listed_as, put_fact
from appraise._review.screening.decisions import Status, status
from appraise._text import series, simplified
from db._door import Change, StoredRecord

_CITED = re.compile(
    r"(\D{2,40}?)(?:,? (?:et al\.?|(?:and|&) \D+?))?[ ,_]*\(?((?:19|20)\d\d)?[a-z]?\)?"
)
_REFERENCE = re.compile(
    r"(\s*(\[[\d,;–\s-]+\]|\(\d{1,3}\)|\(?ref\.? ?\d+\)?|[*†‡⁰¹²³⁴⁵⁶⁷⁸⁹])){1,6}$"
)
"""The number in a list of references, or the mark of a footnote, after a paper's label."""
_SURELY, _PERHAPS = 95, 85
_EXCLUDED = (Status.SCREENED_OUT, Status.EXCLUDED, Status.NOT_RETRIEVED)


class SheetPapers:
    """Finds the paper of each row of a sheet.

    By DOI; by title and year; by first author and year; by a title that is spelt otherwise.
    """

    def __init__(self, review: Review, add_unmatched: bool) -> None:
        self._review, self._new, self._add_unmatched = review, NewRecords(review), add_unmatched
        self._held = review.papers()
        self._titles = [_title_key(paper.title) for paper in self._held]
        self._known: dict[str, list[Paper]] = {}
        self.inexact: dict[str, str] = {}
        """What a row said, and the paper that it was taken for."""
        for paper in self._held:
            self._remember(paper)
            for author in surnames(paper.authors)[:1]:
                self._known.setdefault(f"by {author}", []).append(paper)

    @property
    def added(self) -> list[StoredRecord]:
        return self._new.records

    def _remember(self, paper: Paper) -> None:
        for key in filter(None, (paper.doi.lower(), _title_key(paper.title))):
            self._known.setdefault(key, []).append(paper)

    def of(self, row: SheetRow) -> str:
        if not (found := self._exactly(row)) and (found := self._cited(row) or self._alike(row)):
            self.inexact[row.title] = listed_as(found[0])
        kept = {self._review.paper_of(paper.id) for paper in found}
        if len(kept) > 1:
            kept = {self._review.paper_of(p.id) for p in found if p.title == row.title} or kept
        if len(kept) > 1:
            raise InputError(
                f"{len(kept)} papers in the review match it. Give its title, year or DOI, or merge "
                "them."
            )
        if kept:
            return kept.pop()
        record = self._new.typed(Record(row.title or row.doi, row.year, doi=row.doi))
        self._remember(shown(record, record.position, {}))
        return record.id

    def _exactly(self, row: SheetRow) -> list[Paper]:
        titled = [p for p in self._known.get(_title_key(row.title), []) if not (row.doi and p.doi)]
        return (
            self._known.get(row.doi.lower(), [])
            or [paper for paper in titled if paper.year == row.year]
            or [paper for paper in titled if not (paper.year and row.year)]
        )

    def _cited(self, row: SheetRow) -> list[Paper]:
        """The papers that a row cites, as “Quillon 2014” or “Quillon et al. (2014)” does."""
        if (
            not (cited := _CITED.fullmatch(_REFERENCE.sub("", row.title)))
            or len(cited[1].split()) > 3
        ):
            return []
        year, author = int(cited[2]) if cited[2] else row.year, "".join(surnames(cited[1])[:1])
        theirs = [p for p in self._known.get(f"by {author}", []) if not (row.doi and p.doi)]
        found = [paper for paper in theirs if year and paper.year == year]
        if not found:
            self._ask(row, [p for p in theirs if not (year and p.year) or abs(p.year - year) < 2])
        return found

    def _alike(self, row: SheetRow) -> list[Paper]:
        from rapidfuzz import fuzz, process

        from appraise._references.comparison import incompatible, swaps_a_word
        from appraise._references.traits import Traits

        key, traits = _title_key(row.title), Traits.of(Record(row.title, doi=row.doi))
        close = process.extract(key, self._titles, scorer=fuzz.ratio, score_cutoff=_PERHAPS)
        likeness = {place: score for _, score, place in close}
        if len(key) > 25:  # It may lack the subtitle.
            likeness = {
                n: _PERHAPS for n, t in enumerate(self._titles) if t.startswith(key)
            } | likeness
        sure, doubtful = list[Paper](), list[Paper]()
        for place, score in likeness.items():
            paper = self._held[place]
            other = Traits.of(Record(paper.title, doi=paper.doi))
            years_apart = abs(paper.year - row.year) if paper.year and row.year else 0
            if not incompatible(traits, other) and years_apart < 2:
                is_sure = score >= _SURELY and not years_apart and not swaps_a_word(traits, other)
                is_sure = is_sure and abs(len(traits.letters) - len(other.letters)) < 4
                (sure if is_sure else doubtful).append(paper)
        if not sure:
            self._ask(row, doubtful)
        return sure

    def _ask(self, row: SheetRow, papers: list[Paper]) -> None:
        if papers and not self._add_unmatched:
            names = series((f"“{listed_as(paper)}”" for paper in papers), 2, "or")
            raise InputError(
                f"“{row.title}” may be {names}. If so, give that title and year, or its DOI. If "
                "not, choose to add unmatched papers."
            )


def include_unscreened(review: Review, change: Change, records: Iterable[str]) -> int:
    """Includes those of a sheet's papers that still await screening.

    A team's sheet is of its included papers. Returns how many screening has excluded.
    """
    statuses = {paper: status(review, paper) for paper in map(review.paper_of, records)}
    for paper in (p for p, state in statuses.items() if state not in (*_EXCLUDED, Status.INCLUDED)):
        put_fact(review, change, paper, INCLUDED_DIRECTLY, True)
    return sum(state in _EXCLUDED for state in statuses.values())


def _title_key(title: str) -> str:
    return simplified(title) or title
