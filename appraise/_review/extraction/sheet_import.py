"""Bringing in a team's extraction sheet, with a row for each paper or for each result."""

import re
from collections.abc import Collection, Mapping, Sequence

from appraise._errors import InputError
from appraise._readers.grid import Grid
from appraise._references.cleaning import find_doi
from appraise._review.appraisal.score_papers import SheetPapers, include_unscreened
from appraise._review.appraisal.score_sheet import SheetRow
from appraise._review.core import Review
from appraise._review.extraction.entries import own_row, put_values
from appraise._review.extraction.form import BUILT_IN, Field, form_of
from appraise._review.extraction.questions import amounts, question_of
from appraise._review.extraction.results import (
    Result,
    put_group,
    put_removal,
    put_result,
    results_of,
)
from appraise._review.extraction.standing import FINISHED, Slot, extraction
from appraise._review.extraction.values import as_text, value_for
from appraise._review.foundation.filing import MAIN
from appraise._review.foundation.result_names import FIRST_NAME
from appraise._review.naming import reviewer_for
from appraise._review.records.adding import put_records
from appraise._review.records.papers import put_fact
from appraise._text import from_spreadsheet_text, name_key, plural, series, simplified, tidy
from db._door import Change

ROLES = {
    "title": "Paper: title, or author and year",
    "year": "Year of publication",
    "doi": "DOI",
    "reviewer": "Reviewer",
    "result": "Name of the result",
    "group": "Pooling group",
}
_OTHER_NAMES = {
    "title": "study|paper|study id|author|authors|first author|author year|reference",
    "year": "publication year|year of publication",
    "reviewer": "extractor|extracted by",
    "result": "comparison|analysis",
}
_MOST_PROBLEMS = 8


def match_fields(
    review: Review, header: Sequence[str], chosen: Mapping[str, str] | None = None
) -> dict[str, str]:
    """A guess at each column's field or role. Exact names come before loose ones.

    `chosen` gives some fields' columns. An empty name leaves that field out.
    """
    form = form_of(review)
    exact = {simplified(w): f.name for f in form.values() for w in (f.exported_as, f.label)}
    exact |= {role: role for role in ROLES}
    loose = {word: name for name, words in _OTHER_NAMES.items() for word in words.split("|")}
    loose |= {heading: field.name for field in form.values() for heading in field.headings}
    labels = {name_key(field.label): field.name for field in form.values()}
    found, decided = _chosen_columns(exact | labels, header, chosen or {})
    for names, key in ((labels, name_key), (exact, simplified), (loose, simplified)):
        for column in (column for column in header if column not in found):
            if (name := names.get(key(column))) and name not in (*found.values(), *decided):
                found.setdefault(column, name)
    return found


def _chosen_columns(
    fields: Mapping[str, str], header: Sequence[str], chosen: Mapping[str, str]
) -> tuple[dict[str, str], list[str]]:
    """The field of each chosen column, and every field that was named."""
    found, named = dict[str, str](), []
    columns = {name_key(column): column for column in header}
    for field, column in chosen.items():
        if (name := fields.get(simplified(field)) or fields.get(name_key(field))) is None:
            raise InputError(f"The extraction form has no field “{field}”.", "column")
        if column and name_key(column) not in columns:
            quoted = series((f"“{other}”" for other in header), 12)
            raise InputError(f"The sheet has no column “{column}”. It has {quoted}.", "column")
        named.append(name)
        found |= {columns[name_key(column)]: name} if column else {}
    return found, named


