"""Starting the window."""

import os
import signal
import sys
from pathlib import Path
from types import TracebackType

from appraise._errors import InputError, message_of


def open_window(path: Path | None) -> int:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise InputError("There is no screen to open the window on. See “appraise --help”.")
    try:
        from PySide6.QtCore import QTimer
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise InputError(
            f"The window needs a system library that is missing ({error}). The README's "
            "set-up command installs it."
        ) from error
    from appraise.gui._window import Window

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Appraise")
    application.setDesktopFileName("appraise")
    window = Window()

    def show_error(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        window.show_error(message_of(error))

    sys.excepthook = show_error
    if sys.platform == "darwin":
        from appraise.gui._finder import FinderRequests

        FinderRequests(application, window)
    window.show()
    if path:
        QTimer.singleShot(0, window, lambda: window.files.open(path))
    return application.exec()
