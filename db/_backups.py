"""Automatic copies of reviews, kept in the user's data folder and thinned as they age."""

import hashlib
import os
import sqlite3
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path

from db._errors import explained

_STAMP = "%Y-%m-%d_%H-%M-%S-%f"
_FOR_GOOD = "before-upgrade"
_NEWEST, _DAYS, _WEEKS = 5, 7, 8


def home(folder: str = "") -> Path:
    """Where backups, locks, the log and preferences live. APPRAISE_HOME moves it."""
    path = Path(
        os.environ.get("APPRAISE_HOME") or user_data_path("Appraise", appauthor=False), folder
    )
    path.mkdir(parents=True, exist_ok=True)
    return path


@dataclass(frozen=True)
class Backup:
    path: Path
    review: str
    made: datetime


def backups() -> list[Backup]:
    """Those of every review, newest first."""
    found = []
    for path in home("backups").glob("*/*.appraise"):
        try:
            made = datetime.strptime(path.stem.split(" ")[0], _STAMP)
        except ValueError:
            continue
        found.append(Backup(path, path.parent.name.rpartition(" ")[0], made))
    return sorted(found, key=lambda backup: backup.made, reverse=True)


def copy_database(source: Path, target: Path) -> None:
    """A consistent copy, made in steps so that saving an answer meanwhile is not held up."""
    with (
        closing(sqlite3.connect(f"{source.resolve().as_uri()}?mode=rw", uri=True)) as reading,
        closing(sqlite3.connect(target)) as writing,
    ):
        reading.backup(writing, pages=512)


def back_up(path: Path, kept_for_good: bool = False) -> None:
    """Copy the review unless it is unchanged since its last backup."""
    with explained(path):
        place = hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:8]
        folder = home(f"backups/{path.stem[:60]} {place}")
        own = [backup for backup in backups() if backup.path.parent == folder]
        if own and own[0].made.timestamp() > path.stat().st_mtime and not kept_for_good:
            return
        now = datetime.now()
        for abandoned in folder.glob("*.part*"):
            abandoned.unlink()
        mark = f" {_FOR_GOOD}" if kept_for_good else ""
        draft = folder / f"{now.strftime(_STAMP)}{mark}.part"
        copy_database(path, draft)
        newest = Backup(draft.replace(draft.with_suffix(".appraise")), path.stem, now)
        for backup in surplus([newest, *own]):
            backup.path.unlink()


def surplus(own: list[Backup]) -> list[Backup]:
    """All but the newest few, and the last of each recent day and week on which there was work."""
    kept = {*own[:_NEWEST], *(backup for backup in own if _FOR_GOOD in backup.path.name)}
    periods: list[tuple[Callable[[datetime], object], int]] = [
        (datetime.date, _DAYS),
        (lambda made: made.isocalendar()[:2], _WEEKS),
    ]
    for period, count in periods:
        last: dict[object, Backup] = {}
        for backup in own:
            last.setdefault(period(backup.made), backup)
        kept.update(list(last.values())[:count])
    return [backup for backup in own if backup not in kept]
