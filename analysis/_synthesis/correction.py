"""Each result in one currency, as published and corrected for the clustering that it ignored.

An endpoint that ignored it has its variance multiplied by 1 + ((cv² + 1)·m - 1)·ICC, with
m = patients / clusters (Eldridge, Ashby and Kerry 2006). The correlation stays as it was.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from scipy.special import ndtr, ndtri, stdtr, stdtrit

from analysis._common import LEVEL, AnalysisError
from analysis._inference.published import inflation_per_icc, tipping_icc
from analysis._models.estimate import Quantity
from analysis._synthesis import places
from analysis._synthesis.finding import Finding
from analysis._synthesis.prices import Conversion, Prices, convert

QALY = "QALY"
_UPPER = (1 + LEVEL) / 2


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    country: str | None = None
    """With `year`, whose prices. None if every result is in one currency and year already."""
    year: int | None = None
    thresholds: Mapping[str, float] = field(default_factory=lambda: {QALY: 20000.0})
    """By unit of effect."""
    icc: float = 0.05
    size_variation: float = 0.5
    correlation: float = 0.0

    def check(self) -> None:
        if bool(self.country) != (self.year is not None):
            raise AnalysisError("Give both the country and the year whose prices to use.", "year")
        limits = {"icc": (0, 1), "size_variation": (0, 10), "correlation": (-0.99, 0.99)}
        values = [(name, getattr(self, name), *own) for name, own in limits.items()]
        values += [("wtp", wtp, 0, 1e12) for wtp in self.thresholds.values()]
        values += [("year", self.year, 1900, 2200)] if self.country else []
        for name, value, low, high in values:
            if isinstance(value, str | None) or not low <= value <= high:
                raise AnalysisError(f"“{name}” must be a number from {low} to {high:g}.", name)


def _quantity(estimate: float, error: float, df: float | None) -> Quantity:
    if not error:
        return Quantity(estimate)
    reach = error * float(stdtrit(df, _UPPER) if df else ndtri(_UPPER))
    return Quantity(estimate, error, [estimate - reach, estimate + reach], df)


@dataclass(frozen=True)
class Increment:
    """Cost and gain, with their errors. An error of 0 is one that was not published."""

    cost: float
    effect: float
    cost_se: float
    effect_se: float
    correlation: float
    df: float | None = None
    untouched: tuple[bool, bool] = (False, False)
    """For cost and effect: it keeps its published interval, although the other was widened."""

    def endpoints(self) -> tuple[Quantity, Quantity]:
        cost, effect = (None if is_kept else self.df for is_kept in self.untouched)
        return _quantity(self.cost, self.cost_se, cost), _quantity(
            self.effect, self.effect_se, effect
        )

    def inb(self, wtp: float) -> Quantity:
        """λΔE - ΔC, with variance λ²Var ΔE + Var ΔC - 2λCov."""
        cost, effect = self.cost_se, wtp * self.effect_se
        variance = cost**2 + effect**2 - 2 * self.correlation * cost * effect
        error = math.sqrt(variance) if self.effect_se else 0
        return _quantity(wtp * self.effect - self.cost, error, self.df)

    def probability(self, wtp: float) -> float | None:
        if not (inb := self.inb(wtp)).se:
            return None
        z = inb.estimate / inb.se
        return float(stdtr(self.df, z) if self.df else ndtr(z))

    def scaled(self, factor: float) -> "Increment":
        return replace(self, cost=self.cost * factor, cost_se=self.cost_se * factor)


@dataclass(frozen=True)
class Entry:
    """All that is worked out for one finding. Money is the paper's own if `factor` is None."""

    finding: Finding
    factor: float | None = None
    published: Increment | None = None
    corrected: Increment | None = None
    wtp: float | None = None
    tipping_icc: float | None = None
    assumed: tuple[str, ...] = ()
    """Which of "ICC", "cv" and "correlation" were not the paper's own."""
    lacks: tuple[str, ...] = ()
    """What keeps it out of any pool."""
    notes: tuple[str, ...] = ()

    def excludes_zero(self) -> tuple[bool, bool] | None:
        """Whether the net benefit's interval does, as published and, the same way, as corrected.

        None where that cannot be told, as when it is not known whether it needs correcting.
        """
        if not (self.published and self.corrected) or self.wtp is None:
            return None
        first, second = (side(own.inb(self.wtp)) for own in (self.published, self.corrected))
        still = bool(first) and first == second
        return None if first is None or (still and self.finding.unscored) else (bool(first), still)


def side(figure: Quantity) -> int | None:
    """1 or -1 if its interval lies above or below zero, 0 if it includes zero."""
    return None if not figure.ci else (figure.ci[0] > 0) - (figure.ci[1] < 0)


def conversion(finding: Finding, assumed: Assumptions, prices: Prices) -> Conversion:
    if finding.factor is not None:
        return Conversion(finding.factor, ("Its conversion factor was typed by a reviewer.",))
    if not (assumed.country and assumed.year):
        unknown = "It has no price year, and its cost is used as it was published."
        return Conversion(1.0, () if finding.price_year else (unknown,))
    needed = {"currency": finding.currency, "price year": finding.price_year}
    if lacking := [name for name, value in needed.items() if not value]:
        raise AnalysisError(f"It has no {' or '.join(lacking)}.")
    assert finding.price_year
    country = places.country_code(finding.country) if finding.country else ""
    currency = places.currency_code(finding.currency, country)
    if not country:
        raise AnalysisError("It has no country.")
    return convert(prices, country, currency, finding.price_year, assumed.country, assumed.year)


