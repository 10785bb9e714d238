"""All that is worked out for one result: its conversion, its correction and its verdict."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from analysis._common import AnalysisError
from analysis._models.estimate import Quantity
from analysis._synthesis import increments, places
from analysis._synthesis.assumptions import Assumptions
from analysis._synthesis.doubts import direction_conflict, doubts_of, too_large
from analysis._synthesis.figure import side
from analysis._synthesis.finding import DOMINANT, DOMINATED, BothWays, Finding, Pair
from analysis._synthesis.increments import Increment
from analysis._synthesis.prices import Conversion, Prices, convert

Verdict = Literal["survives", "lost", "was-unclear", "not-tested"]
NOTHING_EXTRACTED = "Nothing is extracted."
NO_PRICE_YEAR = "It has no price year, and its cost is used as it was published."
_UNSCORED = "It is not known whether its analyses allowed for clustering."
_MOST_FOR_A_PATIENT = 250_000
"""In pounds, euros or dollars."""
_UNKNOWN = Pair[float | None](None, None)


@dataclass(frozen=True)
class Entry:
    """Money is the paper's own if `factor` is None."""

    finding: Finding
    factor: float | None = None
    published: Increment | None = None
    corrected: Increment | None = None
    wtp: float | None = None
    """The threshold at which it is judged."""
    tipping_icc: float | None = None
    design_effect: Pair[float | None] = _UNKNOWN
    assumed: tuple[str, ...] = ()
    """What was not the paper's own, such as "ICC", "cv" and "correlation"."""
    untested: str = ""
    """Why its conclusion cannot be tested."""
    lacks: tuple[str, ...] = ()
    """What keeps it out of any pool."""
    notes: tuple[str, ...] = ()

    @cached_property
    def net_benefits(self) -> BothWays[Quantity | None]:
        if self.wtp is None:
            return BothWays(None, None)
        ways = self.published, self.corrected
        return BothWays(*(way.inb(self.wtp) if way else None for way in ways))

    @property
    def verdict(self) -> Verdict:
        first, second = map(side, self.net_benefits)
        if self.untested:
            return "not-tested"
        if not first:
            return "was-unclear"
        return "survives" if first == second else "lost"

    @property
    def is_approximate(self) -> bool:
        """Whether its net benefit's error comes from the paper's probability."""
        way = self.published
        is_implied = bool(way and way.net_benefit and way.net_benefit.se)
        return is_implied and not self.finding.net_benefit.error()[0]

    def cell(self, is_corrected: bool, by_interval: bool = True) -> Pair[int | None]:
        way = (is_corrected and self.corrected) or self.published
        return increments.signs(self.finding, way, by_interval) if way else Pair(None, None)

    @property
    def dominance(self) -> str:
        """Whether it is dominant or dominated: as the paper says, or else by the signs of its
        estimates.
        """
        if self.published and self.finding.dominance in (DOMINANT, DOMINATED):
            return self.finding.dominance
        return {(-1, 1): DOMINANT, (1, -1): DOMINATED}.get(self.cell(False, False), "")  # type: ignore[arg-type]

    @property
    def icer(self) -> float | None:
        """The paper's own, or else cost over effect where neither arm dominates."""
        if not (way := self.published):
            return None
        if self.finding.icer is not None:
            return self.finding.icer * (self.factor or 1)
        if way.cost and way.effect and way.effect.estimate and not self.dominance:
            return way.cost.estimate / way.effect.estimate
        return None


