"""An open PDF, whose text is read a little at a time so that the window never waits."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, QRectF, QTimer, Signal

from appraise._pdf.file import PdfFile
from appraise._pdf.text import PaperText, Span

Marks = dict[int, list[QRectF]]
"""Boxes by page, in points."""

_SECONDS_OF_READING = 0.025


def stored_boxes(marks: Marks) -> list[list[float]]:
    """A box on a later page has a fifth number: how many pages later."""
    return [
        [box.x(), box.y(), box.width(), box.height(), *filter(None, [page - min(marks)])]
        for page, boxes in marks.items()
        for box in boxes
    ]


def marks_of(page: int, boxes: Sequence[Sequence[float]]) -> Marks:
    marks: Marks = {}
    for box in boxes:
        marks.setdefault(page + int(sum(box[4:])), []).append(QRectF(*box[:4]))
    return marks


@dataclass(frozen=True)
class Excerpt:
    text: str
    """Empty for an area that was marked on a scan."""
    marks: Marks

    @property
    def page(self) -> int:
        return min(self.marks)


class Pdf(QObject):
    read = Signal()
    """The text of every page is now known."""

    def __init__(self, parent: QObject, digest: str, content: bytes) -> None:
        self.file = PdfFile(content)
        super().__init__(parent)
        self.digest, self.text = digest, PaperText(self.file)
        self._steps = self.text.reading()
        self._reader = QTimer(self, interval=1)
        self._reader.timeout.connect(self._read_some)
        self._reader.start()

    def close(self) -> None:
        self._reader.stop()
        self.file.close()
        self.deleteLater()

    def _read_some(self) -> None:
        until = time.monotonic() + _SECONDS_OF_READING
        for _ in self._steps:
            if time.monotonic() > until:
                return
        self._reader.stop()
        self.read.emit()

    def marks(self, spans: list[Span]) -> Marks:
        return {
            page: [QRectF(b.left, b.top, b.right - b.left, b.bottom - b.top) for b in boxes]
            for page, boxes in self.text.boxes(spans).items()
        }

    def excerpt(self, spans: list[Span]) -> Excerpt | None:
        return Excerpt(self.text.words(spans), marks) if (marks := self.marks(spans)) else None
