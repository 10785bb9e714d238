"""An open review: rows read once into memory, and each change saved at once, with undo."""

import os
import sqlite3
import tempfile
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Self

from sqlalchemy import delete, select

from db import _documents, _file, _loading, _rescue
from db._backups import copy_database
from db._change import Change, Entry, Private
from db._connection import identity_of, open_sqlite
from db._documents import Document
from db._errors import ReplacedError, ReviewError, damaged, explained, read_only
from db._mirror import Mirror
from db._models import LOG
from db._writing import erase_history, erase_rows, write_history, write_rows

_MOST_UNDO_STEPS = 500


class Store(Mirror):
    def __init__(self, path: Path, writable: bool, locked: bool = True) -> None:
        """Opens a review. Only a writable store takes the lock, migrates the file or tidies it."""
        super().__init__()
        _file.require_review(path)
        self.path = path
        self.writable = writable and os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)
        self.listeners: list[Callable[[Change], None]] = []
        self.last_saved: Change | None = None
        self.rescue: Path | None = None
        """Where this store's work is kept, once its file has been replaced."""
        self.on_rescue: Callable[[], object] = lambda: None
        self.lost_documents = 0
        """How many PDFs could not be found for the rescue copy."""
        self.unneeded_documents: Callable[[], set[str]] = set
        """Gives the PDFs that rows still name, but whose content may leave the file."""
        self._done: list[Change] = []
        self._undone: list[Change] = []
        self._entries: list[Entry] = []
        self._added: list[Document] = []
        with ExitStack() as stack, explained(path):
            if self.writable and locked:
                stack.callback(_file.lock(path).release)
            self._connection = stack.enter_context(closing(_file.connect(path)))
            if _file.format_of(self._connection, path) < _file.FORMAT:
                self._bring_up_to_date(stack)
            self._load()
            self._spares = stack.enter_context(closing(_rescue.Spares()))
            self._resources = stack.pop_all()

    @property
    def _driver(self) -> sqlite3.Connection:
        return _file.driver_of(self._connection)

    def _bring_up_to_date(self, stack: ExitStack) -> None:
        if self.writable:
            _file.upgrade(self.path, self._connection)
            return
        # Reading a co-reviewer's older file must not change it.
        copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "review")
        copy_database(self.path, copy)
        self._connection = stack.enter_context(closing(_file.connect(copy)))
        _file.migrate(self._connection)

    def _load(self) -> None:
        try:
            with _file.transaction(self._connection, "DEFERRED"):
                if not _loading.is_whole(self._driver):
                    raise damaged(self.path)
                _loading.load(self._driver, self)
                self._note_state()
        except (ValueError, TypeError) as error:
            raise damaged(self.path) from error

    def _note_state(self) -> None:
        self._identity = identity_of(self.path)
        self._last_entry = _rescue.last_entry(self._driver)
        self._data_version = self._read_data_version()

    def _read_data_version(self) -> object:
        return self._driver.execute("PRAGMA data_version").fetchone()

    def close(self) -> None:
        """Closes the file.

        If it has been replaced meanwhile, `rescue` then says where the work is.
        """
        try:
            # Tidying only frees room, and a later close will try again.
            with suppress(ReviewError):
                if self.writable and self._entries:
                    self.tidy()
        finally:
            self._done, self._undone, self._entries = [], [], []
            self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def change(
        self, who: str, what: str, paper: str | None = None, private: Private | None = None
    ) -> Iterator[Change]:
        with self._saving(Change(self, who, what, paper, private)) as change:
            yield change
            is_empty = not (change.before or change.documents)
        if change.before:
            self._done = [*self._done[1 - _MOST_UNDO_STEPS :], change]
            self._undone.clear()
        if not is_empty:
            self._tell(change)

    @contextmanager
    def _saving(self, change: Change) -> Iterator[Change]:
        try:
            yield change
            if change.before or change.documents:
                change.log(change.prefix + change.what, change.paper, change.private)
                self._save(change)
                self.last_saved = change
        except BaseException:
            change.abandon()
            raise
        if withdrawn := {entry["id"] for entry in change.withdrawn}:
            self._entries = [entry for entry in self._entries if entry["id"] not in withdrawn]
        self._entries += [*change.brought, *change.entries] if change.entries else []
        for document in change.documents.values():
            # A merge's PDFs come from a file that is about to be closed.
            self._added.append(self._spares.keep(document) if change.is_merge else document)
        change.documents.clear()
        change.entries.clear()

    def _tell(self, change: Change) -> None:
        for listener in self.listeners:
            listener(change)

    def _is_still_ours(self) -> bool:
        """Asked by a new connection, since ours trusts its cache and would miss an overwrite."""
        try:
            with closing(open_sqlite(self.path)) as fresh:
                if _rescue.last_entry(fresh) != self._last_entry:
                    return False
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_IOERR", "SQLITE_FULL")):
                raise
            return False
        if identity_of(self.path) != self._identity:  # An identical copy took its place.
            self._connection = self._resources.enter_context(closing(_file.connect(self.path)))
            self._note_state()
        return self._read_data_version() == self._data_version

    def _require_ours(self, pending: Change | None) -> None:
        if self.rescue is None and self._is_still_ours():
            return
        if self.rescue is None:
            with _file.new_file(rescue := _rescue.new_rescue(self.path)) as draft:
                self._write_from_memory(draft, pending)
            self.rescue = rescue
            self.on_rescue()
        raise self.replaced()

    def replaced(self) -> ReplacedError:
        cause = "replaced or changed by another program, such as one that syncs its folder"
        lost = (
            f" It lacks {self.lost_documents:,} of the PDFs, which went with the old file. Attach "
            "them again, or merge a copy that has them."
        )
        return ReplacedError(
            f"“{self.path.name}” has been {cause if self.path.exists() else 'moved or deleted'}, "
            f"so nothing more was saved in it. Your work is safe in “{self.rescue}”."
            + (lost if self.lost_documents else "")
        )

    def _write_from_memory(self, target: Path, pending: Change | None = None) -> None:
        history, added = list(self._entries), list(self._added)
        if pending:
            history += [*pending.brought, *pending.entries]
            added += pending.documents.values()
        if identity_of(self.path) != self._identity:  # We still hold the old file.
            with suppress(ReviewError):
                history += self.history()

        def find(digest: str) -> Document | None:
            return _rescue.find_document(digest, self.path, self._driver, added)

        lost = _rescue.write_from_memory(target, self, history, find)
        self.lost_documents = len(lost - self.unneeded_documents())

    @contextmanager
    def _writing(self, pending: Change | None = None) -> Iterator[None]:
        if not self.writable:
            raise read_only(self.path)
        with explained(self.path):
            self._require_ours(pending)
            try:
                with _file.transaction(self._connection):
                    yield
                    last_entry = _rescue.last_entry(self._driver)
                self._last_entry = last_entry
            except Exception:
                # Recovering from a failed write looks like another's change.
                self._data_version = self._read_data_version()
                raise

    def _save(self, change: Change) -> None:
        rows = {place: self.stored(*place) for place in change.before}
        with self._writing(change):
            for document in change.documents.values():
                _documents.write(self._driver, document)
            erase_rows(self._connection, (place for place, row in rows.items() if row is None))
            write_rows(self._connection, (row for row in rows.values() if row is not None))
            erase_history(self._connection, change.withdrawn)
            write_history(self._connection, [*change.brought, *change.entries])

    @property
    def next_undo(self) -> Change | None:
        return self._done[-1] if self._done else None

    @property
    def next_redo(self) -> Change | None:
        return self._undone[-1] if self._undone else None

    def undo(self, who: str) -> None:
        self._reverse(who, self._done, self._undone, "Undid: ")

    def redo(self, who: str) -> None:
        self._reverse(who, self._undone, self._done, "Redid: ")

    def _reverse(self, who: str, source: list[Change], target: list[Change], prefix: str) -> None:
        if not source:
            return
        last = source[-1]
        change = Change(self, who, last.what, last.paper, last.private, is_merge=last.is_merge)
        change.prefix = prefix
        with self._saving(change):
            change.reverse(last)
        source.pop()
        target.append(change)
        self._tell(change)

    def document(self, digest: str) -> bytes:
        if (content := self.document_if_whole(digest)) is None:
            raise ReviewError(
                f"A PDF inside “{self.path.name}” is damaged or missing. Attach it again."
            )
        return content

    def document_if_whole(self, digest: str) -> bytes | None:
        with explained(self.path):
            return _documents.read(self._driver, digest)

    def documents_held(self) -> dict[str, int]:
        """The size of each PDF.

        One that arrived damaged has none, and is only a place for the PDF.
        """
        with explained(self.path):
            return _documents.held(self._driver)

    def history(self, paper: str | None = None, most: int | None = None) -> list[Entry]:
        """Newest first: one record's, or everything."""
        query = select(LOG).order_by(LOG.c.at.desc()).limit(most)
        with explained(self.path):
            found = self._connection.execute(query.where(LOG.c.paper == paper) if paper else query)
            return [dict(entry) for entry in found.mappings()]

    def tidy(self) -> None:
        """Clears unused data out of the file.

        Removed PDFs leave the file. Undo could want them back, so this waits for closing.
        """
        with self._writing():
            _documents.drop(
                self._driver, _documents.held(self._driver).keys() - self.documents_in_use()
            )
            _documents.empty(self._driver, self.unneeded_documents())
        with explained(self.path):
            _documents.give_back_room(self._driver)

    def forget_history_of_answers(self, except_of: Collection[str]) -> None:
        with self._writing():
            others = LOG.c.owner.is_not(None) & LOG.c.owner.not_in(except_of)
            self._connection.execute(delete(LOG).where(others))

    def copy_to(self, path: Path) -> None:
        """Copies the review into a new, empty file. It is this store's work even if its file was
        replaced.
        """
        with explained(self.path):
            is_ours = not self.writable or (self.rescue is None and self._is_still_ours())
        with explained(path):
            if not is_ours:
                self._write_from_memory(path)
                return
            with closing(open_sqlite(path)) as target:
                self._driver.backup(target)
