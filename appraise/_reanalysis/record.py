"""A reanalysis as it is saved and reported: what was asked, of which file, and what came of it."""

import json
import shlex
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from analysis._door import (
    AnalysisError,
    Comparison,
    Description,
    Frontier,
    Json,
    Outcome,
    ScenarioResult,
    Sensitivity,
    Simulation,
    Specification,
    changed_options,
    from_json,
    to_json,
)
from appraise import __version__
from appraise._errors import InputError
from appraise._readers.table import ReadOptions

_STACKED = (
    "An earlier Appraise saved this analysis, and took clusters with one label in two stacked "
    "tables to be the same. If the numbers restart in each table, run it again."
)
_WITH_SEMICOLONS = ("unit_cost_table", "only", "eq5d_codes")
_FOR_SHOW = ("effect_name", "population", "population_years", "population_discount")
_NO_REFIT = ("wtp", "currency", *_FOR_SHOW)


@dataclass(frozen=True)
class Reanalysis:
    file: str
    sha256: str
    reading: ReadOptions
    spec: Specification
    """As it was asked for. The outcome's own has the defaults filled in."""
    software: str = __version__
    outcome: Outcome | None = None
    description: Description | None = None
    comparison: Comparison | None = None
    sensitivity: Sensitivity | None = None
    reliability: Simulation | None = None
    commands: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The further options of each further command that was run, such as compare."""
    other_files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that was joined or stacked, or that held EQ-5D values."""
    names: dict[str, str] = field(default_factory=dict)
    """What reports call each column that has a name in words."""
    scenarios: list[ScenarioResult] | None = None
    """The base case comes first."""
    frontier: Frontier | None = None

    def at(self, wtp: float) -> Self:
        """The reanalysis at another threshold, with no refit. Departures and simulations keep
        their own.
        """
        try:
            scenarios = self.scenarios and [result.at(wtp) for result in self.scenarios]
        except AnalysisError:
            scenarios = None
        return replace(
            self,
            scenarios=scenarios,
            frontier=self.frontier and self.frontier.at(wtp),
            spec=replace(self.spec, wtp=wtp),
            outcome=self.outcome and self.outcome.at(wtp),
            comparison=self.comparison and self.comparison.at(wtp),
        )

    def without_scenarios(self) -> Self:
        commands = {name: given for name, given in self.commands.items() if name != "scenarios"}
        return replace(self, scenarios=None, commands=commands)

    def answers(self, spec: Specification) -> bool:
        """Whether it was run with these choices, apart from those that need no refit."""
        return replace(spec, **{name: getattr(self.spec, name) for name in _NO_REFIT}) == self.spec

    def shown_as(self, spec: Specification) -> Self:
        """The reanalysis with those choices of `spec` that need no refit."""
        moved = self.at(spec.wtp)

        def restyled(fitted: Specification) -> Specification:
            from_file = None if self.spec.currency else fitted.currency
            shown = {name: getattr(spec, name) for name in _FOR_SHOW}
            return replace(fitted, currency=spec.currency or from_file, **shown)

        outcome, frontier = moved.outcome, moved.frontier
        return replace(
            moved,
            spec=replace(self.spec, **{name: getattr(spec, name) for name in _NO_REFIT}),
            outcome=outcome and replace(outcome, spec=restyled(outcome.spec)),
            frontier=frontier and replace(frontier, spec=restyled(frontier.spec)),
        )

    def command(self, name: str = "analyse") -> str:
        words = ["appraise", name, self.file]
        for option, value in (
            changed_options(self.spec) | self.reading.given() | self.commands.get(name, {})
        ).items():
            flag = "--" + option.replace("_", "-")
            if value is True:
                words.append(flag)
            elif option in ("join", "stack") and isinstance(value, tuple):
                words += [word for source in value for word in (flag, source)]
            elif value != []:
                if option == "unit_cost_table":
                    value = list(self.spec.unit_cost_table)
                values = value if isinstance(value, list | tuple) else [value]
                text = ("; " if option in _WITH_SEMICOLONS else ",").join(map(_typed, values))
                words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
        return " ".join(map(_quoted, words))

    def scenario_file(self) -> list[str]:
        """The scenarios, as the lines of TOML that `appraise scenarios` reads."""
        scenarios = [result.scenario for result in (self.scenarios or [])[1:]]
        return [f"{_as_toml(each.name)} = {_as_toml(each.changes)}" for each in scenarios]

    def to_record(self) -> Json:
        return vars(self) | {
            "reading": asdict(self.reading),
            "spec": self.spec.to_dict(),
            "outcome": self.outcome and self.outcome.to_record(),
            "comparison": self.comparison and self.comparison.to_record(),
            "description": to_json(self.description),
            "sensitivity": to_json(self.sensitivity),
            "reliability": to_json(self.reliability),
            "frontier": self.frontier and self.frontier.to_record(),
            "scenarios": [result.to_record() for result in self.scenarios or ()],
        }

    def _with_doubt_of_stacking(self) -> Self:
        outcome = self.outcome
        if not (outcome and outcome.edition < 2 and self.reading.stack and self.spec.cluster):
            return self
        notes = list(dict.fromkeys([_STACKED, *outcome.notes]))
        return replace(self, outcome=replace(outcome, notes=notes))

    @classmethod
    def from_json(cls, text: str) -> Self:
        try:
            record = json.loads(text)
            parts = {
                "reading": ReadOptions(**record["reading"]),
                "spec": Specification.from_dict(record["spec"]),
                "outcome": record["outcome"] and Outcome.from_record(record["outcome"]),
                "comparison": record["comparison"] and Comparison.from_record(record["comparison"]),
                "description": from_json(Description, record["description"]),
                "sensitivity": from_json(Sensitivity, record["sensitivity"]),
                "reliability": from_json(Simulation, record["reliability"]),
                "frontier": Frontier.from_record(record["frontier"])
                if record.get("frontier")
                else None,
                "scenarios": [*map(ScenarioResult.from_record, record.get("scenarios") or ())]
                or None,
            }
            return cls(**record | parts)._with_doubt_of_stacking()
        except (ValueError, TypeError, KeyError) as error:
            raise InputError(
                "A saved analysis cannot be read. It is damaged, or from a newer Appraise."
            ) from error


def _as_toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_as_toml(k)} = {_as_toml(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_as_toml, value))}]"
    return json.dumps("" if value is None else value, ensure_ascii=False)


def _typed(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _quoted(word: str) -> str:
    if shlex.quote(word) == word or set(word) & set('"$`\\!%'):
        return shlex.quote(word)
    return f'"{word}"'  # Double quotes work in the shells of Windows too.
