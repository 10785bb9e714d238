"""One result as a paper gave it, and what in it does not add up."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from scipy.special import ndtri

DOMINANT, DOMINATED = "Dominant", "Dominated"
_LOPSIDED = 0.2


def _rounding(value: float) -> float:
    """Half a unit of its last printed digit."""
    return 0.5 * 10.0 ** min(int(Decimal(f"{value:.12g}").as_tuple().exponent), 0)


@dataclass(frozen=True, kw_only=True)
class Reported:
    """An increment, treatment minus control, with its uncertainty in any published form."""

    given: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    level: float | None = None
    """Of the interval, in per cent. 95 unless it is given."""
    p: float | None = None
    mean_control: float | None = None
    mean_treatment: float | None = None
    sd_control: float | None = None
    sd_treatment: float | None = None
    n_control: float | None = None
    n_treatment: float | None = None

    @property
    def estimate(self) -> float | None:
        if self.given is None and self.mean_control is not None and self.mean_treatment is not None:
            return float(f"{self.mean_treatment - self.mean_control:.12g}")
        return self.given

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

    def error(self) -> tuple[float | None, str]:
        """From the most direct form that is given, and that form's name.

        (upper - lower) / 2z; |estimate| / z(1 - p/2); or √(SD₀²/n₀ + SD₁²/n₁).
        """
        if self.contradiction(""):
            return None, ""
        if self.se is not None:
            return self.se, "standard error"
        if self.lower is not None and self.upper is not None:
            z = float(ndtri(0.5 + (self.level or 95) / 200))
            return (self.upper - self.lower) / (2 * z), "interval"
        if self.p and self.p < 1 and self.estimate:
            return abs(self.estimate) / -float(ndtri(self.p / 2)), "p-value"
        if self.sd_control and self.sd_treatment and self.n_control and self.n_treatment:
            variance = self.sd_control**2 / self.n_control + self.sd_treatment**2 / self.n_treatment
            return math.sqrt(variance), "arms' SDs"
        return None, ""

    def doubts(self, name: str) -> list[str]:
        if contradiction := self.contradiction(name):
            return [contradiction]
        found, point, (error, form) = [], self.estimate, self.error()
        if (self.lower is None) != (self.upper is None):
            found.append(f"The interval of the {name} has only one limit.")
        if point is not None and self.lower is not None and self.upper is not None and error:
            width = self.upper - self.lower
            if form == "interval" and abs(self.upper + self.lower - 2 * point) > _LOPSIDED * width:
                found.append(f"The {name}'s interval is not symmetric, so its error is rough.")
            if not 2 / 3 < width / (2 * ndtri(0.5 + (self.level or 95) / 200)) / error < 1.5:
                found.append(f"The {name}'s standard error, which is used, and interval disagree.")
        if point and self.mean_control is not None and self.mean_treatment is not None:  # noqa: SIM102
            if point * (self.mean_treatment - self.mean_control) < 0:
                found.append(
                    f"The arms' means differ the other way from the incremental {name}. Check that "
                    "it is treatment minus control, unless it was adjusted."
                )
        return found


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One comparison in one paper, for one outcome, perspective and horizon."""

    study: str
    paper: str = ""
    trial: str = ""
    is_main: bool = True
    group: str = ""
    unit: str = ""
    lower_is_better: bool = False
    country: str = ""
    currency: str = ""
    price_year: int | None = None
    factor: float | None = None
    """A conversion typed by the reviewer, which outranks the table."""
    cost: Reported = Reported()
    effect: Reported = Reported()
    correlation: float | None = None
    clusters: float | None = None
    patients: float | None = None
    size_variation: float | None = None
    icc_cost: float | None = None
    icc_effect: float | None = None
    allowed_for_cost: bool | None = None
    """Whether its analysis allowed for clustering. None if that is not known."""
    allowed_for_effect: bool | None = None
    df: float | None = None
    """Of a reanalysis that stands in for the published result."""
    threshold: float | None = None
    icer: float | None = None
    dominance: str = ""
    categories: Mapping[str, str] = field(default_factory=dict)
    unsettled: str = ""
    """Why it cannot be used yet."""
    notes: tuple[str, ...] = ()
    reanalysed: "Finding | None" = None
    """It stands in for the corrected result."""

    @property
    def gain(self) -> float | None:
        """The incremental effect, turned so that more is better."""
        effect = self.effect.estimate
        return -effect if effect and self.lower_is_better else effect

    @property
    def unclustered(self) -> tuple[bool, bool]:
        """For cost and effect: the paper allowed for clustering, but the arms' SDs do not."""
        pairs = (self.allowed_for_cost, self.cost), (self.allowed_for_effect, self.effect)
        cost, effect = (bool(allowed) and own.error()[1] == "arms' SDs" for allowed, own in pairs)
        return cost, effect

    @property
    def unscored(self) -> list[str]:
        """The endpoints of which it is not known whether they need correcting."""
        answers = {"costs": self.allowed_for_cost, "effects": self.allowed_for_effect}
        return [] if self.reanalysed else [name for name, own in answers.items() if own is None]

    def doubts(self) -> list[str]:
        found = [*self.cost.doubts("cost"), *self.effect.doubts("effect")]
        if self.clusters and self.patients and self.patients < self.clusters:
            found.append("There are fewer patients than clusters.")
        if (cost := self.cost.estimate) is None or (gain := self.gain) is None:
            return found
        signs = {DOMINANT: cost <= 0 <= gain, DOMINATED: gain <= 0 <= cost}
        if not signs.get(self.dominance, True):
            found.append(
                f"It is called {self.dominance.lower()}, but the treatment costs "
                f"{'more' if cost > 0 else 'less'} and does {'better' if gain > 0 else 'worse'}."
            )
        if self.icer is not None and abs(gain) > _rounding(gain):
            ratios = [
                (cost + a * _rounding(cost)) / (gain + b * _rounding(gain))
                for a in (-1, 1)
                for b in (-1, 1)
            ]
            slack = 0.02 * abs(self.icer) + _rounding(self.icer)
            if not min(ratios) - slack <= self.icer <= max(ratios) + slack:
                found.append(
                    f"The ICER is given as {self.icer:,.10g}, but cost over effect is "
                    f"{float(f'{cost / gain:.4g}'):,.10g}."
                )
        return found
