"""A paper's likeliest incremental cost, effect, ICER, probability and threshold."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

from analysis._door import AnalysisError, Printed, parts_of, sign_doubt
from appraise._pdf.proposing.candidates import TABLE, Candidate
from appraise._pdf.proposing.proposal import Proposal, Proposals
from appraise._pdf.proposing.rules import FigureRule, rules

MOST_FIGURES = 12
_REPEATED, _FITTING, _BESIDE = 1.0, 3.0, 1.0
"""A figure's gain for being printed again, for fitting the ICER, and for being beside the cost."""
_TRIED_FOR_THE_RATIO = 8
_LOST = "A symbol beside it could not be read. It may be a minus."
_BOTH_SIGNS = "The paper prints it with either sign. Check that this is treatment minus control."
_UNITS = {
    "QALY": r"QALY|quality.adjusted",
    "DALY averted": r"DALYs? (averted|avoided)",
    "life year": r"life.years?|\bLYG?s?\b",
}


@dataclass
class _Scored:
    candidate: Candidate
    score: float
    remark: str = ""
    has_both_signs: bool = False

    @property
    def value(self) -> float:
        return self.candidate.figure.value or 0


def _read_as(name: str, candidate: Candidate) -> Candidate:
    """The candidate, read as this kind of figure.

    Only an increment takes its sign from a word. A probability of 0.95 is 95%.
    """
    figure = candidate.figure
    if figure.turned_by and name not in ("cost", "effect"):
        limits = [-limit if limit else limit for limit in (figure.upper, figure.lower)]
        figure = replace(
            figure, value=abs(figure.value or 0), lower=limits[0], upper=limits[1], turned_by=""
        )
    if name == "probability" and not figure.is_percent and 0 < (figure.value or 0) < 1:
        figure = replace(figure, value=round(100 * (figure.value or 0), 10), is_percent=True)
    return candidate if figure is candidate.figure else replace(candidate, figure=figure)


def _traits(candidate: Candidate) -> dict[str, bool]:
    figure = candidate.figure
    size = abs(figure.value or 0)
    return {
        "money": bool(figure.money),
        "percent": figure.is_percent,
        "interval": figure.lower is not None or figure.se is not None,
        "p": bool(figure.p),
        "sd": figure.sd is not None or figure.unnamed is not None,
        "signed": figure.is_signed or bool(figure.turned_by),
        "small": size < 1,
        "large": size > 100,
        "round": size >= 1000 and not size % 1000,
        "year": 1980 < size < 2040 and not (size % 1 or figure.money or figure.has_uncertainty),
        "bare": not (size % 1 or figure.money or figure.has_uncertainty or figure.is_percent)
        and candidate.section != TABLE,
    }


def _score(candidate: Candidate, rule: FigureRule) -> float:
    if not (needed := sum(cue.weight_in(candidate.places) for cue in rule.needs)):
        return -math.inf
    helped = sum(cue.weight_in(candidate.places) for cue in rule.helps)
    traits = sum(rule.traits.get(name, 0) for name, holds in _traits(candidate).items() if holds)
    return needed + helped + traits + rules().figure_sections.get(candidate.section, 0)


def _is_repeat(first: Printed, second: Printed) -> bool:
    limits = [(abs(f.lower), abs(f.upper)) for f in (first, second) if f.lower and f.upper]
    is_same = abs(first.value or 0) == abs(second.value or 0)
    return is_same and (len(limits) < 2 or sorted(limits[0]) == sorted(limits[1]))


def _fullness(candidate: Candidate) -> tuple[bool, bool, bool]:
    """How fully a figure is printed.

    Of two printings of a figure, the one with its uncertainty and its own sign is offered.
    """
    traits = _traits(candidate)
    return traits["interval"], candidate.figure.is_signed, traits["p"] or traits["signed"]


def _ranked(candidates: Sequence[Candidate], rule: FigureRule) -> list[_Scored]:
    scored = (_Scored(candidate, _score(candidate, rule)) for candidate in candidates)
    found: list[_Scored] = []
    repeats: dict[int, int] = {}
    for one in sorted((s for s in scored if s.score >= rule.least), key=lambda s: -s.score):
        first = next(
            (f for f in found if _is_repeat(f.candidate.figure, one.candidate.figure)), None
        )
        if first is None:
            found.append(one)
            continue
        first.has_both_signs |= first.value != one.value
        repeats[id(first)] = repeats.get(id(first), 0) + 1
        first.score += _REPEATED / repeats[id(first)] ** 2
        if _fullness(one.candidate) > _fullness(first.candidate):
            first.candidate = one.candidate
    return sorted(found, key=lambda one: -one.score)


