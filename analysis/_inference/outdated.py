"""What may be wrong with a result that an earlier Appraise saved."""

import re
from collections.abc import Iterator

from analysis._data.columns import fold
from analysis._data.specification import Specification
from analysis._inference.questions import sounds_harmful

EDITION = 2
"""Saved with each result. It rises when results that were saved before may mislead."""
_COUNTED = re.compile(r"vis|night|days?|session|gp|nurse|admission|contact|hours?|stay", re.I)
_MATCHING = ("multilevel-pmm", "pmm", "log-pmm", "two-step")


def faults_of_first_edition(spec: Specification, was_incomplete: bool) -> Iterator[str]:
    adjusted = set(map(fold, spec.adjust + spec.adjust_effect))
    if spec.utility_months[:1] == (0,) and fold(spec.utilities[0]) not in adjusted:
        yield "its QALYs are not adjusted for the baseline utility"
    if sounds_harmful(spec.effect or "") and not (spec.lower_is_better or spec.good_outcome):
        yield f"more of “{spec.effect}” was taken to be better, without asking"
    if spec.period and spec.subgroup:
        yield "its subgroups were taken to share one trend over time"
    if spec.design == "stepped-wedge":
        yield "it was not checked for a benefit that builds up after the switch"
    if not spec.unit_costs and any(
        _COUNTED.search(part) and "cost" not in fold(part) for part in spec.cost_parts
    ):
        yield "counts may have been added to money"
    if not was_incomplete:
        return
    if spec.missing in _MATCHING and not (spec.utilities or spec.auxiliary or adjusted):
        yield "matching had little to match on, which could inflate the standard errors"
    if spec.missing == "likelihood" and (spec.utilities or spec.cost_parts):
        yield "it left out the observed visits of patients who missed any"
    if spec.death_month and spec.cost_parts and spec.missing != "complete-case":
        yield "the cost of dying may have been imputed with no example"
