"""Starting, opening and restoring reviews."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from appraise._errors import is_explained
from appraise._example import write_example
from appraise._files import REVIEW_SUFFIX
from appraise._processes import without_collecting
from appraise.gui._background import Background, Job
from appraise.gui._backing_up import wait_for_backups
from appraise.gui._preferences import remember_review
from appraise.gui._widgets.basics import list_box, waiting
from appraise.gui._widgets.dialogs import ask, ask_file, ask_target
from db._early_door import Backup, backups, home

REVIEW_FILES = f"Reviews (*{REVIEW_SUFFIX})"
REVIEW_KIND = {REVIEW_SUFFIX: "Review"}


class ReviewFiles:
    def __init__(
        self,
        window: QWidget,
        jobs: Background,
        show: Callable[[Path], None],
        complain: Callable[[str], None],
        may_close: Callable[[], bool],
    ) -> None:
        self._window, self._jobs, self._show, self._complain = window, jobs, show, complain
        self._may_close = may_close

    def open(self, path: Path, make: Callable[[Path], None] | None = None) -> None:
        """Opens a review in the window. The review that is open stays so if this one cannot be."""
        if not self._may_close():
            return
        try:
            with waiting(), without_collecting():
                if make:
                    make(path)
                self._show(path)
        except Exception as error:
            if not is_explained(error):
                raise
            self._complain(str(error))
        else:
            remember_review(path)

    def new(self) -> None:
        title = "Where should the new review be kept?"
        if path := ask_target(self._window, title, "My review", REVIEW_KIND, may_replace=False):
            self.open(path, _create)

    def choose(self) -> None:
        if path := ask_file(self._window, "Open a review", REVIEW_FILES):
            self.open(path)

    def example(self) -> None:
        if (path := home("example") / f"Example{REVIEW_SUFFIX}").exists():
            self.open(path)
            return
        name, work = "Writing the example", partial(write_example, path)
        if not self._jobs.has(self._window, name):
            job = Job(self._window, name, work, self.open, lambda f: self._complain(f.message))
            self._jobs.start(job)

    def restore(self) -> None:
        wait_for_backups()
        if not (found := backups()):
            self._complain("There is no backup yet. One is made whenever a review is opened.")
            return
        choices = list_box("Backups", (f"{b.review} · {b.made:%d %B %Y, %H:%M:%S}" for b in found))
        choices.setCurrentRow(0)
        about = "The backup is restored as a new file, so nothing that you have now is replaced."
        if ask(self._window, "Restore a backup", about, choices, "Restore…", lambda: None):
            backup = found[choices.currentRow()]
            name = f"{backup.review} as of {backup.made:%Y-%m-%d %H%M}"
            if path := ask_target(self._window, "Restore as", name, REVIEW_KIND, may_replace=False):
                self.open(path, partial(_restore, backup))


def _create(path: Path) -> None:
    from appraise._review import Review

    Review.create(path)


def _restore(backup: Backup, target: Path) -> None:
    from appraise._review.files import restore_as

    restore_as(backup, target)
