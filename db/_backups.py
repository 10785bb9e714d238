"""Automatic copies of reviews, kept in the user's data folder and thinned as they age.

A small review is copied whole. Of a larger one, each backup is its compressed rows, and each PDF is
kept once beside them. So the review is held only for a moment, and a backup never starts over.
"""

import gzip
import hashlib
import os
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path

from db import _documents
from db._connection import open_sqlite
from db._errors import ReviewError, explained

_STAMP = "%Y-%m-%d_%H-%M-%S-%f"
_FOR_GOOD = "before-upgrade"
_WHOLE, _ROWS, _LIST = ".appraise", ".rows", ".pdfs"
_NEWEST, _DAYS, _WEEKS = 5, 7, 8
_SMALL_BYTES = 2 * 2**20
_LEAST_BUDGET = 20 * _SMALL_BYTES


def home(folder: str = "") -> Path:
    """The folder of backups, locks, the log and preferences. APPRAISE_HOME moves it."""
    path = Path(
        os.environ.get("APPRAISE_HOME") or user_data_path("Appraise", appauthor=False), folder
    )
    path.mkdir(parents=True, exist_ok=True)
    return path


def folder_for(review: Path, purpose: str) -> Path:
    """A review's own folder within `home`."""
    place = hashlib.sha256(os.fsencode(review.resolve())).hexdigest()[:8]
    return home(f"{purpose}/{review.stem[:60]} {place}")


@dataclass(frozen=True)
class Backup:
    path: Path
    review: str
    made: datetime

    @property
    def pdfs(self) -> list[Path]:
        """The PDFs that are kept beside the backup."""
        listing = self.path.with_suffix(_LIST)
        digests = listing.read_text().split() if listing.exists() else []
        return [self.path.parent / "pdfs" / digest for digest in digests]


def backups() -> list[Backup]:
    """The backups of every review, newest first."""
    found = []
    for path in home("backups").glob("*/*.*"):
        with suppress(ValueError):
            made = datetime.strptime(path.stem.split(" ")[0], _STAMP)
            if path.suffix in (_WHOLE, _ROWS):
                found.append(Backup(path, path.parent.name.rpartition(" ")[0], made))
    return sorted(found, key=lambda backup: backup.made, reverse=True)


def copy_database(source: Path, target: Path) -> None:
    with closing(open_sqlite(source)) as reading, closing(sqlite3.connect(target)) as writing:
        reading.backup(writing)


def back_up(path: Path, kept_for_good: bool = False) -> None:
    """Copy the review unless it is unchanged since its last backup."""
    from filelock import FileLock

    with explained(path):
        folder = folder_for(path, "backups")
        with FileLock(folder / "lock"):
            of_review = [backup for backup in backups() if backup.path.parent == folder]
            state, now = path.stat(), datetime.now()
            # Not by its time alone: a file that a sync puts in its place may be the older.
            seen, stamp = folder / "last", f"{state.st_ino} {state.st_size} {state.st_mtime_ns}"
            stamp += f" {state.st_ctime_ns}"
            if of_review and seen.exists() and seen.read_text() == stamp and not kept_for_good:
                return
            for abandoned in folder.rglob("*.part*"):
                abandoned.unlink()
            mark = f" {_FOR_GOOD}" if kept_for_good else ""
            draft = folder / f"{now.strftime(_STAMP)}{mark}.part"
            if state.st_size <= _SMALL_BYTES:
                copy_database(path, draft)
                made = draft.replace(draft.with_suffix(_WHOLE))
            else:
                made = _back_up_in_parts(path, draft)
            seen.write_text(stamp)
            _thin([Backup(made, path.stem, now), *of_review], max(2 * state.st_size, _LEAST_BUDGET))


