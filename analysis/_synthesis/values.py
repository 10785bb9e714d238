"""A finding from named values: a sheet's row, or what a review has extracted."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from analysis._common import AnalysisError
from analysis._synthesis.cells import dominance_in
from analysis._synthesis.design import Design, design_named
from analysis._synthesis.effect_units import unit_named
from analysis._synthesis.figure import Origin, Reported
from analysis._synthesis.finding import Finding

Limits = tuple[float, float]
MISSING = re.compile(r"|[-–—.?]|n/?[ar]|nan|none|not (reported|stated|applicable)|unclear", re.I)
_ANY: Limits = (-1e14, 1e14)
_COUNT: Limits = (1, 1e9)
_ARMS = ("control", "treatment")
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "1.0"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0", "0.0"), False)
_FINANCIAL_YEAR = re.compile(r"(\d{4})\s*[/–-]\s*(\d\d){1,2}")
_FEW_OF_THE_PATIENTS = 0.75


class Values:
    """A result's values by name. It notes which were read, so that the others can be reported."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values
        self.read: set[str] = set()
        self.notes: list[str] = []

    def text(self, name: str) -> str:
        self.read.add(name)
        if (value := self._values.get(name)) is None:
            return ""
        text = "" if pd.isna(value) else str(value).strip()
        return "" if MISSING.fullmatch(text) else text

    def number(self, name: str, limits: Limits = _ANY) -> float | None:
        if not (text := self.text(name)):
            return None
        try:
            number = float(text.replace("−", "-"))
        except ValueError:
            number = math.nan
        if not limits[0] <= number <= limits[1]:
            within = "" if limits == _ANY else f" from {limits[0]:g} to {limits[1]:g}"
            raise AnalysisError(f"“{name}” needs a number{within}, not “{text}”.")
        return number

    def exact(self, name: str, limits: Limits) -> float | None:
        """The number of this name, or None for a bound such as <0.05."""
        return None if self.text(name)[:1] in tuple("<>≤≥") else self.number(name, limits)

    def answer(self, name: str) -> bool | None:
        if (text := self.text(name)) and text.lower() not in _ANSWERS:
            raise AnalysisError(f"“{name}” must be yes, no or unclear, not “{text}”.")
        return _ANSWERS.get(text.lower())


def _figure(values: Values, name: str, start: str) -> Reported:
    """`start` begins the names of its uncertainty's columns."""
    bound = re.fullmatch(r"([<≤>≥])\s*(\d*\.\d+)", values.text(f"{start}_p"))
    return Reported(
        given=values.number(name),
        se=values.number(f"{start}_se"),
        lower=values.number(f"{start}_lower"),
        upper=values.number(f"{start}_upper"),
        level=values.number(f"{start}_level"),
        p=values.exact(f"{start}_p", (0, 1)),
        is_insignificant=bool(bound and bound[1] in ">≥" and float(bound[2]) >= 0.05),
        is_significant=bool(bound and bound[1] in "<≤" and float(bound[2]) <= 0.05),
    )


def _for_one_patient(values: Values, name: str, figure: Reported) -> Reported:
    shared, stated = (values.number(column, (1, 1e10)) for column in ("per", f"{name}_per"))
    is_share = name == "effect" and values.text("effect_scale").lower() not in ("", "means")
    if is_share and stated:
        raise AnalysisError(
            "A share of the patients cannot also be a total for a number of people."
        )
    people = 1 if is_share else stated or shared or 1
    return replace(figure.divided(people), people=people)


def _endpoint(values: Values, name: str) -> Reported:
    arms: dict[str, Any] = {}
    for arm in _ARMS:
        arms[f"mean_{arm}"] = values.number(f"{name}_mean_{arm}")
        arms[f"sd_{arm}"] = values.number(f"{name}_sd_{arm}", (0, 1e14))
        arms[f"n_{arm}"] = values.number(f"n_{arm}", _COUNT)
    return _for_one_patient(values, name, replace(_figure(values, name, name), **arms))


def _with_shares(effect: Reported, shares: list[float | None]) -> Reported:
    """The effect with the SDs that each arm's share implies.

    A share p of a yes or no outcome has the SD √(p(1 - p)).
    """
    changes: dict[str, Any] = {}
    for arm, share in zip(_ARMS, shares, strict=True):
        if share is not None:
            changes[f"mean_{arm}"] = share
            if getattr(effect, f"sd_{arm}") is None:
                changes[f"sd_{arm}"] = math.sqrt(share * (1 - share))
    return replace(effect, **changes)


def _in_its_scale(values: Values, effect: Reported) -> Reported:
    if (scale := values.text("effect_scale").lower()) in ("", "means"):
        return effect
    if (whole := {"proportions": 1, "percentages": 100}.get(scale)) is None:
        raise AnalysisError(f"“effect_scale” is means, proportions or percentages, not “{scale}”.")
    effect = replace(effect.divided(whole), is_percent=whole > 1)
    shares = [effect.mean_control, effect.mean_treatment]
    if abs(effect.given or 0) > 1 or any(not 0 <= (share or 0) <= 1 for share in shares):
        raise AnalysisError(f"Its effects are called {scale}, but do not lie within 0 to {whole}.")
    return _with_shares(effect, shares)


def _share(values: Values, arm: str) -> float | None:
    if (events := values.number(f"events_{arm}", (0, 1e9))) is None:
        return None
    if (total := values.number(f"n_{arm}", _COUNT)) is None or events > total:
        raise AnalysisError(f"The {arm}'s events need its number of patients, at least as many.")
    return events / total


