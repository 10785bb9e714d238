"""A table of results, which can be copied into Word or Excel."""

import html
from collections.abc import Callable, Sequence
from itertools import pairwise

from PySide6.QtCore import QMimeData, QSize, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QWidget

from appraise._presentation.blocks import Cell, ReportTable
from appraise._text import as_spreadsheet_text, is_figure
from appraise.gui._theme import colours
from appraise.gui._widgets.basics import Choice, button, column, label, row

PAGE_WIDTH = 900
"""A table starts at this width and asks for it, since each further width means another layout."""
_ROWS_AT_ONCE = 50
"""Qt lays out a long table slowly, so one is shown in parts."""


def _escaped(text: str) -> str:
    return html.escape(text).replace("\n", "<br>")


def _on_screen(table: ReportTable, first: int, last: int) -> str:
    palette, count = colours(), len(table.header)

    def shown(cell: Cell, place: str, index: int, rule: str, span: int = 1) -> str:
        text = _escaped(cell.text)
        if cell.papers:
            text = f'<a href="{place}" style="color:{palette.accent}">{text}</a>'
        text += "".join(
            f'<br><span style="color:{palette.muted}; font-size:12px; font-weight:400">'
            f"{_escaped(detail)}</span>"
            for detail in cell.details
        )
        text = text.removeprefix("<br>")
        style = f"border-bottom:1px solid {rule};"
        if cell.strong or span > 1:
            style += "font-weight:600;"
        if cell.tone:
            style += f"color:{palette.tone(cell.tone)};"
        if span > 1:
            style += f"background-color:{palette.ground};"
        number = index >= table.text_columns
        if number and place:
            style += "white-space:nowrap;"
        width = f' width="{table.widths[index]}%"' if table.widths and span == 1 else ""
        align = "right" if number else "left"
        return f'<td colspan="{span}" align="{align}"{width} style="{style}">{text}</td>'

    head = (shown(Cell(t, strong=True), "", i, palette.muted) for i, t in enumerate(table.header))
    body = [
        "".join(
            shown(cell, f"{r}/{c}", c, palette.line, count if len(cells) == 1 else 1)
            for c, cell in enumerate(cells)
        )
        for r, cells in enumerate(table.cells[first:last], first)
    ]
    rows = "".join(f"<tr>{cells}</tr>" for cells in ["".join(head), *body])
    return f'<table width="100%" cellpadding="5" style="border-collapse:collapse">{rows}</table>'


def copy_table(table: ReportTable) -> None:
    def plain(cell: Cell) -> str:
        text = " ".join(" ".join([cell.text, *(f"({d})" for d in cell.details)]).split())
        # Excel takes a hyphen, but not a true minus sign, for a negative number.
        return text.replace("−", "-") if is_figure(text) else as_spreadsheet_text(text)

    rows = [list(map(plain, cells)) for cells in [list(map(Cell, table.header)), *table.cells]]
    marked = "".join(
        "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"
        for number, texts in enumerate(rows)
        for tag in ["td" if number else "th"]
    )
    data = QMimeData()
    data.setText("\n".join("\t".join(texts) for texts in rows))
    data.setHtml(f'<meta charset="utf-8"><table border="1" cellspacing="0">{marked}</table>')
    QGuiApplication.clipboard().setMimeData(data)


class _Grid(QLabel):
    """A table whose height follows its width.

    Qt's own hints would lay it out again, narrow and tall.
    """

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._heights: dict[int, int] = {}

    def show_text(self, text: str) -> None:
        if text != self.text():
            self._heights = {}
            self.setText(text)

    def heightForWidth(self, width: int) -> int:
        if width not in self._heights:
            self._heights[width] = super().heightForWidth(width)
        return self._heights[width]

    def minimumSizeHint(self) -> QSize:
        return QSize(40, 20)

    def sizeHint(self) -> QSize:
        return QSize(PAGE_WIDTH, 20)


class TableView(QWidget):
    def __init__(self, show_papers: Callable[[Sequence[str], str], None]) -> None:
        super().__init__()
        self.table = ReportTable("", (), ())
        self._show_papers = show_papers
        self._caption, self.grid, self._note = label(kind="strong"), _Grid(), label(kind="small")
        self.grid.linkActivated.connect(self._follow)
        self._copy = button("Copy", self._copy_table, "link")
        self._part = Choice("Rows shown")
        self._part.setFixedWidth(190)
        self._part.activated.connect(lambda: self.show_table(self.table))
        top = row(self._caption, self._part, self._copy, grow=self._caption)
        self.setLayout(column(top, self.grid, self._note, gap=3))
        self.resize(PAGE_WIDTH, self.height())

    def show_table(self, table: ReportTable) -> None:
        self.table = table
        self._caption.setText(table.caption)
        self._copy.setText("Copy")
        self._copy.setAccessibleName(f"Copy the table: {table.caption}")
        count = len(table.rows)
        parts = max(round(count / _ROWS_AT_ONCE), 1)
        spans = pairwise(count * part // parts for part in range(parts + 1))
        self._part.offer((span, f"Rows {span[0] + 1:,}–{span[1]:,} of {count:,}") for span in spans)
        self._part.setVisible(parts > 1)
        self.grid.show_text(_on_screen(table, *self._part.value()))
        self.grid.setAccessibleName(table.caption)
        flags = Qt.TextInteractionFlag
        linked = any(cell.papers for cells in table.cells for cell in cells)
        self.grid.setTextInteractionFlags(
            flags.LinksAccessibleByMouse | flags.LinksAccessibleByKeyboard
            if linked
            else flags.NoTextInteraction
        )
        self._note.setText(table.note)
        self._note.setVisible(bool(table.note))

    def _copy_table(self) -> None:
        copy_table(self.table)
        self._copy.setText("Copied")

    def _follow(self, place: str) -> None:
        number, index = map(int, place.split("/"))
        cells = self.table.cells[number]
        self._show_papers(cells[index].papers, f"{cells[0].text} ({self.table.header[index]})")
