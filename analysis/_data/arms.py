"""Deciding which arm is the control and which the treatment."""

import math
import re

from analysis._common import AnalysisError, quoted
from analysis._data.columns import Variable, fold, label_of, natural_order
from analysis._data.specification import Specification

_EVIDENT_CONTROL = re.compile(
    r"(\d+\W+)?(control|ctrl|usual[ _-]care|care as usual|treatment as usual|tau|placebo"
    r"|standard( of)? care|comparator|no (treatment|intervention)|false)( (arm|group))?"
)


def evident_control(levels: tuple[str, ...]) -> str | None:
    """Of two numbers the lower; of words, the only one that plainly means control."""
    if len(levels) == 2 and all(math.isfinite(natural_order(level)[0]) for level in levels):
        return min(levels, key=natural_order)
    evident = [level for level in levels if _EVIDENT_CONTROL.fullmatch(fold(level))]
    return evident[0] if len(evident) == 1 else None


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
        raise AnalysisError(
            f"Column “{arm.name}” holds {len(levels):,} arms: {quoted(levels)}. "
            f"Say which {question}.",
            "control" if control is None else "treatment",
        )
    if control == treatment:
        raise AnalysisError(
            f"“{levels[control]}” cannot be both the control and the treatment.", "treatment"
        )
    return control, treatment


def _position(arm: Variable, wanted: str | None, option: str) -> int | None:
    if wanted is None:
        return None
    for position, level in enumerate(arm.levels):
        if fold(level) == fold(label_of(wanted)):
            return position
    raise AnalysisError(
        f"Column “{arm.name}” has no arm “{wanted}”. It holds {quoted(arm.levels)}.", option
    )
