"""The wordings and weights of rules.toml."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

from appraise._pdf.phrases import pattern_of


@dataclass(frozen=True)
class Cue:
    weight: float
    place: str
    """The part of the text around a value in which to look."""
    phrases: str

    def weight_in(self, places: Mapping[str, str]) -> float:
        return self.weight if pattern_of(self.phrases).search(places.get(self.place, "")) else 0


@dataclass(frozen=True)
class FigureRule:
    needs: Sequence[Cue]
    """A figure must meet one. Each that it meets adds its weight."""
    helps: Sequence[Cue]
    traits: Mapping[str, float]
    least: float


@dataclass(frozen=True)
class Wording:
    weight: float
    pattern: re.Pattern[str]
    value: str
    """Empty where the pattern's groups give it."""


@dataclass(frozen=True)
class StudyRule:
    wordings: Sequence[Wording]
    helps: Sequence[Cue] = ()
    sections: Mapping[str, float] = field(default_factory=dict)
    least: float = 1
    smallest: int = 0
    """A count below this is of something else."""
    fading: float = 0.5
    """Each further sentence for a value counts this much of the one before."""


@dataclass(frozen=True)
class Rules:
    figures: Mapping[str, FigureRule]
    study: Mapping[str, StudyRule]
    figure_sections: Mapping[str, float]
    study_sections: Mapping[str, float]


@cache
def rules() -> Rules:
    data = tomllib.loads(files(__package__).joinpath("rules.toml").read_text("utf-8"))

    def expanded(text: str) -> str:
        return re.sub(r"<<(\w+)>>", lambda name: expanded(data["shared"][name[1]]), text)

    def cues(given: Sequence[Any]) -> list[Cue]:
        return [Cue(weight, place, expanded(phrases)) for weight, place, phrases in given]

    def study_rule(given: Mapping[str, Any]) -> StudyRule:
        wordings = [
            Wording(weight, re.compile(expanded(pattern), re.I), "".join(value))
            for weight, pattern, *value in given["wordings"]
        ]
        plain = {
            name: given[name]
            for name in ("sections", "least", "smallest", "fading")
            if name in given
        }
        return StudyRule(wordings, cues(given.get("helps", ())), **plain)

    figures = {
        name: FigureRule(cues(rule["needs"]), cues(rule["helps"]), rule["traits"], rule["least"])
        for name, rule in data["figures"].items()
    }
    study = {name: study_rule(rule) for name, rule in data["study"].items()}
    return Rules(figures, study, data["sections"]["figures"], data["sections"]["study"])
