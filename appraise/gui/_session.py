"""What every view of an open review shares: the review, background work, and ways to speak."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QShowEvent
from PySide6.QtWidgets import QWidget

from appraise._errors import Failure, message_of
from appraise._presentation.drawing import Picture
from appraise._review import Review
from appraise._review.foundation.names import REVIEWER
from appraise._review.setup import add_reviewer
from appraise._review.sharing.visibility import described
from appraise._review.sharing.wording import named
from appraise._text import series
from appraise.gui._background import Background, Job, Work
from appraise.gui._drafts import Draft, Drafts
from appraise.gui._preferences import preference, remember
from appraise.gui._views import ViewName
from appraise.gui._widgets.basics import Choice, form_layout
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import FloatingMessage, Message


class Session(QObject):
    changed = Signal()
    """The review changed, or another reviewer took over."""
    restyled = Signal()
    closing = Signal()
    flushing = Signal()
    """Text that is still being typed must be saved now."""
    moved = Signal(str, object)
    """A view was asked for, with what it should show."""
    crowded = Signal(bool)
    """Whether the view needs the side bar's room."""
    rescued = Signal()
    """The file was replaced, and this window's work is in a rescue copy."""

    def __init__(
        self, window: QWidget, review: Review, jobs: Background, painter: Background
    ) -> None:
        super().__init__(window)
        self.window, self.review, self.jobs, self.painter = window, review, jobs, painter
        self.previous_view: ViewName = "Overview"
        self.ranker = Background(self, [])
        self.pictures: dict[object, Picture] = {}
        """The plots that have been drawn, oldest first."""
        self.message = FloatingMessage()
        self.drafts = Drafts(review.path, self._my_ids)
        review.file.on_rescue = self.rescued.emit
        self._reviewer_key = f"reviewer {review.path.resolve()}"
        last = preference(self._reviewer_key, review.settings().copy_for)
        review.me = last if review.is_reviewer(last) else review.reviewer_named(last)
        if review.me is None and review.settings().fictional:
            review.me = next((reviewer.id for reviewer in review.reviewers()), None)
        if review.me:
            remember(self._reviewer_key, review.me)  # The name may change.
        review.file.listeners.append(self._on_change)

    def _on_change(self, _: object) -> None:
        if self.review.me and not self.review.is_reviewer(self.review.me):
            self.review.me = None  # Adding the reviewer was undone.
        self.changed.emit()

    def next_steps(self) -> tuple[str, str]:
        """What Undo and Redo would do, in words that the reviewer at work may read."""
        changes = self.review.file.next_undo, self.review.file.next_redo
        undo, redo = (described(self.review, change) if change else "" for change in changes)
        return undo, redo

    def _my_ids(self) -> list[str]:
        return self.review.names(REVIEWER).members(self.review.me or "")

    def work_as(self, reviewer: str) -> None:
        self.flushing.emit()
        self.review.me = reviewer
        remember(self._reviewer_key, reviewer)
        self.changed.emit()

    def ask_reviewer(self) -> bool:
        known = [reviewer.name for reviewer in self.review.reviewers()]
        name = Choice("Your name", ((words, words) for words in ["", *known]))
        name.setEditable(True)
        about = "Answers and decisions are kept under each reviewer's name."
        return ask(
            self.window,
            "Who is reviewing?",
            about + (f" If you are {series(known, last='or')}, choose that name." if known else ""),
            form_layout(("Your name", name)),
            "Continue",
            lambda: self.work_as(add_reviewer(self.review, name.currentText())),
        )

    def has_reviewer(self) -> bool:
        return self.review.me is not None or self.ask_reviewer()

    def save_typed(self, typed: Draft, save: Callable[[], object], beside: Message) -> bool:
        """Whether it was saved. If not, it is kept as a draft."""
        with beside.catching():
            try:
                save()
            except Exception as error:
                if typed.text.strip():
                    self.drafts.keep(replace(typed, reason=message_of(error)))
                raise
            self.drafts.drop(typed)
            return True
        return False

    def describe(self, draft: Draft) -> str:
        where = named(self.review, draft.paper) if draft.paper else "Protocol"
        return f"{where} · {draft.about}: “{draft.text}”"

    def go(self, view: ViewName, subject: object = None) -> None:
        self.moved.emit(view, subject)

    def show_papers(self, papers: Sequence[str], why: str) -> None:
        self.go("Papers", (papers, why))

    def show_results(self, paper: str) -> None:
        self.go("Appraise", (paper, "Results"))

    def run(
        self,
        owner: QObject,
        name: str,
        work: Work,
        done: Callable[[Any], None],
        message: Message | None = None,
        after_failure: Callable[[Failure], None] | None = None,
    ) -> None:
        beside = message or self.message

        def failed(failure: Failure) -> None:
            beside.fail(failure)
            if after_failure:
                after_failure(failure)

        def finish(result: Any) -> None:
            with beside.catching():
                done(result)

        self.flushing.emit()
        beside.hide()
        self.jobs.start(Job(owner, name, work, finish, failed))

    def wrote(self, path: Path, more: str = "") -> None:
        address = QUrl.fromLocalFile(path)
        offers = {"Open it": lambda: QDesktopServices.openUrl(address)}
        self.message.say(f"Wrote {path}. {more}".strip(), offers=offers)


class View(QWidget):
    """Follows the review while it is seen, and catches up when it is next shown."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.review = session, session.review
        self._stale = True
        session.changed.connect(self._outdate)

    def _outdate(self) -> None:
        self._stale = True
        if self.isVisible():
            self._catch_up()

    def _catch_up(self) -> None:
        if self._stale:
            self._stale = False
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def refresh(self) -> None:
        raise NotImplementedError

    def turn_to(self, subject: Any) -> None:
        """Show what another view pointed to."""

    def may_close(self) -> bool:
        """Asks first, if closing the review would lose work that is only in this view."""
        return True

    def take_files(self, paths: list[Path]) -> bool:
        """Whether it had a use for these dropped files."""
        return False
