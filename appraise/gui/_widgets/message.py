"""A sentence shown beside its cause, and the placeholder of an empty view."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QGraphicsDropShadowEffect, QWidget

from appraise._errors import Failure, is_explained
from appraise.gui._widgets.basics import Action, button, column, frame, label, refill, row, styled
from appraise.gui._widgets.reading import show_lines

_MOST_LINES = 4
_FLOATING_WIDTH, _FLOATING_GAP = 520, 14


class Message(QFrame):
    def __init__(self, closable: bool = False) -> None:
        super().__init__()
        self.words = label(selectable=True)
        self._buttons = row()
        self._offers = frame(row(self._buttons, None))
        body = column(self.words, self._offers)
        layout = row(body, margin=9, grow=body)
        if closable:
            close = button("✕", self.hide, "link", "Dismiss")
            layout.addWidget(close, 0, Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
        self.hide()

    def say(
        self, text: str, kind: str = "note", offers: Mapping[str, Action] | None = None
    ) -> None:
        """Shows the text, or hides the message if the text is empty."""
        styled(self, kind)
        self.words.setText(text)
        refill(self._buttons, (button(*offer) for offer in (offers or {}).items()))
        self._offers.setVisible(bool(offers))
        self.setVisible(bool(text))

    def list(self, lines: Sequence[str], offers: Mapping[str, Action] | None = None) -> None:
        """Shows a message of many lines. The first few lines, with a way to read them all."""
        if len(lines) > _MOST_LINES:
            more = {f"Show all {len(lines):,} lines": lambda: show_lines(self, "Details", lines)}
            offers = {**more, **(offers or {})}
        self.say("\n".join(lines[:_MOST_LINES]), offers=offers)

    def fail(self, failure: Failure) -> None:
        self.say(failure.message, "error")

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Shows an error that the user can mend, and clears an earlier one."""
        if self.property("kind") == "error":
            self.hide()
        try:
            yield
        except Exception as error:
            if not is_explained(error):
                raise
            self.fail(Failure.of(error))


class FloatingMessage(Message):
    """A message that lies over the foot of a view, so that it moves none of the view's controls."""

    def __init__(self) -> None:
        super().__init__(closable=True)
        self._view: QWidget | None = None
        shadow = QGraphicsDropShadowEffect(self, blurRadius=18, xOffset=0, yOffset=2)
        shadow.setColor(QColor(0, 0, 0, 110))
        self.setGraphicsEffect(shadow)

    def float_over(self, view: QWidget) -> None:
        self._view = view
        self.setParent(view.parentWidget())
        self.hide()
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def say(
        self, text: str, kind: str = "note", offers: Mapping[str, Action] | None = None
    ) -> None:
        super().say(text, kind, offers)
        self._place()

    def _place(self) -> None:
        if self._view is not None:
            room = self._view.geometry()
            width = min(_FLOATING_WIDTH, room.width() - 2 * _FLOATING_GAP)
            height = self.heightForWidth(width)
            top = room.bottom() - _FLOATING_GAP - height
            # Left of the middle, since most views have their buttons on the right.
            self.setGeometry(room.left() + (room.width() - width) * 3 // 8, top, width, height)
            self.raise_()


class Empty(QWidget):
    """Says what to do next."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self._about, self._buttons = label(kind="heading"), label(kind="muted"), row()
        for words in (self.title, self._about):
            words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = row(None, self._buttons, None)
        self.setLayout(column(None, self.title, self._about, buttons, None, gap=12, margin=40))

    def say(self, title: str, about: str = "", offers: Mapping[str, Action] | None = None) -> None:
        self.title.setText(title)
        self._about.setText(about)
        refill(
            self._buttons,
            (
                button(text, action, "" if place else "primary")
                for place, (text, action) in enumerate((offers or {}).items())
            ),
        )