def _back_up_in_parts(path: Path, draft: Path) -> Path:
    digests = _copy_rows(path, draft)
    (store := draft.parent / "pdfs").mkdir(exist_ok=True)
    with closing(open_sqlite(path)) as connection:
        for digest in digests:
            if not (store / digest).exists() and (content := _documents.read(connection, digest)):
                (store / "next.part").write_bytes(content)
                (store / "next.part").replace(store / digest)
    draft.with_suffix(_LIST).write_text("\n".join(digests))
    packed = draft.with_suffix(".part-packed")
    with draft.open("rb") as rows, gzip.open(packed, "wb", compresslevel=3) as target:
        shutil.copyfileobj(rows, target)
    draft.unlink()
    return packed.replace(draft.with_suffix(_ROWS))


def _copy_rows(path: Path, target: Path) -> list[str]:
    """Everything but the PDFs' contents, as of one moment. Returns the PDFs' digests."""
    with closing(open_sqlite(path)) as source:
        schema = source.execute("SELECT type, name, sql FROM sqlite_master WHERE sql NOT NULL")
        entries = schema.fetchall()
        with closing(sqlite3.connect(target)) as empty:
            empty.execute("PRAGMA auto_vacuum = INCREMENTAL")
            (application,) = source.execute("PRAGMA application_id").fetchone()
            empty.execute(f"PRAGMA application_id = {application}")
            empty.executescript(";".join(["BEGIN", *(sql for _, _, sql in entries), "COMMIT"]))
        source.execute("PRAGMA foreign_keys = OFF")
        source.execute("ATTACH ? AS copy", (str(target),))
        source.executescript("PRAGMA copy.journal_mode = OFF; PRAGMA copy.synchronous = OFF; BEGIN")
        for name in (name.replace('"', '""') for kind, name, _ in entries if kind == "table"):
            columns = "id, x''" if name == "document" else "*"
            source.execute(f'INSERT INTO copy."{name}" SELECT {columns} FROM main."{name}"')
        source.execute("COMMIT")
        listed = source.execute("SELECT id FROM copy.document")
        return [digest for (digest,) in listed if digest.isalnum()]


def restore(backup: Backup, target: Path) -> None:
    """Writes a backup out as a whole review.

    A PDF that was damaged when it was backed up stays so.
    """
    with explained(backup.path):
        if backup.path.suffix == _WHOLE:
            copy_database(backup.path, target)
            return
        try:
            with gzip.open(backup.path) as rows, target.open("wb") as file:
                shutil.copyfileobj(rows, file)
        except EOFError as error:
            raise ReviewError("That backup is damaged. Restore an earlier one.") from error
        with closing(open_sqlite(target)) as connection:
            connection.execute("BEGIN")
            for path in filter(Path.exists, backup.pdfs):
                if (document := _documents.Document.of_file(path)).digest == path.name:
                    _documents.write(connection, document)
            connection.execute("COMMIT")


def _thin(existing: list[Backup], budget: int) -> None:
    """Deletes surplus backups, and then the oldest while they exceed the budget.

    The newest stays.
    """
    aged = surplus(existing)
    kept = [backup for backup in existing if backup not in aged]

    def files() -> set[Path]:
        return {path for backup in kept for path in (backup.path, *backup.pdfs) if path.exists()}

    while sum(path.stat().st_size for path in files()) >= budget:
        spare = [backup for backup in kept[1:] if _FOR_GOOD not in backup.path.name]
        if not spare:
            break
        kept.remove(spare[-1])
    for backup in existing:
        if backup not in kept:
            backup.path.unlink()
            backup.path.with_suffix(_LIST).unlink(missing_ok=True)
    for unused in set(existing[0].path.parent.glob("pdfs/*")) - files():
        unused.unlink()


def surplus(existing: list[Backup]) -> list[Backup]:
    """All but the newest few, and the last of each recent day and week on which there was work."""
    kept = {*existing[:_NEWEST], *(backup for backup in existing if _FOR_GOOD in backup.path.name)}
    periods: list[tuple[Callable[[datetime], object], int]] = [
        (datetime.date, _DAYS),
        (lambda made: made.isocalendar()[:2], _WEEKS),
    ]
    for period, count in periods:
        last: dict[object, Backup] = {}
        for backup in existing:
            last.setdefault(period(backup.made), backup)
        kept.update(list(last.values())[:count])
    return [backup for backup in existing if backup not in kept]