class _Import:
    def __init__(self, review: Review, change: Change) -> None:
        self._review, self._change = review, change
        self._written: dict[tuple[str, str, Slot], str] = {}
        self._results: dict[tuple[str, str], list[str]] = {}
        self.replaced = self.cleared = self.numbered = self.empty = 0

    @property
    def count(self) -> int:
        return len(self._written)

    def _earlier_result(self, paper: str, reviewer: str, values: Mapping[str, str]) -> str | None:
        """Which of several results a row with no name is, if its reviewer has filled any before."""
        review, taken = self._review, self._results[paper, reviewer]
        results, held = results_of(review, paper), dict[str, dict[str, str]]()
        for (result, name), given in extraction(review, paper).given.items():
            if result and reviewer in given and result not in taken:
                held.setdefault(result, {})[name] = given[reviewer]
        filled = [result.id for result in results if result.id in held]
        if len(results) < 2 or not filled or not values:
            return None
        for result in filled:
            shared = held[result].keys() & values.keys()
            if shared and all(held[result][name] == values[name] for name in shared):
                return result
        names = series((f"“{result.name}”" for result in results), 6)
        raise InputError(f"The paper has the results {names}. Say which in a column “result”.")

    def _result(self, paper: str, reviewer: str, name: str, values: Mapping[str, str]) -> Result:
        """With no name, a paper's first row is its main result, and the rest are numbered."""
        review, earlier = self._review, self._results.setdefault((paper, reviewer), [])
        found = None if name else self._earlier_result(paper, reviewer, values)
        if not (name or found) and earlier:
            name, self.numbered = f"Result {len(earlier) + 1}", self.numbered + 1
        held = results_of(review, paper)
        found = found or (review.result_names(paper).named(name) if name else held[0].id)
        if found is None:
            is_first = _is_untouched(review, held)
            found = put_result(review, self._change, paper, name)
            if is_first:  # Not by renaming it, since another copy may give it another name.
                put_removal(review, self._change, paper, held[0].id)
                put_fact(review, self._change, paper, MAIN, found)
        earlier.append(found)
        return next(result for result in results_of(review, paper) if result.id == found)

    def _outdated(
        self, held: Mapping[str, str], values: Mapping[str, str], columns: Collection[str]
    ) -> list[str]:
        """The earlier parts of a figure that the row gives anew, which must not outlive it."""
        given, before = amounts(values), amounts(held)
        figures = {question_of(name) for name in given}
        changed = {
            question_of(name) for name in given if before.get(name, given[name]) != given[name]
        }
        return [
            name
            for name in held.keys() - values.keys()
            if (name in columns and question_of(name) in figures)
            or (question_of(name) in changed and BUILT_IN[name].part in ("amount", "scale"))
        ]

    def add(self, paper: str, reviewer: str, cells: Mapping[str, str]) -> None:
        review, form = self._review, form_of(self._review)
        typed = {
            name: _value(form[name], text) for name, text in cells.items() if text and name in form
        }
        if not (typed or cells.get("group")):
            self.empty += 1
            return
        of_result = {name: value for name, value in typed.items() if form[name].of_result}
        result = self._result(paper, reviewer, cells.get("result", ""), of_result)
        values: dict[Slot, str | None] = {}
        for name, value in typed.items():
            values[slot := (result.id if name in of_result else "", name)] = value
            if self._written.setdefault((paper, reviewer, slot), value) != value:
                raise InputError(
                    f"{form[name].label} is “{value}”, but an earlier row of the paper has "
                    f"“{self._written[paper, reviewer, slot]}”. A result has fields of its own for "
                    "what differs, such as “Its perspective”."
                )
            self.replaced += own_row(review, paper, reviewer, slot).value not in (None, value)
        held = {
            slot[1]: given[reviewer]
            for slot, given in extraction(review, paper).given.items()
            if slot[0] == result.id and reviewer in given
            if slot[1] in typed or (paper, reviewer, slot) not in self._written
        }
        for name in self._outdated(held, of_result, cells.keys()):
            values[result.id, name], self.cleared = None, self.cleared + 1
        if values:
            put_values(review, self._change, paper, reviewer, values | {("", FINISHED): "yes"})
        if cells.get("group"):
            put_group(review, self._change, result, cells["group"])


def _is_untouched(review: Review, results: Sequence[Result]) -> bool:
    used = {result for result, _ in extraction(review, results[0].paper).given}
    return len(results) == 1 and results[0].name == FIRST_NAME and results[0].id not in used