def _rounding(value: float) -> float:
    """Half a unit of its last digit."""
    return 0.5 * 10.0 ** -len(f"{abs(value):.10f}".rstrip("0").partition(".")[2])


def _fits(cost: _Scored, effect: _Scored, icer: _Scored) -> bool:
    """Whether cost over effect is the ICER, but for rounding that leaves it within a fifth."""
    gain = effect.value / (100 if effect.candidate.figure.is_percent else 1)
    if not (cost.value and gain and icer.value) or abs(cost.value) == abs(icer.value):
        return False
    slack = _rounding(cost.value) / abs(cost.value) + _rounding(effect.value) / abs(effect.value)
    return abs(abs(cost.value / gain / icer.value) - 1) <= min(slack, 0.2) + 0.01


def _point_out_the_ratio(ranked: dict[str, list[_Scored]]) -> None:
    tried = (ranked[name][:_TRIED_FOR_THE_RATIO] for name in ("cost", "effect", "icer"))
    fitting = [three for three in product(*tried) if _fits(*three)]
    if not fitting:
        return
    cost, effect, icer = max(fitting, key=lambda three: sum(one.score for one in three))
    remark = (
        f"{cost.value:,.10g} ÷ {effect.value:,.10g} gives the printed ICER of {icer.value:,.10g}."
    )
    for one in (cost, effect, icer):
        one.score, one.remark = one.score + _FITTING, remark.replace("-", "−")


def _further_values(
    name: str, candidate: Candidate, thresholds: Sequence[_Scored]
) -> dict[str, str]:
    """An effect's unit, or a probability's threshold, where they are printed beside it."""
    if name == "effect":
        units = (
            unit for unit, words in _UNITS.items() if re.search(words, candidate.places["label"])
        )
        return {"unit": unit} if (unit := next(units, None)) else {}
    beside = [t for t in thresholds if t.candidate.unit == candidate.unit]
    return {"wtp": f"{beside[0].value:.15g}"} if name == "probability" and len(beside) == 1 else {}


def _proposal(name: str, scored: _Scored, thresholds: Sequence[_Scored]) -> Proposal:
    candidate = scored.candidate
    figure = replace(candidate.figure, sd=None, unnamed=None)
    doubt = _LOST if candidate.has_lost_symbol else sign_doubt(figure)
    if scored.has_both_signs and name in ("cost", "effect"):
        doubt = doubt or _BOTH_SIGNS
    if figure.lower is not None and figure.upper is not None and figure.lower > figure.upper:
        figure = replace(figure, lower=figure.upper, upper=figure.lower)
    values = {name: f"{figure.value:.15g}"}
    if name not in ("probability", "wtp"):
        with suppress(AnalysisError):
            values = parts_of(name, replace(figure, se=None, p="") if name == "icer" else figure)
    return Proposal(
        value=figure.value or 0.0,
        values=values | _further_values(name, candidate, thresholds),
        text=candidate.text,
        boxes=candidate.boxes(),
        figure_boxes=candidate.figure_boxes(),
        lower=figure.lower,
        upper=figure.upper,
        se=figure.se,
        where=candidate.where,
        doubt=doubt,
        remark=scored.remark,
        sign=figure.money,
    )


def figure_proposals(candidates: Sequence[Candidate]) -> Proposals:
    ranked = {
        name: _ranked([_read_as(name, c) for c in candidates], rule)
        for name, rule in rules().figures.items()
    }
    wtp = rules().figures["wtp"]
    thresholds = [s for c in candidates if (s := _Scored(c, _score(c, wtp))).score >= wtp.least]
    for effect in ranked["effect"]:
        is_beside = any(effect.candidate.unit == cost.candidate.unit for cost in ranked["cost"][:2])
        effect.score += _BESIDE * is_beside
    _point_out_the_ratio(ranked)
    return {
        name: [
            _proposal(name, one, thresholds)
            for one in sorted(found, key=lambda one: -one.score)[:MOST_FIGURES]
        ]
        for name, found in ranked.items()
    }
