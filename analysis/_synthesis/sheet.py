"""Findings from named values: a sheet's row, or what a review has extracted."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import Any

import pandas as pd

from analysis._common import AnalysisError
from analysis._synthesis.correction import QALY, Assumptions
from analysis._synthesis.finding import Finding, Reported
from analysis._synthesis.prices import Prices
from analysis._synthesis.synthesis import MOST_RESULTS, Synthesis, synthesis_of

GROUP = "All results"
_ANY = (-1e14, 1e14)
_LIMITS = {
    "price_year": (1900, 2200),
    "factor": (1e-12, 1e12),
    "correlation": (-0.999, 0.999),
    "clusters": (1, 1e6),
    "patients": (1, 1e9),
    "size_variation": (0, 10),
    "icc_cost": (-1, 1),
    "icc_effect": (-1, 1),
    "icer": _ANY,
}
_MISSING = re.compile(r"|[-–—.?]|n/?[ar]|nan|none|not (reported|stated|applicable)|unclear", re.I)
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "1.0"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0", "0.0"), False)


def unit_named(text: str) -> str:
    """“QALYs” and “QALY gained” are one unit."""
    plain = " ".join(text.split())
    if re.fullmatch(r"(qaly|quality.adjusted life.year)s?( gained)?", plain, re.I):
        return QALY
    if re.fullmatch(r"(daly|disability.adjusted life.year)s? (averted|avoided)", plain, re.I):
        return "DALY averted"
    return plain if plain[:2].isupper() else plain[:1].lower() + plain[1:]


def _text(values: Mapping[str, Any], name: str) -> str:
    value = values.get(name)
    text = "" if value is None or pd.isna(value) else str(value).strip()
    return "" if _MISSING.fullmatch(text) else text


def _number(values: Mapping[str, Any], name: str, limits: Sequence[float] = _ANY) -> float | None:
    text = _text(values, name)
    if not text or (name.endswith("_p") and text[0] in "<>≤≥"):
        return None
    try:
        number = float(text.replace("−", "-"))
    except ValueError:
        number = math.nan
    if not limits[0] <= number <= limits[1]:
        within = "" if limits == _ANY else f" from {limits[0]:g} to {limits[1]:g}"
        raise AnalysisError(f"“{name}” needs a number{within}, not “{text}”.")
    return number


def _answer(values: Mapping[str, Any], name: str) -> bool | None:
    if (text := _text(values, name)) and text.lower() not in _ANSWERS:
        raise AnalysisError(f"“{name}” must be yes, no or unclear, not “{text}”.")
    return _ANSWERS.get(text.lower())


def _reported(values: Mapping[str, Any], endpoint: str) -> Reported:
    names = {own.name: f"{endpoint}_{own.name}" for own in fields(Reported)}
    names |= {"given": endpoint, "n_control": "n_control", "n_treatment": "n_treatment"}
    limits = {"p": (0, 1), "n_control": (1, 1e9), "n_treatment": (1, 1e9)}
    limits |= dict.fromkeys(("sd_control", "sd_treatment"), (0, 1e14))
    return Reported(**{n: _number(values, key, limits.get(n, _ANY)) for n, key in names.items()})


def _effect(values: Mapping[str, Any]) -> Reported:
    """A share p of a yes or no outcome has the SD √(p(1 - p))."""
    own, scale = _reported(values, "effect"), _text(values, "effect_scale").lower()
    if scale in ("", "means"):
        return own
    if (whole := {"proportions": 1, "percentages": 100}.get(scale)) is None:
        raise AnalysisError(f"“effect_scale” is means, proportions or percentages, not “{scale}”.")
    scaled: dict[str, Any] = {
        name: float(f"{value / whole:.12g}")
        for name, value in asdict(own).items()
        if value is not None and name not in ("level", "p", "n_control", "n_treatment")
    }
    shares = {arm: scaled.get(f"mean_{arm}") for arm in ("control", "treatment")}
    if abs(scaled.get("given", 0)) > 1 or any(not 0 <= (p or 0) <= 1 for p in shares.values()):
        raise AnalysisError(f"Its effects are called {scale}, but do not lie within 0 to {whole}.")
    sds = {f"sd_{arm}": math.sqrt(p * (1 - p)) for arm, p in shares.items() if p is not None}
    return replace(own, **sds | scaled)


def finding_of(study: str, values: Mapping[str, Any]) -> Finding:
    numbers: dict[str, Any] = {name: _number(values, name, own) for name, own in _LIMITS.items()}
    if (year := numbers.pop("price_year")) and year % 1:
        raise AnalysisError(f"“price_year” must be one year, not {year:g}.")
    return Finding(
        study=study,
        trial=_text(values, "trial"),
        is_main=_answer(values, "main") is not False,
        unit=unit_named(_text(values, "unit")),
        lower_is_better=bool(_answer(values, "lower_is_better")),
        country=_text(values, "country"),
        currency=_text(values, "currency"),
        price_year=year and int(year),
        cost=_reported(values, "cost"),
        effect=_effect(values),
        allowed_for_cost=_answer(values, "clustering_cost"),
        allowed_for_effect=_answer(values, "clustering_effect"),
        threshold=_number(values, "wtp", (0, 1e12)),
        dominance=_text(values, "dominance").capitalize(),
        **numbers,
    )


def _findings(frame: pd.DataFrame) -> list[Finding]:
    if not isinstance(frame, pd.DataFrame) or len(frame) > MOST_RESULTS:
        raise AnalysisError(f"Give a table with a row for each of up to {MOST_RESULTS:,} results.")
    frame = frame.rename(columns=lambda name: re.sub(r"\W+", "_", str(name).strip().lower()))
    for name in frame.columns[frame.columns.duplicated()]:
        raise AnalysisError(f"The sheet has two columns called “{name}”.")
    if "unit" not in frame:
        frame = frame.rename(columns={"effect_unit": "unit"})
    for name in ("study", "cost", "effect"):
        if name not in frame and f"{name}_mean_control" not in frame:
            raise AnalysisError(f"The sheet has no column “{name}”.")
    found = []
    for place, row in enumerate(frame.dropna(how="all").to_dict("records"), 1):
        values = {"unit": QALY} | {str(name): value for name, value in row.items()}
        study = _text(values, "study") or f"Result {place}"
        try:
            finding = finding_of(study, values)
        except AnalysisError as error:
            raise AnalysisError(f"{study}: {error}") from error
        own = {name: _text(values, name) for name in ("perspective", "horizon") if name in frame}
        categories = {name.capitalize(): value for name, value in own.items()}
        found.append(replace(finding, group=GROUP, categories=categories))
    return found


def synthesis_of_sheet(
    frame: pd.DataFrame, assumed: Assumptions, wtp: float, prices: Prices
) -> Synthesis:
    """The sheet is one group, and the threshold is for its commonest unit of effect."""
    findings = _findings(frame)
    units = [finding.unit for finding in findings if finding.unit] or [QALY]
    assumed = replace(assumed, thresholds={max(units, key=units.count): wtp})
    found = synthesis_of(findings, assumed, prices)
    if not found.groups:
        raise AnalysisError("The sheet has no results.")
    if (group := found.groups[0]).pool is None:
        reasons = [f"{entry.finding.study}: {why}" for entry, why in group.left_out[:5]]
        raise AnalysisError(" ".join([*group.notes, *reasons]))
    return found
