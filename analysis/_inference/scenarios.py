"""Named changes to the base case, each analysed as the base case is."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from analysis._common import AnalysisError, Progress, quoted, stage
from analysis._data.columns import fold
from analysis._data.derived.population import condition_of
from analysis._data.specification import Specification
from analysis._data.unit_costs import UnitCost, entries_for, unit_costs_from
from analysis._data.visits import stem_of
from analysis._estimators import estimator_of
from analysis._inference.analysis import Analysis
from analysis._inference.result import Outcome
from analysis._json import Json

BASE_CASE = "Base case"
MOST_SCENARIOS = 50
_DEFAULTS = {option.name: option.default for option in fields(Specification)}
_OF_THE_COST = (
    *("cost_parts", "unit_costs", "cost_months", "cost_categories"),
    *("unit_cost_table", "discount_cost"),
)
_ONE_FOR_EACH = {
    "cost_parts": ("unit_costs", "cost_months"),
    "utilities": ("utility_months",),
    "effect_parts": ("effect_months",),
}
"""Each option that lists columns, and the options that give one value for each of those."""
_MEASURES = ("effect", "utilities", "eq5d", "effect_parts")
_OF_THE_EFFECT = (
    *("effect", "utilities", "effect_parts", "effect_months", "discount_effect", "effect_name"),
    *("departure", "utility_scales", "costs_depart"),
    *("lower_is_better", "higher_is_better", "good_outcome"),
)


@dataclass(frozen=True)
class NamedChange:
    name: str
    changes: Mapping[str, Any]
    """By option; `unit_cost` holds new prices by item."""


@dataclass(frozen=True)
class ScenarioResult:
    scenario: NamedChange
    outcome: Outcome

    @property
    def name(self) -> str:
        return self.scenario.name

    def at(self, wtp: float) -> Self:
        """A scenario with a threshold of its own keeps it."""
        if "wtp" in self.scenario.changes:
            return self
        return replace(self, outcome=self.outcome.at(wtp))

    def to_dict(self) -> Json:
        return {"name": self.name, **self.outcome.to_dict()}

    def to_record(self) -> Json:
        changes = dict(self.scenario.changes)
        return {"name": self.name, "changes": changes, "outcome": self.outcome.to_record()}

    @classmethod
    def from_record(cls, record: Json) -> Self:
        scenario = NamedChange(record["name"], record["changes"])
        return cls(scenario, Outcome.from_record(record["outcome"]))


def scenarios_from(tables: Mapping[str, Any]) -> list[NamedChange]:
    if not isinstance(tables, Mapping) or not 0 < len(tables) <= MOST_SCENARIOS:
        raise AnalysisError(f"Give from 1 to {MOST_SCENARIOS} scenarios, each with a name.")
    taken = {fold(BASE_CASE), ""}
    for name, changes in tables.items():
        if not isinstance(changes, Mapping) or not changes:
            raise AnalysisError(f"“{name}” must be a scenario's name, with its changes beneath.")
        if fold(name) in taken:
            raise AnalysisError(f"The scenario “{name}” needs a name of its own.")
        taken.add(fold(name))
    return [NamedChange(str(name).strip(), dict(changes)) for name, changes in tables.items()]


def _repriced(spec: Specification, prices: Sequence[UnitCost]) -> Specification:
    """The specification with some unit costs replaced.

    A price is for an item of the table, or for one column.
    """
    parts, old = spec.cost_parts, entries_for(spec.cost_parts, spec.unit_cost_table)
    new = entries_for(parts, prices)
    if unused := [price.item for price in prices if price not in new]:
        raise AnalysisError(f"The cost has no item {quoted(unused)}.", "unit_cost")
    if not spec.unit_cost_table:
        before = spec.unit_costs or (1.0,) * len(parts)
        after = [entry.unit_cost if entry else b for entry, b in zip(new, before, strict=True)]
        return replace(spec, unit_costs=tuple(after))
    table = {k.item: k for k in spec.unit_cost_table if entries_for([k.item], prices) == [None]}
    for before_entry, entry in zip(old, new, strict=True):
        if entry:
            category = entry.category or (before_entry.category if before_entry else "")
            table[entry.item] = replace(entry, category=category)
    return replace(spec, unit_cost_table=tuple(table.values()))


def is_other_outcome(base: Specification, scenario: NamedChange) -> bool:
    """Whether a scenario measures another effect than the base case.

    Other visits or periods of the same measure are not.
    """
    given = Specification.from_dict({k: v for k, v in scenario.changes.items() if k in _MEASURES})
    if given.utilities or given.eq5d:
        return not (base.utilities or (base.eq5d and not base.effect))
    if given.effect_parts:
        return set(map(stem_of, given.effect_parts)) != set(map(stem_of, base.effect_parts))
    return bool(given.effect)


def _inherited_values(base: Specification, changes: Mapping[str, object]) -> dict[str, Any]:
    """The prices and months for a scenario that lists other columns than the base case.

    If the base case prices gp, nights and drugs, and the scenario lists only gp and drugs, those
    two keep their prices.
    """
    kept = {}
    for list_name, options in _ONE_FOR_EACH.items():
        names = getattr(Specification.from_dict({list_name: changes.get(list_name)}), list_name)
        for option in (o for o in options if names and o not in changes):
            base_names = map(fold, getattr(base, list_name))
            known = dict(zip(base_names, getattr(base, option), strict=False))
            if known and (new := [name for name in names if fold(name) not in known]):
                raise AnalysisError(f"Give “{option}” too, since {quoted(new)} is new.", option)
            kept[option] = [known[fold(name)] for name in names if known]
    return kept


def _cleared(base: Specification, scenario: NamedChange) -> list[str]:
    """A new outcome or cost takes the place of all that described the old one."""
    changes, cleared = scenario.changes, list[str]()
    if is_other_outcome(base, scenario):
        if "wtp" not in changes:
            raise AnalysisError("Another outcome needs a threshold of its own.", "wtp")
        if base.costs_depart and "costs_depart" not in changes:
            raise AnalysisError("Costs can follow the control arm only beside the utilities.")
        cleared += [*_OF_THE_EFFECT, *([] if base.eq5d else ["utility_months"])]
        cleared += [] if base.cost_parts or not changes.get("effect") else ["death_month"]
    if changes.get("cost_parts") or changes.get("cost"):
        cleared += ["cost"] if changes.get("cost_parts") else _OF_THE_COST
    if changes.get("utilities") or changes.get("effect_parts"):
        cleared += ["effect", "eq5d", "value_set", "value_column", "utility_months"]
    if "value_set" in changes:
        cleared.append("value_column")
    if "method" in changes:
        cleared.append("fit")
    if changes.get("lower_is_better") or changes.get("higher_is_better"):
        cleared += ["lower_is_better", "higher_is_better"]
    return cleared


def changed(base: Specification, scenario: NamedChange) -> Specification:
    changes = dict(scenario.changes)
    if {"arm", "control", "treatment"} & set(changes):
        raise AnalysisError("A scenario compares the same arms as the base case.")
    prices = unit_costs_from(changes.pop("unit_cost", ()))
    usual: dict[str, Any] = {name: _DEFAULTS[name] for name in _cleared(base, scenario)}
    kept = _inherited_values(
        replace(base, **usual) if is_other_outcome(base, scenario) else base, changes
    )
    spec = Specification.from_dict(base.to_dict() | usual | kept | changes)
    if "only" in changes:
        if set(_equated(base.only)) & set(_equated(spec.only)):
            raise AnalysisError("The base case already keeps patients by that column.", "only")
        spec = replace(spec, only=base.only + spec.only)
    return _repriced(spec, prices) if prices else spec


def _equated(conditions: Sequence[str]) -> list[str]:
    return [fold(name) for name, sign, _ in map(condition_of, conditions) if sign == "="]


def run_scenarios(
    base: Analysis,
    asked: Specification,
    scenarios: Sequence[NamedChange],
    open_analysis: Callable[[Specification], Analysis],
    progress: Progress,
) -> list[ScenarioResult]:
    """Analyses the base case and each scenario.

    The base case comes first. `asked` is its specification before any column was worked out.
    """
    specs = []
    for scenario in scenarios:
        with _naming(scenario):
            specs.append(changed(asked, scenario))
    steps = len(scenarios) + 2
    first = base.analyse(stage(progress, 0, 2 / steps), False)
    results = [ScenarioResult(NamedChange(BASE_CASE, {}), first)]
    for done, (scenario, spec) in enumerate(zip(scenarios, specs, strict=True), 2):
        if replace(spec, wtp=asked.wtp) == asked and not estimator_of(spec).depends_on_threshold:
            results.append(ScenarioResult(scenario, first.at(spec.wtp)))
            continue
        with _naming(scenario):
            analysis = open_analysis(spec)
            analysis.share_imputations(base)
            outcome = analysis.analyse(stage(progress, done / steps, (done + 1) / steps), False)
        results.append(ScenarioResult(scenario, outcome))
    return [replace(r, outcome=replace(r.outcome, chains=None, imputed=())) for r in results]


@contextmanager
def _naming(scenario: NamedChange) -> Iterator[None]:
    try:
        yield
    except AnalysisError as error:
        raise AnalysisError(f"In the scenario “{scenario.name}”: {error}") from error
