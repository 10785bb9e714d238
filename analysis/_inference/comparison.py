"""Several analyses of one trial side by side, and the table of types A to D."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from analysis._common import AnalysisError, Progress, stage
from analysis._data.specification import Specification
from analysis._estimators import ESTIMATORS, METHOD_OPTIONS
from analysis._inference.analysis import Analysis
from analysis._inference.fitting import resolved
from analysis._inference.result import Outcome
from analysis._json import Json
from analysis._missing import STRATEGIES, STRATEGY_OPTIONS

USUAL_METHODS = ("mlm", "sur", "tsb")
USUAL_STRATEGIES = ("multilevel-pmm", "pmm", "complete-case")
TYPES: dict[str, dict[str, Any]] = {
    "A": {"method": "mlm"},
    "B": {"method": "mlm-separate"},
    "C": {"method": "sur", "robust": "none"},
    "D": {"method": "ols"},
}
_DEFAULTS = {option.name: option.default for option in fields(Specification)}


@dataclass(frozen=True)
class ComparisonRow:
    method: str
    missing: str
    outcome: Outcome | None
    error: str | None = None
    """Why this combination cannot be run. The other rows stand."""

    def at(self, wtp: float) -> Self:
        try:
            return replace(self, outcome=self.outcome and self.outcome.at(wtp))
        except AnalysisError as error:
            return replace(self, outcome=None, error=str(error))

    def to_dict(self) -> Json:
        figures = self.outcome.to_dict() if self.outcome else {}
        return {"method": self.method, "missing": self.missing, **figures, "error": self.error}

    def to_record(self) -> list[Any]:
        return [self.method, self.missing, self.outcome and self.outcome.to_record(), self.error]

    @classmethod
    def from_record(cls, record: list[Any]) -> Self:
        method, missing, outcome, error = record
        return cls(method, missing, outcome and Outcome.from_record(outcome), error)


@dataclass(frozen=True)
class Comparison:
    rows: list[ComparisonRow]
    types: dict[str, ComparisonRow]

    def at(self, wtp: float) -> Self:
        types = {name: row.at(wtp) for name, row in self.types.items()}
        return replace(self, rows=[row.at(wtp) for row in self.rows], types=types)

    def to_dict(self) -> Json:
        return {
            "results": [row.to_dict() for row in self.rows],
            "types": {name: row.to_dict() for name, row in self.types.items()},
        }

    def to_record(self) -> Json:
        return {
            "rows": [row.to_record() for row in self.rows],
            "types": {name: row.to_record() for name, row in self.types.items()},
        }

    @classmethod
    def from_record(cls, record: Json) -> Self:
        types = {name: ComparisonRow.from_record(row) for name, row in record["types"].items()}
        return cls([ComparisonRow.from_record(row) for row in record["rows"]], types)


def usual_methods(spec: Specification) -> list[str]:
    return [m for m in USUAL_METHODS if spec.design == "parallel" or ESTIMATORS[m].any_design]


def compare_ways(
    analysis: Analysis, methods: Sequence[str], strategies: Sequence[str], progress: Progress
) -> Comparison:
    """Runs each method under the study's strategy, then each strategy under the study's method."""
    spec = analysis.spec
    if not methods and not strategies:
        methods, strategies = usual_methods(spec), USUAL_STRATEGIES
    pairs: list[tuple[str, str]] = [(method.lower(), spec.missing) for method in methods]
    pairs += [(spec.method, strategy.lower()) for strategy in strategies]
    for method, strategy in pairs:
        resolved(Specification.from_dict({"method": method, "missing": strategy}))
    if not analysis.trial.incomplete.any():
        pairs = [(method, spec.missing) for method, _ in pairs]
    ways: list[dict[str, Any]] = [{"method": m, "missing": s} for m, s in dict.fromkeys(pairs)]
    # The types differ only in what they allow for, so all use their methods' default options.
    plain: dict[str, object] = {"fit": None, "missing": spec.missing}
    plain |= {option: _DEFAULTS[option] for option in ("robust", "variances", "estimand")}
    ways += [plain | way for way in TYPES.values()]
    rows = [
        _row(analysis, way, stage(progress, done / len(ways), (done + 1) / len(ways)))
        for done, way in enumerate(ways)
    ]
    return Comparison(rows[: -len(TYPES)], dict(zip(TYPES, rows[-len(TYPES) :], strict=True)))


def _row(analysis: Analysis, way: dict[str, Any], progress: Progress) -> ComparisonRow:
    estimator, strategy = ESTIMATORS[way["method"]], STRATEGIES[way["missing"]]
    unread = METHOD_OPTIONS - set(estimator.options) | STRATEGY_OPTIONS - set(strategy.options)
    changes = {option: _DEFAULTS[option] for option in unread}
    if analysis.spec.fit not in estimator.fits:
        changes["fit"] = None
    try:
        outcome = analysis.analyse(progress, False, **changes | way)
    except AnalysisError as error:
        return ComparisonRow(way["method"], way["missing"], None, str(error))
    return ComparisonRow(way["method"], way["missing"], replace(outcome, chains=None, imputed=()))