def conversion(finding: Finding, assumed: Assumptions, prices: Prices) -> Conversion:
    if finding.factor is not None:
        return Conversion(finding.factor, ("Its conversion factor was typed by a reviewer.",))
    if not (assumed.country and assumed.year):
        return Conversion(1.0, () if finding.price_year else (NO_PRICE_YEAR,))
    needed = {"currency": finding.currency, "price year": finding.price_year}
    if lacking := [name for name, value in needed.items() if not value]:
        raise AnalysisError(f"It has no {' or '.join(lacking)}.")
    assert finding.price_year
    country = places.country_code(finding.country) if finding.country else ""
    currency = places.currency_code(finding.currency, country)
    if not country:
        raise AnalysisError("It has no country.")
    if assumed.dollars == "converted" and places.is_foreign_dollar(currency, country):
        currency = places.INTERNATIONAL
    return convert(prices, country, currency, finding.price_year, assumed.country, assumed.year)


def _assumed(
    finding: Finding, published: Increment, is_widened: bool, wtp: float | None
) -> list[str]:
    ignored = Pair(False, False) if finding.reanalysed else finding.ignored
    cost, effect = (
        is_widened and any(both) for both in zip(ignored, finding.unclustered, strict=True)
    )
    design, is_printed = (
        finding.design,
        wtp is not None and published.inb(wtp) is published.net_benefit,
    )
    used = {
        "ICC": (cost and finding.icc_cost is None) or (effect and finding.icc_effect is None),
        "cv": (cost or effect) and finding.size_variation is None,
        "correlation": finding.correlation is None
        and published.has_both_errors
        and not (is_printed or finding.is_cost_fixed),
        "periods": (cost or effect) and design.has_periods and not design.periods,
        "period correlation": (cost or effect)
        and design.has_periods
        and design.period_correlation is None,
        "direction": finding.is_direction_assumed,
        "price year": finding.is_price_year_assumed,
    }
    return [name for name, is_assumed in used.items() if is_assumed]


def _cautions(finding: Finding, has_errors: bool) -> list[str]:
    notes = []
    if has_errors and (names := finding.unscored):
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
    if finding.design.kind == "stepped wedge" and not finding.design.allowed_for_time:
        start = "If it did not adjust for calendar time,"
        if finding.design.allowed_for_time is False:
            start = "It did not adjust for calendar time, so"
        notes.append(f"{start} this stepped wedge is biased. No widening of intervals mends that.")
    return notes


def _missing_figures(finding: Finding, published: Increment) -> list[str]:
    """Why the net benefit has no error at any threshold."""
    if published.has_both_errors or (published.net_benefit and published.net_benefit.se):
        return []
    if finding.net_benefit.given is not None and finding.threshold is None:
        return ["Its net benefit has no threshold."]
    if not (published.cost or published.effect):
        forms = {
            "a net benefit with no uncertainty": finding.net_benefit.given is not None,
            "an ICER": finding.icer is not None,
            "a statement of dominance": finding.dominance in (DOMINANT, DOMINATED),
        }
        only = next((form for form, is_given in forms.items() if is_given), "")
        return [f"It gives only {only}." if only else "It has no incremental cost or effect."]
    if not published.cost:
        return ["It has no incremental cost."]
    if not published.effect:
        is_ratio = finding.ratio.given is not None
        return [
            "Its effect is a ratio, with no risk for the control."
            if is_ratio
            else "It has no incremental effect."
        ]
    errors = {"cost": published.cost.se or finding.is_cost_fixed, "effect": published.effect.se}
    names = [name for name, error in errors.items() if not error]
    verb = "have" if names[1:] else "has"
    lack = f"Its {' and its '.join(names)} {verb} no usable measure of uncertainty."
    return [lack, *filter(None, [increments.error_from_probability(finding)[1]])]


def _threshold(
    finding: Finding, published: Increment, assumed: Assumptions, factor: float | None
) -> tuple[float | None, bool]:
    """The threshold at which it is judged, and whether that is the paper's own."""
    usual = assumed.thresholds.get(finding.unit) if factor else None
    printed = published.net_benefit
    is_tied = printed is not None and bool(printed.se or not published.has_both_errors)
    if finding.threshold is not None and (usual is None or is_tied):
        papers = finding.threshold * (factor or 1)
        return papers, papers != usual
    return usual, False


