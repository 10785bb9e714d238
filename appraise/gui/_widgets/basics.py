"""Labels, buttons and layouts in the house style. Users' text is never read as markup."""

import html
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtGui import (
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPaintEvent,
    QShortcut,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFormLayout,
    QFrame,
    QLabel,
    QLayout,
    QLineEdit,
    QListWidget,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QWidget,
)

Action = Callable[[], object]
Part = QWidget | QLayout | None
"""None is a stretch."""
UNCUT = 2**31 - 1
"""A length for text boxes. Qt would cut a long paste in silence, where we refuse it."""
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def styled(widget: QWidget, kind: str) -> None:
    if widget.property("kind") != kind:
        widget.setProperty("kind", kind)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", kind: str = "", wrap: bool = True, selectable: bool = False) -> QLabel:
    made = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("kind", kind)
    made.setText(text)
    if wrap:
        made.setMinimumWidth(40)  # Or one long word would widen the window.
    if selectable:
        made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        made.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    return made


def literal(text: str) -> str:
    """The text for a button, tab or menu, which would read & as marking a key."""
    return text.replace("&", "&&")


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>" if text else ""


def button(text: str, action: Action | None = None, kind: str = "", name: str = "") -> QPushButton:
    made = QPushButton(literal(text), autoDefault=True)
    made.setProperty("kind", kind)
    made.setAccessibleName(name or text)
    made.setToolTip(tip(name))
    if action:
        made.clicked.connect(lambda: action())
    return made


def up_and_down(move: Callable[[int], None]) -> list[QPushButton]:
    return [
        button("↑", lambda: move(-1), "square", "Move it up"),
        button("↓", lambda: move(1), "square", "Move it down"),
    ]


def line_edit(name: str, placeholder: str = "", text: str = "") -> QLineEdit:
    made = QLineEdit(placeholderText=placeholder, maxLength=UNCUT)
    made.setText(text)
    made.setAccessibleName(name)
    return made


def list_box(name: str, entries: Iterable[str] = ()) -> QListWidget:
    made = QListWidget()
    made.setAccessibleName(name)
    made.ensurePolished()  # Or its rows are measured without their padding.
    made.addItems(list(entries))
    return made


def shortcut(widget: QWidget, keys: str, action: Action, anywhere: bool = False) -> None:
    """Binds keys to an action.

    `keys` are alternatives, separated by spaces.

    They work while the focus is in `widget`, or with `anywhere`, while it can be seen.
    """
    made = QShortcut(widget)
    made.setKeys([QKeySequence(key) for key in keys.split()])
    if not anywhere:
        made.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    made.activated.connect(lambda: action())


class Choice(QComboBox):
    """A list of values with words for them. `activated` fires only for the user's own choice."""

    def __init__(self, name: str, options: Iterable[tuple[Any, str]] = ()) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(18)
        self._options: list[tuple[Any, str]] = []
        self.offer(options)
        self.view().installEventFilter(self)

    def setEditable(self, editable: bool) -> None:
        super().setEditable(editable)
        if box := self.lineEdit():
            box.setMaxLength(UNCUT)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Letters typed in the open list must not reach the view's own keys, which give answers."""
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            is_enter = isinstance(event, QKeyEvent) and event.key() in _ENTER
            # Qt's own list takes Enter at this stage, so it must see it.
            return not is_enter
        return False

    def offer(self, options: Iterable[tuple[Any, str]]) -> None:
        """Replaces the choices in the list.

        The present value stays chosen if it is still on offer.
        """
        if (options := list(options)) != self._options:
            before, self._options = self.value(), options
            with QSignalBlocker(self):
                self.clear()
                self.addItems([words for _, words in options])
            self.set_value(before)

    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if self.currentIndex() >= 0 else None

    def set_value(self, value: Any) -> None:
        values = [known for known, _ in self._options]
        self.setCurrentIndex(values.index(value) if value in values else 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paints as Qt does, but a long choice ends in an ellipsis and is not cut off."""
        if self.isEditable() or self.currentIndex() < 0:
            super().paintEvent(event)
            return
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, self.width() - 42
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 40, 900))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling a form must not change its answers.


def _laid_out(
    direction: QBoxLayout.Direction, parts: Iterable[Part], gap: int, margin: int, grow: Part
) -> QBoxLayout:
    layout = QBoxLayout(direction)
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part, int(part is grow))
        else:
            layout.addLayout(part, int(part is grow))
    return layout


def row(*parts: Part, gap: int = 8, margin: int = 0, grow: Part = None) -> QBoxLayout:
    return _laid_out(QBoxLayout.Direction.LeftToRight, parts, gap, margin, grow)


def column(*parts: Part, gap: int = 8, margin: int = 0, grow: Part = None) -> QBoxLayout:
    return _laid_out(QBoxLayout.Direction.TopToBottom, parts, gap, margin, grow)


def form_layout(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(8)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for name, field in rows:
        layout.addRow(label(name, wrap=False), field)
    return layout


def frame(layout: QLayout, kind: str = "clear") -> QFrame:
    made = QFrame()
    made.setProperty("kind", kind)
    made.setLayout(layout)
    return made


def card(*parts: Part, grow: Part = None) -> QFrame:
    return frame(column(*parts, margin=14, grow=grow), "card")


def scrolling(layout: QLayout, kind: str = "clear") -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    content = frame(layout, kind)
    policy = content.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    content.setSizePolicy(policy)
    area.setWidget(content)
    return area


def refill(layout: QLayout, widgets: Iterable[QWidget]) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
    for widget in widgets:
        layout.addWidget(widget)
        widget.show()


@contextmanager
def waiting() -> Iterator[None]:
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()
