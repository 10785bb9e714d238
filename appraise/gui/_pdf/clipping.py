"""A picture of a figure as the page prints it, to set beside the value that was read."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPixmap, QTransform
from PySide6.QtWidgets import QLabel

from appraise._pdf.file import Box
from appraise.gui._pdf.document import Marks, Pdf

_LINE_HEIGHT, _MOST_LINES, _BEFORE = 24, 3, 7
"""In pixels, in lines, and in points. A sign that was not read would be just before the figure."""


class Clipping(QLabel):
    def __init__(self, widest: int = 300) -> None:
        super().__init__()
        self.setAccessibleName("As it is printed")
        self.setToolTip("As it is printed")
        self._widest = widest
        self._shown: object = None

    def _lines(self, pdf: Pdf, marks: Marks) -> list[QImage]:
        images = []
        for page, box in [(n, box) for n, boxes in marks.items() for box in boxes][:_MOST_LINES]:
            is_sideways = box.height() > 2 * box.width()
            across, down = (1.5, _BEFORE) if is_sideways else (_BEFORE, 1.5)
            wider = box.adjusted(-across, -down, min(across, 2), down)
            scale = (
                _LINE_HEIGHT
                * self.devicePixelRatioF()
                / max(wider.width() if is_sideways else min(wider.height(), 16), 4)
            )
            if drawn := pdf.file.clipping(
                page, Box(wider.left(), wider.top(), wider.right(), wider.bottom()), scale
            ):
                image = QImage(*drawn, QImage.Format.Format_RGB32).copy()
                images.append(image.transformed(QTransform().rotate(90 * is_sideways)))
        return images

    def show_marks(self, pdf: Pdf | None, marks: Marks) -> bool:
        """Whether there was anything to show."""
        if self._shown != (wanted := (pdf and pdf.digest, marks)):
            self._shown = wanted
            self.setPixmap(self._joined(self._lines(pdf, marks)) if pdf else QPixmap())
        return not self.pixmap().isNull()

    def _joined(self, images: list[QImage]) -> QPixmap:
        """Side by side if they fit, and otherwise one below another."""
        if not images:
            return QPixmap()
        ratio, widths, heights = (
            self.devicePixelRatioF(),
            [i.width() for i in images],
            [i.height() for i in images],
        )
        in_a_row = sum(widths) <= 1.3 * self._widest * ratio
        whole = QPixmap(*((sum(widths), max(heights)) if in_a_row else (max(widths), sum(heights))))
        whole.fill(Qt.GlobalColor.white)
        with QPainter(whole) as painter:
            for place, image in enumerate(images):
                corner = (sum(widths[:place]), 0) if in_a_row else (0, sum(heights[:place]))
                painter.drawImage(*corner, image)
        room = QSize(self._widest, _MOST_LINES * _LINE_HEIGHT) * ratio
        if whole.width() > room.width() or whole.height() > room.height():
            smooth = Qt.TransformationMode.SmoothTransformation
            whole = whole.scaled(room, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        whole.setDevicePixelRatio(ratio)
        return whole