def _design_effect(finding: Finding, assumed: Assumptions) -> Pair[float | None]:
    which = Pair(*map(any, zip(finding.ignored, finding.unclustered, strict=True)))
    with suppress(AnalysisError):
        effects = increments.design_effects(finding, assumed, which)
        known = (allowed is not None or not finding.is_clustered for allowed in finding.allowed)
        return Pair(*(e if is_known else None for e, is_known in zip(effects, known, strict=True)))
    return Pair(None, None)


def work_out(finding: Finding, assumed: Assumptions, prices: Prices) -> Entry:
    obstacle = finding.unsettled or direction_conflict(finding)
    if obstacle or not finding.has_result:
        reason = obstacle or NOTHING_EXTRACTED
        return Entry(finding, untested=reason, lacks=(reason,), notes=finding.notes)
    notes, unconverted, uncorrected = [*finding.notes, *doubts_of(finding, assumed)], [], []
    factor = corrected = None
    try:
        converted = conversion(finding, assumed, prices)
        factor, notes = (
            converted.factor,
            notes + (list(converted.notes) if finding.has_money else []),
        )
    except AnalysisError as error:
        unconverted = [str(error)] if finding.has_money else []
    published = increments.as_printed(finding, assumed)
    try:
        published = increments.as_published(finding, assumed)
        corrected = increments.as_corrected(finding, published, assumed).scaled(factor or 1)
    except AnalysisError as error:
        uncorrected = [str(error)]
    published = published.scaled(factor or 1)
    figures = published.cost, published.effect, published.net_benefit
    has_errors = any(figure and figure.se for figure in figures)
    missing, (wtp, is_papers) = (
        _missing_figures(finding, published),
        _threshold(finding, published, assumed, factor),
    )
    notes += _cautions(finding, has_errors) + _implausible_cost(finding, published, assumed, factor)
    if is_papers and not missing:
        notes.append("It is judged at the paper's own threshold.")
    unpriced = [] if missing else _unpriced(finding, assumed)
    untested = missing + (unconverted + unpriced if wtp is None else [])
    before, after = (
        side(way.inb(wtp)) if way and wtp is not None else None for way in (published, corrected)
    )
    if not untested and before is None:
        untested = ["At this threshold its net benefit has no uncertainty."]
    if not untested and before and (after is None or (after == before and finding.unscored)):
        untested = uncorrected or [_UNSCORED]
    is_widened = bool(corrected) and has_errors
    tipping = None
    if is_widened and wtp is not None and not finding.reanalysed:
        with suppress(AnalysisError):
            tipping = increments.tipping_icc(finding, published, assumed, wtp)
    return Entry(
        finding,
        factor,
        published,
        corrected,
        wtp,
        tipping,
        _design_effect(finding, assumed),
        tuple(_assumed(finding, published, is_widened, wtp)),
        " ".join(untested),
        (*unconverted, *missing, *uncorrected, *unpriced),
        tuple(notes),
    )


def _unpriced(finding: Finding, assumed: Assumptions) -> list[str]:
    if not finding.unit:
        return ["It has no unit of effect."]
    return (
        [] if finding.unit in assumed.thresholds else [f"No threshold is set for “{finding.unit}”."]
    )


def _implausible_cost(
    finding: Finding, published: Increment, assumed: Assumptions, factor: float | None
) -> list[str]:
    if not published.cost or abs(published.cost.estimate) <= _MOST_FOR_A_PATIENT:
        return []
    currency = finding.currency
    with suppress(AnalysisError):
        is_converted = factor and assumed.country
        currency = (
            places.local_currency(str(assumed.country))
            if is_converted
            else places.currency_code(currency)
        )
    is_known = currency in places.OF_LIKE_VALUE
    return [too_large("cost", f"over {currency} {_MOST_FOR_A_PATIENT:,}")] if is_known else []
