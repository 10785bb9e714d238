"""On macOS a double-clicked review comes as an event to the application, not as an argument."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent

from appraise.gui._window import Window


class FinderRequests(QObject):
    def __init__(self, application: QObject, window: Window) -> None:
        super().__init__(window)
        self._window = window
        application.installEventFilter(self)

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent) or not event.file():
            return False
        path, window = Path(event.file()), self._window
        if not (window.workspace and window.workspace.session.review.path == path):
            QTimer.singleShot(0, window, lambda: window.files.open(path))
        return True
