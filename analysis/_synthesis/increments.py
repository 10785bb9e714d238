"""A result's increments as published, and once corrected for the clustering that it ignored."""

import math
from dataclasses import dataclass, replace

from scipy.special import ndtr, ndtri, stdtr

from analysis._common import AnalysisError
from analysis._models.estimate import Quantity
from analysis._synthesis import figure
from analysis._synthesis.assumptions import Assumptions
from analysis._synthesis.figure import reach, side, sign, with_interval
from analysis._synthesis.finding import DOMINANT, DOMINATED, Finding, Pair

_TELLING = (0.65, 0.995)
"""The probabilities, on either side of a half, from which a standard error can be had."""
_LEAST_DESIGN_EFFECT = 0.01
"""A crossover's would reach 0 at an ICC of 1."""


@dataclass(frozen=True)
class Increment:
    """A result one way: as published, or corrected. The effect is turned so that more is better."""

    cost: Quantity | None
    effect: Quantity | None
    correlation: float = 0.0
    df: float | None = None
    """Of the net benefit."""
    is_cost_fixed: bool = False
    net_benefit: Quantity | None = None
    """The paper's own, or the one that its probability implies. It holds only at `threshold`."""
    threshold: float | None = None

    @property
    def has_both_errors(self) -> bool:
        """Whether the net benefit's error is known at any threshold."""
        has_cost = self.cost is not None and bool(self.cost.se or self.is_cost_fixed)
        return has_cost and bool(self.effect and self.effect.se)

    def is_at(self, wtp: float) -> bool:
        return self.threshold is not None and math.isclose(wtp, self.threshold, rel_tol=1e-6)

    def inb(self, wtp: float) -> Quantity | None:
        """λΔE - ΔC, with variance λ²Var ΔE + Var ΔC - 2λCov."""
        if (
            self.net_benefit
            and self.is_at(wtp)
            and (self.net_benefit.se or not self.has_both_errors)
        ):
            return self.net_benefit
        if not (self.cost and self.effect):
            return None
        cost, effect = self.cost.se or 0, wtp * (self.effect.se or 0)
        variance = cost**2 + effect**2 - 2 * self.correlation * cost * effect
        error = math.sqrt(variance) if self.has_both_errors else None
        return with_interval(wtp * self.effect.estimate - self.cost.estimate, error, self.df)

    def probability(self, wtp: float) -> float | None:
        if not ((inb := self.inb(wtp)) and inb.se):
            return None
        z = inb.estimate / inb.se
        return float(stdtr(inb.df, z) if inb.df else ndtr(z))

    def scaled(self, factor: float) -> "Increment":
        """The same increments, converted to other money."""
        if factor == 1:
            return self
        return replace(
            self,
            cost=self.cost and figure.scaled(self.cost, factor),
            net_benefit=self.net_benefit and figure.scaled(self.net_benefit, factor),
            threshold=self.threshold and self.threshold * factor,
        )


def error_from_probability(finding: Finding) -> tuple[float | None, str]:
    """INB / Φ⁻¹(p) at the paper's threshold; or why its probability gives no error."""
    p, cost, gain = finding.probability, finding.cost.estimate, finding.gain
    if p is None:
        return None, ""
    if finding.threshold is None:
        return None, "Its probability of being cost-effective has no threshold."
    if (inb := finding.net_benefit.given) is None:
        if cost is None or gain is None:
            return None, ""
        inb = finding.threshold * gain - cost
    if not _TELLING[0] <= round(max(p, 1 - p), 9) <= _TELLING[1]:
        near = "a half" if abs(p - 0.5) < 0.2 else "certainty"
        return None, f"Its probability of {100 * p:g}% is too near {near} to imply an interval."
    if sign(inb) != sign(p - 0.5):
        return None, f"Its probability of {100 * p:g}% and its net benefit point opposite ways."
    return inb / float(ndtri(p)), ""


def _net_benefit(finding: Finding, plain: Increment) -> Quantity | None:
    if finding.threshold is None:
        return None
    printed = finding.net_benefit.quantity(plain.df)
    if printed and printed.ci:  # Every verdict is by a 95% interval.
        stretch = reach(plain.df) / reach(plain.df, finding.net_benefit.shown_level)
        limits = [printed.estimate + (x - printed.estimate) * stretch for x in printed.ci]
        printed = printed if stretch == 1 else replace(printed, ci=limits)
    if (printed and printed.se) or plain.has_both_errors:
        return printed
    point = printed or plain.inb(finding.threshold)
    error = error_from_probability(finding)[0]
    return with_interval(point.estimate, error, plain.df) if point and error else printed


def as_printed(finding: Finding, assumed: Assumptions) -> Increment:
    cost_df, effect_df = finding.published_df
    cost, effect = finding.cost.quantity(cost_df), finding.effect.quantity(effect_df)
    turned = -1 if finding.lower_is_better else 1
    if effect and turned < 0:
        effect = effect.negated()
    stated = finding.correlation
    plain = Increment(
        cost,
        effect,
        assumed.correlation if stated is None else turned * stated,
        cost_df or effect_df,
        finding.is_cost_fixed,
    )
    if net_benefit := _net_benefit(finding, plain):
        return replace(plain, net_benefit=net_benefit, threshold=finding.threshold)
    return plain


def inflation_per_icc(finding: Finding, assumed: Assumptions) -> float:
    cv = assumed.size_variation if finding.size_variation is None else finding.size_variation
    if not (finding.clusters and finding.patients):
        raise AnalysisError("It needs correcting, but lacks its number of clusters or patients.")
    if not 3 <= finding.clusters <= finding.patients:
        raise AnalysisError("Its correction needs three clusters or more, and as many patients.")
    return finding.design.inflation_per_icc(finding.patients, finding.clusters, cv)


