"""The buttons by which an item is answered."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from appraise._checklists.answers import NOT_COUNTED, look_of
from appraise.gui._widgets.basics import button

_IN_A_ROW = 4
_LETTERS = {
    "Y": ("yes", "reported"),
    "N": ("no", "not-reported"),
    "U": ("unclear", "not-clear"),
    "A": NOT_COUNTED,
}
ANSWER_KEYS = "".join(_LETTERS) + "123456789"


def answer_for(key: str, options: Sequence[str]) -> str | None:
    """The answer that a key gives: a letter by its meaning, or a digit by its place."""
    wanted = options[int(key) - 1 : int(key)] if key.isdigit() else _LETTERS.get(key, ())
    return next((option for option in options if option in wanted), None)


class AnswerButtons(QWidget):
    def __init__(self, about: str, options: Sequence[str], choose: Callable[[str], None]) -> None:
        super().__init__()
        self.buttons: dict[str, QPushButton] = {}
        self.value: str | None = None
        self._choose = choose
        self.fits_beside = sum(len(_words(option)) for option in options) < 34
        across = _IN_A_ROW if self.fits_beside else 2
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for place, option in enumerate(options):
            made = button(
                _words(option) if self.fits_beside else f"{place + 1}  {_words(option)}",
                partial(self._press, option),
            )
            made.setAccessibleName(f"{about}: {look_of(option).label}")
            made.setProperty("tone", look_of(option).tone)
            made.setCheckable(True)
            grid.addWidget(made, *divmod(place, across))
            self.buttons[option] = made

    def _press(self, option: str) -> None:
        self.show_value(self.value)  # A button looks chosen only once the answer is taken.
        self._choose(option)

    def show_value(self, value: str | None) -> None:
        self.value = value
        for option, made in self.buttons.items():
            made.setChecked(option == value)


def _words(option: str) -> str:
    look = look_of(option)
    words = "N/A" if option in NOT_COUNTED else look.label
    return words if look.symbol == "•" else f"{look.symbol} {words}"
