"""Correcting a paper's published figures for the clustering that it ignored.

An endpoint that ignored it has its variance multiplied by the design effect
1 + ((cv² + 1)·m - 1)·ICC (Eldridge, Ashby and Kerry 2006), and intervals use t on the clusters less
two.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from scipy.special import ndtri, stdtrit

from analysis._common import LEVEL, AnalysisError
from analysis._json import Json, to_json
from analysis._models.distributions import FixedT
from analysis._models.estimate import Estimate, Figures

ICCS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3)
APPROXIMATION = (
    "This is an approximation from published figures. It widens the intervals but cannot move the "
    "estimate, as a reanalysis of the patients' data could."
)
_LOPSIDED = 0.2
_ANSWERS = ("clustering_cost", "clustering_effect")


def inflation_per_icc(patients: float, clusters: float, size_variation: float) -> float:
    return (size_variation**2 + 1) * patients / clusters - 1


def tipping_icc(
    inb: float,
    errors: tuple[float, float],
    correlation: float,
    widened: tuple[bool, bool],
    slope: float,
    df: float,
) -> float | None:
    """The ICC from which the INB's interval includes zero. `errors` are of ΔC and of λΔE.

    With s² the design effect, the INB's variance is As² + Bs + C. It must reach (INB / t)².
    """
    cross = -2 * correlation * errors[0] * errors[1]
    a = sum(error**2 for error, widen in zip(errors, widened, strict=True) if widen)
    c = sum(error**2 for error, widen in zip(errors, widened, strict=True) if not widen)
    a, b = (a + cross, 0.0) if all(widened) else (a, cross)
    c -= (inb / float(stdtrit(df, (1 + LEVEL) / 2))) ** 2
    if a + b + c >= 0:
        return 0.0
    if not a or not slope:
        return None
    icc = (((math.sqrt(b * b - 4 * a * c) - b) / (2 * a)) ** 2 - 1) / slope
    return icc if icc <= 1 else None


@dataclass(frozen=True)
class Corrected:
    icc: float
    design_effect: float
    figures: Figures


@dataclass(frozen=True)
class Correction:
    wtp: float
    published: Figures
    corrected: list[Corrected]
    tipping_icc: float | None
    warnings: list[str]

    def to_dict(self) -> Json:
        record: Json = to_json(self)
        for row in record["corrected"]:
            row |= row.pop("figures")
        return record


@dataclass(frozen=True, kw_only=True)
class Published:
    """A paper's increments, each with a standard error or the limits of a 95% interval."""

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
    wtp: float = 20000.0
    currency: str | None = None
    clustering_cost: str = "no"
    """Whether the paper's analysis of costs allowed for clustering: "yes" or "no"."""
    clustering_effect: str = "no"

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        if unknown := set(values) - {option.name for option in fields(cls)}:
            raise AnalysisError(f"There is no option “{min(unknown)}”.")
        given = {name: value for name, value in values.items() if value is not None}
        for name, value in given.items():
            if name in _ANSWERS:
                if value not in ("yes", "no"):
                    raise AnalysisError(f"“{name}” must be yes or no, not “{value}”.", name)
            elif name != "currency" and not (
                isinstance(value, int | float | np.number) and abs(float(value)) < 1e15
            ):
                raise AnalysisError(f"“{name}” needs a number, not “{value}”.", name)
        return cls(**given)

    def _endpoint(self, name: str) -> tuple[float, float, list[str]]:
        point, error, lower, upper = (
            getattr(self, name + s) for s in ("", "_se", "_lower", "_upper")
        )
        if point is None:
            raise AnalysisError(f"Give the incremental {name}.", name)
        if error is not None:
            if error <= 0:
                raise AnalysisError(
                    f"The standard error of the {name} must be above zero.", f"{name}_se"
                )
            if lower is None and upper is None:
                return point, error, []
            return point, error, [f"The {name}'s standard error was used, not its interval."]
        if name == "cost" and lower is None and upper is None:
            exact = "The cost has no standard error and is taken as exact, which narrows intervals."
            return point, 0.0, [exact]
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
        lopsided = bool(abs(upper + lower - 2 * point) > _LOPSIDED * (upper - lower))
        note = (
            f"The {name}'s interval is not symmetric, so the error taken from its width is rough."
        )
        error = (upper - lower) / 2 / float(ndtri((1 + LEVEL) / 2))
        return point, error, [note] if lopsided else []

    def as_printed(self) -> Estimate:
        """The paper's own result, with Normal intervals."""
        if not -1 < self.correlation < 1:
            raise AnalysisError("The correlation must lie between −1 and 1.", "correlation")
        cost, effect = self._endpoint("cost"), self._endpoint("effect")
        errors = np.array([cost[1], effect[1]])
        correlation = np.array([[1, self.correlation], [self.correlation, 1]])
        return Estimate(
            np.array([cost[0], effect[0]]),
            correlation * np.outer(errors, errors),
            notes=tuple(cost[2] + effect[2]),
        )

    def _inflation_per_icc(self) -> float:
        if self.clusters is None or self.clusters < 4 or self.clusters % 1:
            raise AnalysisError(
                "Give the number of clusters in both arms together, at least 4.", "clusters"
            )
        if self.patients is None or self.patients < self.clusters:
            raise AnalysisError(
                "Give the number of patients, which cannot be below that of clusters.", "patients"
            )
        if not 0 <= self.size_variation <= 10:
            raise AnalysisError(
                "The variation of cluster size (SD over mean) must lie between 0 and 10.",
                "size_variation",
            )
        return inflation_per_icc(self.patients, self.clusters, self.size_variation)

    @property
    def widened(self) -> tuple[bool, bool]:
        """Whether the cost, and the effect, need correcting."""
        return self.clustering_cost == "no", self.clustering_effect == "no"

    def corrected(self, icc: float) -> Estimate:
        printed, effect = self.as_printed(), 1 + self._inflation_per_icc() * icc
        assert printed.covariance is not None
        assert self.clusters is not None
        if not any(self.widened):
            return printed
        each = np.where(self.widened, effect, 1.0)
        covariance = np.sqrt(np.outer(each, each)) * printed.covariance
        return Estimate(printed.delta, covariance, FixedT(self.clusters - 2))

    def correction(self) -> Correction:
        """The figures over a range of ICCs, and the ICC at which the INB's interval reaches 0."""
        if self.wtp < 0:
            raise AnalysisError("The threshold cannot be negative.", "wtp")
        printed, slope, tipping = self.as_printed(), self._inflation_per_icc(), None
        published = printed.figures(self.wtp)
        if any(self.widened):
            assert self.clusters is not None
            errors = published.cost.se or 0, self.wtp * (published.effect.se or 0)
            figures = published.inb.estimate, errors, self.correlation, self.widened
            tipping = tipping_icc(*figures, slope, self.clusters - 2)
        rows = [
            Corrected(icc, 1 + slope * icc, self.corrected(icc).figures(self.wtp)) for icc in ICCS
        ]
        return Correction(self.wtp, published, rows, tipping, [*printed.notes, APPROXIMATION])
