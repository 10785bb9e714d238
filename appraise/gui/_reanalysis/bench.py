"""The state of the workbench: a file, the choices, and whichever results answer them."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from analysis._door import AnalysisError, NamedChange
from appraise._errors import Failure, InputError
from appraise._readers.preview import Preview
from appraise._readers.table import ReadOptions
from appraise._reanalysis import jobs
from appraise._reanalysis.jobs import Request
from appraise._reanalysis.record import Reanalysis
from appraise.gui._background import Job
from appraise.gui._preferences import remember
from appraise.gui._reanalysis.form import ChoicesForm
from appraise.gui._session import Session

_READING = "Reading the file"
_TYPING_MILLISECONDS = 350


class Bench(QObject):
    changed = Signal()
    read = Signal()
    """The file was read anew, so its columns may be others."""
    lacks_file = Signal()
    """Something was asked of a saved analysis whose data file has not been found."""
    failed = Signal()
    """A failure came or went."""

    def __init__(self, parent: QObject, session: Session, form: ChoicesForm) -> None:
        super().__init__(parent)
        self._session, self._form = session, form
        self.path: Path | None = None
        self.preview: Preview | None = None
        self.wtp = 20000.0
        self.failure: Failure | None = None
        self.found: Reanalysis | None = None
        """The latest results, for whatever choices they were run with."""
        self.saved: Reanalysis | None = None
        """The saved analysis that was opened. Only its own file may rerun it."""
        self.names: dict[str, str] = {}
        """What the user has called columns, over the file's own labels."""
        self.scenarios: list[NamedChange] = []
        self.unsaved = False
        """Whether an analysis has been run since the last was saved or exported."""
        self.version = 0
        """Counts the changes to `found`."""
        self._read_as: ReadOptions | None = None
        self._settling = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._settling.timeout.connect(self._settled)
        form.edited.connect(self._on_edit)
        session.jobs.changed.connect(self.changed)

    @property
    def has_all_arms(self) -> bool:
        return self._form.has_all_arms or bool((found := self.current()) and found.frontier)

    def is_running(self, name: str) -> bool:
        return self._session.jobs.has(self, name)

    @property
    def is_reading(self) -> bool:
        return self.is_running(_READING)

    @property
    def is_ready(self) -> bool:
        """Whether the file has been read as the form says, and the choices have come to rest."""
        return bool(self.preview) and not (self.is_reading or self._settling.isActive())

    def current(self) -> Reanalysis | None:
        """The results, only if they answer the choices now in the form."""
        found = self.found
        try:
            spec, reading = self._form.spec(self.wtp), self._form.reading()
            if found and found.answers(spec) and found.reading == reading:
                return replace(found.shown_as(spec), names=found.names | self.names)
        except (InputError, AnalysisError):
            pass
        return None

    def set_threshold(self, wtp: float) -> None:
        self.wtp = wtp
        self.changed.emit()

    def name_columns(self, names: dict[str, str]) -> None:
        self.names = self.names | names
        self.version += 1
        self.changed.emit()

    def set_scenarios(self, scenarios: list[NamedChange]) -> None:
        self.scenarios = scenarios
        self.found = self.found and self.found.without_scenarios()
        self.version += 1
        self.changed.emit()

    def _on_edit(self) -> None:
        self._fail(None)
        self._settling.start()
        self.changed.emit()

    def _settled(self) -> None:
        if (
            (reading := self._checked(self._form.reading))
            and self.path
            and reading != self._read_as
        ):
            self._read(guess=True)
        self.changed.emit()

    def _checked(self, read: Callable[[], Any]) -> Any:
        try:
            return read()
        except (InputError, AnalysisError) as error:
            self._fail(Failure.of(error))
            return None

    def _fail(self, failure: Failure | None) -> None:
        if failure != self.failure:
            self.failure = failure
            self.failed.emit()
            self.changed.emit()

    def _forget(self) -> None:
        self._session.jobs.cancel(self)
        self.path = self.preview = self.found = self.saved = self._read_as = None
        self.version += 1
        self.unsaved, self.names, self.scenarios = False, {}, []
        self._form.set_choices({})
        self._form.show_file(None, guess=False)
        self._fail(None)

    def open_file(self, path: Path, choices: dict[str, object]) -> None:
        self._forget()
        self._form.set_choices(choices)
        self.path = path
        self._read(guess=True)

    def open_saved(self, saved: Reanalysis) -> None:
        self._forget()
        self.found = self.saved = saved
        self.wtp, self.names = saved.spec.wtp, saved.names
        self.scenarios = [result.scenario for result in (saved.scenarios or [])[1:]]
        self._form.set_choices(saved.spec.to_dict() | asdict(saved.reading))
        # The form may word the same choices otherwise, as when it drops an option with no effect.
        self.found = replace(saved, spec=self._form.spec(self.wtp))
        self.changed.emit()

    def locate(self, path: Path, quietly: bool = False) -> None:
        """Take this as the saved analysis's data file, if it is the same to the last byte."""
        self.path = path
        self._read(guess=False, quietly=quietly)

    def _read(self, guess: bool, quietly: bool = False) -> None:
        if not self.path or not (reading := self._checked(self._form.reading)):
            return
        self._read_as = reading

        def failed(failure: Failure) -> None:
            self.preview = None
            if self.saved and not guess:
                self.path = None
            self._fail(None if quietly else failure)

        def show(preview: Preview) -> None:
            if changed := self._name_of_changed_file(preview):
                text = (
                    f"“{changed}” is not the file that this analysis used: its contents "
                    "differ. To analyse it anew, open it as a data file."
                )
                failed(Failure(text))
            else:
                self.preview = preview
                remember(f"data {preview.sha256}", str(self.path))
                self._form.show_file(preview, guess, self.path or Path())
                self._fail(None)
                if guess:
                    self.read.emit()

        work = partial(jobs.preview, self.path, reading)
        self._session.jobs.start(Job(self, _READING, work, show, failed))

    def _name_of_changed_file(self, preview: Preview) -> str | None:
        if self.saved is None:
            return None
        if preview.sha256 != self.saved.sha256:
            return preview.name
        known = self.saved.other_files
        return next(
            (n for n, digest in preview.other_files.items() if known.get(n, digest) != digest), None
        )

    def request(self) -> Request | None:
        """The analysis that the form asks for. None, with the reason shown, if it cannot be run."""
        if not (self.path and self.preview):
            if self.saved and not self.is_reading:
                self.lacks_file.emit()
            return None
        path, hashes = self.path, (self.preview.sha256, tuple(self.preview.other_files.items()))
        request: Request | None = self._checked(
            lambda: Request(path, self._form.reading(), self._form.spec(self.wtp), *hashes, True)
        )
        return request

    def run(self, name: str, job: Callable[..., Reanalysis], *arguments: object) -> None:
        """Starts a job on the present data and choices, in the worker process.

        `job` takes the request, these arguments, and a progress callback.
        """
        if (request := self.request()) is None:
            return

        def is_wanted() -> bool:
            now = self._checked(lambda: (self._form.spec(request.spec.wtp), self._form.reading()))
            blank = Reanalysis("", "", request.reading, request.spec)
            return bool(now) and blank.answers(now[0]) and now[1] == request.reading

        def keep(part: Reanalysis) -> None:
            ran = [result.scenario for result in (part.scenarios or [])[1:]]
            if is_wanted() and ran in ([], self.scenarios):
                self.found = jobs.combined(self.found, part)
                self.version += 1
                self.unsaved |= bool(part.outcome or part.commands)

        def failed(failure: Failure) -> None:
            if is_wanted():
                self._fail(failure)

        self._fail(None)
        self._session.jobs.start(Job(self, name, partial(job, request, *arguments), keep, failed))