def _value(field: Field, text: str) -> str:
    try:
        return value_for(field, text) or ""
    except InputError as error:
        raise InputError(f"{field.label}: {error}") from error


def _rows(grid: Grid, columns: Mapping[str, str]) -> list[tuple[int, dict[str, str]]]:
    def text(cell: object, written: str) -> str:
        if isinstance(cell, float) and written:
            return as_text(cell)
        return "" if re.fullmatch(r"[-–—]|n/?a", written, re.I) else from_spreadsheet_text(written)

    raw = dict(zip(grid.header, grid.columns, strict=True))
    return [
        (number, {name: text(raw[column][n], row[column]) for column, name in columns.items()})
        for n, (number, row) in enumerate(grid.text_rows())
    ]


def import_extraction(
    review: Review,
    grid: Grid,
    columns: Mapping[str, str],
    reviewer: str = "",
    add_unmatched: bool = False,
) -> list[str]:
    """All rows or none. Returns sentences that say what was done."""
    if not {"title", "doi"} & set(columns.values()):
        raise InputError("Say which column names the paper: its title, author and year, or DOI.")
    if repeated := [c for c, name in columns.items() if list(columns.values()).count(name) > 1]:
        raise InputError(f"The columns {series(f'“{c}”' for c in repeated)} share a meaning.")
    if not ("reviewer" in columns.values() or tidy(reviewer) or review.me):
        raise InputError(
            f"“{grid.name}” has no column “reviewer”. Add one, or say whose values these are.",
            "reviewer",
        )
    rows, problems, placed = _rows(grid, columns), list[tuple[int, str]](), []
    papers = SheetPapers(review, add_unmatched)
    with review.change(f"Imported extracted values from {grid.name}") as change:
        for number, cells in rows:
            year = re.search(r"\b(19|20)\d\d", cells.get("year", ""))
            known_by = cells.get("title", ""), int(year[0]) if year else None
            row = SheetRow(number, *known_by, find_doi(cells.get("doi", "")), "", "")
            try:
                if not (row.title or row.doi):
                    raise InputError("It names no paper.")
                placed.append((number, papers.of(row), cells))
            except InputError as error:
                problems.append((number, str(error)))
        put_records(review, change, papers.added)
        excluded = include_unscreened(review, change, (paper for _, paper, _ in placed))
        work = _Import(review, change)
        for number, paper, cells in placed:
            try:
                name = cells.get("reviewer") or reviewer
                whose = reviewer_for(review, change, name) if name else review.require_me()
                work.add(review.paper_of(paper), whose, cells)
            except InputError as error:
                problems.append((number, str(error)))
        if problems:
            lines = [f"Row {number}: {why}" for number, why in sorted(problems)[:_MOST_PROBLEMS]]
            count = plural(len(problems), "row")
            raise InputError("\n".join([f"Nothing was imported. {count} must be mended.", *lines]))
    unused = [f"“{column}”" for column in grid.header if column not in columns]
    notes = {
        f"Read {plural(len(rows), 'row')} with {plural(work.count, 'value')}, and added "
        f"{plural(len(papers.added), 'paper')}.": 1,
        f"Replaced {plural(work.replaced, 'earlier value')}.": work.replaced,
        f"Cleared {plural(work.cleared, 'earlier value')}, such as a scale or an interval, of "
        "figures that the sheet gives anew.": work.cleared,
        f"Passed over {plural(work.empty, 'row')} with no values.": work.empty,
        f"Screening has excluded {plural(excluded, 'paper')} of the sheet, which the synthesis "
        "leaves out.": excluded,
        f"Numbered {plural(work.numbered, 'further result')} with no name.": work.numbered,
        f"These columns were left out: {series(unused, 30)}.": len(unused),
    }
    taken = [f"“{said}” was taken for “{paper}”." for said, paper in papers.inexact.items()]
    return [note for note, applies in notes.items() if applies] + taken + list(grid.notes)
