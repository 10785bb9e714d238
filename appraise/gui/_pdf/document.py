"""An open PDF, whose text is read a little at a time so that the window never waits."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, QRectF, QTimer, Signal

from appraise._pdf.file import PdfFile
from appraise._pdf.margins import printed_span
from appraise._pdf.proposing.proposal import Proposals
from appraise._pdf.text import Boxes, PaperText, Span
from appraise._review.extraction.entries import EvidencePassage

Marks = dict[int, list[QRectF]]
"""Boxes by page, in points."""

_SECONDS_OF_READING = 0.025


def stored_boxes(marks: Marks) -> list[list[float]]:
    """The marked boxes, in the form in which a review stores them.

    A box on a later page has a fifth number: how many pages later.
    """
    return [
        [box.x(), box.y(), box.width(), box.height(), *filter(None, [page - min(marks)])]
        for page, boxes in marks.items()
        for box in boxes
    ]


def as_marks(boxes: Boxes) -> Marks:
    return {
        page: [QRectF(b.left, b.top, b.right - b.left, b.bottom - b.top) for b in on_page]
        for page, on_page in boxes.items()
    }


def as_evidence(document: str, text: str, marks: Marks, figure: Marks) -> EvidencePassage:
    """A passage as an extracted value keeps it. `figure` is where the number itself is printed."""
    passage = EvidencePassage(
        document=document, page=min(marks), text=text, boxes=stored_boxes(marks)
    )
    if figure:
        passage["figure"] = min(figure), stored_boxes(figure)
    return passage


def figure_in(passage: EvidencePassage) -> Marks:
    """The marks of the figure within a passage.

    A short passage is taken to be the figure itself.
    """
    if "figure" in passage:
        return marks_of(*passage["figure"])
    return marks_of(passage["page"], passage["boxes"]) if len(passage["text"]) < 70 else {}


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
    spans: Sequence[Span] = ()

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
        self.span = printed_span(self.file) if self.file.sizes else (0, 1)
        self.proposals: Proposals | None = None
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
        return as_marks(self.text.boxes(spans))

    def marks_of_number(self, excerpt: Excerpt, value: float) -> Marks:
        """The marks where the excerpt prints a figure of this size, whatever its sign."""
        from analysis._door import figures_in  # The statistics are slow to import.

        for start, end in excerpt.spans:
            for figure in figures_in(self.text.prose[start:end]):
                if abs(figure.value or 0) == abs(value):
                    return self.marks([(start + figure.start, start + figure.end)])
        return {}

    def excerpt(self, spans: list[Span]) -> Excerpt | None:
        return (
            Excerpt(self.text.words(spans), marks, spans) if (marks := self.marks(spans)) else None
        )
