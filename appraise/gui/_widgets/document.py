"""The blocks of a document on screen, updated in place so that nothing jumps."""

from collections.abc import Sequence

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QStackedWidget, QWidget

from appraise._presentation.blocks import (
    Block,
    Heading,
    Notes,
    Paragraph,
    Plots,
    ReportTable,
    Tiles,
)
from appraise.gui._session import Session
from appraise.gui._widgets.basics import button, column, frame, label, row, scrolling
from appraise.gui._widgets.message import Empty
from appraise.gui._widgets.plot import PlotView
from appraise.gui._widgets.table import PAGE_WIDTH, TableView

_NEAR_THE_TOP = 5


def tiles(block: Tiles) -> QWidget:
    layout = row(gap=10)
    for name, figure, detail in block.items:
        lines = label(name, "small"), label(figure, "figure"), label(detail, "small")
        layout.addWidget(frame(column(*lines, None, gap=1, margin=11), "tile"), 1)
    return frame(layout)


def _words(block: Heading | Paragraph | Notes | Tiles) -> QWidget:
    match block:
        case Heading(text, level):
            return label(text, "heading" if level == 1 else "strong")
        case Paragraph(text, style) if style in ("code", "methods"):
            copy = button("Copy", lambda: QGuiApplication.clipboard().setText(text), "link")
            return frame(column(label(text, style, selectable=True), row(copy, None), gap=2))
        case Paragraph(text, style, start):
            return label(f"{start} {text}".strip(), style, selectable=True)
        case Notes(title, items, caution):
            lines = column(label(title, "strong"), gap=4, margin=10)
            for item in items:
                words, bullet = label(item, selectable=True), column(label("•", wrap=False), None)
                lines.addLayout(row(bullet, words, grow=words))
            return frame(lines, "caution" if caution else "note")
    return tiles(block)


class Blocks(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: list[tuple[Block, QWidget]] = []
        self._layout = column(gap=14)
        self.setLayout(self._layout)
        session.restyled.connect(self._restyle)

    def _restyle(self) -> None:
        self.show_blocks([block for block, _ in self._shown])

    def show_blocks(self, blocks: Sequence[Block]) -> None:
        before, self._shown = self._shown, []
        first_plots = next((b for b in blocks[:_NEAR_THE_TOP] if isinstance(b, Plots)), None)
        self._layout.setEnabled(False)  # Or showing each block would lay out all the others again.
        for place, block in enumerate(blocks):
            old = before[place] if place < len(before) else None
            widget = old[1] if old and _can_show(old[0], block) else self._new(block)
            if old is None:
                self._layout.addWidget(widget)
            elif widget is not old[1]:
                self._layout.replaceWidget(old[1], widget)
            self._fill(widget, block)
            self._shown.append((block, widget))
            widget.show()
            if block is first_plots and not before:
                self._ask_early(widget)
        kept = {widget for _, widget in self._shown}
        for _, widget in before:
            if widget not in kept:
                self._layout.removeWidget(widget)
                widget.hide()
                widget.deleteLater()
        self._lay_out()

    def _lay_out(self) -> None:
        self._layout.setEnabled(True)
        self._layout.invalidate()
        self._layout.activate()

    def _ask_early(self, plots: QWidget) -> None:
        """Has the first plots drawn while the tables beneath them are being laid out."""
        if self.isVisible():
            self._lay_out()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            for view in plots.findChildren(PlotView):
                view.canvas.request_picture()
            self._layout.setEnabled(False)

    def _new(self, block: Block) -> QWidget:
        if isinstance(block, ReportTable):
            return TableView(self._session.show_papers)
        if not isinstance(block, Plots):
            return _words(block)
        layout = row(gap=18)
        for _ in block.plots:
            layout.addWidget(PlotView(self._session), 1)
        return frame(layout)

    def _fill(self, widget: QWidget, block: Block) -> None:
        if isinstance(block, ReportTable) and isinstance(widget, TableView):
            widget.show_table(block)
        elif isinstance(block, Plots):
            for view, plot in zip(widget.findChildren(PlotView), block.plots, strict=True):
                view.show_plot(plot, block.size_of(plot))


def _can_show(old: Block, new: Block) -> bool:
    if isinstance(old, Plots) and isinstance(new, Plots):
        return [plot.title for plot in old.plots] == [plot.title for plot in new.plots]
    return old == new or (isinstance(old, ReportTable) and isinstance(new, ReportTable))


class DocumentView(QStackedWidget):
    """Scrolling blocks beneath any controls, or else a word on why there are none."""

    def __init__(self, session: Session, *controls: QWidget) -> None:
        super().__init__()
        self.blocks, self.empty = Blocks(session), Empty()
        page = frame(column(*controls, self.blocks, None, gap=14))
        page.setMaximumWidth(PAGE_WIDTH)
        self.area = scrolling(row(page, margin=20), "sheet")
        # Or a plot would be drawn again once the page had grown long enough for the bar.
        self.area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.area.setAccessibleName("Page")
        self.addWidget(self.area)
        self.addWidget(self.empty)

    def show_blocks(self, blocks: Sequence[Block]) -> None:
        self.blocks.show_blocks(blocks)
        self.setCurrentWidget(self.area)

    def show_empty(self) -> Empty:
        self.blocks.show_blocks([])
        self.area.verticalScrollBar().setValue(0)
        self.setCurrentWidget(self.empty)
        return self.empty
