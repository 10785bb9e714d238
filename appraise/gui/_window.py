"""The main window: its menus, its status bar, and the start page or an open review."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
)
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget

from appraise import __version__
from appraise._files import REVIEW_SUFFIX
from appraise._text import shortened
from appraise.gui import _commands
from appraise.gui._background import Background
from appraise.gui._backing_up import wait_for_backups
from appraise.gui._files import ReviewFiles
from appraise.gui._help import HelpWindow
from appraise.gui._preferences import preference, remember
from appraise.gui._start import StartPage
from appraise.gui._status import StatusBar
from appraise.gui._theme import THEMES, apply_theme
from appraise.gui._views import VIEWS, ViewName
from appraise.gui._warming import get_ready, wait_for_imports
from appraise.gui._widgets.basics import Action, literal
from appraise.gui._widgets.message import Message
from appraise.gui._widgets.reading import show_lines
from db._early_door import home

# What needs a review is imported when one is opened, so that the window shows sooner.
if TYPE_CHECKING:
    from appraise.gui._session import Session
    from appraise.gui._workspace import Workspace


_FRAME = QSize(16, 48)
"""Room for the title bar and borders, whose size is not known until the window is shown."""


def _go(view: ViewName, session: "Session") -> None:
    session.go(view)


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        apply_theme()
        self.jobs = Background(self, ["appraise._reanalysis.jobs"])
        self.painter = Background(
            self,
            [
                "appraise._presentation.canvas",
                "appraise._presentation.reanalysis.decision_plots",
                "appraise._pdf.proposing.reading",
            ],
        )
        get_ready(self.painter, self.jobs)
        self.workspace: Workspace | None = None
        self.files = ReviewFiles(
            self, self.jobs, self._show_review, self.show_error, self.may_close
        )
        self.start = StartPage(self.files)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start)
        self.setCentralWidget(self._stack)
        self._status = StatusBar(self.jobs)
        self.setStatusBar(self._status)
        self._help: HelpWindow | None = None
        self._needing_review: list[QAction] = []
        self._build_menus()
        self._follow_review()
        self.setAcceptDrops(True)
        room = self.screen().availableSize() - _FRAME
        self.resize(room.boundedTo(QSize(1440, 900)))
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._restyle)

    def _add(self, menu: QMenu, text: str, action: Action, keys: str = "") -> QAction:
        made = menu.addAction(text)
        made.setShortcuts([QKeySequence(key) for key in keys.split()])
        made.triggered.connect(lambda: action())
        return made

    def _add_for_review(
        self, menu: QMenu, text: str, command: Callable[["Session"], object], keys: str = ""
    ) -> QAction:
        def run() -> None:
            if self.workspace:
                session = self.workspace.session
                session.flushing.emit()
                with session.message.catching():
                    command(session)

        self._needing_review.append(self._add(menu, text, run, keys))
        return self._needing_review[-1]

    def _build_menus(self) -> None:
        file, edit, view, about = map(self.menuBar().addMenu, ("&File", "&Edit", "&View", "&Help"))
        self._add(file, "&New review…", self.files.new, "Ctrl+N")
        self._add(file, "&Open a review…", self.files.choose, "Ctrl+O")
        self._add(file, "Open the e&xample", self.files.example)
        self._add(file, "Restore a &backup…", self.files.restore)
        file.addSeparator()
        self._add_for_review(file, "&Import references…", _commands.import_references, "Ctrl+I")
        self._add_for_review(file, "Import &scores…", _commands.import_scores)
        self._add_for_review(file, "Import &extracted values…", _commands.import_extraction)
        self._add_for_review(file, "Send a copy to a co-&reviewer…", _commands.send_copy)
        self._add_for_review(file, "&Merge a co-reviewer's copy…", _commands.merge_copy)
        self._add_for_review(file, "Save a co&py…", _commands.save_copy)
        file.addSeparator()
        self._add_for_review(
            file, "&Close the review", lambda _: self._close_if_willing(), "Ctrl+W"
        )
        self._add(file, "&Quit", self.close, "Ctrl+Q")
        self._undo = self._add_for_review(edit, "", _commands.undo, "Ctrl+Z")
        self._redo = self._add_for_review(edit, "", _commands.redo, "Ctrl+Shift+Z Ctrl+Y")
        edit.addSeparator()
        self._add_for_review(edit, "&Settings and checklists…", _commands.edit_settings)
        self._add_for_review(edit, "The extraction &form…", _commands.edit_form)
        self._add_for_review(edit, "Re&name or join…", _commands.edit_names)
        for number, name in enumerate(VIEWS, 1):
            self._add_for_review(view, name, partial(_go, name), f"Ctrl+{number}")
        # On macOS Qt's Ctrl is Cmd, and Cmd+Tab is the system's. There Meta is the Control key.
        control = "Meta" if sys.platform == "darwin" else "Ctrl"
        for words, by, keys in (
            ("Next tab", 1, f"{control}+Tab"),
            ("Previous tab", -1, f"{control}+Shift+Tab"),
        ):
            self._add_for_review(view, words, partial(self._step_tab, by), keys)
        view.addSeparator()
        themes = QActionGroup(self)
        for theme, words in THEMES.items():
            choice = themes.addAction(self._add(view, words, partial(self._use_theme, theme)))
            choice.setCheckable(True)
            choice.setChecked(preference("theme", "system") == theme)
        self._add(about, "&Manual", self._show_help, "F1")
        self._add(about, "&About Appraise", self._show_about)

    def _step_tab(self, by: int, _: object) -> None:
        if self.workspace:
            self.workspace.step_tab(by)

    def _use_theme(self, name: str) -> None:
        remember("theme", name)
        self._restyle()

    def _restyle(self) -> None:
        apply_theme()
        if self.workspace:
            self.workspace.session.restyled.emit()

    def _show_help(self) -> None:
        self._help = self._help or HelpWindow(self)
        self._help.open_for(self.workspace.current if self.workspace else "")

    def _show_about(self) -> None:
        lines = [
            f"Appraise {__version__}. Free software under the MIT licence.",
            "It goes online only to get prices, when you ask it to.",
            f"Backups, preferences and the error log are in {home()}",
        ]
        show_lines(self, "About Appraise", lines)

    def _message(self) -> Message:
        return self.workspace.session.message if self.workspace else self.start.message

    def show_error(self, text: str) -> None:
        self._message().say(text, "error")

    def _show_review(self, path: Path) -> None:
        from appraise._review import Review
        from appraise.gui._session import Session
        from appraise.gui._sharing import offer_rescued_work
        from appraise.gui._workspace import Workspace

        review = Review(path)
        self.close_review()
        session = Session(self, review, self.jobs, self.painter)
        session.changed.connect(self._follow_review)
        session.rescued.connect(self._offer_to_reopen, Qt.ConnectionType.QueuedConnection)
        self.workspace = Workspace(session)
        self._stack.setCurrentIndex(self._stack.addWidget(self.workspace))
        self.workspace.turn_to("Overview", None)
        self._follow_review()
        with session.message.catching():
            offer_rescued_work(session)

    def _offer_to_reopen(self) -> None:
        if self.workspace is None or not (review := self.workspace.session.review).file.rescue:
            return
        self._follow_review()
        offers: dict[str, Action] = {}
        if review.path.exists():
            offers["Reopen it and merge my work"] = partial(self._reopen, review.path)
        offers["Save my work as…"] = partial(_commands.save_copy, self.workspace.session)
        self._message().say(str(review.file.replaced()), "caution", offers)

    def _reopen(self, path: Path) -> None:
        self._close_if_willing()
        if self.workspace is None:
            self.files.open(path)

    def may_close(self) -> bool:
        return self.workspace is None or self.workspace.may_close()

    def _close_if_willing(self) -> None:
        if self.may_close():
            self.close_review()

    def close_review(self) -> None:
        if (workspace := self.workspace) is not None:
            workspace.finish()
            self.workspace = None
            self._stack.removeWidget(workspace)
            workspace.deleteLater()
            self.start.refresh()
            self._follow_review()
            if (store := workspace.session.review.file).rescue:
                self.start.message.say(
                    f"{store.replaced()} Open the review to merge it.", "caution"
                )

    def _follow_review(self) -> None:
        review = self.workspace.session.review if self.workspace else None
        for action in self._needing_review:
            action.setEnabled(review is not None)
        steps = self.workspace.session.next_steps() if self.workspace else ("", "")
        for action, word, step in zip(
            (self._undo, self._redo), ("&Undo", "&Redo"), steps, strict=True
        ):
            action.setText(f"{word}: {literal(shortened(step, 60))}" if step else word)
            action.setEnabled(bool(step))
        self.setWindowTitle(f"{review.path.name} – Appraise" if review else "Appraise")
        self._status.show_saved(review)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _local_files(event.mimeData())
        event.acceptProposedAction()
        # A dialog opened from within the drop would hang the file manager that began it.
        QTimer.singleShot(0, self, lambda: self._take(paths))

    def _take(self, paths: list[Path]) -> None:
        if self.workspace is None or paths[0].suffix == REVIEW_SUFFIX:
            self.files.open(paths[0])
        else:
            self.workspace.take_files(paths)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Cancel):
            stopped = self.jobs.running
            self.jobs.cancel()
            self._message().say(f"Cancelled: {stopped.name}" if stopped else "")

    def closeEvent(self, event: QCloseEvent) -> None:
        store = self.workspace.session.review.file if self.workspace else None
        was_rescued = store and store.rescue
        if not self.may_close():
            event.ignore()
            return
        self.close_review()
        if store and store.rescue and not was_rescued:
            event.ignore()  # The start page now says where the work is.
            return
        self.hide()
        self.jobs.close()
        self.painter.close()
        wait_for_backups()
        wait_for_imports()


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
