"""Other processes, so that a report uses more than one core."""

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

MOST_HELPERS = min(os.cpu_count() or 1, 4)


def collect_rarely() -> None:
    """Reports and imports make millions of lasting objects, which Python would keep checking."""
    gc.set_threshold(200_000, 20, 100)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _begin() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    collect_rarely()
    atexit.register(gc.freeze)


@contextmanager
def helpers(count: int, prepare: Callable[[], object]) -> Iterator[Executor]:
    """Starts helping processes, which `prepare` at once while this one gets their work ready.

    What fails in that fails again when it is needed, and is explained then.
    """
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _begin)
    try:
        for _ in range(count):
            pool.submit(prepare)
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def without_collecting() -> Iterator[None]:
    """Pauses garbage collection, for work that makes many lasting objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
