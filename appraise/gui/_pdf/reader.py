"""A paper's PDF with its tool bar, or a word on why there is none."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QStackedWidget, QWidget

from appraise._review.records.papers import label as short_name
from appraise._review.records.papers import others_of_trial, pdf_of
from appraise.gui._commands import attach_pdf
from appraise.gui._pdf.document import Pdf
from appraise.gui._pdf.pages import Marks, Pages
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    frame,
    label,
    line_edit,
    row,
    shortcut,
)
from appraise.gui._widgets.message import Empty, Message

_ZOOM_STEP = 1.2
_MOST_MARKED = 300


class Reader(QWidget):
    changed = Signal()
    """Another PDF is shown, or its text has been read."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._paper = session, ""
        self.pages, self._empty, self.problem = Pages(), Empty(), Message()
        self.source = Choice("Which paper's PDF")
        self.source.activated.connect(self._load)
        self.search = line_edit("Search the PDF", "Search the PDF (Ctrl+F)")
        self.search.returnPressed.connect(partial(self._find, 1))
        self.search.textChanged.connect(self._forget_matches)
        self._matches: list[tuple[int, int, int]] = []
        self._match = -1
        self._count, self._place = label(kind="small", wrap=False), label(kind="small", wrap=False)
        self.pages.verticalScrollBar().valueChanged.connect(self._show_place)
        zooms = [
            button(sign, partial(self.pages.zoom_by, factor), "square", name)
            for sign, factor, name in (
                ("−", 1 / _ZOOM_STEP, "Zoom out (Ctrl+−)"),
                ("↔", None, "Fit the width (Ctrl+0)"),
                ("+", _ZOOM_STEP, "Zoom in (Ctrl++)"),
            )
        ]
        self._tools = frame(
            row(self.search, self._count, self._place, *zooms, gap=5, grow=self.search)
        )
        self._stack = QStackedWidget()
        self._stack.addWidget(self.pages)
        self._stack.addWidget(self._empty)
        top = row(self.source, self._tools, margin=6, grow=self._tools)
        self.source.setMinimumWidth(170)
        self.setLayout(column(top, self.problem, self._stack, gap=0, grow=self._stack))
        shortcut(self.search, "Shift+Return", partial(self._find, -1))
        shortcut(self.pages, "Ctrl+C", self._copy)

    def add_shortcuts(self, view: QWidget) -> None:
        shortcut(view, "Ctrl+F", partial(self.search.setFocus, Qt.FocusReason.ShortcutFocusReason))
        shortcut(view, "Ctrl++ Ctrl+=", partial(self.pages.zoom_by, _ZOOM_STEP))
        shortcut(view, "Ctrl+-", partial(self.pages.zoom_by, 1 / _ZOOM_STEP))
        shortcut(view, "Ctrl+0", partial(self.pages.zoom_by, None))

    def show_paper(self, paper: str) -> None:
        others = others_of_trial(self._session.review, paper)
        self.source.offer(
            [(paper, "This paper"), *((o.id, f"Also: {short_name(o)}") for o in others)]
        )
        self.source.setVisible(bool(others))
        if paper != self._paper:
            self._paper = paper
            self.source.set_value(paper)
        self._load()

    def show_document(self, digest: str) -> bool:
        """Turn to whichever paper of the trial has this PDF, if one still does."""
        review = self._session.review
        for paper in (self._paper, *(other.id for other in others_of_trial(review, self._paper))):
            if (attached := pdf_of(review, paper)) and attached.document == digest:
                self.source.set_value(paper)
                self._load()
                return True
        return False

    def _load(self) -> None:
        review, paper, old = self._session.review, self.source.value(), self.pages.pdf
        digest = attached.document if (attached := pdf_of(review, paper)) else None
        if old and old.digest == digest:
            return
        self.problem.hide()
        pdf = None
        with self.problem.catching():
            if digest:
                pdf = Pdf(self, digest, review.store.document(digest))
                pdf.read.connect(self._follow_pdf)
        self.pages.show_pdf(pdf)
        if old:
            old.close()
        self._empty.say(
            "No PDF to show",
            "Drop it here to read and quote it in place. You can also go on without it.",
            {"Attach the PDF…": partial(attach_pdf, self._session, paper)},
        )
        self._follow_pdf()

    def _follow_pdf(self) -> None:
        pdf = self.pages.pdf
        readable = bool(pdf and pdf.sizes)
        if pdf:
            self.problem.say(pdf.problem, "caution")
        self._tools.setEnabled(readable)
        self._stack.setCurrentWidget(self.pages if readable else self._empty)
        self._forget_matches()
        self._show_place()
        self.changed.emit()

    def _show_place(self) -> None:
        count = len(self.pages.pdf.sizes) if self.pages.pdf else 0
        page = self.pages.page_at(self.pages.height() / 3) + 1
        self._place.setText(f" Page {page} of {count} " if count else "")

    def _forget_matches(self) -> None:
        self._matches, self._match = [], -1
        self._count.clear()
        self.pages.mark("found", {})

    def _find(self, step: int) -> None:
        """The sentence around a match is selected, so that it can be quoted by keyboard."""
        if not (pdf := self.pages.pdf) or not pdf.text:
            self._count.setText("Still reading…")
            return
        self._matches = self._matches or list(
            pdf.text.matches(self.search.text(), whole_words=False)
        )
        if not self._matches:
            self._count.setText("Not found" if self.search.text() else "")
            return
        self._match = (self._match + step) % len(self._matches)
        page, start, end = self._matches[self._match]
        marks: Marks = {}
        for near in [match for match in self._matches if match[0] == page][:_MOST_MARKED]:
            marks.setdefault(page, []).extend(pdf.boxes(*near))
        self.pages.mark("found", marks)
        self.pages.select(pdf.excerpt(pdf.text.sentence_around(page, start, end)))
        self.pages.reveal(page, pdf.boxes(page, start, end))
        self._count.setText(f"{self._match + 1} of {len(self._matches)} ·")

    def _copy(self) -> None:
        if self.pages.selection:
            QGuiApplication.clipboard().setText(self.pages.selection.text)
