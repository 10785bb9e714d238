"""The form of one scenario. Whatever is left empty stays as in the base case."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox, QWidget

from analysis._door import (
    ESTIMATORS,
    STRATEGIES,
    NamedChange,
    Specification,
    built_in,
    condition_of,
    entries_for,
    stem_of,
    value_sets,
)
from appraise._errors import InputError
from appraise._presentation.units import DEPARTURES
from appraise._readers.preview import Preview
from appraise._review.extraction.values import typed_number
from appraise._text import tidy
from appraise.gui._reanalysis.fields import (
    OptionField,
    Pick,
    PickName,
    Several,
    TypedOption,
    number_list,
)
from appraise.gui._reanalysis.threshold import typed_threshold
from appraise.gui._widgets.basics import Choice, button, column, frame, line_edit, row
from appraise.gui._widgets.searching import SearchedChoice

_SAME = "As in the base case"
_SIGNS = {
    "=": "is",
    "!=": "is not",
    "<": "is below",
    "<=": "is at most",
    ">": "is above",
    ">=": "is at least",
}
_DIRECTIONS = {None: "Choose…", "higher_is_better": "Higher", "lower_is_better": "Lower"}


class _Lines(OptionField):
    """A list of any number of lines, each with something chosen, a sign and a value."""

    def __init__(
        self,
        name: str,
        choices: Sequence[str],
        signs: Mapping[str, str],
        values_of: Callable[[str], Sequence[str]] = lambda _: (),
    ) -> None:
        self._layout, self._lines = column(gap=3), list[tuple[Choice, Choice, QComboBox]]()
        self._choices, self._signs, self._values_of = choices, signs, values_of
        add = button("+", self._add, "square", f"{name}: one more")
        super().__init__(name, frame(self._layout), add)
        self._add()

    def _add(self) -> None:
        name = f"{self.name} {len(self._lines) + 1}"
        chosen = SearchedChoice(name, [(None, _SAME), *((c, c) for c in self._choices)])
        sign, value = Choice(f"{name}: sign", self._signs.items()), Choice(f"{name}: value")
        value.setEditable(True)
        sign.setFixedWidth(104)
        value.setFixedWidth(116)
        chosen.activated.connect(
            lambda: value.offer((v, v) for v in self._values_of(chosen.value()))
        )
        self._layout.addLayout(row(chosen, sign, value, gap=5, grow=chosen))
        self._lines.append((chosen, sign, value))

    def value(self) -> list[tuple[str, str, str]]:
        lines = [(c.value(), s.value(), v.currentText().strip()) for c, s, v in self._lines]
        if lacking := [name for name, _, value in lines if name and not value]:
            raise InputError(f"Give the value for “{lacking[0]}”.")
        return [line for line in lines if line[0]]

    def set_value(self, value: Any) -> None:
        for place, (name, sign, text) in enumerate(value):
            if place:
                self._add()
            self._lines[-1][0].set_value(name)
            self._lines[-1][1].set_value(sign)
            self._lines[-1][2].setEditText(text)


def _items(base: Specification) -> list[str]:
    entries = entries_for(base.cost_parts, base.unit_cost_table)
    names = (e.item if e else stem_of(p) for p, e in zip(base.cost_parts, entries, strict=True))
    return list(dict.fromkeys(names))


def _plain_fields(base: Specification, categories: Sequence[str]) -> dict[str, OptionField]:
    """The fields of a scenario that the base case can use."""
    rate = partial(typed_number, what="The discount rate")
    fields: dict[str, OptionField] = {"wtp": TypedOption("Threshold", _SAME, typed_threshold)}
    if categories:
        about = "The categories of this scenario's perspective."
        fields["cost_categories"] = several = Several("Only the costs of", _SAME, about)
        several.offer(categories)
    if base.cost_months:
        fields["discount_cost"] = TypedOption("Discount costs", f"{_SAME}, or % a year", rate)
    if base.utility_months or base.effect_months:
        fields["discount_effect"] = TypedOption("Discount QALYs", f"{_SAME}, or % a year", rate)
    if base.value_set:
        used = built_in(base.value_set)
        sets = [s for s in value_sets().values() if used is None or s.levels == used.levels]
        offered = sorted(((s.name, s.label) for s in sets), key=lambda pair: pair[1])
        fields["value_set"] = Pick("Value set", [(None, _SAME), *offered])
    fields["method"] = Pick(
        "Method", [(None, _SAME), *((n, e.label) for n, e in ESTIMATORS.items())]
    )
    strategies = ((name, strategy.label) for name, strategy in STRATEGIES.items())
    fields["missing"] = Pick("Missing values", [(None, _SAME), *strategies])
    if base.utility_months:
        fields["departure"] = Pick("Dropouts", [(None, _SAME), *DEPARTURES.items()])
        hint = f"{_SAME}, or control; treatment, such as 1; 0.9"
        fields["utility_scales"] = TypedOption("Scale imputed utilities", hint, number_list)
    return fields


class ScenarioForm(QWidget):
    def __init__(
        self,
        base: Specification,
        preview: Preview,
        categories: Sequence[str],
        old: NamedChange | None,
    ) -> None:
        super().__init__()
        changes = old.changes if old else {}
        self._name = line_edit(
            "Name of the scenario", "Its name in the table", old.name if old else ""
        )
        self._fields = _plain_fields(base, categories)
        self._fields["effect"] = outcome = PickName("Another outcome", _SAME)
        outcome.offer(preview.columns)
        self._fields["effect_name"] = TypedOption("Its unit", "Such as kg or fall")
        for option, field in self._fields.items():
            field.set_value(changes.get(option))
        self._better = Pick("Direction of benefit", _DIRECTIONS.items())
        self._better.set_value(next((way for way in _DIRECTIONS if changes.get(way or "")), None))
        self._prices = _Lines("New price", _items(base), {"=": "costs"})
        self._prices.set_value(
            (i, "=", f"{p:.15g}") for i, p in changes.get("unit_cost", {}).items()
        )
        self._only = _Lines(
            "Only patients with", preview.columns, _SIGNS, lambda c: preview.levels.get(c, ())
        )
        self._only.set_value(map(condition_of, changes.get("only", ())))
        first, *rest = self._fields.values()
        self.setLayout(
            column(self._name, first, self._prices, self._only, *rest, self._better, None, gap=6)
        )
        self._prices.setVisible(bool(base.cost_parts))
        outcome.edited.connect(self._adapt)
        self._adapt()

    def _adapt(self) -> None:
        for field in (self._better, self._fields["effect_name"]):
            field.setVisible(bool(self._fields["effect"].value()))

    def scenario(self) -> NamedChange:
        values = {
            name: field.value() for name, field in self._fields.items() if not field.isHidden()
        }
        values["only"] = ["".join(line) for line in self._only.value()]
        values["unit_cost"] = {
            item: typed_number(text, f"The price of “{item}”")
            for item, _, text in self._prices.value()
        }
        if values["effect"]:
            if not self._better.value():
                raise InputError("Say whether a higher or a lower outcome is better.")
            values[self._better.value()] = True
        changes = {name: value for name, value in values.items() if value not in (None, [], {})}
        if not tidy(self._name.text()):
            raise InputError("Give the scenario a name.")
        if not changes:
            raise InputError("Fill in what differs from the base case.")
        return NamedChange(tidy(self._name.text()), changes)
