"""What does not add up in a result, or must be asked about. Each is a sentence."""

import re
from decimal import Decimal
from itertools import product

from analysis._synthesis.assumptions import Assumptions
from analysis._synthesis.effect_units import is_in_years, is_prevention
from analysis._synthesis.figure import USUAL_LEVEL, Reported, side
from analysis._synthesis.finding import DOMINANT, DOMINATED, Finding
from analysis._synthesis.increments import as_printed

_LOPSIDED = 0.2
_DISAGREEING = 1.5
_MOST_YEARS_GAINED = 5
_PROBABILITY_GAP = 0.1
_MEASUREMENT = re.compile(r"%|point|per ?cent|a1c|score|fev|fraction|saturation", re.I)
_PER_PATIENT = "If it is a total, or for each 1,000 people, say how many people it covers."


def _rounding(value: float) -> float:
    """Half a unit of its last printed digit."""
    return 0.5 * 10.0 ** min(int(Decimal(f"{value:.12g}").as_tuple().exponent), 0)


def _brief(value: float, digits: int = 3) -> str:
    return f"{float(f'{value:.{digits}g}'):,.10g}".replace("-", "−")


def _of_errors(figure: Reported, name: str, df: float | None) -> list[str]:
    errors, (used, source) = figure.errors(df), figure.error(df)
    if not used:
        return []
    if source == "arms' SDs" and "p-value" in errors:
        return [
            f"The {name}'s p-value implies a standard error of {_brief(errors['p-value'])}, under "
            f"half the {_brief(used)} from the arms' SDs. It is probably from a rank test, so the "
            "SDs are used."
        ]
    return [
        f"The {name}'s {source} and its {other} disagree: they give standard errors of "
        f"{_brief(used)}, which is used, and {_brief(error)}."
        for other, error in errors.items()
        if not 1 / _DISAGREEING <= error / used <= _DISAGREEING
    ]


def _of_figure(figure: Reported, name: str, df: float | None) -> list[str]:
    if contradiction := figure.contradiction(name):
        return [contradiction]
    found, point, limits = _of_errors(figure, name, df), figure.estimate, figure.limits
    quantity = figure.quantity(df)
    if (clear := side(quantity)) is not None and (
        figure.is_insignificant if clear else figure.is_significant
    ):
        says = ("not significant", "excludes") if clear else ("significant", "includes")
        found.append(
            f"The paper calls the {name} {says[0]}, but the interval from its "
            f"{figure.error(df)[1]} "
            f"{says[1]} zero. The net benefit uses that interval."
        )
    if name == "net benefit" and figure.shown_level != USUAL_LEVEL:
        found.append(f"The net benefit's {figure.shown_level:g}% interval is made a 95% one.")
    if figure.given == 0 and limits and sum(limits):
        found.append(f"The {name} is given as 0, which is probably rounded. It is used as it is.")
    if (figure.lower is None) != (figure.upper is None):
        found.append(f"The interval of the {name} has only one limit.")
    if point is not None and limits and figure.se is None and not figure.origin:
        slack = 2 * _rounding(point) if point else limits[1] - limits[0]
        if abs(sum(limits) - 2 * point) > _LOPSIDED * (limits[1] - limits[0]) + slack:
            found.append(
                f"The {name}'s interval is not symmetric. Its limits are kept, but the standard "
                "error taken from its width is rough."
            )
    if point and figure.mean_control is not None and figure.mean_treatment is not None:  # noqa: SIM102
        if point * (figure.mean_treatment - figure.mean_control) < 0:
            found.append(
                f"The arms' means differ the other way from the incremental {name}. Check that "
                "it is treatment minus control, unless it was adjusted."
            )
    return found


def direction_conflict(finding: Finding) -> str:
    """Either reading could turn the result round, so it waits for an answer."""
    if not (finding.stated_lower_is_better and is_prevention(finding.unit)):
        return ""
    return (
        f"Its unit is “{finding.unit}”, of which more is better, but it is marked as lower is "
        "better. Change the unit or the direction."
    )


