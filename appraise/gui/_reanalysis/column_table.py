"""A searchable list of a file's columns, each with a tick and a few boxes to fill in."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from analysis._door import is_at_baseline, likely_months, stem_of, visit_of
from appraise._errors import InputError
from appraise._review.extraction.values import typed_number
from appraise._text import told_apart
from appraise.gui._widgets.basics import (
    button,
    column,
    label,
    line_edit,
    literal,
    row,
    scrolling,
    tip,
)
from appraise.gui._widgets.searching import Fits, search_box

_MOST_OFFERED = 1000


@dataclass(frozen=True)
class _Line:
    tick: QCheckBox
    boxes: dict[str, QLineEdit]
    """By heading."""


class ColumnTable(QWidget):
    """`months` heads the boxes that are filled in from the columns' names. What is typed under
    any other heading holds for all the visits of that item."""

    def __init__(
        self, names: Sequence[str], chosen: Sequence[str], months: str, *others: str
    ) -> None:
        super().__init__()
        self._months, self._lines = months, dict[str, _Line]()
        names = list(dict.fromkeys([*names[:_MOST_OFFERED], *chosen]))
        self._series: dict[str, list[str]] = {}
        grid, headings = QGridLayout(), (*others, months)
        grid.setColumnStretch(0, 1)
        grid.setVerticalSpacing(3)
        for place, heading in enumerate(["Column", *headings]):
            grid.addWidget(label(heading, "small", wrap=False), 0, place)
        for number, (name, words) in enumerate(zip(names, told_apart(names, 32), strict=True), 1):
            self._series.setdefault(stem_of(name), []).append(name)
            line = _Line(
                QCheckBox(literal(words)), {h: line_edit(f"{h}: {name}") for h in headings}
            )
            line.tick.setAccessibleName(name)
            line.tick.setChecked(name in chosen)
            line.tick.toggled.connect(partial(self._on_tick, name))
            grid.addWidget(line.tick, number, 0)
            for place, (heading, box) in enumerate(line.boxes.items(), 1):
                box.setFixedWidth(150 if heading == "Category" else 104)
                box.setEnabled(name in chosen)
                if heading != months:
                    box.textEdited.connect(partial(self._spread, name, heading))
                grid.addWidget(box, number, place)
            self._lines[name] = line
        self._typed_apart: set[tuple[str, str]] = set()
        self._tick_shown = button("Tick all of these", self._tick_all)
        self._tick_shown.setEnabled(False)
        self._search = search_box(self._narrow)
        area = scrolling(column(grid, None, margin=10), "card")
        area.setMinimumHeight(240)
        self._apart = line_edit("Months apart")
        self._apart.setFixedWidth(52)
        self._apart.setToolTip(
            tip("Fills in the months of ticked columns that are numbered 1, 2, 3 and so on.")
        )
        self._apart.textEdited.connect(self._space_out)
        top = row(
            self._search,
            self._tick_shown,
            label("Months apart", wrap=False),
            self._apart,
            grow=self._search,
        )
        self.setLayout(column(top, area, grow=area))

    def _narrow(self, fits: Fits) -> None:
        self._tick_shown.setEnabled(bool(self._search.text().strip()))
        for name, line in self._lines.items():
            for widget in (line.tick, *line.boxes.values()):
                widget.setVisible(fits(name))

    def _tick_all(self) -> None:
        for line in self._lines.values():
            if not line.tick.isHidden():
                line.tick.setChecked(True)

    def _on_tick(self, name: str, ticked: bool) -> None:
        boxes, series = self._lines[name].boxes, self._series[stem_of(name)]
        for box in boxes.values():
            box.setEnabled(ticked)
        month = likely_months(series)[series.index(name)]
        is_of_series = len(series) > 1 or is_at_baseline(name)
        if ticked and is_of_series and month is not None and not boxes[self._months].text():
            boxes[self._months].setText(f"{month:g}")

    def _space_out(self, text: str) -> None:
        with suppress(InputError):
            step = typed_number(text, "")
            for name in self.texts(self._months):
                if visit := visit_of(name):
                    self.fill(self._months, {name: step * visit.number})

    def _spread(self, name: str, heading: str, text: str) -> None:
        self._typed_apart.add((name, heading))
        series = self._series[stem_of(name)]
        if sum((other, heading) in self._typed_apart for other in series) == 1:
            for other in (other for other in series if other != name):
                self._lines[other].boxes[heading].setText(text)

    @property
    def names(self) -> list[str]:
        return list(self._lines)

    def tick(self, name: str) -> None:
        self._lines[name].tick.setChecked(True)

    def fill(self, heading: str, values: Mapping[str, float | str]) -> None:
        for name, value in values.items():
            text = value if isinstance(value, str) else f"{value:.15g}"
            self._lines[name].boxes[heading].setText(text)

    def texts(self, heading: str) -> dict[str, str]:
        """What is typed under a heading for each ticked column."""
        ticked = {name: line for name, line in self._lines.items() if line.tick.isChecked()}
        if not ticked:
            raise InputError("Tick the columns to build it from.")
        return {name: line.boxes[heading].text().strip() for name, line in ticked.items()}

    def numbers(self, heading: str) -> dict[str, float]:
        return {
            name: typed_number(text, f"“{heading}” of “{name}”")
            for name, text in self.texts(heading).items()
        }
