"""A box for each kind of field. All hold their value as text."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from appraise._review.extraction.form import CHOICE, SEVERAL, Field
from appraise._review.extraction.values import NOT_REPORTED
from appraise._text import shortened
from appraise.gui._widgets.basics import UNCUT, Choice, literal, tip

Save = Callable[[str], object]
_MOST_TWO_ABREAST = 13
"""Letters in a choice, before the choices need a line each."""


class Typed(QLineEdit):
    """A box for a typed value, which is saved on leaving it."""

    def __init__(self, field: Field, save: Save) -> None:
        super().__init__(maxLength=UNCUT)
        self.setAccessibleName(field.label)
        self._save = save
        self.editingFinished.connect(self.flush)

    def flush(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._save(self.text())

    def show_value(self, value: str) -> None:
        if not self.isModified() and value != self.text():
            self.setText(value)
            self.setCursorPosition(0)


class OneOf(Choice):
    def __init__(self, field: Field, save: Save) -> None:
        super().__init__(field.label)
        self._choices = field.choices
        self.activated.connect(lambda: save(self.value()))

    def show_value(self, value: str) -> None:
        """Shows a stored value in the list of choices.

        A value that is no longer a choice still shows.
        """
        choices = dict.fromkeys(filter(None, (*self._choices, NOT_REPORTED, value)))
        self.offer([("", ""), *((choice, choice) for choice in choices)])
        self.set_value(value)


class AnyOf(QWidget):
    def __init__(self, field: Field, save: Save) -> None:
        super().__init__()
        self._field, self._save = field, save
        self._ticks: dict[str, QCheckBox] = {}
        self._across = 2 if max(map(len, field.choices), default=0) <= _MOST_TWO_ABREAST else 1
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 5, 0, 5)
        self._grid.setVerticalSpacing(3)
        for choice in dict.fromkeys((*field.choices, NOT_REPORTED)):
            self._add(choice)
        self.setFocusProxy(next(iter(self._ticks.values())))

    def _add(self, choice: str) -> None:
        tick = QCheckBox(literal(shortened(choice, 30)), self)
        tick.setToolTip(tip(choice))
        tick.setAccessibleName(f"{self._field.label}: {choice}")
        tick.clicked.connect(lambda: self._clicked(choice))
        self._grid.addWidget(tick, *divmod(len(self._ticks), self._across))
        self._ticks[choice] = tick

    def _clicked(self, choice: str) -> None:
        ticked = [choice for choice, tick in self._ticks.items() if tick.isChecked()]
        if choice == NOT_REPORTED and choice in ticked:
            self._save(NOT_REPORTED)
        else:
            self._save("; ".join(choice for choice in ticked if choice != NOT_REPORTED))

    def show_value(self, value: str) -> None:
        chosen = [part for part in value.split("; ") if part]
        for choice in chosen:
            if choice not in self._ticks:
                self._add(choice)
        for choice, tick in self._ticks.items():
            tick.setChecked(choice in chosen)
            tick.setVisible(choice in (*self._field.choices, NOT_REPORTED, *chosen))


Box = Typed | OneOf | AnyOf


def box_for(field: Field, save: Save) -> Box:
    if field.kind == SEVERAL:
        return AnyOf(field, save)
    return OneOf(field, save) if field.kind == CHOICE else Typed(field, save)
