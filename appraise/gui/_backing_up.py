"""Backups, made beside the window so that it never waits for one."""

import threading
from collections.abc import Callable
from pathlib import Path

from appraise._errors import message_of
from appraise.gui._threads import wait_for_threads
from db._early_door import back_up

_NAME = "backup"


def start_backup(path: Path, failed: Callable[[str], object] = lambda reason: None) -> None:
    def copy() -> None:
        try:
            back_up(path)
        except Exception as error:
            failed(message_of(error))

    threading.Thread(target=copy, name=_NAME).start()


def wait_for_backups() -> None:
    wait_for_threads(_NAME)
