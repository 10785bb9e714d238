"""The ticks that say how a paper reported its result."""

from collections.abc import Callable, Set
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from appraise._review.extraction.form import WAYS
from appraise._review.extraction.ways import USUAL
from appraise.gui._widgets.basics import column, label

_COLUMNS = 3


class Ways(QWidget):
    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed = changed
        self.ticked = set(USUAL)
        self._ticks = {way: QCheckBox(words) for way, words in WAYS.items()}
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        for place, (way, tick) in enumerate(self._ticks.items()):
            tick.setAccessibleName(f"The paper gives: {WAYS[way]}")
            tick.clicked.connect(partial(self._clicked, way))
            grid.addWidget(tick, *divmod(place, _COLUMNS))
        self.setLayout(column(label("What the paper gives", "section"), grid, gap=4))

    def _clicked(self, way: str, *_: object) -> None:
        self.ticked = self.ticked ^ {way}
        self._changed()

    def start(self, holding: Set[str]) -> None:
        """Starts afresh for another result."""
        self.ticked = set(holding or USUAL)

    def show_ways(self, holding: Set[str]) -> None:
        """Ticks the ways in which this result is reported.

        A way that holds values cannot be put out of sight.
        """
        self.ticked |= holding
        for way, tick in self._ticks.items():
            tick.setChecked(way in self.ticked)
            tick.setToolTip("It stays ticked while it holds values" if way in holding else "")
