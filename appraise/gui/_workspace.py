"""An open review: the side bar, and the views, each made when it is first wanted."""

import gc
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QTabWidget, QWidget

from appraise.gui import _commands
from appraise.gui._backing_up import start_backup
from appraise.gui._session import Session, View
from appraise.gui._theme import side_icon
from appraise.gui._views import VIEWS, ViewName, make_view
from appraise.gui._widgets.basics import Choice, button, column, frame, label, row, waiting
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.reading import text_box

_BACKUP_MINUTES = 30
_FIRST_BACKUP_MILLISECONDS = 400
_NEW_REVIEWER = "new"


class Workspace(QWidget):
    _backup_failed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.current: ViewName = VIEWS[0]
        self.views: dict[str, View] = {}
        self._stack, self._group = QStackedWidget(), QButtonGroup(self)
        self._reviewer = Choice("Working as")
        self._reviewer.activated.connect(self._choose_reviewer)
        self.setLayout(row(side := self._side_bar(), self._stack, gap=0, grow=self._stack))
        session.message.float_over(self._stack)
        session.moved.connect(self.turn_to)
        session.crowded.connect(side.setHidden)
        session.changed.connect(self._show_reviewers)
        self._show_reviewers()
        gc.freeze()  # Or each full collection would walk the review's rows, and the window stutter.

        self._backup_failed.connect(self._report_backup)
        self._timers = [QTimer(self), QTimer(self, singleShot=True)]
        for timer, action, wait in (
            (self._timers[0], self._back_up, 60_000 * _BACKUP_MINUTES),
            (self._timers[1], self._back_up, _FIRST_BACKUP_MILLISECONDS),
        ):
            timer.timeout.connect(action)
            timer.start(wait)

    def _side_bar(self) -> QWidget:
        name = label("Appraise", "title")
        name.setContentsMargins(8, 6, 0, 12)
        layout = column(name, gap=3, margin=10)
        for number, view in enumerate(VIEWS):
            choice = button(view, partial(self.session.go, view))
            choice.setCheckable(True)
            choice.setIcon(side_icon(view))
            choice.setIconSize(QSize(26, 20))
            choice.setToolTip(f"Ctrl+{number + 1}")
            self._group.addButton(choice, number)
            layout.addWidget(choice)
        layout.addLayout(column(None, label("Working as", "small"), self._reviewer, gap=4), 1)
        bar = frame(layout, "side")
        bar.setFixedWidth(168)
        return bar

    def _show_reviewers(self) -> None:
        review = self.session.review
        unknown = [(None, "Choose…")] if review.me is None else []
        known = [(reviewer.id, reviewer.name) for reviewer in review.reviewers()]
        self._reviewer.offer([*unknown, *known, (_NEW_REVIEWER, "Add a reviewer…")])
        self._reviewer.set_value(review.me)

    def _choose_reviewer(self) -> None:
        if (chosen := self._reviewer.value()) == _NEW_REVIEWER:
            self.session.ask_reviewer()
        elif chosen is not None:
            self.session.work_as(chosen)
        self._show_reviewers()

    def turn_to(self, name: ViewName, subject: object) -> None:
        self.session.flushing.emit()
        if name not in self.views:
            with waiting():
                self.views[name] = make_view(name, self.session)
                self._stack.addWidget(self.views[name])
        if name != self.current:
            self.session.message.hide()
            self.session.previous_view = self.current
        self.current, view = name, self.views[name]
        self._group.button(VIEWS.index(name)).setChecked(True)
        self._stack.setCurrentWidget(view)
        view.setFocus()
        if subject is not None:
            view.turn_to(subject)

    def may_close(self) -> bool:
        if (job := self.session.jobs.running) and job.owner is self.session:
            about = f"This is still under way: {job.name}"
            if not ask(self, "Stop and close?", about, None, "Stop it", lambda: None):
                return False
        return self._may_leave_drafts() and all(view.may_close() for view in self.views.values())

    def _may_leave_drafts(self) -> bool:
        self.session.flushing.emit()
        if not (drafts := self.session.drafts).are_safe:
            drafts.write()
        if drafts.are_safe:
            return True
        about = "It could not be written anywhere. Copy it, or free some space and close again."
        typed = text_box("Unsaved text", [self.session.describe(d) for d in drafts.everyones()])
        return ask(self, "Close without this text?", about, typed, "Close", lambda: None)

    def step_tab(self, by: int) -> None:
        if (tabs := self.views[self.current].findChild(QTabWidget)) and tabs.isVisible():
            tabs.setCurrentIndex((tabs.currentIndex() + by) % tabs.count())
            tabs.tabBarClicked.emit(tabs.currentIndex())

    def take_files(self, paths: list[Path]) -> None:
        with self.session.message.catching():
            if not self.views[self.current].take_files(paths):
                self.session.go("Papers")
                _commands.take_files(self.session, paths)

    def _back_up(self) -> None:
        def failed(reason: str) -> None:
            with suppress(RuntimeError):  # The review has been closed meanwhile.
                self._backup_failed.emit(reason)

        start_backup(self.session.review.path, failed)

    def _report_backup(self, reason: str) -> None:
        self.session.message.say(f"No backup could be made. {reason}", "caution")

    def finish(self) -> None:
        """Save what is being typed, stop all work, back up and let go of the file."""
        session = self.session
        session.flushing.emit()
        self.hide()
        for timer in self._timers:
            timer.stop()
        session.closing.emit()
        session.jobs.cancel()
        session.painter.cancel()
        session.ranker.close()
        with waiting():
            session.review.file.close()
        start_backup(session.review.path)
        session.review.file.listeners.clear()
        session.deleteLater()
        gc.unfreeze()
