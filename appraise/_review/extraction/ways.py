"""Which fields the form shows: those for the ways in which this paper reported its result."""

from collections.abc import Collection, Mapping, Sequence

from appraise._review.extraction.form import BUILT_IN, WAYS, Field
from appraise._review.extraction.values import NOT_REPORTED, number_in

USUAL = frozenset({"differences"})
_BRINGS = {
    "arms": {"scale"},
    "ratio": {"events"},
    "probability": {"threshold"},
    "inb": {"threshold"},
    "more": {"two arms", "scale", "threshold"},
}
_BY_DESIGN = {"Crossover": {"periods"}, "Stepped wedge": {"periods", "wedge"}}
_FEW_OF_THE_PATIENTS = 0.75


def ways_holding(values: Mapping[str, str]) -> set[str]:
    """The ways that can be ticked and for which something is entered."""
    return {BUILT_IN[name].way for name in values if name in BUILT_IN} & WAYS.keys()


def _called_for(values: Mapping[str, str]) -> set[str]:
    """The questions that these values raise."""
    known = {name: value for name, value in values.items() if value != NOT_REPORTED}
    ways = set(_BY_DESIGN.get(known.get("trial_design", ""), ()))
    costs = [
        BUILT_IN[name] for name in known if name in BUILT_IN and BUILT_IN[name].figure == "cost"
    ]
    if any(field.money for field in costs) and not any(field.within for field in costs):
        ways.add("bare cost")
    control, treatment, total = (
        number_in(known.get(name)) for name in ("n_control", "n_treatment", "patients")
    )
    if control and treatment and total and control + treatment < _FEW_OF_THE_PATIENTS * total:
        ways.add("two arms")
    return ways


def names_shown(
    fields: Sequence[Field], ticked: Collection[str], values: Mapping[str, str]
) -> list[str]:
    """The fields that the form shows for the ticked ways of reporting a result.

    `values` are the study's and the result's. A field that holds one is always shown.
    """
    ways = {"", *ticked, *ways_holding(values)}
    ways |= {brought for way in ways for brought in _BRINGS.get(way, ())} | _called_for(values)
    return [field.name for field in fields if field.way in ways or field.name in values]
