"""Deciding which arm is the control and which the treatment."""

import math
import re

from analysis._common import AnalysisError, counted, quoted
from analysis._data.columns import Variable, fold, label_of, natural_order
from analysis._data.specification import Specification

MOST_ARMS = 12
_CONTROL = (
    r"controls?|ctrl|(usual|routine|standard|standard of|normal) (care|practice|treatment)"
    r"|(care|treatment|practice) as usual|tau|cau|placebo|sham|comparator|comparison|false|no"
    r"|no (treatment|intervention)|untreated|not treated|wait(ing)? ?list( control)?|old"
)
_TREATMENT = r"intervention|treatment|treated|experimental|true|yes|new"


def _named(levels: tuple[str, ...], words: str) -> list[str]:
    """The arm labels that are just these words; or else, those that have them beside
    a description.
    """
    name = rf"(\d+\W+)?({words})( (arm|group))?"
    for pattern in (name, rf"{name} ?[(:].*|.*\({name}\)"):
        found = [
            v for v in levels if re.fullmatch(pattern, re.sub(r"(?<=[a-z])[_-]", " ", fold(v)))
        ]
        if found:
            return found
    return []


def evident_control(levels: tuple[str, ...]) -> str | None:
    """The label of the control arm, if the labels make that plain.

    Of two numbers the lower. Of words, the only one that plainly means control; or of two,
    the one that is left when the other plainly means treatment.
    """
    if len(levels) == 2 and all(math.isfinite(natural_order(level)[0]) for level in levels):
        return min(levels, key=natural_order)
    if controls := _named(levels, _CONTROL):
        return controls[0] if len(controls) == 1 else None
    treated = _named(levels, _TREATMENT)
    others = [level for level in levels if level not in treated]
    if len(treated) == len(others) == 1 and not re.search(_TREATMENT, fold(others[0])):
        return others[0]
    return None


def choose_arms(arm: Variable, spec: Specification) -> tuple[int, int]:
    """Positions in `arm.levels` of the control and the treatment."""
    levels = arm.levels
    if len(levels) < 2:
        holds = f"only one arm, “{levels[0]}”" if levels else "no values"
        raise AnalysisError(
            f"Column “{arm.name}” holds {holds}. A comparison needs two arms.", "arm"
        )
    control = _position(arm, spec.control, "control")
    treatment = _position(arm, spec.treatment, "treatment")
    if control is None and treatment is not None and len(levels) == 2:
        control = 1 - treatment
    if control is None:
        control = _position(arm, evident_control(levels), "control")
    if treatment is None and control is not None and len(levels) == 2:
        treatment = 1 - control
    if control is None or treatment is None:
        question = "is the control" if len(levels) == 2 else "are the control and the treatment"
        further = ", or compare all of them on the frontier" if 2 < len(levels) <= MOST_ARMS else ""
        raise AnalysisError(
            f"Column “{arm.name}” holds {len(levels):,} arms: {quoted(levels)}. "
            f"Say which {question}{further}.",
            "control" if control is None else "treatment",
        )
    if control == treatment:
        raise AnalysisError(
            f"“{levels[control]}” cannot be both the control and the treatment.", "treatment"
        )
    return control, treatment


def every_arm(arm: Variable, spec: Specification, notes: list[str]) -> tuple[int, ...]:
    """Positions in `arm.levels`: the control's, then any named treatment's, then the others'."""
    levels = arm.levels
    if not 2 <= len(levels) <= MOST_ARMS:
        raise AnalysisError(
            f"Column “{arm.name}” holds {counted(len(levels), 'arm')}; from 2 to {MOST_ARMS} can "
            "be compared.",
            "arm",
        )
    if len(levels) == 2:
        return choose_arms(arm, spec)
    for code in (float(level) for level in levels if re.fullmatch(r"-9+|99+", level)):
        if code not in spec.real_values:
            raise AnalysisError(
                f"Column “{arm.name}” holds {code:g}. Say whether that means missing, or is an "
                "arm.",
                "missing_codes",
                code,
            )
    control = _position(arm, spec.control or evident_control(levels), "control")
    if control is None:
        if spec.departure != "at-random" or spec.utility_scales:
            raise AnalysisError("Say which arm is the control, as the reference.", "control")
        notes.append(f"No arm was named as the control, so differences are from “{levels[0]}”.")
    named = [control or 0, _position(arm, spec.treatment, "treatment")]
    return tuple(p for p in dict.fromkeys([*named, *range(len(levels))]) if p is not None)


def _position(arm: Variable, wanted: str | None, option: str) -> int | None:
    if wanted is None:
        return None
    for position, level in enumerate(arm.levels):
        if fold(level) == fold(label_of(wanted)):
            return position
    raise AnalysisError(
        f"Column “{arm.name}” has no arm “{wanted}”. It holds {quoted(arm.levels)}.", option
    )
