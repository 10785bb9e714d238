"""Correcting a paper's published figures for the clustering that it ignored.

Each endpoint's variance is multiplied by the design effect 1 + ((cv² + 1)·m - 1)·ICC (Eldridge,
Ashby and Kerry 2006), and intervals use t on the clusters less two.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from scipy.special import ndtri

from analysis._common import LEVEL, AnalysisError
from analysis._json import Json, to_json
from analysis._models.distributions import FixedT
from analysis._models.estimate import Estimate, Figures, net_benefit_contrasts

ICCS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3)
APPROXIMATION = (
    "This is an approximation from published figures. It widens the intervals but cannot move the "
    "estimate, as a reanalysis of the patients' data could."
)
_LOPSIDED = 0.2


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

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        if unknown := set(values) - {option.name for option in fields(cls)}:
            raise AnalysisError(f"There is no option “{min(unknown)}”.")
        given = {name: value for name, value in values.items() if value is not None}
        for name, value in given.items():
            if name != "currency" and not (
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
        return (self.size_variation**2 + 1) * self.patients / self.clusters - 1

    def corrected(self, icc: float) -> Estimate:
        printed, effect = self.as_printed(), 1 + self._inflation_per_icc() * icc
        assert printed.covariance is not None
        assert self.clusters is not None
        return Estimate(printed.delta, effect * printed.covariance, FixedT(self.clusters - 2))

    def correction(self) -> Correction:
        """The figures over a range of ICCs, and the ICC at which the INB's interval reaches 0."""
        if self.wtp < 0:
            raise AnalysisError("The threshold cannot be negative.", "wtp")
        printed, slope, contrast = (
            self.as_printed(),
            self._inflation_per_icc(),
            net_benefit_contrasts(self.wtp),
        )
        lower, upper = self.corrected(0).intervals(contrast)[0]
        needed = max(((upper + lower) / (upper - lower)) ** 2 - 1, 0)
        tipping = needed / slope if slope else math.inf
        if needed == 0:
            tipping = 0.0
        return Correction(
            wtp=(self.wtp),
            published=(printed.figures(self.wtp)),
            corrected=(
                [
                    Corrected(
                        icc=(icc),
                        design_effect=(1 + slope * icc),
                        figures=(self.corrected(icc).figures(self.wtp)),
                    )
                    for icc in ICCS
                ]
            ),
            tipping_icc=(float(tipping) if tipping <= 1 else None),
            warnings=([*printed.notes, APPROXIMATION]),
        )
