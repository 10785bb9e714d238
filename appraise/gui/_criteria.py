"""Editing the inclusion criteria. Each keeps its identity, and so its exclusions, when reworded."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from appraise._review import Criterion
from appraise._review.screening.criteria import criteria, set_criteria
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    button,
    column,
    frame,
    label,
    line_edit,
    refill,
    row,
    scrolling,
)
from appraise.gui._widgets.dialogs import ask

_REASON_WIDTH = 220


class CriteriaEditor(QWidget):
    def __init__(self, criteria: list[Criterion]) -> None:
        super().__init__()
        self._boxes: list[tuple[Criterion, QLineEdit, QLineEdit]] = []
        self._lines = column(gap=4)
        self._area = scrolling(column(self._lines, None))
        self._area.setMinimumHeight(130)
        heading = label("Reason in the flow diagram", "strong")
        heading.setFixedWidth(_REASON_WIDTH + 72)
        title, add = (
            label("Inclusion criteria", "strong", wrap=False),
            button("Add a criterion", self._add, "link"),
        )
        self.setLayout(column(row(title, add, None, heading), self._area, gap=4, grow=self._area))
        self._fill(criteria)

    def criteria(self) -> list[Criterion]:
        return [replace(old, text=text.text(), reason=why.text()) for old, text, why in self._boxes]

    def _fill(self, criteria: list[Criterion]) -> None:
        self._boxes = []
        refill(self._lines, [self._line(place, one) for place, one in enumerate(criteria)])

    def _line(self, place: int, criterion: Criterion) -> QWidget:
        number = place + 1
        text = line_edit(f"Criterion {number}", text=criterion.text)
        why = line_edit(
            f"Reason for criterion {number}", "Such as “Wrong design”", criterion.reason
        )
        why.setFixedWidth(_REASON_WIDTH)
        text.setCursorPosition(0)
        self._boxes.append((criterion, text, why))
        up = button("↑", partial(self._raise, place), "square", f"Move criterion {number} up")
        remove = button("✕", partial(self._remove, place), "square", f"Remove criterion {number}")
        up.setEnabled(place > 0)
        return frame(row(text, why, up, remove, gap=4, grow=text))

    def _add(self) -> None:
        self._fill([*self.criteria(), Criterion("", "")])
        self._boxes[-1][1].setFocus()
        self._area.verticalScrollBar().rangeChanged.connect(self._show_last)

    def _show_last(self, _: int, end: int) -> None:
        self._area.verticalScrollBar().setValue(end)
        self._area.verticalScrollBar().rangeChanged.disconnect(self._show_last)

    def _raise(self, place: int) -> None:
        criteria = self.criteria()
        criteria.insert(place - 1, criteria.pop(place))
        self._fill(criteria)

    def _remove(self, place: int) -> None:
        self._fill([one for other, one in enumerate(self.criteria()) if other != place])


def ask_criteria(session: Session) -> None:
    editor = CriteriaEditor(criteria(session.review))
    editor.setMinimumHeight(300)

    def save() -> None:
        set_criteria(session.review, editor.criteria())

    about = "A study must meet all of them. Rewording one keeps the exclusions made under it."
    ask(session.window, "Edit the criteria", about, editor, "Save", save, 820)
