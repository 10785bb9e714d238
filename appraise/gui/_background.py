"""The one path for slow work: a queue of jobs, run in a process that can be killed at once."""

import multiprocessing
import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal
from shiboken6 import isValid

from appraise._errors import Failure
from appraise.gui._worker import DONE, PROGRESS, kill_descendants, serve

Work = Callable[[Callable[[float, str], None]], Any]
"""Picklable, and called with a progress callback."""

_POLL_MILLISECONDS = 10
_WORTH_A_RESTART = 3000
"""Milliseconds. A replaced job that has run this long is killed, and a shorter one waited for."""
_CRASHED = Failure(
    "The work stopped unexpectedly, perhaps for lack of memory or on a damaged file. "
    "Nothing was changed."
)


@dataclass
class Job:
    owner: QObject
    name: str
    """Shown while it runs. A newer job of the same owner and name replaces it."""
    work: Work
    done: Callable[[Any], None]
    failed: Callable[[Failure], None]
    wanted: bool = True


class Background(QObject):
    progressed = Signal(float, str)
    changed = Signal()
    """A job began or ended."""

    def __init__(self, parent: QObject, warm: Sequence[str]) -> None:
        super().__init__(parent)
        self._warm = warm
        self._worker: tuple[BaseProcess, Connection] | None = None
        self._waiting: list[Job] = []
        self.is_closed = False
        self.running: Job | None = None
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    def prepare(self) -> None:
        """Start the process, which then imports the slow libraries ahead of need."""
        if not self.is_closed:
            self._connection()

    def _connection(self) -> Connection:
        """The pipe to the process, which is started first if it is not running."""
        if self._worker is not None and not self._worker[0].is_alive():
            self._kill()
        if self._worker is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=serve, args=(theirs, self._warm))
            process.start()
            theirs.close()
            self._worker = process, ours
        return self._worker[1]

    def _jobs(self) -> list[Job]:
        return [job for job in (self.running, *self._waiting) if job and job.wanted]

    def has(self, owner: QObject, name: str) -> bool:
        return any(job.owner is owner and job.name == name for job in self._jobs())

    def start(self, job: Job) -> None:
        if self.is_closed:
            return
        for other in self._jobs():
            other.wanted = other.owner is not job.owner or other.name != job.name
        running = self.running
        if job.name and running and not running.wanted and self._clock.hasExpired(_WORTH_A_RESTART):
            self._kill()
            self.running = None
        self._waiting.append(job)
        self._next()

    def cancel(self, owner: QObject | None = None) -> None:
        """Stop that owner's jobs, or all."""
        for job in self._jobs():
            job.wanted = owner not in (None, job.owner)
        if self.running and not self.running.wanted:
            self._kill()
            self.running = None
        self._next()

    def close(self) -> None:
        """Stop the process for good. Python would wait at exit for one that a late timer began."""
        self.is_closed = True
        self.cancel()
        self._kill()

    def _kill(self) -> None:
        if self._worker is not None:
            (process, connection), self._worker = self._worker, None
            if process.pid and process.is_alive():
                kill_descendants(process.pid)
            process.kill()
            process.join()
            process.close()
            connection.close()

    def _next(self) -> None:
        self._waiting = [job for job in self._waiting if job.wanted and isValid(job.owner)]
        if self.running is None and self._waiting:
            self.running = self._waiting.pop(0)
            self._clock.start()
            self._connection().send_bytes(pickle.dumps(self.running.work))
            self.progressed.emit(0, self.running.name)
        self._timer.start() if self.running else self._timer.stop()
        self.changed.emit()

    def _poll(self) -> None:
        if self.running is None or self._worker is None:
            return
        process, connection = self._worker
        try:
            while connection.poll():
                kind, content = connection.recv()
                if kind != PROGRESS:
                    self._finish(self.running, kind == DONE, content)
                    return
                self.progressed.emit(*content)
            if process.is_alive():
                return
        except (EOFError, ConnectionError):
            pass
        self._kill()
        self._finish(self.running, False, _CRASHED)

    def _finish(self, job: Job, succeeded: bool, content: Any) -> None:
        self.running = None
        try:
            if job.wanted and isValid(job.owner):
                (job.done if succeeded else job.failed)(content)
        finally:
            self._next()
