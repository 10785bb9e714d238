"""Searching all of a paper's documents."""

from collections.abc import Callable
from functools import partial
from itertools import islice

from PySide6.QtWidgets import QWidget

from appraise._pdf.search import find
from appraise._pdf.text import Span
from appraise.gui._pdf.document import Pdf
from appraise.gui._pdf.pages import Pages
from appraise.gui._widgets.basics import label, line_edit, row, shortcut

_MOST_FOUND, _MOST_MARKED = 5000, 300


class Finder(QWidget):
    def __init__(
        self, pages: Pages, documents: Callable[[], list[Pdf]], show: Callable[[str], object]
    ) -> None:
        super().__init__()
        self._pages, self._documents, self._show = pages, documents, show
        self.box = line_edit("Search the PDF", "Search (Ctrl+F)")
        self.box.setMinimumWidth(90)
        self.box.returnPressed.connect(partial(self._find, 1))
        self.box.textChanged.connect(self.forget)
        shortcut(self.box, "Shift+Return", partial(self._find, -1))
        self._count = label(kind="small", wrap=False)
        self._matches: list[tuple[Pdf, Span]] = []
        self._match = -1
        self.setLayout(row(self.box, self._count, gap=5, grow=self.box))

    def forget(self) -> None:
        self._matches, self._match = [], -1
        self._count.clear()
        self._pages.mark("found", {})

    def _find(self, step: int) -> None:
        """Goes to the next or the previous match of the search.

        The sentence around a match is selected, so that it can be quoted by keyboard.
        """
        documents, query = self._documents(), self.box.text()
        if not all(pdf.text.is_read for pdf in documents):
            self._count.setText("Still reading…")
            return
        self._matches = self._matches or [
            (pdf, span)
            for pdf in documents
            for span in sorted(
                islice(find(pdf.text, query), _MOST_FOUND), key=partial(_reading_order, pdf)
            )
        ]
        if not self._matches:
            is_partly_blind = any(pdf.text.lack_of_text for pdf in documents)
            absent = "No text to search" if is_partly_blind else "Not found"
            self._count.setText(absent if query else "")
            return
        self._match = max(self._match + step, -1) % len(self._matches)
        pdf, span = self._matches[self._match]
        self._show(pdf.digest)
        page = pdf.text.page_of(span[0])
        near = [
            s for number, s in self._matches if number is pdf and pdf.text.page_of(s[0]) == page
        ]
        self._pages.mark("found", pdf.marks(near[:_MOST_MARKED]))
        self._pages.select(pdf.excerpt([pdf.text.around(span)]))
        self._pages.reveal(pdf.marks([span]))
        self._count.setText(f"{self._match + 1} of {len(self._matches)} ·")


def _reading_order(pdf: Pdf, span: Span) -> tuple[int, Span]:
    return pdf.text.page_of(span[0]), span
