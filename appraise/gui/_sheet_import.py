"""Matching a team's sheet of scores or of extracted values to the review, column by column."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from appraise._errors import InputError
from appraise._readers.grid import Grid, cell_text
from appraise._readers.text import ENCODINGS
from appraise._review.appraisal.score_import import import_scores, importable_checklists
from appraise._review.appraisal.score_sheet import ROLES, item_columns, match_columns, read_sheet
from appraise._review.extraction import sheet_columns
from appraise._review.extraction.form import shown_fields
from appraise._review.extraction.sheet_import import import_extraction
from appraise._review.extraction.sheet_rows import read_values
from appraise._text import plural, shortened
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    column,
    form_layout,
    frame,
    label,
    line_edit,
    refill,
    row,
    scrolling,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Message

_MOST_COLUMNS = 500
_DECIMALS = {None: "", "point": "A point, as in 1,234.5", "comma": "A comma, as in 1.234,5"}


Options = dict[str, str]
"""What a column can hold, with words for it."""


class _SheetImport:
    title = ""
    whose = ""

    def _options(self) -> Options:
        raise NotImplementedError

    def _guesses(self) -> dict[str, str]:
        raise NotImplementedError

    def _take(self, columns: dict[str, str], reviewer: str, add_unmatched: bool) -> list[str]:
        raise NotImplementedError

    def _open(self, sheet: str | None, encoding: str | None) -> Grid:
        return read_sheet(self._path, sheet, encoding)

    def __init__(self, session: Session, path: Path) -> None:
        self._session, self._path = session, path
        self._grid = Grid(path.name)
        self._matches: dict[str, Choice] = {}
        self._rows, self._message = column(gap=4), Message()
        self._sheet = Choice("Sheet")
        self._sheet.activated.connect(lambda: self._read(self._sheet.value()))
        self._reviewer = line_edit(self.whose, "Only where the sheet names no reviewer")
        self._encoding = Choice("Encoding", [(None, "As guessed"), *ENCODINGS.items()])
        self._encoding.activated.connect(lambda: self._read(self._sheet.value()))
        self._add_unmatched = QCheckBox("Add unmatched papers, even if they resemble the review's")
        self._decimal = Choice("Decimal mark", _DECIMALS.items())
        self._asking = frame(form_layout(("Decimal mark", self._decimal)))
        self._asking.hide()
        self._count = label(kind="small")
        self._read(None)

    def _read(self, sheet: str | None) -> None:
        self._grid, self._matches = Grid(self._path.name), {}
        with self._message.catching():
            grid = self._open(sheet, self._encoding.value())
            if len(grid.header) > _MOST_COLUMNS:
                raise InputError(f"A sheet can have up to {_MOST_COLUMNS} columns.")
            self._grid = grid
            self._count.setText(" ".join([f"{plural(len(grid.numbers), 'row')}.", *grid.notes]))
            self._sheet.offer((name, name) for name in grid.sheets)
            self._sheet.set_value(grid.sheet)
        options = [(None, "Leave out"), *self._options().items()]
        guesses, lines = self._guesses(), list[QWidget]()
        for name, cells in zip(self._grid.header, self._grid.columns, strict=True):
            self._matches[name] = choice = Choice(f"Column {name}", options)
            choice.set_value(guesses.get(name))
            sample = ", ".join(dict.fromkeys(filter(None, map(cell_text, cells[:20]))))
            line = row()
            for part in label(shortened(name, 60), "strong"), label(shortened(sample, 32), "small"):
                line.addWidget(part, 2)
            line.addWidget(choice, 3)
            lines.append(frame(line))
        refill(self._rows, lines)

    def _import(self) -> None:
        columns = {name: c.value() for name, c in self._matches.items() if c.value()}
        choices = self._reviewer.text(), self._add_unmatched.isChecked()
        self._session.message.list(self._take(columns, *choices))

    def run(self) -> None:
        area = scrolling(column(self._rows, None, margin=8), "card")
        area.setMinimumHeight(240)
        sheets = [("Sheet", self._sheet)] if self._sheet.count() > 1 else []
        sheets += [("Encoding", self._encoding)] if self._grid.guessed_encoding else []
        fields = form_layout(*sheets, (self.whose, self._reviewer))
        about = f"Check what each column of “{self._path.name}” holds. The import can be undone."
        content = column(
            fields, self._asking, self._count, self._message, area, self._add_unmatched, grow=area
        )
        ask(self._session.window, self.title, about, content, "Import", self._import, 820)


class ScoreImport(_SheetImport):
    title, whose = "Import scores", "Whose answers"

    def _options(self) -> Options:
        items = item_columns(importable_checklists(self._session.review)[::-1])
        roles = {role: role.upper() if role == "doi" else role.capitalize() for role in ROLES}
        return roles | {k: shortened(f"{c.short} {i.title}", 60) for k, (c, i) in items.items()}

    def _guesses(self) -> dict[str, str]:
        return match_columns(self._grid.header, importable_checklists(self._session.review))

    def _take(self, columns: dict[str, str], reviewer: str, add_unmatched: bool) -> list[str]:
        return import_scores(self._session.review, self._grid, columns, reviewer, add_unmatched)


class ExtractionImport(_SheetImport):
    title, whose = "Import extracted values", "Whose values"

    def _options(self) -> Options:
        fields = shown_fields(self._session.review)
        return sheet_columns.ROLES | {field.name: shortened(field.label, 60) for field in fields}

    def _guesses(self) -> dict[str, str]:
        return sheet_columns.match_fields(self._session.review, self._grid.header)

    def _take(self, columns: dict[str, str], reviewer: str, add_unmatched: bool) -> list[str]:
        choices = reviewer, add_unmatched, self._decimal.value()
        try:
            return import_extraction(self._session.review, self._grid, columns, *choices)
        except InputError as error:
            self._asking.setVisible(self._asking.isVisible() or error.option == "decimal")
            raise

    def _open(self, sheet: str | None, encoding: str | None) -> Grid:
        return read_values(self._path, sheet, encoding)
