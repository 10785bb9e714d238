"""A note that saves itself when typing pauses."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtGui import QFocusEvent, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit

_PAUSE_MILLISECONDS = 1000


class Note(QPlainTextEdit):
    def __init__(self, name: str, hint: str, save: Callable[[str], bool], lines: int = 2) -> None:
        super().__init__(tabChangesFocus=True, placeholderText=hint)
        self.setAccessibleName(name)
        self.setFixedHeight(18 + 17 * lines)
        self._save, self._unsaved = save, False
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.flush)
        self.textChanged.connect(self._typed)

    def _typed(self) -> None:
        self._unsaved = True
        self._pause.start()

    def flush(self) -> None:
        """Saves what has been typed. Text that could not be saved stays in the box."""
        if self._unsaved:
            self._pause.stop()
            self._unsaved = False
            self._unsaved = not self._save(self.toPlainText())

    def show_text(self, text: str, replace_typing: bool) -> None:
        if replace_typing or not self._unsaved:
            self._unsaved = False
            if text != self.toPlainText().strip():
                with QSignalBlocker(self):
                    self.setPlainText(text)
                self.moveCursor(QTextCursor.MoveOperation.End)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.flush()
