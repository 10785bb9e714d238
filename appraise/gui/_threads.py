"""Threads that run beside the window."""

import threading


def wait_for_threads(name: str) -> None:
    """Waits until every thread of this name has ended."""
    for thread in threading.enumerate():
        if thread.name == name:
            thread.join()
