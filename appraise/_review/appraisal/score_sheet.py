"""Reading a team's sheet of scores: one row for each paper, reviewer and basis."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from analysis._door import SUMMARY_WORD
from appraise._checklists import Checklist, Item
from appraise._checklists.answers import NOT_COUNTED
from appraise._errors import InputError
from appraise._readers.grid import Grid, read_grid
from appraise._references.cleaning import find_doi
from appraise._references.record import FIRST_YEAR, LAST_YEAR
from appraise._review.appraisal.scoring import ALL_SOURCES, PAPER
from appraise._review.core import CONSENSUS
from appraise._text import from_spreadsheet_text, series, shortened, simplified, tidy

MOST_ROWS = 50_000
ROLES = {
    "title": ("title", "paper", "study", "article title", "paper title", "study title"),
    "year": ("year", "publication year", "published"),
    "doi": ("doi",),
    "reviewer": ("reviewer", "rater", "assessor", "scorer", "reviewer name"),
    "basis": ("basis",),
}
_SPELLINGS = {
    "yes": ("y", "1", "true", "t", "✓", "✔", "+"),
    "no": ("n", "0", "false", "f", "✗", "✘"),
    "unclear": ("u", "?", "not clear", "can t tell", "cannot tell", "unsure"),
    **dict.fromkeys(NOT_COUNTED, ("na", "n a", "not appropriate", "not applicable")),
    "reported": ("yes", "y", "1", "true"),
    "not-reported": ("no", "n", "0", "false", "nr"),
}
_SETTLED = re.compile(
    r"(agreed|final|consensus|resolved|reconciled|adjudicated|settled|agreement)"
    r"( (answers?|scores?|decision|ratings?|consensus))?"
)
_FOOTNOTE = re.compile(
    r"[*†‡#]|(notes?|key|source|legend|abbreviations?|nb)\b ?[:.]|.*\w ?= ?\w", re.I
)
_BASES = {"": PAPER, "paper": PAPER, "all sources": ALL_SOURCES, "all": ALL_SOURCES}
_MOST_FAULTS_SHOWN = 10


@dataclass
class SheetRow:
    number: int
    title: str
    year: int | None
    doi: str
    reviewer: str
    basis: str
    answers: dict[str, dict[str, str]] = field(default_factory=dict)
    """By checklist name, then by item."""


def read_sheet(path: Path, sheet: str | None = None, encoding: str | None = None) -> Grid:
    return read_grid(path, 100, MOST_ROWS, sheet=sheet, usual_sheet="Scores", encoding=encoding)


def item_columns(checklists: Sequence[Checklist]) -> dict[str, tuple[Checklist, Item]]:
    return {f"{c.name}.{item.id}": (c, item) for c in reversed(checklists) for item in c.items}


def match_columns(header: Sequence[str], checklists: Sequence[Checklist]) -> dict[str, str]:
    """The role, or `CHECKLIST.ITEM`, of each column that can be recognised."""

    def squeezed(text: str) -> str:
        """Digits that stand apart stay apart: 1.1 is not 11."""
        words = re.sub(r"\b(q|item|question)(?=\d|\b)", "", simplified(text))
        return re.sub(r"(?<=\d) +(?=\d)", ".", words).replace(" ", "")

    known = {squeezed(name): role for role, names in ROLES.items() for name in names}
    for target, (checklist, item) in item_columns(checklists).items():
        names = checklist.name.rpartition("-")[0], checklist.name, checklist.short
        known |= {squeezed(f"{name} {item.id}"): target for name in filter(None, names)}
    exact = {target: target for target in (*ROLES, *item_columns(checklists))}
    matched = {c: exact.get(c.lower()) or known.get(squeezed(c)) for c in header}
    # A loose name such as "Study" gives way to a column that has the role's own name.
    taken = {column.lower() for column in header} & set(ROLES)
    return {
        c: target
        for c, target in matched.items()
        if target and (target not in taken or c.lower() == target)
    }


def _answer(text: str, item: Item) -> str | None:
    typed = simplified(re.sub(r"^([01])[.,]0+$", r"\1", text)) or text
    if re.fullmatch(r"-\d+", text) or (typed != text and re.search(r"[^\w\s.,/'’-]", text)):
        return None
    for spellings in ({o: (simplified(o),) for o in item.options}, _SPELLINGS):
        for option in item.options:
            if typed in spellings.get(option, ()):
                return option
    return None


def sheet_rows(
    grid: Grid, columns: Mapping[str, str], checklists: Sequence[Checklist], reviewer: str
) -> tuple[list[SheetRow], list[str]]:
    """Every paper's row, with notes on the rest; or an error that lists the faulty ones."""
    items, targets = item_columns(checklists), list(columns.values())
    if twice := [column for column, target in columns.items() if targets.count(target) > 1]:
        raise InputError(
            f"In “{grid.name}”, the columns {series(twice)} are matched to the same thing."
        )
    if not {"title", "doi"} & set(targets):
        raise InputError(
            f"“{grid.name}” needs a column “title” or “doi”, to say which paper each row is for."
        )
    if not set(items) & set(targets):
        raise InputError(
            f"“{grid.name}” has no column of answers. Name them like “crt.1a” and “drummond.1”."
        )
    if "reviewer" not in targets and not tidy(reviewer):
        raise InputError(
            f"“{grid.name}” has no column “reviewer”. Add one, or say whose answers these are.",
            "reviewer",
        )
    sheet = [
        (number, {target: from_spreadsheet_text(cells[c]) for c, target in columns.items()})
        for number, cells in grid.text_rows()
    ]
    last = max((n for n, values in sheet if any(values.get(item) for item in items)), default=0)
    rows, faults, left_out = [], [], []
    for number, values in sheet:
        if words := _aside(values, items, number > last):
            left_out.append(f"{number} (“{shortened(words, 30)}”)")
            continue
        try:
            rows.append(_row(number, values, items, tidy(reviewer)))
        except InputError as error:
            faults.append(f"Row {number}: {error}")
    refuse_faults(grid.name, faults)
    notes = (
        [f"These rows are not papers, and were left out: {series(left_out)}."] if left_out else []
    )
    names = {values.get("reviewer") or reviewer for _, values in sheet}
    settled = sorted(
        n for n in names if _SETTLED.fullmatch(simplified(n)) and simplified(n) != CONSENSUS
    )
    return rows, notes + [f"The rows of “{name}” were read as the consensus." for name in settled]


