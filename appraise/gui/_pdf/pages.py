"""A PDF's pages in one scrolling column, with selection and highlights."""

from bisect import bisect_right
from itertools import accumulate

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea

from appraise.gui._pdf.document import Excerpt, Marks, Pdf
from appraise.gui._theme import colours

_GAP = 10
_ZOOMS = 0.4, 5.0
_PAGES_KEPT = 8
_LONGEST_SIDE = 5000
_SETTLE_MILLISECONDS = 15
_INKS = {
    "quoted": "#fff3bd",
    "current": "#ffdf6b",
    "found": "#c9f0d2",
    "selected": "#a9d6f5",
}


class Pages(QAbstractScrollArea):
    selected = Signal()
    clicked = Signal(int, QPointF)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The paper's pages")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setCursor(Qt.CursorShape.IBeamCursor)
        self.pdf: Pdf | None = None
        self.selection: Excerpt | None = None
        self.zoom = 1.0
        """1 fits the width of the text."""
        self._marks: dict[str, Marks] = {}
        self._scales, self._tops = list[float](), [0.0]
        self._images: dict[int, tuple[float, QImage]] = {}
        self._sizes: list[QSizeF] = []
        self._turns: dict[int, int] = {}
        """By page, in degrees clockwise."""
        self._anchor: tuple[int, QPointF] | None = None
        self._renderer = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._renderer.timeout.connect(self._render_next)

    def show_pdf(self, pdf: Pdf | None) -> None:
        self.pdf, self._images, self._marks, self._turns = pdf, {}, {}, {}
        self._sizes = [QSizeF(*size) for size in pdf.file.sizes] if pdf else []
        self.select(None)
        self._lay_out()
        self.verticalScrollBar().setValue(0)

    def mark(self, ink: str, marks: Marks) -> None:
        self._marks[ink] = marks
        self.viewport().update()

    def select(self, excerpt: Excerpt | None) -> None:
        self.selection = excerpt
        self.mark("selected", excerpt.marks if excerpt else {})
        self.selected.emit()

    def zoom_by(self, factor: float | None) -> None:
        """Zooms by a factor, or with None, fits the width again."""
        self.zoom = min(max(self.zoom * factor, _ZOOMS[0]), _ZOOMS[1]) if factor else 1
        self._lay_out()

    @property
    def count(self) -> int:
        return len(self._sizes)

    @property
    def current(self) -> int:
        return self.page_at(self.viewport().height() / 3)

    def go_to(self, page: int) -> None:
        if self._sizes:
            top = self._tops[min(max(page, 0), self.count - 1)]
            self.verticalScrollBar().setValue(round(top) - _GAP // 2)

    def turn(self) -> None:
        """Rotates a page. The page in view, by a quarter."""
        if self._sizes:
            page = self.current
            self._turns[page] = (self._turns.get(page, 0) + 90) % 360
            self._sizes[page].transpose()
            self._images.pop(page, None)
            self._lay_out()
            self.go_to(page)

    def reveal(self, marks: Marks) -> None:
        if marks and (page := min(marks)) < self.count:
            box, view = self.on_screen(page, marks[page][0]), self.viewport().rect()
            across, down = self.horizontalScrollBar(), self.verticalScrollBar()
            down.setValue(down.value() + round(box.top() - view.height() / 3))
            if box.left() < 0 or box.right() > view.width():
                across.setValue(across.value() + round(box.center().x() - view.width() / 2))

    def is_in_sight(self, marks: Marks) -> bool:
        if not marks or (page := min(marks)) >= self.count:
            return False
        return QRectF(self.viewport().rect()).intersects(self.on_screen(page, marks[page][0]))

    def page_at(self, y: float) -> int:
        place = bisect_right(self._tops, self.verticalScrollBar().value() + y) - 1
        return max(min(place, len(self._tops) - 2), 0)

    def _lay_out(self) -> None:
        view = self.viewport().size()
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        read = down.value() / max(self._tops[-1], 1)
        widths = sorted(size.width() for size in self._sizes) or [600]
        left, right = self.pdf.span if self.pdf else (0, 1)
        usual = widths[len(widths) // 2]
        room = self.zoom * max(view.width() - _GAP, 100) / (right - left)
        # A wide page shrinks by itself, so that one landscape table does not shrink the rest.
        self._scales = [room / max(size.width(), usual) for size in self._sizes]
        heights = (
            size.height() * scale for size, scale in zip(self._sizes, self._scales, strict=True)
        )
        self._tops = list(accumulate((height + _GAP for height in heights), initial=_GAP))
        down.setRange(0, max(round(self._tops[-1]) - view.height(), 0))
        down.setValue(round(read * self._tops[-1]))
        across.setRange(0, max(round(room) + 2 * _GAP - view.width(), 0))
        across.setValue(round(_GAP + room * (left + right) / 2 - view.width() / 2))
        # Only margins are out of sight until the reader zooms in or turns a page.
        policy, is_wider = Qt.ScrollBarPolicy, self.zoom > 1 or max(widths) > 1.1 * usual
        self.setHorizontalScrollBarPolicy(
            policy.ScrollBarAsNeeded if is_wider else policy.ScrollBarAlwaysOff
        )
        for bar, length in ((across, view.width()), (down, view.height())):
            bar.setSingleStep(36)
            bar.setPageStep(max(length - 40, 1))
        self.viewport().update()

    def _frame(self, page: int) -> QRectF:
        size, across = self._sizes[page] * self._scales[page], self.horizontalScrollBar()
        left = (self.viewport().width() + across.maximum() - size.width()) / 2 - across.value()
        top = self._tops[page] - self.verticalScrollBar().value()
        return QRectF(round(left), round(top), round(size.width()), round(size.height()))

    def _placing(self, page: int) -> QTransform:
        """The transform from the page's own points to the screen."""
        assert self.pdf is not None
        (width, height), centre = self.pdf.file.sizes[page], self._frame(page).center()
        placing = QTransform.fromTranslate(centre.x(), centre.y()).rotate(self._turns.get(page, 0))
        return placing.scale(self._scales[page], self._scales[page]).translate(
            -width / 2, -height / 2
        )

    def on_screen(self, page: int, box: QRectF) -> QRectF:
        return self._placing(page).mapRect(box)

    def _point_of(self, event: QMouseEvent, page: int | None = None) -> tuple[int, QPointF]:
        page = self.page_at(event.position().y()) if page is None else page
        return page, self._placing(page).inverted()[0].map(event.position())

    def _in_view(self) -> range:
        if not self._sizes:
            return range(0)
        return range(self.page_at(0), self.page_at(self.viewport().height()) + 1)

    def _sharpness(self, page: int) -> float:
        longest = max(self._sizes[page].width(), self._sizes[page].height())
        return min(self._scales[page] * self.devicePixelRatioF(), _LONGEST_SIDE / longest)

    def _unrendered(self) -> list[int]:
        """The pages still to draw: those in view, then the next."""
        seen = self._in_view()
        wanted = range(seen.start, min(seen.stop + 1, self.count))
        return [page for page in wanted if self._images.get(page, (0,))[0] != self._sharpness(page)]

    def _render_next(self) -> None:
        if self.pdf is None or not (pages := self._unrendered()):
            return
        page, image = pages[0], QImage()
        if drawn := self.pdf.file.picture(page, self._sharpness(page), self._turns.get(page, 0)):
            image = QImage(*drawn, QImage.Format.Format_RGB32).copy()
        self._images[page] = self._sharpness(page), image
        nearest = sorted(self._images, key=lambda other: abs(other - page))
        self._images = {p: self._images[p] for p in nearest[: _PAGES_KEPT + len(self._in_view())]}
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(colours().line))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for page in self._in_view():
                painter.fillRect(self._frame(page), Qt.GlobalColor.white)
                if page in self._images:
                    painter.drawImage(self._frame(page), self._images[page][1])
                painter.save()
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Darken)
                for ink, colour in _INKS.items():
                    for box in self._marks.get(ink, {}).get(page, ()):
                        painter.fillRect(
                            self.on_screen(page, box.adjusted(-1, -1, 1, 1)), QColor(colour)
                        )
                painter.restore()
        if self._unrendered() and not self._renderer.isActive():
            self._renderer.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(1.0015 ** event.angleDelta().y())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._in_view():
            self._anchor = self._point_of(event)
            self.select(None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (self._anchor and self.pdf and self.pdf.text.is_read):
            return
        (page, start), text = self._anchor, self.pdf.text
        if ((end := self._point_of(event, page)[1]) - start).manhattanLength() <= 3:
            return
        if text.is_blank(page) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.select(Excerpt("", {page: [QRectF(start, end).normalized()]}))
            return
        # Beyond the view's edge, the pages follow the pointer.
        y, bar = event.position().y(), self.verticalScrollBar()
        bar.setValue(bar.value() + round(min(y, 0) + max(y - self.viewport().height(), 0)))
        ends = [
            text.place_at(page, at.x(), at.y())
            for page, at in (self._anchor, self._point_of(event))
        ]
        if ends[0] is not None and ends[1] is not None:
            self.select(self.pdf.excerpt(text.between(ends[0], ends[1])))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._anchor and self.selection is None:
            self.clicked.emit(*self._anchor)
        self._anchor = None
