"""Choosing a report's format and paper size, and writing it in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from appraise._errors import Failure
from appraise._files import file_name
from appraise._reports import PAGE_SIZES
from appraise.gui._background import Work
from appraise.gui._preferences import preference, remember
from appraise.gui._session import Session
from appraise.gui._widgets.basics import Choice, label, row
from appraise.gui._widgets.dialogs import ask_target

_KINDS = {".pdf": "PDF", ".docx": "Word", ".html": "HTML"}
_OTHERS = {".xlsx": "Excel", ".zip": "Manuscript, supplement, figures and data"}


def appendix_box() -> QCheckBox:
    box = QCheckBox("With the appendix of diagnostics")
    box.setChecked(True)
    return box


class ReportFormat(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.kind = Choice("Format", _KINDS.items())
        self.page = Choice("Paper size", ((size, size) for size in PAGE_SIZES))
        self.page.set_value(preference("page size"))
        self.page.activated.connect(lambda: remember("page size", self.page.value()))
        names = label("Format", wrap=False), label("Paper size", wrap=False)
        self.setLayout(row(names[0], self.kind, names[1], self.page))

    def export(self, name: str, report: Callable[..., Path], only: str = "") -> bool:
        """`report` takes the file to write, the paper size and a progress callback.

        Returns whether the user went ahead.
        """
        suffixes = [only] if only else [self.kind.value(), *_KINDS]
        kinds = {suffix: (_KINDS | _OTHERS)[suffix] for suffix in suffixes}
        if path := ask_target(self, "Export the report", file_name(name), kinds):
            self.write(partial(report, path, self.page.value()), path)
        return path is not None

    def write(self, work: Work, path: Path) -> None:
        session = self._session
        session.run(session, f"Writing {path.name}", work, session.wrote, None, self._offer_word)

    def _offer_word(self, failure: Failure) -> None:
        if failure.option == "format":
            self.kind.set_value(".docx")
