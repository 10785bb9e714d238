"""One kind of control for each kind of option. All are read and set alike."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListWidgetItem, QWidget

from appraise._errors import InputError
from appraise._review.extraction.values import typed_number
from appraise._text import shortened
from appraise.gui._widgets.basics import (
    button,
    column,
    label,
    line_edit,
    list_box,
    literal,
    row,
    tip,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Message
from appraise.gui._widgets.searching import SearchedChoice, list_search

_LABEL_WIDTH = 98


class OptionField(QWidget):
    """A labelled control, with room beneath for an explanation and for its own errors."""

    edited = Signal()

    def __init__(self, name: str, *controls: QWidget, about: str = "") -> None:
        super().__init__()
        self.name, self.message, self._hint = name, Message(), label(kind="small")
        self._hint.hide()
        heading = label(name)
        heading.setFixedWidth(_LABEL_WIDTH)
        line = row(*([heading] if name else []), *controls, gap=5, grow=controls[0])
        self.setLayout(column(line, self._hint, self.message, gap=3))
        self.setToolTip(tip(about))
        self.setFocusProxy(controls[0])

    def explain(self, text: str) -> None:
        self._hint.setText(text)
        self._hint.setVisible(bool(text))

    def differs_from(self, default: object) -> bool:
        try:
            return bool(self.value()) and self.value() != default
        except InputError:
            return True

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError


class Pick(OptionField):
    def __init__(
        self, name: str, options: Iterable[tuple[Any, str]], *more: QWidget, about: str = ""
    ) -> None:
        self.choice = SearchedChoice(name, options)
        super().__init__(name, self.choice, *more, about=about)
        self.choice.activated.connect(self.edited)

    def value(self) -> Any:
        return self.choice.value()

    def set_value(self, value: Any) -> None:
        self.choice.set_value(value)


class Compound(Pick):
    """A field whose value is a mapping of several options that are chosen together."""

    options: tuple[str, ...] = ()


class Answered(OptionField):
    """An option with no control, which only the answer to a question sets."""

    def __init__(self, name: str) -> None:
        super().__init__("", QWidget())
        self.name, self._value = name, None

    def value(self) -> Any:
        return self._value

    def set_value(self, value: Any) -> None:
        self._value = value


class PickName(Pick):
    """A choice of one of the file's columns or values. A saved one is offered without the file."""

    def __init__(
        self, name: str, none: str, *more: QWidget, about: str = "", words: Mapping[str, str] = {}
    ) -> None:
        super().__init__(name, [(None, none)], *more, about=about)
        self.none, self._names, self._words = none, list(words), words

    def offer(self, names: Sequence[str]) -> None:
        self._names = list(names)
        self.choice.offer([(None, self.none), *((n, self._words.get(n, n)) for n in names)])

    def set_value(self, value: Any) -> None:
        self.offer(self._names if value in (None, *self._names) else [*self._names, value])
        super().set_value(value)


class Switch(OptionField):
    def __init__(self, words: str, about: str = "") -> None:
        self._box = QCheckBox(literal(words))
        self._box.setAccessibleName(words)
        super().__init__("", self._box, about=about)
        self.name = words
        self._box.clicked.connect(self.edited)

    def value(self) -> bool:
        return self._box.isChecked()

    def set_value(self, value: Any) -> None:
        self._box.setChecked(bool(value))


class TypedOption(OptionField):
    """Text, or with `parse` whatever it stands for. Empty means the default."""

    def __init__(
        self, name: str, hint: str, parse: Callable[[str], Any] = str, about: str = ""
    ) -> None:
        self.box, self._parse = line_edit(name, hint), parse
        super().__init__(name, self.box, about=about)
        self.box.textEdited.connect(self.edited)

    def value(self) -> Any:
        return self._parse(text) if (text := self.box.text().strip()) else None

    def set_value(self, value: Any) -> None:
        values = value if isinstance(value, list | tuple) else [value]
        if value is None:
            values = []
        self.box.setText("; ".join(f"{v:.15g}" if isinstance(v, float) else str(v) for v in values))


def whole_number(text: str) -> int:
    return int(text) if text.isdecimal() else int(typed_number(text, "This", whole=True))


def number_list(text: str) -> list[float]:
    """Separated by semicolons or spaces, since a comma may be a decimal mark."""
    return [
        typed_number(word.rstrip(","), "Each of these") for word in text.replace(";", " ").split()
    ]


def word_list(text: str) -> list[str]:
    return [word.strip() for word in text.split(";") if word.strip()]


def code_list(text: str) -> list[float | str]:
    codes: list[float | str] = []
    for word in word_list(text):
        is_numbers = re.fullmatch(r"[-−+\d., ]*\d,?", word)
        codes += number_list(word) if is_numbers else [word]
    return codes


class Several(OptionField):
    """A choice of any number of the file's columns."""

    def __init__(self, name: str, none: str, about: str) -> None:
        self._button = button(none, self._ask, "picker", name)
        self._button.setMinimumWidth(60)
        super().__init__(name, self._button, about=about)
        self._none, self._about = none, about
        self._names, self._chosen = list[str](), list[str]()

    def offer(self, names: Sequence[str]) -> None:
        self._names = list(names)
        self.set_value([name for name in self._chosen if name in names])

    def value(self) -> list[str]:
        return list(self._chosen)

    def set_value(self, value: Any) -> None:
        self._chosen = list(value or ())
        self._button.setText(literal(shortened(", ".join(self._chosen), 30)) or self._none)

    def say_when_empty(self, words: str) -> None:
        self._none = words
        self.set_value(self._chosen)

    def _ask(self) -> None:
        names, entries = list(dict.fromkeys([*self._names, *self._chosen])), list_box(self.name)
        entries.setMinimumHeight(300)
        states = Qt.CheckState.Unchecked, Qt.CheckState.Checked
        for name in names:
            QListWidgetItem(name, entries).setCheckState(states[name in self._chosen])
        content = column(list_search(entries), entries, grow=entries)
        if ask(self, self.name, self._about, content, "Use these", lambda: None, 420):
            self.set_value(
                n for i, n in enumerate(names) if entries.item(i).checkState() == states[1]
            )
            self.edited.emit()
