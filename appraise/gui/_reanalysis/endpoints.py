"""Choosing the cost or the effect: one column, or a total built from several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal

from analysis._door import Specification, stem_of
from appraise.gui._reanalysis.cost_dialog import CostBuilder
from appraise.gui._reanalysis.effect_dialog import EffectBuilder
from appraise.gui._reanalysis.fields import Compound
from appraise.gui._reanalysis.follow_up import Ending
from appraise.gui._widgets.basics import button
from appraise.gui._widgets.dialogs import ask

_BUILT = ("built",)


@dataclass(frozen=True)
class Recipe:
    """The options by which one endpoint is built."""

    total: str
    parts: tuple[str, ...]
    """The options that name the columns from which it can be built."""
    others: tuple[str, ...]
    title: str
    about: str

    @property
    def options(self) -> tuple[str, ...]:
        return self.total, *self.parts, *self.others


COST = Recipe(
    "cost",
    ("cost_parts",),
    ("unit_costs", "unit_cost_table", "price_year", "cost_months", "discount_cost"),
    "Build the cost from parts",
    "Tick the components, visits or resource counts that add up to the cost, leaving out any from "
    "before randomisation. A count needs its unit cost, and money needs none. Months matter for "
    "discounting and for deaths, and are used if every part has one.",
)
EFFECT = Recipe(
    "effect",
    ("utilities", "eq5d", "effect_parts"),
    (
        *("utility_months", "effect_months", "discount_effect", "value_set", "value_column"),
        *("eq5d_age", "eq5d_sex", "eq5d_female", "eq5d_codes"),
    ),
    "Build QALYs from utilities",
    "QALYs are the area under the straight lines between the visits' utilities, from baseline as "
    "month 0, or else a sum over periods. What is filled in comes from the columns' names, so "
    "check it.",
)


class EndpointField(Compound):
    built = Signal(object)
    """With the options of other fields that the dialog also asked about."""

    def __init__(self, name: str, recipe: Recipe, deaths: Ending) -> None:
        super().__init__(name, [], button("Build…", self._ask, name=recipe.title))
        self.recipe, self.options, self._deaths = recipe, recipe.options, deaths
        self._built: dict[str, Any] = {}
        self.offer([])

    def offer(self, names: Sequence[str], repeats: Sequence[str] = (), data: Path = Path()) -> None:
        """Lists the columns that can be chosen as this endpoint.

        `repeats` can be parts, but not the whole.
        """
        self._names, self._repeats, self._data = list(names), list(repeats), data
        if not {part for part in self._parts() if "{}" not in part} <= {*names, *repeats}:
            self._built = {}
        self._list()

    def _parts(self) -> list[str]:
        return [name for option in self.recipe.parts for name in self._built.get(option) or ()]

    def _summary(self) -> str:
        if self._built.get("eq5d"):
            return f"QALYs from EQ-5D, by {self._built.get('value_set')}"
        parts = self._parts()
        if len(stems := dict.fromkeys(map(stem_of, parts))) > 1:
            parts = list(stems)
        return f"{'QALYs from' if self._built.get('utilities') else 'Sum of'} {', '.join(parts)}"

    def _list(self) -> None:
        built = [(_BUILT, self._summary())] if self._built else []
        self.choice.offer([(None, "Choose…"), *built, *((name, name) for name in self._names)])

    def value(self) -> dict[str, Any]:
        chosen = self.choice.value()
        return dict(self._built) if chosen == _BUILT else {self.recipe.total: chosen}

    def set_value(self, value: Mapping[str, Any]) -> None:
        total, is_built = value.get(self.recipe.total), any(map(value.get, self.recipe.parts))
        self._built = {option: value.get(option) for option in self.options} if is_built else {}
        if total is not None and total not in self._names:
            self._names.append(total)
        self._list()
        self.choice.set_value(_BUILT if self._built else total)

    def _ask(self) -> None:
        known = Specification.from_dict(self._built | self._deaths.value())
        builder = (
            CostBuilder(self._names, self._repeats, known)
            if self.recipe is COST
            else EffectBuilder(self._names, self._repeats, known, self._data)
        )
        chosen: dict[str, object] = {}

        def use() -> None:
            chosen.update(builder.options())

        if ask(self, self.recipe.title, self.recipe.about, builder, "Use these", use, 700):
            self.set_value(chosen)
            self.built.emit({k: v for k, v in chosen.items() if k not in self.options})
