"""Renaming, joining and parting reviewers, results and other named things."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDialog

from appraise._review import Review, naming
from appraise._review.extraction.form import field_naming
from appraise._review.extraction.results import group_naming, result_naming
from appraise._review.naming import Naming
from appraise._review.records.papers import trials
from appraise._review.screening.criteria import reason_naming
from appraise._text import series
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    form_layout,
    label,
    line_edit,
    list_box,
    row,
)
from appraise.gui._widgets.message import Message

Kinds = Mapping[str, Callable[[Review], Naming]]
_KINDS: Kinds = {
    "Reviewers": naming.reviewer_naming,
    "Trials": lambda review: naming.trial_naming(review, [trial.id for trial in trials(review)]),
    "Reasons for exclusion": reason_naming,
    "Pooling groups": group_naming,
    "Fields that you added": field_naming,
}


class _Names(QDialog):
    def __init__(self, session: Session, title: str, kinds: Kinds) -> None:
        super().__init__(session.window)
        self._review, self._kinds, self._message = session.review, kinds, Message()
        self._kind = Choice("What to rename", ((name, name) for name in kinds))
        self._list, self._name = list_box("Names"), line_edit("New name")
        self._other = Choice("The same as")
        self._changes = [
            button("Rename", partial(self._attempt, self._rename)),
            button("Join", partial(self._attempt, self._join)),
            button("Separate them again", partial(self._attempt, self._part)),
        ]
        rename, join, part = self._changes
        rename.setDefault(True)
        about = (
            "Join two names that mean the same, and the work under both counts together. "
            "Nothing is lost, and they can be separated again."
        )
        fields = form_layout(
            ("New name", row(self._name, rename, grow=self._name)),
            ("It is the same as", row(self._other, join, grow=self._other)),
        )
        foot = row(part, None, button("Close", self.accept))
        parts = label(title, "heading"), label(about, "muted"), self._kind, self._list, fields
        self.setLayout(column(*parts, self._message, foot, gap=12, margin=18, grow=self._list))
        self.setWindowTitle(title)
        self.resize(600, 480)
        self._kind.setVisible(len(kinds) > 1)
        self._kind.activated.connect(self._fill)
        self._list.currentRowChanged.connect(self._follow)
        self._fill()

    def _fill(self) -> None:
        self._naming = self._kinds[self._kind.value()](self._review)
        names, place = self._naming.names, max(self._list.currentRow(), 0)

        def words(identifier: str) -> str:
            lead, *others = dict.fromkeys(names.names[one] for one in names.members(identifier))
            return f"{lead} (joined with {series(others)})" if others else lead

        with QSignalBlocker(self._list):
            self._list.clear()
            self._list.addItems(list(map(words, self._naming.in_use)))
            self._list.setCurrentRow(min(place, self._list.count() - 1))
        self._follow()

    @property
    def _chosen(self) -> str:
        return self._naming.in_use[self._list.currentRow()] if self._naming.in_use else ""

    def _follow(self) -> None:
        names, chosen = self._naming.names, self._chosen
        others = [(one, names.name(one)) for one in self._naming.in_use if one != chosen]
        self._name.setText(names.name(chosen))
        self._other.offer([(None, "Choose…"), *others])
        self._other.set_value(None)
        is_possible = chosen, others, names.members(chosen)[1:]
        for change, possible in zip(self._changes, is_possible, strict=True):
            change.setEnabled(bool(possible))

    def _attempt(self, change: Callable[[], None]) -> None:
        with self._message.catching():
            change()
            self._fill()

    def _rename(self) -> None:
        naming.rename(self._review, self._naming, self._chosen, self._name.text())

    def _join(self) -> None:
        naming.join(self._review, self._naming, self._chosen, self._other.value() or self._chosen)

    def _part(self) -> None:
        naming.part(self._review, self._naming, self._chosen)


def _show(session: Session, title: str, kinds: Kinds) -> None:
    session.flushing.emit()
    (dialog := _Names(session, title, kinds)).exec()
    dialog.deleteLater()


def edit_names(session: Session) -> None:
    _show(session, "Rename or join", _KINDS)


def pair_results(session: Session, paper: str) -> None:
    _show(session, "Pair this paper's results", {"Results": lambda r: result_naming(r, paper)})
