"""One result over a range of ICCs: for `correct`, and for a paper's own appraisal."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from analysis._common import AnalysisError
from analysis._json import Json, to_json
from analysis._models.distributions import FixedT
from analysis._models.estimate import Estimate, Figures
from analysis._synthesis import increments
from analysis._synthesis.assumptions import USUAL_THRESHOLD, Assumptions
from analysis._synthesis.correction import NO_PRICE_YEAR, Entry, work_out
from analysis._synthesis.finding import Finding
from analysis._synthesis.increments import Increment
from analysis._synthesis.values import finding_of

ICCS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3)
APPROXIMATION = (
    "This is an approximation from published figures. It widens the intervals but cannot move the "
    "estimate, as a reanalysis of the patients' data could."
)
_ANSWERS = ("clustering_cost", "clustering_effect")
_WORDS = ("currency", "trial_design")
_UNIT = "unit of effect"


def at_icc(entry: Entry, assumed: Assumptions, icc: float) -> tuple[float, Increment]:
    """The design effect, and the result as corrected, if both ICCs were this."""
    assert entry.published
    finding = replace(entry.finding, icc_cost=icc, icc_effect=icc, reanalysed=None)
    slope = increments.inflation_per_icc(finding, assumed) if finding.is_clustered else 0
    return 1 + slope * icc, increments.as_corrected(finding, entry.published, assumed)


def estimate_of(way: Increment) -> Estimate | None:
    """The increments as an estimate, or None unless both have their errors."""
    if not (way.has_both_errors and way.cost and way.effect):
        return None
    errors = np.array([way.cost.se or 0, way.effect.se or 0])
    covariance = np.array([[1, way.correlation], [way.correlation, 1]]) * np.outer(errors, errors)
    point = np.array([way.cost.estimate, way.effect.estimate])
    return Estimate(point, covariance, FixedT(way.df)) if way.df else Estimate(point, covariance)


def _figures(way: Increment, wtp: float) -> Figures:
    """The figures at a threshold. Each endpoint keeps its own limits."""
    estimate = estimate_of(way)
    assert estimate
    assert way.cost
    assert way.effect
    found = estimate.figures(wtp)
    return replace(found, cost=way.cost if way.cost.se else found.cost, effect=way.effect)


@dataclass(frozen=True, kw_only=True)
class Published:
    """The figures that `correct` takes: each increment with its error or its 95% limits."""

    cost: float | None = None
    cost_se: float | None = None
    cost_lower: float | None = None
    cost_upper: float | None = None
    effect: float | None = None
    effect_se: float | None = None
    effect_lower: float | None = None
    effect_upper: float | None = None
    correlation: float = 0.0
    patients: int | None = None
    clusters: int | None = None
    size_variation: float = 0.0
    wtp: float = USUAL_THRESHOLD
    currency: str | None = None
    clustering_cost: str = "no"
    """Whether the paper's analysis of costs allowed for clustering: "yes" or "no"."""
    clustering_effect: str = "no"
    trial_design: str = "parallel"
    periods: int | None = None
    period_correlation: float | None = None

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        if unknown := set(values) - {option.name for option in fields(cls)}:
            raise AnalysisError(f"There is no option “{min(unknown)}”.")
        given = {name: value for name, value in values.items() if value is not None}
        for name, value in given.items():
            if name in _ANSWERS:
                if value not in ("yes", "no"):
                    raise AnalysisError(f"“{name}” must be yes or no, not “{value}”.", name)
            elif name not in _WORDS and not (
                isinstance(value, int | float | np.number) and abs(float(value)) < 1e15
            ):
                raise AnalysisError(f"“{name}” needs a number, not “{value}”.", name)
        return cls(**given)

    def _check_endpoint(self, name: str) -> None:
        point, error, lower, upper = (
            getattr(self, name + s) for s in ("", "_se", "_lower", "_upper")
        )
        if point is None:
            raise AnalysisError(f"Give the incremental {name}.", name)
        if error is not None and error <= 0:
            raise AnalysisError(
                f"The standard error of the {name} must be above zero.", f"{name}_se"
            )
        if error is not None or (name == "cost" and lower is None and upper is None):
            return
        if lower is None or upper is None:
            raise AnalysisError(
                f"Give the standard error of the {name}, or both limits of its 95% interval.",
                f"{name}_se",
            )
        if not lower <= point <= upper or lower == upper:
            raise AnalysisError(
                f"The incremental {name} must lie between its lower and its upper limit.",
                f"{name}_lower",
            )

    def _check_sizes(self) -> None:
        if self.clusters is None or self.clusters < 4 or self.clusters % 1:
            raise AnalysisError(
                "Give the number of clusters in both arms together, at least 4.", "clusters"
            )
        if self.patients is None or self.patients < self.clusters:
            raise AnalysisError(
                "Give the number of patients, which cannot be below that of clusters.", "patients"
            )

    def _finding(self) -> Finding:
        if (
            self.periods
            and not finding_of("", {"trial_design": self.trial_design}).design.has_periods
        ):
            raise AnalysisError(
                "Periods belong to a crossover or a stepped wedge. Say which it is.", "trial_design"
            )
        if self.wtp < 0:
            raise AnalysisError("The threshold cannot be negative.", "wtp")
        if not -1 < self.correlation < 1:
            raise AnalysisError("The correlation must lie between −1 and 1.", "correlation")
        if not 0 <= self.size_variation <= 10:
            raise AnalysisError(
                "The variation of cluster size (SD over mean) must lie between 0 and 10.",
                "size_variation",
            )
        values, notes = vars(self) | {"correlation": None, "wtp": None}, []
        for name in ("cost", "effect"):
            self._check_endpoint(name)
            limits = values[f"{name}_lower"], values[f"{name}_upper"]
            if values[f"{name}_se"] is not None and limits != (None, None):
                notes.append(f"The {name}'s standard error was used, not its interval.")
                values |= {f"{name}_lower": None, f"{name}_upper": None}
        if is_exact := self.cost_se is None and self.cost_lower is None:
            notes.append(
                "The cost has no standard error and is taken as exact, which narrows intervals."
            )
        if finding_of("", {"trial_design": self.trial_design}).is_clustered:
            self._check_sizes()
        finding = finding_of("", values | {"cost_fixed": is_exact, "unit": _UNIT})
        return replace(finding, correlation=self.correlation, notes=tuple(notes))

    @property
    def assumed(self) -> Assumptions:
        return Assumptions(thresholds={_UNIT: self.wtp})

    def entry(self) -> Entry:
        finding = self._finding()
        if finding.is_clustered:
            increments.inflation_per_icc(finding, self.assumed)  # It says what the design lacks.
        return replace(entry := work_out(finding, self.assumed, {}), notes=_without_prices(entry))

    def to_dict(self) -> Json:
        entry, rows = self.entry(), []
        assert entry.published
        for icc in ICCS:
            design_effect, way = at_icc(entry, self.assumed, icc)
            figures = to_json(_figures(way, self.wtp))
            rows.append({"icc": icc, "design_effect": design_effect} | figures)
        return {
            "wtp": self.wtp,
            "published": to_json(_figures(entry.published, self.wtp)),
            "corrected": rows,
            "tipping_icc": entry.tipping_icc,
            "warnings": [*entry.notes, *design_assumptions(entry), APPROXIMATION],
        }


def _without_prices(entry: Entry) -> tuple[str, ...]:
    return tuple(note for note in entry.notes if note != NO_PRICE_YEAR)


def design_assumptions(entry: Entry) -> list[str]:
    sentences = {
        "periods": "The crossover is assumed to have two periods.",
        "period correlation": "The correlation between a cluster's periods is assumed to be 0.8.",
    }
    return [sentence for name, sentence in sentences.items() if name in entry.assumed]