def design_effects(finding: Finding, assumed: Assumptions, which: Pair[bool]) -> Pair[float]:
    """1 for an endpoint that is not among `which`. A negative ICC is taken as 0."""
    slope = inflation_per_icc(finding, assumed) if any(which) else 0
    iccs = (assumed.icc if icc is None else icc for icc in (finding.icc_cost, finding.icc_effect))
    effects = (1 + slope * max(icc, 0) * widen for icc, widen in zip(iccs, which, strict=True))
    return Pair(*(max(effect, _LEAST_DESIGN_EFFECT) for effect in effects))


def _widened(
    before: Increment, finding: Finding, assumed: Assumptions, which: Pair[bool], whole: bool
) -> Increment:
    """The increments once corrected.

    With `whole`, the paper's net benefit is widened too, by the larger design effect.
    """
    cost, effect, net = before.cost, before.effect, before.net_benefit
    has_errors = bool(cost and cost.se), bool(effect and effect.se)
    widens_net = whole and any(which) and bool(net and net.se)
    if not (widens_net or any(map(all, zip(which, has_errors, strict=True)))):
        return before
    effects = design_effects(finding, assumed, which)
    assert finding.clusters
    df = finding.clusters - 2
    if cost and which.cost:
        cost = figure.widened(cost, effects.cost, df, finding.cost.shown_level)
    if effect and which.effect:
        effect = figure.widened(effect, effects.effect, df, finding.effect.shown_level)
    if net and widens_net:
        larger = max(value for value, widen in zip(effects, which, strict=True) if widen)
        net = figure.widened(net, larger, df, figure.USUAL_LEVEL)
    return replace(before, cost=cost, effect=effect, net_benefit=net, df=df)


def as_published(finding: Finding, assumed: Assumptions) -> Increment:
    """An increment with the uncertainty that its paper implied.

    An error from the arms' SDs has the design effect if the paper's own analysis had it.
    """
    return _widened(as_printed(finding, assumed), finding, assumed, finding.unclustered, False)


def as_corrected(finding: Finding, published: Increment, assumed: Assumptions) -> Increment:
    if finding.reanalysed:
        return as_printed(finding.reanalysed, assumed)
    return _widened(published, finding, assumed, finding.ignored, True)


def _root(a: float, b: float, c: float) -> float | None:
    """The least s ≥ 1 at which as² + bs + c is not negative."""
    if a + b + c >= 0:
        return 1.0
    return (math.sqrt(b * b - 4 * a * c) - b) / (2 * a) if a > 0 else None


def tipping_icc(
    finding: Finding, published: Increment, assumed: Assumptions, wtp: float
) -> float | None:
    """The ICC from which the net benefit's interval includes zero.

    With s² the design effect, the net benefit's variance is As² + Bs + C, and it must reach
    (INB / t)². A printed interval must instead stretch until its nearer limit does.
    """
    inb, widen = published.inb(wtp), finding.ignored
    if not (inb and inb.ci and any(widen) and finding.clusters):
        return None
    slope, df = inflation_per_icc(finding, assumed), finding.clusters - 2
    if inb is published.net_benefit:
        nearer = inb.ci[inb.estimate < 0]
        gap = (inb.estimate - nearer) * reach(df) / reach(inb.df)
        s = _root(gap**2, 0, -(inb.estimate**2))
    else:
        assert published.cost
        assert published.effect
        errors = published.cost.se or 0, wtp * (published.effect.se or 0)
        cross = -2 * published.correlation * errors[0] * errors[1]
        a = sum(error**2 for error, is_widened in zip(errors, widen, strict=True) if is_widened)
        c = errors[0] ** 2 + errors[1] ** 2 - a - (inb.estimate / reach(df)) ** 2
        s = _root(a + cross, 0, c) if all(widen) else _root(a, cross, c)
    if s == 1:
        return 0.0
    return icc if s and slope > 0 and (icc := (s * s - 1) / slope) <= 1 else None


def signs(finding: Finding, way: Increment, by_interval: bool) -> Pair[int | None]:
    """A result's cell of the dominance matrix, with 0 for “the same” and None where it is not
    known.
    """

    def of(quantity: Quantity | None, is_insignificant: bool) -> int | None:
        if quantity is None:
            return None
        if by_interval and (quantity.ci or is_insignificant):
            return 0 if is_insignificant else side(quantity)
        return sign(quantity.estimate)

    cost = of(way.cost, finding.cost.is_insignificant and not finding.cost.limits)
    effect = of(way.effect, finding.effect.is_insignificant and not finding.effect.limits)
    if effect is None and (ratio := finding.ratio.quantity(None)):
        excess = Quantity(ratio.estimate - 1, None, ratio.ci and [x - 1 for x in ratio.ci])
        effect = of(excess.negated() if finding.lower_is_better else excess, False)
    if finding.dominance in (DOMINANT, DOMINATED):
        better = 1 if finding.dominance == DOMINANT else -1
        return Pair(-better if cost is None else cost, better if effect is None else effect)
    if finding.icer and way.cost and effect is None:
        effect = sign(finding.icer) * sign(way.cost.estimate)
    elif finding.icer and way.effect and cost is None and not finding.lower_is_better:
        cost = sign(finding.icer) * sign(way.effect.estimate)
    return Pair(cost, effect)