def _aside(values: Mapping[str, str], items: Mapping[str, object], is_below: bool) -> str:
    """The words that show a row to be a total or a footnote."""
    title, has_answers = values.get("title", ""), any(values.get(item) for item in items)
    if values.get("doi") or (title and re.match(r"(19|20)\d\d", values.get("year", ""))):
        return ""
    words = title or values.get("reviewer") or values.get("year", "")
    is_figure = SUMMARY_WORD.fullmatch(words) or re.fullmatch(
        r"(?i)(%|n|no\.|number|per ?cent\w*)( (of )?\W?(yes|no)\W?)?( ?\(%\))?", words
    )
    is_remark = not has_answers and not (title and values.get("reviewer"))
    is_footnote = is_remark and (_FOOTNOTE.match(words) or (is_below and words.endswith(".")))
    return words if is_figure or is_footnote else ""


def refuse_faults(name: str, faults: Sequence[str]) -> None:
    if faults:
        hidden = len(faults) - _MOST_FAULTS_SHOWN
        more = [f"And {hidden:,} more."] if hidden > 0 else []
        lines = [
            f"Nothing was imported from “{name}”. Correct these and try again.",
            *faults[:_MOST_FAULTS_SHOWN],
        ]
        raise InputError("\n".join(lines + more))


def _row(
    number: int,
    values: Mapping[str, str],
    items: Mapping[str, tuple[Checklist, Item]],
    reviewer: str,
) -> SheetRow:
    title, doi = values.get("title", ""), find_doi(values.get("doi", ""))
    year = re.sub(r"[.,]0+$|[,. ](?=\d{3}$)", "", values.get("year", ""))
    year = "" if simplified(year) in ("na", "n a", "n d", "") else year
    if not title and not doi:
        raise InputError("it has neither a title nor a DOI.")
    if year and not (re.fullmatch(r"[0-9]{4}", year) and FIRST_YEAR <= int(year) <= LAST_YEAR):
        raise InputError(f"“{year}” is not a year.")
    if not simplified(name := values.get("reviewer") or reviewer):
        raise InputError("it names no reviewer.")
    if (basis := _BASES.get(simplified(values.get("basis", "")))) is None:
        raise InputError(f"the basis must be “paper” or “all-sources”, not “{values['basis']}”.")
    name = CONSENSUS if _SETTLED.fullmatch(simplified(name)) else name
    row = SheetRow(number, title, int(year) if year else None, doi, name, basis)
    for target, text in values.items():
        if text and target in items:
            checklist, item = items[target]
            if (answer := _answer(text, item)) is None:
                raise InputError(
                    f"{target} must be {series(item.options, last='or')}, or empty, not “{text}”."
                )
            row.answers.setdefault(checklist.name, {})[item.id] = answer
    for checklist in {c.name: c for c, _ in items.values()}.values():
        given = row.answers.get(checklist.name, {})
        for target, source in checklist.implied(given).items():
            if given.get(target, wanted := checklist.by_id[target].earning_option) != wanted:
                raise InputError(
                    f"{checklist.name}.{source} is {given[source]}, which implies {wanted} to "
                    f"{checklist.name}.{target}, but that is {given[target]}."
                )
    return row