def _at_risk(ratio: Reported, kind: Origin, risk: float) -> Reported:
    """The risk difference at the control's risk, with the limits carried across."""

    def difference(value: float | None) -> float | None:
        if value is None:
            return None
        treated = value * risk / (1 - risk + value * risk) if kind == "odds ratio" else value * risk
        return min(treated, 1) - risk

    given, lower, upper = map(difference, (ratio.given, ratio.lower, ratio.upper))
    return replace(ratio, given=given, lower=lower, upper=upper, se=None, origin=kind)


def _effects(values: Values) -> tuple[Reported, Reported]:
    """The incremental effect, and any ratio that could not be made one."""
    effect, shares = (
        _in_its_scale(values, _endpoint(values, "effect")),
        [_share(values, a) for a in _ARMS],
    )
    if any(share is not None for share in shares):
        if abs(effect.given or 0) > 1:
            raise AnalysisError(
                f"Beside counts of events, an incremental effect of {effect.given:g} must be a "
                "difference in shares. If it is in percentage points, give it with a % sign."
            )
        effect = replace(
            _with_shares(effect, shares), origin="counts" if effect.given is None else ""
        )
    odds, risks = (_figure(values, name, "ratio") for name in ("odds_ratio", "risk_ratio"))
    if odds.given is not None and risks.given is not None:
        raise AnalysisError(
            "Give an odds ratio or a risk ratio, not both, since they share limits."
        )
    ratio = risks if odds.given is None else odds
    if ratio.given is None or (
        effect.given is not None and (effect.se or effect.limits or effect.p)
    ):
        return effect, Reported()
    if min(x for x in (ratio.given, ratio.lower, ratio.upper) if x is not None) <= 0:
        raise AnalysisError("A ratio and its limits must be above zero.")
    if contradiction := ratio.contradiction("ratio"):
        raise AnalysisError(contradiction)
    if (risk := effect.mean_control) is None or not 0 < risk < 1:
        return effect, ratio
    if ratio.limits or ratio.p or effect.estimate is None:
        return _at_risk(ratio, "odds ratio" if ratio is odds else "risk ratio", risk), Reported()
    values.notes.append("Its ratio has no interval or exact p-value, so the arms' shares are used.")
    return replace(effect, is_insignificant=ratio.is_insignificant), Reported()


def _price_year(values: Values) -> int | None:
    if years := _FINANCIAL_YEAR.fullmatch(values.text("price_year")):
        first, second = int(years[1]), int(years[2])
        if (first + 1) % 100 == second and 1900 <= first <= 2200:
            values.notes.append(f"Its prices of {years[0]} are taken as those of {first}.")
            return first
    if (year := values.number("price_year", (1900, 2200))) and year % 1:
        raise AnalysisError(f"“price_year” must be one year, not {year:g}.")
    return int(year) if year else None


def _patients(values: Values, design: Design) -> float | None:
    """The number of patients, in the two arms compared wherever their sizes are given."""
    total, (control, treatment) = (
        values.number("patients", _COUNT),
        (values.number(f"n_{arm}", _COUNT) for arm in _ARMS),
    )
    if not (control and treatment):
        return total
    if total and control + treatment < _FEW_OF_THE_PATIENTS * total and design.kind != "individual":
        values.notes.append(
            f"Its two arms hold {control + treatment:,.0f} of the {total:,.0f} patients. The "
            "number of clusters is taken to be that of these two arms."
        )
    return control + treatment


def _dominance(values: Values) -> str:
    text = values.text("dominance")
    if text and not dominance_in(text) and text.lower() not in ("neither", "no"):
        values.notes.append(
            f"Its dominance, “{text}”, is not dominant or dominated, and is not used."
        )
    return dominance_in(text)


def finding_from(study: str, values: Values) -> Finding:
    design = Design(
        design_named(values.text("trial_design")),
        values.number("periods", (1, 1000)),
        values.number("period_correlation", (0, 1)),
        values.answer("adjusted_for_time"),
    )
    if (design.periods or 1) > 1 and not design.has_periods:
        values.notes.append(
            f"It has periods, but is corrected as a {design.kind} trial. Give its design."
        )
    (effect, ratio), cost = _effects(values), _endpoint(values, "cost")
    probability = values.exact("probability", (0, 100))
    if (is_fixed := bool(values.answer("cost_fixed"))) and cost.error()[0]:
        values.notes.append("Its cost is marked as fixed, but has an uncertainty, which is used.")
    return Finding(
        study=study,
        trial=values.text("trial"),
        is_main=values.answer("main") is not False,
        unit=unit_named(values.text("unit")),
        stated_lower_is_better=values.answer("lower_is_better"),
        country=values.text("country"),
        currency=values.text("currency"),
        price_year=_price_year(values),
        is_price_year_assumed=bool(values.answer("price_year_assumed")),
        factor=values.number("factor", (1e-12, 1e12)),
        cost=cost,
        is_cost_fixed=is_fixed and not cost.error()[0],
        effect=effect,
        ratio=ratio,
        correlation=values.number("correlation", (-0.999, 0.999)),
        design=design,
        clusters=values.number("clusters", (1, 1e6)),
        patients=_patients(values, design),
        size_variation=values.number("size_variation", (0, 10)),
        icc_cost=values.number("icc_cost", (-1, 1)),
        icc_effect=values.number("icc_effect", (-1, 1)),
        allowed_for_cost=values.answer("clustering_cost"),
        allowed_for_effect=values.answer("clustering_effect"),
        threshold=values.number("wtp", (0, 1e12)),
        net_benefit=_for_one_patient(values, "inb", _figure(values, "inb", "inb")),
        probability=None if probability is None else probability / 100,
        icer=values.number("icer"),
        dominance=_dominance(values),
        notes=tuple(values.notes),
    )


def finding_of(study: str, values: Mapping[str, object]) -> Finding:
    return finding_from(study, Values(values))
