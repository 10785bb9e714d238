"""One figure as a paper printed it, with its uncertainty in any form."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from scipy.special import ndtri, stdtrit

from analysis._common import LEVEL
from analysis._models.estimate import Quantity

Source = Literal["", "standard error", "interval", "p-value", "arms' SDs"]
Origin = Literal["", "counts", "odds ratio", "risk ratio"]
USUAL_LEVEL = 100 * LEVEL
_AMOUNTS = (
    *("given", "se", "lower", "upper"),
    *("mean_control", "mean_treatment", "sd_control", "sd_treatment"),
)


@lru_cache(maxsize=4096)
def reach(df: float | None, level: float = USUAL_LEVEL) -> float:
    """How many standard errors an interval reaches each way: t, or z if there is no `df`."""
    upper = 0.5 + level / 200
    return float(stdtrit(df, upper) if df else ndtri(upper))


def with_interval(estimate: float, error: float | None, df: float | None) -> Quantity:
    if not error:
        return Quantity(estimate)
    return Quantity(
        estimate, error, [estimate - error * reach(df), estimate + error * reach(df)], df
    )


def side(figure: Quantity | None) -> int | None:
    """1 or -1 if its interval lies above or below zero, 0 if it includes zero."""
    return (figure.ci[0] > 0) - (figure.ci[1] < 0) if figure and figure.ci else None


def sign(value: float) -> int:
    return (value > 0) - (value < 0)


def scaled(figure: Quantity, factor: float) -> Quantity:
    limits = figure.ci and [limit * factor for limit in figure.ci]
    return Quantity(figure.estimate * factor, figure.se and figure.se * factor, limits, figure.df)


def widened(figure: Quantity, design_effect: float, df: float, level: float) -> Quantity:
    """The figure with its uncertainty corrected for clustering.

    Each side stretches by √(design effect) × t/z, so a lopsided interval stays lopsided.
    """
    if not (figure.se and figure.ci):
        return figure
    root, point = math.sqrt(design_effect), figure.estimate
    stretch = root * reach(df, level) / reach(figure.df, level)
    return Quantity(point, figure.se * root, [point + (x - point) * stretch for x in figure.ci], df)


@dataclass(frozen=True, kw_only=True)
class Reported:
    """A difference, treatment minus control, for one patient."""

    given: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    level: float | None = None
    """Of the interval, in per cent. 95 unless it is given."""
    p: float | None = None
    is_insignificant: bool = False
    """Whether the paper says only that its p-value is above 0.05."""
    is_significant: bool = False
    """Whether it says only that it is below."""
    mean_control: float | None = None
    mean_treatment: float | None = None
    sd_control: float | None = None
    sd_treatment: float | None = None
    n_control: float | None = None
    n_treatment: float | None = None
    origin: Origin = ""
    """What we worked it out from, if the paper gave a yes or no outcome in another form."""
    people: float = 1
    """How many people the paper's own figure covered."""
    is_percent: bool = False
    """Whether the paper gave it as a percentage."""

    @property
    def estimate(self) -> float | None:
        if self.given is None and self.mean_control is not None and self.mean_treatment is not None:
            return float(f"{self.mean_treatment - self.mean_control:.12g}")
        return self.given

    def divided(self, divisor: float) -> "Reported":
        amounts = ((name, getattr(self, name)) for name in _AMOUNTS)
        changes = {n: float(f"{v / divisor:.12g}") for n, v in amounts if v is not None}
        return replace(self, **changes) if divisor != 1 else self  # type: ignore[arg-type]

    def contradiction(self, name: str) -> str:
        """Why its uncertainty cannot be used."""
        point, lower, upper = self.estimate, self.lower, self.upper
        if self.se is not None and self.se <= 0:
            return f"The standard error of the {name} must be above zero."
        if lower is not None and upper is not None:
            if lower >= upper:
                return f"The lower limit of the {name} is not below its upper limit."
            if point is not None and not lower <= point <= upper:
                return f"The {name}, {point:g}, lies outside its interval, {lower:g} to {upper:g}."
        if self.level is not None and not 50 <= self.level < 100:
            return f"The level of the {name}'s interval must be a percentage, such as 95."
        return ""

    @property
    def limits(self) -> list[float] | None:
        """The printed ones, if they can be used."""
        if self.lower is None or self.upper is None or self.contradiction(""):
            return None
        return [self.lower, self.upper]

    @property
    def shown_level(self) -> float:
        return (self.limits and self.level) or USUAL_LEVEL

    def errors(self, df: float | None) -> dict[Source, float]:
        """The standard error by each form that is given, the most direct first.

        (upper - lower) / 2t; |estimate| / t(1 - p/2); and √(SD₀²/n₀ + SD₁²/n₁).
        """
        found: dict[Source, float] = {}
        if self.contradiction(""):
            return found
        if self.se is not None:
            found["standard error"] = self.se
        if limits := self.limits:
            found["interval"] = (limits[1] - limits[0]) / (2 * reach(df, self.shown_level))
        if self.p and self.p < 1 and self.estimate:
            quantile = stdtrit(df, self.p / 2) if df else ndtri(self.p / 2)
            found["p-value"] = abs(self.estimate) / -float(quantile)
        sds = self.sd_control, self.sd_treatment
        if self.n_control and self.n_treatment and sds[0] is not None and sds[1] is not None:
            variance = sds[0] ** 2 / self.n_control + sds[1] ** 2 / self.n_treatment
            # An SD of zero is believable only where an arm had no events.
            if variance and (all(sds) or self.origin):
                found["arms' SDs"] = math.sqrt(variance)
        return found

    def error(self, df: float | None = None) -> tuple[float | None, Source]:
        """The standard error to use, and its source. A rank test's p-value is passed over."""
        errors = self.errors(df)
        if errors.get("p-value", math.inf) < errors.get("arms' SDs", 0) / 2:
            del errors["p-value"]
        return next(((error, source) for source, error in errors.items()), (None, ""))

    def quantity(self, df: float | None) -> Quantity | None:
        """The figure as a quantity, with the paper's own limits wherever it printed them."""
        if (point := self.estimate) is None:
            return None
        error = self.error(df)[0]
        return (
            Quantity(point, error, self.limits, df)
            if self.limits
            else with_interval(point, error, df)
        )
