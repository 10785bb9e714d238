"""The rows of a team's extraction sheet, each with its values in their one spelling."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from appraise._errors import InputError
from appraise._readers.grid import Grid, read_grid
from appraise._references.cleaning import find_doi
from appraise._review.appraisal.score_sheet import MOST_ROWS, SheetRow
from appraise._review.extraction.cells import is_effect, parts_in
from appraise._review.extraction.form import BUILT_IN, WHOLE, Field
from appraise._review.extraction.values import NOT_REPORTED, as_text
from appraise._text import from_spreadsheet_text, plural, series, shortened

_BLANK = re.compile(r"[-–—]|n/?a", re.I)
_DIRECTIONS = dict.fromkeys(("yes", "y", "true", "1"), "Lower")
_DIRECTIONS |= dict.fromkeys(("no", "n", "false", "0"), "Higher")


@dataclass(frozen=True)
class ValueRow:
    about: SheetRow
    """Its number in the sheet, its paper and its reviewer."""
    result: str
    group: str
    values: dict[str, str]
    boxes: list[str]
    """The fields whose own cells were filled."""
    signs: list[str]
    """Of the currencies in which its sums were written."""


@dataclass
class ValueSheet:
    rows: list[ValueRow] = field(default_factory=list)
    problems: list[tuple[int, str]] = field(default_factory=list)
    """Each with the number of its row."""
    notes: list[str] = field(default_factory=list)


def read_values(path: Path, sheet: str | None = None, encoding: str | None = None) -> Grid:
    return read_grid(
        path, 100, MOST_ROWS, sheet=sheet, usual_sheet="Results", encoding=encoding, as_shown=True
    )


def _cells(
    grid: Grid, columns: Mapping[str, str], form: Mapping[str, Field], decimal: str | None
) -> tuple[list[dict[str, str]], list[str]]:
    """Each row's text by field or role, and notes on how its numbers were read."""
    from appraise._readers.results import figures_in_sheet, require_no_doubts  # Slow to import.

    kinds = {c: form.get("cost_per" if name == "per" else name) for c, name in columns.items()}
    numeric = {column: kind for column, kind in kinds.items() if kind and kind.is_number}
    counts = [c for c, kind in numeric.items() if kind.kind == WHOLE or kind.between[0] >= 1]
    table = figures_in_sheet(grid, numeric, decimal, counts)
    require_no_doubts(table)
    rows = []
    for number, written in grid.text_rows():
        for column in numeric:
            value = table.frame.at[number, column]
            if isinstance(value, str) or value == value:  # A gap keeps its own words, such as NR.
                written[column] = as_text(value)
        texts = {name: from_spreadsheet_text(written[column]) for column, name in columns.items()}
        rows.append({name: "" if _BLANK.fullmatch(text) else text for name, text in texts.items()})
    return rows, list(table.column_notes.values())


def _values(cells: Mapping[str, str], form: Mapping[str, Field]) -> dict[str, str]:
    from analysis._door import mixed_scales

    typed = {name: text for name, text in cells.items() if text and name in form}
    if direction := cells.get("lower_is_better"):
        typed.setdefault("better", _DIRECTIONS.get(direction.lower(), direction))
    effects = {name: text for name, text in typed.items() if is_effect(form[name])}
    if "effect_scale" not in typed and (problem := mixed_scales(effects)):
        raise InputError(problem)
    found: dict[str, str] = {}
    for name, text in typed.items():
        try:
            parts = parts_in(form[name], text)
        except InputError as error:
            raise InputError(f"{form[name].label}: {error}") from error
        for part, value in parts.items():
            if found.get(part, NOT_REPORTED) == NOT_REPORTED:
                found[part] = value
            elif value not in (found[part], NOT_REPORTED):
                raise InputError(f"“{form[part].label}” is both {found[part]} and {value}.")
    if people := cells.get("per"):
        figures = {form[name].figure for name in found if form[name].part == "amount"}
        figures -= {"effect"} if found.get("effect_scale", "Means") != "Means" else set()
        for name in (f"{figure}_per" for figure in sorted(figures)):
            found = parts_in(BUILT_IN[name], people) | found
    return found


def _about(number: int, cells: Mapping[str, str]) -> SheetRow:
    year = re.search(r"\b(19|20)\d\d", cells.get("year", ""))
    known_by = cells.get("title", ""), int(year[0]) if year else None
    return SheetRow(
        number, *known_by, find_doi(cells.get("doi", "")), cells.get("reviewer", ""), ""
    )


def value_sheet(
    grid: Grid, columns: Mapping[str, str], form: Mapping[str, Field], decimal: str | None
) -> ValueSheet:
    """Totals and footnotes are left out. A row that names no paper is of the one above."""
    from analysis._door import is_no_study, sign_in

    rows, notes = _cells(grid, columns, form, decimal)
    sheet, others, unnamed, above = ValueSheet(notes=notes), [], [], None
    for number, cells in zip(grid.numbers.tolist(), rows, strict=True):
        about = _about(number, cells)
        has_more = any(text for name, text in cells.items() if name != "title")
        if is_no_study(about.title, has_more) or not (about.title or has_more):
            others.append(
                f"“{shortened(about.title, 40)}” (row {number})" if about.title else f"row {number}"
            )
            above = None
            continue
        if not (about.title or about.doi):
            if above is None:
                sheet.problems.append((number, "It names no paper."))
                continue
            about = replace(above, number=number, reviewer=about.reviewer or above.reviewer)
            unnamed.append(number)
        above = about
        try:
            values, boxes = (
                _values(cells, form),
                [n for n, text in cells.items() if text and n in form],
            )
            signs = [sign for n in boxes if form[n].money and (sign := sign_in(cells[n]))]
            sheet.rows.append(
                ValueRow(
                    about, cells.get("result", ""), cells.get("group", ""), values, boxes, signs
                )
            )
        except InputError as error:
            sheet.problems.append((number, str(error)))
    if others:
        sheet.notes.append(f"Left out, as no study: {series(others, 10)}.")
    if unnamed:
        sheet.notes.append(
            f"Took {plural(len(unnamed), 'row')} that named no paper as more of the paper above: "
            f"{series(unnamed, 10)}."
        )
    return sheet
