"""What the reviewer chooses for a synthesis, and what is assumed where a paper is silent."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from analysis._common import AnalysisError
from analysis._synthesis.effect_units import QALY

USUAL_THRESHOLD = 20000.0
Dollars = Literal["local", "converted"]


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    country: str | None = None
    """With `year`, whose prices. None if every result is in one currency and year already."""
    year: int | None = None
    thresholds: Mapping[str, float] = field(default_factory=lambda: {QALY: USUAL_THRESHOLD})
    """By unit of effect."""
    icc: float = 0.05
    size_variation: float = 0.5
    correlation: float = 0.0
    dollars: Dollars | None = None
    """Whether US dollars from other countries are local costs at the exchange rate, or were
    converted at purchasing power parity already. None if the reviewer has not said."""
    pool_approximate: bool = False
    """Whether a result whose error is only approximate may enter a pool."""

    def check(self) -> None:
        if bool(self.country) != (self.year is not None):
            raise AnalysisError("Give both the country and the year whose prices to use.", "year")
        if self.dollars not in (None, *get_args(Dollars)):
            raise AnalysisError("“dollars” must be local or converted.", "dollars")
        limits = {"icc": (0, 1), "size_variation": (0, 10), "correlation": (-0.99, 0.99)}
        values = [(name, getattr(self, name), *ends) for name, ends in limits.items()]
        values += [("wtp", wtp, 0, 1e12) for wtp in self.thresholds.values()]
        values += [("year", self.year, 1900, 2200)] if self.country else []
        for name, value, low, high in values:
            if isinstance(value, str | None) or not low <= value <= high:
                raise AnalysisError(f"“{name}” must be a number from {low} to {high:g}.", name)
