"""The process that does slow work. It holds no Qt, and it ends when the window does."""

import gc
import os
import pickle
import queue
import signal
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection

from appraise._errors import Failure
from appraise._processes import collect_rarely

PROGRESS, DONE, FAILED = range(3)
_SECONDS_BETWEEN_REPORTS = 0.05


def kill_descendants(pid: int) -> None:
    """Stops every process that this one started.

    A simulation runs on every core, in processes of its own.
    """
    import psutil

    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()


def _listen(connection: Connection, jobs: "queue.Queue[bytes]") -> None:
    """Always reading, so that the window never waits to send, and its death is seen at once."""
    try:
        while True:
            jobs.put(connection.recv_bytes())
    finally:
        kill_descendants(os.getpid())
        os._exit(0)


def serve(connection: Connection, warm: Sequence[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_rarely()
    jobs: queue.Queue[bytes] = queue.Queue()
    threading.Thread(target=_listen, args=(connection, jobs), daemon=True).start()
    reported = 0.0

    def progress(share: float, doing: str) -> None:
        nonlocal reported
        if time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
            reported = time.monotonic()
            connection.send((PROGRESS, (share, doing)))

    cold = list(warm)
    while True:
        while cold and jobs.empty():
            import_module(cold.pop(0))
        job = jobs.get()
        try:
            connection.send((DONE, pickle.loads(job)(progress)))
        except ConnectionError:
            return
        except Exception as error:
            connection.send((FAILED, Failure.of(error)))
        gc.collect(1)
