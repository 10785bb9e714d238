"""Cost and effect as weighted sums of columns: totals, priced parts, or areas under utilities."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from analysis._common import AnalysisError, Array, counted
from analysis._data.specification import Specification

_LONGEST_FOLLOW_UP_MONTHS = 1200


@dataclass(frozen=True)
class Endpoint:
    name: str
    parts: tuple[str, ...]
    weights: tuple[float, ...]
    months: tuple[float, ...] = ()
    total: str | None = None
    """A total given beside the parts. It stands in for a patient whose parts are incomplete."""
    own_weights: Array | None = None
    """(parts, patients), in place of `weights` where some patients died."""
    is_area: bool = False
    """Whether its parts are utilities at visits, and not amounts over periods."""

    @property
    def utility_months(self) -> tuple[float, ...]:
        return self.months if self.is_area else ()

    @property
    def has_visits(self) -> bool:
        return len(self.months) > 1 and all(a < b for a, b in pairwise(self.months))

    @property
    def patient_weights(self) -> Array:
        """(parts, patients), or (parts, 1) if they are the same for all."""
        return np.array(self.weights)[:, None] if self.own_weights is None else self.own_weights

    def summed(self, values: Mapping[str, Array]) -> Array:
        """A part that is priced at nothing does not count, and so may be missing."""
        weighted = zip(self.parts, self.patient_weights, self.weights, strict=True)
        return np.asarray(np.sum([w * values[p] for p, w, counts in weighted if counts], 0))

    def take(self, rows: Array) -> Self:
        if self.own_weights is None:
            return self
        return replace(self, own_weights=self.own_weights[:, rows])


def cost_weights(spec: Specification) -> tuple[float, ...]:
    """Unit cost times discount factor for each part. The first year is not discounted."""
    count = len(spec.cost_parts)
    _require_one_each(spec.unit_costs, count, "unit_costs", "unit cost", "cost part")
    _require_one_each(spec.cost_months, count, "cost_months", "month", "cost part")
    _require_plausible(spec.cost_months, "cost_months")
    if spec.discount_cost and not spec.cost_months:
        raise AnalysisError(
            "Discounting costs needs the cost parts and the month of each.", "discount_cost"
        )
    if spec.unit_costs and not any(spec.unit_costs):
        raise AnalysisError("Every unit cost that counts is zero.", "unit_costs")
    years = _years(spec.cost_months, count)
    prices = spec.unit_costs or (1.0,) * count
    rate = 1 + spec.discount_cost / 100
    return tuple(price / rate**year for price, year in zip(prices, years, strict=True))


def effect_weights(spec: Specification) -> tuple[float, ...]:
    """The weights of the utilities, or else the discount factor of each period's effect."""
    count, months = len(spec.effect_parts), spec.effect_months
    _require_one_each(months, count, "effect_months", "month", "effect part")
    if not count:
        return utility_weights(spec)
    if spec.utilities or spec.utility_months:
        raise AnalysisError(
            "Build the effect from utilities or from parts, not both.", "effect_parts"
        )
    _require_plausible(months, "effect_months")
    if spec.discount_effect and not months:
        raise AnalysisError("Discounting needs the month of each effect part.", "discount_effect")
    return tuple(1 / (1 + spec.discount_effect / 100) ** year for year in _years(months, count))


def _years(months: tuple[float, ...], count: int) -> list[int]:
    """The year in which each period ends, from 0."""
    return [max(math.ceil(month / 12) - 1, 0) for month in months] or [0] * count


def utility_weights(spec: Specification) -> tuple[float, ...]:
    """Each utility's share of the area under straight lines between visits, in discounted years."""
    months, count = spec.utility_months, len(spec.utilities)
    _require_one_each(months, count, "utility_months", "month", "utility column")
    _require_plausible(months, "utility_months")
    if not count:
        if spec.discount_effect:
            raise AnalysisError(
                "Discounting QALYs needs the utilities and the month of each.", "discount_effect"
            )
        return ()
    if count < 2 or not months or any(a >= b for a, b in pairwise(months)):
        raise AnalysisError(
            "QALYs need two or more utility columns and the month of each, in rising order.",
            "utility_months",
        )
    visits = np.array(months) / 12
    knots = np.union1d(visits, np.arange(math.ceil(visits[0]), visits[-1]))
    middles = (knots[:-1] + knots[1:]) / 2
    lengths = np.diff(knots) / (1 + spec.discount_effect / 100) ** np.floor(middles)
    return tuple(float(np.interp(middles, visits, unit) @ lengths) for unit in np.eye(count))


def _require_one_each(
    given: tuple[float, ...], count: int, option: str, what: str, of: str
) -> None:
    if given and len(given) != count:
        raise AnalysisError(
            f"There must be one {what} for each {of}, but {counted(len(given), what)} came "
            f"with {counted(count, of)}.",
            option,
        )


def _require_plausible(months: tuple[float, ...], option: str) -> None:
    if any(not 0 <= month <= _LONGEST_FOLLOW_UP_MONTHS for month in months):
        raise AnalysisError(
            f"Months count from randomisation, from 0 to {_LONGEST_FOLLOW_UP_MONTHS:,}.", option
        )
