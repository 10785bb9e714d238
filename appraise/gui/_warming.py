"""Getting the slow libraries ready while the user is still choosing what to do."""

import threading

from PySide6.QtCore import QTimer

from appraise._presentation.picture import warm_up
from appraise.gui._background import Background, Job
from appraise.gui._threads import wait_for_threads

_PAUSE_MILLISECONDS, _IMPORT_MILLISECONDS = 100, 1500
_THREAD_NAME = "imports"


def _import_statistics() -> None:
    """Imports only what holds no Qt, since this runs beside the window's own thread."""
    import scipy.optimize  # noqa: F401

    import appraise._presentation.manuscript.unfinished
    import appraise._presentation.review.summary  # noqa: F401


def get_ready(painter: Background, jobs: Background) -> None:
    """Readies one thing at a time, the most often wanted first, so that none slows another."""

    def after_the_painter(_: object) -> None:
        QTimer.singleShot(_PAUSE_MILLISECONDS, painter, import_when_idle)

    def import_when_idle() -> None:
        if painter.is_closed:
            return
        if painter.running:
            after_the_painter(None)
            return
        threading.Thread(target=_import_statistics, name=_THREAD_NAME).start()
        QTimer.singleShot(_IMPORT_MILLISECONDS, jobs, jobs.prepare)

    painter.start(Job(painter, "Getting ready", warm_up, after_the_painter, after_the_painter))


def wait_for_imports() -> None:
    """Lets the statistics finish loading, since pandas fails to load while Python is ending."""
    wait_for_threads(_THREAD_NAME)
