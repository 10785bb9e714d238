"""Choosing the cost or the effect: one column, or a total built from several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit

from analysis._door import Specification, cost_weights, utility_weights
from appraise._errors import InputError
from appraise._review.extraction.values import typed_number
from appraise._text import shortened
from appraise.gui._reanalysis.fields import Pick, PickName
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    form_layout,
    label,
    line_edit,
    literal,
    scrolling,
)
from appraise.gui._widgets.dialogs import ask

_MOST_OFFERED = 1000
_BUILT, _UNSAID = ("built",), ("unsaid",)


@dataclass(frozen=True)
class Recipe:
    """The options by which one endpoint is built."""

    total: str
    parts: str
    numbers: Mapping[str, str]
    """An option that holds a number for each part, and its heading."""
    months: str
    discount: str
    summary: str
    title: str
    about: str

    @property
    def options(self) -> tuple[str, ...]:
        return self.total, self.parts, *self.numbers, self.discount


COST = Recipe(
    "cost",
    "cost_parts",
    {"unit_costs": "Unit cost", "cost_months": "Month it ends"},
    "cost_months",
    "discount_cost",
    "Sum of",
    "Build the cost from parts",
    "Tick the components, visits or resource counts that add up to the cost, leaving out any from "
    "before randomisation. A count needs its unit cost. Months matter for discounting and "
    "for deaths.",
)
EFFECT = Recipe(
    "effect",
    "utilities",
    {"utility_months": "Month measured"},
    "utility_months",
    "discount_effect",
    "QALYs from",
    "Build QALYs from utilities",
    "Tick the utilities, baseline included, and give the month of each (0 for baseline). QALYs are "
    "the area under the straight lines between them.",
)


class Endpoint(Pick):
    """Its value is all the options of its recipe."""

    def __init__(self, name: str, recipe: Recipe, deaths: PickName | None = None) -> None:
        super().__init__(name, [], button("Build…", self._ask, name=recipe.title))
        self.recipe, self._names = recipe, list[str]()
        self._deaths, self._repeats = deaths, list[str]()
        self._built: dict[str, Any] = {}
        self.offer([])

    def offer(self, names: Sequence[str], repeats: Sequence[str] = ()) -> None:
        """`repeats` can be parts, but not the whole."""
        self._names, self._repeats = list(names), list(repeats)
        if not set(self._built.get(self.recipe.parts, ())) <= {*names, *repeats}:
            self._built = {}
        self._list()

    def _list(self) -> None:
        parts = self._built.get(self.recipe.parts)
        built = [(_BUILT, f"{self.recipe.summary} {', '.join(parts)}")] if parts else []
        self.choice.offer([(None, "Choose…"), *built, *((name, name) for name in self._names)])

    def value(self) -> dict[str, Any]:
        chosen = self.choice.value()
        return dict(self._built) if chosen == _BUILT else {self.recipe.total: chosen}

    def set_value(self, value: Mapping[str, Any]) -> None:
        total = value.get(self.recipe.total)
        self._built = (
            {o: value.get(o) for o in self.recipe.options} if value.get(self.recipe.parts) else {}
        )
        if total is not None and total not in self._names:
            self._names.append(total)
        self._list()
        self.choice.set_value(_BUILT if self._built else total)

    def _ask(self) -> None:
        recipe, built = self.recipe, self._built
        parts = list(built.get(recipe.parts, ()))
        grid, lines = QGridLayout(), dict[str, tuple[QCheckBox, dict[str, QLineEdit]]]()
        grid.setColumnStretch(0, 1)
        grid.setVerticalSpacing(3)
        for place, heading in enumerate(["Column", *recipe.numbers.values()]):
            grid.addWidget(label(heading, "small", wrap=False), 0, place)
        offered = [*self._names, *self._repeats][:_MOST_OFFERED]
        for number, name in enumerate(dict.fromkeys([*offered, *parts]), 1):
            tick = QCheckBox(literal(shortened(name, 40)))
            tick.setChecked(name in parts)
            tick.setAccessibleName(name)
            boxes = {
                o: line_edit(f"{heading}: {name}", heading) for o, heading in recipe.numbers.items()
            }
            grid.addWidget(tick, number, 0)
            for place, (option, box) in enumerate(boxes.items(), 1):
                if name in parts and built.get(option):
                    box.setText(f"{built[option][parts.index(name)]:.15g}")
                box.setFixedWidth(130)
                box.setEnabled(name in parts)
                tick.toggled.connect(box.setEnabled)
                grid.addWidget(box, number, place)
            lines[name] = tick, boxes
        discount = line_edit("Discount", "0", f"{built.get(recipe.discount) or 0:g}")
        total = Choice("Total", [(None, "None"), *((name, name) for name in self._names)])
        total.set_value(built.get(recipe.total))

        died = Choice("Month of death", [])
        rows = [
            ("Discount after the first year (% a year)", discount),
            ("A total to use where parts are missing", total),
        ]
        if self._deaths:
            died.offer(
                [(_UNSAID, "Choose…"), (None, "Nobody died"), *((n, n) for n in self._names)]
            )
            died.set_value(self._deaths.value() or (None if built else _UNSAID))
            rows.insert(0, ("Did anyone die? The month of death is in", died))

        def use() -> None:
            ticked = {name: boxes for name, (tick, boxes) in lines.items() if tick.isChecked()}
            rate = typed_number(discount.text() or "0", "The discount rate")
            options = _options(recipe, ticked)
            if self._deaths:
                if died.value() == _UNSAID:
                    raise InputError(
                        "Say whether anyone died. Otherwise the dead would be taken as alive, and "
                        "their later visits imputed."
                    )
                self._deaths.set_value(died.value())
            self.set_value(options | {recipe.discount: rate, recipe.total: total.value()})

        area = scrolling(column(grid, None, margin=10), "card")
        area.setMinimumHeight(300)
        below = form_layout(*rows)
        if ask(
            self, recipe.title, recipe.about, column(area, below, grow=area), "Use these", use, 580
        ):
            self.edited.emit()


def _options(recipe: Recipe, ticked: Mapping[str, Mapping[str, QLineEdit]]) -> dict[str, Any]:
    if not ticked:
        raise InputError("Tick the columns to build it from.")
    numbers: dict[str, dict[str, float]] = {}
    for option, heading in recipe.numbers.items():
        texts = {name: boxes[option].text().strip() for name, boxes in ticked.items()}
        if any(texts.values()):
            usual = "" if option == recipe.months else "1"
            numbers[option] = {
                name: typed_number(text or usual, f"“{heading}” of “{name}”")
                for name, text in texts.items()
            }
    order = sorted(ticked, key=lambda name: numbers.get(recipe.months, {}).get(name, 0))
    options = {recipe.parts: order} | {
        o: [values[n] for n in order] for o, values in numbers.items()
    }
    spec = Specification.from_dict(options)
    for check in (cost_weights, utility_weights):
        check(spec)
    return options