def _as_given(finding: Finding, assumed: Assumptions) -> Increment | None:
    if finding.cost.estimate is None or finding.gain is None:
        return None
    errors = (own.error()[0] or 0.0 for own in (finding.cost, finding.effect))
    correlation = assumed.correlation
    if finding.correlation is not None:
        correlation = -finding.correlation if finding.lower_is_better else finding.correlation
    cost_se, effect_se = errors
    return Increment(
        finding.cost.estimate, finding.gain, cost_se, effect_se, correlation, finding.df
    )


def _ignored(finding: Finding) -> tuple[bool, bool]:
    return finding.allowed_for_cost is False, finding.allowed_for_effect is False


def _slope(finding: Finding, assumed: Assumptions) -> float:
    cv = assumed.size_variation if finding.size_variation is None else finding.size_variation
    if not (finding.clusters and finding.patients):
        raise AnalysisError("It needs correcting, but lacks its number of clusters or patients.")
    if not 3 <= finding.clusters <= finding.patients:
        raise AnalysisError("Its correction needs three clusters or more, and as many patients.")
    return inflation_per_icc(finding.patients, finding.clusters, cv)


def _widened(
    own: Increment, finding: Finding, assumed: Assumptions, which: tuple[bool, bool]
) -> Increment:
    if not any(which) or not (own.cost_se or own.effect_se):
        return own
    slope = _slope(finding, assumed)
    cost, effect = (
        math.sqrt(1 + slope * max(assumed.icc if icc is None else icc, 0)) if widen else 1
        for icc, widen in zip((finding.icc_cost, finding.icc_effect), which, strict=True)
    )
    assert finding.clusters
    before = own.untouched if own.df else (True, True)
    return replace(
        own,
        cost_se=own.cost_se * cost,
        effect_se=own.effect_se * effect,
        df=finding.clusters - 2,
        untouched=(before[0] and not which[0], before[1] and not which[1]),
    )


def increments(finding: Finding, assumed: Assumptions) -> tuple[Increment, Increment]:
    """As published and as corrected, in the paper's own money."""
    given = _as_given(finding, assumed)
    assert given
    published = _widened(given, finding, assumed, finding.unclustered)
    if finding.reanalysed:
        return published, _as_given(finding.reanalysed, assumed) or published
    return published, _widened(published, finding, assumed, _ignored(finding))


def _assumed(finding: Finding) -> tuple[str, ...]:
    cost, effect = (False, False) if finding.reanalysed else _ignored(finding)
    cost, effect = cost or finding.unclustered[0], effect or finding.unclustered[1]
    used = {
        "ICC": (cost and finding.icc_cost is None) or (effect and finding.icc_effect is None),
        "cv": (cost or effect) and finding.size_variation is None,
        "correlation": finding.correlation is None,
    }
    return tuple(name for name, is_assumed in used.items() if is_assumed)


def _cautions(finding: Finding) -> list[str]:
    notes = [*finding.notes, *finding.doubts()]
    if names := finding.unscored:
        notes.append(
            f"It is not known whether its {' and '.join(names)} allowed for clustering, so they "
            "were not corrected."
        )
    if any(finding.unclustered):
        notes.append(
            "The paper allowed for clustering, but an error taken from its arms' SDs or shares "
            "does not. That error has the design effect both as published and as corrected."
        )
    if any(icc and icc < 0 for icc in (finding.icc_cost, finding.icc_effect)):
        notes.append("A negative ICC is taken as 0.")
    return notes


def work_out(finding: Finding, assumed: Assumptions, prices: Prices) -> Entry:
    published, notes, lacks = _as_given(finding, assumed), _cautions(finding), []
    if finding.unsettled:
        return Entry(finding, lacks=(finding.unsettled,))
    factor = corrected = tipping = None
    try:
        converted = conversion(finding, assumed, prices)
        factor, notes = converted.factor, [*notes, *converted.notes]
    except AnalysisError as error:
        lacks.append(f"{error} Mend that, or type a conversion factor.")
    if published is None:
        name = "cost" if finding.cost.estimate is None else "effect"
        return Entry(finding, factor, lacks=(f"It has no incremental {name}.",), notes=tuple(notes))
    for name, error_of in (("cost", published.cost_se), ("effect", published.effect_se)):
        if not error_of:
            lacks.append(f"Its {name} has no usable measure of uncertainty.")
    if published.effect_se and not published.cost_se:
        notes.append("Its cost is taken as exact, so its intervals are too narrow.")
    try:
        published, corrected = increments(finding, assumed)
        corrected = corrected.scaled(factor or 1)
    except AnalysisError as error:
        lacks.append(str(error))
    published = published.scaled(factor or 1)
    wtp = assumed.thresholds.get(finding.unit) if factor else None
    if wtp is None and finding.threshold is not None:
        wtp = finding.threshold * (factor or 1)
        notes.append("It is judged at the paper's own threshold.")
    if not finding.unit:
        lacks.append("It has no unit of effect.")
    elif finding.unit not in assumed.thresholds:
        lacks.append(f"No threshold is set for “{finding.unit}”.")
    is_widened = any(_ignored(finding)) and not finding.reanalysed
    if corrected and corrected.df and is_widened and wtp is not None and published.effect_se:
        tipping = tipping_icc(
            wtp * published.effect - published.cost,
            (published.cost_se, wtp * published.effect_se),
            published.correlation,
            _ignored(finding),
            _slope(finding, assumed),
            corrected.df,
        )
    figures = published, corrected, wtp, tipping
    used = _assumed(finding) if corrected and (published.cost_se or published.effect_se) else ()
    return Entry(finding, factor, *figures, used, tuple(lacks), tuple(notes))