def _of_signs(finding: Finding, cost: float, gain: float) -> list[str]:
    found = []
    fits = {DOMINANT: cost <= 0 <= gain, DOMINATED: gain <= 0 <= cost}
    if not fits.get(finding.dominance, True):
        found.append(
            f"It is called {finding.dominance.lower()}, but the treatment costs "
            f"{'more' if cost > 0 else 'less'} and does {'better' if gain > 0 else 'worse'}."
        )
    if (icer := finding.icer) is not None and abs(gain) > _rounding(gain):
        ends = product((-1, 1), repeat=2)
        ratios = [(cost + a * _rounding(cost)) / (gain + b * _rounding(gain)) for a, b in ends]
        slack = 0.02 * abs(icer) + _rounding(icer)
        # Where lower is better, papers divide by the difference as often as by the gain.
        readings = (icer, -icer) if finding.lower_is_better else (icer,)
        if not any(min(ratios) - slack <= value <= max(ratios) + slack for value in readings):
            found.append(
                f"The ICER is given as {_brief(icer, 10)}, but cost over effect is "
                f"{_brief(cost / gain, 4)}."
            )
    printed, wtp = finding.net_benefit.given, finding.threshold
    if printed is not None and wtp is not None:
        slack = wtp * _rounding(gain) + _rounding(cost) + 0.05 * abs(printed) + _rounding(printed)
        if abs(wtp * gain - cost - printed) > slack:
            found.append(
                f"The net benefit is given as {_brief(printed, 10)}, but the increments make it "
                f"{_brief(wtp * gain - cost, 4)}."
            )
    return found


def _of_probability(finding: Finding, assumed: Assumptions) -> list[str]:
    if (printed := finding.probability) is None:
        return []
    if 0 < printed <= 0.01:
        return [f"Its probability is read as {100 * printed:g}%. It must be given in per cent."]
    if finding.threshold is None:
        return []
    ours = as_printed(finding, assumed).probability(finding.threshold)
    if ours is None or abs(ours - printed) <= _PROBABILITY_GAP:
        return []
    return [
        f"The paper's probability of being cost-effective is {100 * printed:g}%, but its figures "
        f"give {ours:.0%} at its threshold."
    ]


def doubts_of(finding: Finding, assumed: Assumptions) -> list[str]:
    cost, gain, dfs = finding.cost.estimate, finding.gain, finding.published_df
    found = [
        *_of_figure(finding.cost, "cost", dfs.cost),
        *_of_figure(finding.effect, "effect", dfs.effect),
        *_of_figure(finding.net_benefit, "net benefit", dfs.cost or dfs.effect),
        *_of_probability(finding, assumed),
    ]
    if finding.is_direction_assumed and (gain is not None or finding.ratio.given):
        found.append(
            f"No direction is given for “{finding.unit}”, so fewer are assumed to be better. Say "
            f"that lower is better, or call the unit “{finding.unit} averted”."
        )
    if gain and abs(gain) > _MOST_YEARS_GAINED and is_in_years(finding.unit):
        found.append(f"An effect of {_brief(gain)} is implausible for one patient. {_PER_PATIENT}")
    if finding.effect.is_percent and gain and _MEASUREMENT.search(finding.unit):
        found.append(
            f"Its effect is read as a share of patients, {_brief(abs(gain))} of a “{finding.unit}” "
            "for each. If it is a measurement in per cent, give its effects as means."
        )
    if not finding.is_clustered and finding.clusters:
        found.append(
            f"It has {finding.clusters:,.0f} clusters, but individuals were randomised, so it is "
            "not corrected. Check its design."
        )
    if finding.is_clustered and (finding.patients or 1e9) < (finding.clusters or 0):
        found.append("There are fewer patients than clusters.")
    return found + (_of_signs(finding, cost, gain) if cost is not None and gain is not None else [])


def too_large(name: str, comparison: str) -> str:
    return f"Its {name} is {comparison}, which is implausible for one patient. {_PER_PATIENT}"
