"""A plot on screen. It is drawn in another process, and only once it can be seen."""

import math
import pickle
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from appraise._files import file_name, require_format, write_whole
from appraise._presentation.blocks import FULL_WIDTH, Mark, Plot
from appraise._presentation.drawing import Picture
from appraise._presentation.palette import LIGHT, Palette
from appraise._presentation.picture import picture
from appraise.gui._background import Job
from appraise.gui._session import Session
from appraise.gui._theme import colours
from appraise.gui._widgets.basics import button, column, label, row, tip
from appraise.gui._widgets.dialogs import ask_target

_PIXELS_PER_INCH = 106
_SAVED_DPI = 300
_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF"}
_SETTLE_MILLISECONDS = 20
_REACH_IN_PIXELS = 12
_MOST_PICTURES_KEPT = 100


class _PictureKey(NamedTuple):
    """All that a picture depends on."""

    width: int
    pixel_ratio: float
    palette: Palette
    plot_hash: int


class Canvas(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.plot: Plot | None = None
        self._pixmap = QPixmap()
        self._picture: Picture | None = None
        self.setMouseTracking(True)
        self._requested: _PictureKey | None = None
        self._drawn: _PictureKey | None = None
        self._problem, self._plot_hash = "", 0
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._timer.timeout.connect(self._request_if_visible)

    def show_plot(self, plot: Plot) -> None:
        self.plot = plot
        if self._problem:
            self._requested, self._problem = None, ""
        # An equal plot keeps its picture, although it was worked out anew.
        self._plot_hash = hash(pickle.dumps((plot.draw, plot.height, plot.fixed_width)))
        self.setFixedHeight(round(plot.height * _PIXELS_PER_INCH))
        self.setAccessibleName(f"{plot.title}. {plot.description}")
        self.update()

    @property
    def is_drawn(self) -> bool:
        """Whether the picture is the one wanted. One that was drawn before is taken up at once."""
        wanted = self._wanted()
        if self._drawn != wanted and (made := self._session.pictures.get(wanted)):
            self._picture, self._drawn, self._requested = made, wanted, None
            self._pixmap.loadFromData(made.content)
            self._pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        return self._drawn == wanted

    def _wanted(self) -> _PictureKey:
        return _PictureKey(self.width(), self.devicePixelRatioF(), colours(), self._plot_hash)

    def _request_if_visible(self) -> None:
        if not self.visibleRegion().isEmpty():
            self.request_picture()

    def request_picture(self) -> None:
        """Has the plot drawn at its present size, unless that is done or under way."""
        if (plot := self.plot) is None or self.is_drawn or self._requested == self._wanted():
            return
        self._requested = key = self._wanted()
        ratio, inches = self.devicePixelRatioF(), self.width() / _PIXELS_PER_INCH
        size = plot.fixed_width or inches, plot.height
        scale = min(inches / size[0], 1)

        def drawn(made: Picture) -> None:
            pictures = self._session.pictures
            pictures[key] = made
            if len(pictures) > _MOST_PICTURES_KEPT:
                del pictures[next(iter(pictures))]
            self.update()

        work = partial(picture, plot.draw, size, colours(), "png", _PIXELS_PER_INCH * ratio * scale)
        self._session.painter.start(Job(self, "", work, drawn, lambda f: self._say(f.message)))

    def _say(self, problem: str) -> None:
        self._problem, self._pixmap = problem, QPixmap()
        self.update()

    def place_of(self, mark: Mark) -> QPointF:
        assert self._picture
        x, y = self._picture.place_of(mark.x or 0, mark.y)
        return QPointF(x * self.width(), y * self.height())

    def _mark_at(self, point: QPointF) -> Mark | None:
        def distance(mark: Mark) -> float:
            gap = self.place_of(mark) - point
            return math.hypot(0 if mark.x is None else gap.x(), gap.y())

        marks = self.plot.marks if self.plot and self.is_drawn else ()
        nearest = min(marks, key=distance, default=None)
        return nearest if nearest and distance(nearest) < _REACH_IN_PIXELS else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        mark, shapes = self._mark_at(event.position()), Qt.CursorShape
        self.setCursor(shapes.PointingHandCursor if mark else shapes.ArrowCursor)
        self.setToolTip(tip(mark.name) if mark else "")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if mark := self._mark_at(event.position()):
            self._session.show_results(mark.paper)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.is_drawn and self._requested != self._wanted() and not self._timer.isActive():
            self._timer.start()
        with QPainter(self) as painter:
            if self._pixmap.isNull():
                painter.setPen(QColor(colours().muted))
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), centred, self._problem or "Drawing…")
                return
            # The last picture stays, faint, until the new one comes.
            painter.setOpacity(1 if self.is_drawn else 0.45)
            spare = self.width() - self._pixmap.deviceIndependentSize().width()
            painter.drawPixmap(QPointF(max(spare // 2, 0), 0), self._pixmap)


class PlotView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._size = session, (FULL_WIDTH, 1.0)
        self.canvas, self._title, self._about = (
            Canvas(session),
            label(kind="strong"),
            label(kind="small"),
        )
        self._save = button("Save…", self._save_as, "link")
        top = row(self._title, self._save, grow=self._title)
        self.setLayout(column(top, self.canvas, self._about, None, gap=3))

    def show_plot(self, plot: Plot, printed_size: tuple[float, float]) -> None:
        self._size = printed_size
        self._title.setText(plot.title)
        self._about.setText(plot.description)
        self._save.setAccessibleName(f"Save the plot: {plot.title}")
        self.canvas.show_plot(plot)

    def _save_as(self) -> None:
        session, plot = self._session, self.canvas.plot
        if not plot or not (
            path := ask_target(self, "Save the plot", file_name(plot.title), _KINDS)
        ):
            return

        def write(made: Picture) -> None:
            write_whole(path, made.content)
            session.wrote(path)

        with session.message.catching():
            kind = require_format(path, tuple(_KINDS))[1:]
            work = partial(picture, plot.draw, self._size, LIGHT, kind, _SAVED_DPI)
            session.run(session, f"Saving {path.name}", work, write)
