"""Narrowing a long list by typing."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QListWidget

from appraise.gui._widgets.basics import Choice, column, frame, line_edit, list_box

_MOST_UNSEARCHED = 18
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)

Fits = Callable[[str], bool]


def search_box(narrow: Callable[[Fits], None]) -> QLineEdit:
    """A box that narrows a list as the user types.

    `narrow` is told how to judge an entry whenever the words change.
    """
    box = line_edit("Search", "Search")
    box.setClearButtonEnabled(True)

    def changed(text: str) -> None:
        words = text.casefold().split()
        narrow(lambda entry: all(word in entry.casefold() for word in words))

    box.textChanged.connect(changed)
    return box


def list_search(entries: QListWidget) -> QLineEdit:
    def narrow(fits: Fits) -> None:
        items = [entries.item(place) for place in range(entries.count())]
        for item in items:
            item.setHidden(not fits(item.text()))
        entries.setCurrentRow(next((n for n, item in enumerate(items) if not item.isHidden()), -1))

    return search_box(narrow)


class _ToList(QObject):
    """Passes the arrow keys and Enter from a search box to its list."""

    def __init__(self, entries: QListWidget, choose: Callable[[], None]) -> None:
        super().__init__(entries)
        self._entries, self._choose = entries, choose

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if event.key() in _ENTER:
            self._choose()
        elif event.key() in _LIST_KEYS:
            QApplication.sendEvent(self._entries, event)
        return event.key() in (*_ENTER, *_LIST_KEYS)


class SearchedChoice(Choice):
    """A choice whose list has a search box above it, if it is long."""

    def showPopup(self) -> None:
        if self.count() <= _MOST_UNSEARCHED:
            super().showPopup()
            return
        entries = list_box(self.accessibleName(), map(self.itemText, range(self.count())))
        entries.setCurrentRow(self.currentIndex())
        box = list_search(entries)
        popup = frame(column(box, entries, gap=4, margin=6), "card")
        popup.setParent(self, Qt.WindowType.Popup)
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def choose() -> None:
            if (place := entries.currentRow()) >= 0:
                popup.close()
                self.setCurrentIndex(place)
                self.activated.emit(place)

        entries.itemClicked.connect(choose)
        entries.setFocusProxy(box)
        box.installEventFilter(_ToList(entries, choose))
        popup.resize(max(self.width(), min(entries.sizeHintForColumn(0) + 50, 700), 220), 340)
        corner, screen = (
            self.mapToGlobal(QPoint(0, self.height())),
            self.screen().availableGeometry(),
        )
        popup.move(
            min(corner.x(), screen.right() - popup.width()),
            min(corner.y(), screen.bottom() - popup.height()),
        )
        popup.show()
        box.setFocus()
