"""Utilities from EQ-5D answers."""

from dataclasses import replace

import numpy as np

from analysis._common import PROBABLY_WRONG, AnalysisError, counted
from analysis._data.columns import find_column
from analysis._data.derived.answers import answer_columns, read_answers
from analysis._data.derived.base import Derived, LoadTable
from analysis._data.derived.value_sets import built_in
from analysis._data.derived.value_table import value_table
from analysis._data.specification import Specification

_ENOUGH_ANSWERS = 250
"""Among this many answers on five levels, some are nearly always 4 or 5."""


def score_names(spec: Specification) -> tuple[str, ...]:
    return tuple(f"utility_{month:g}" for month in spec.utility_months) if spec.eq5d else ()


def score_eq5d(derived: Derived, load: LoadTable) -> Derived:
    frame, spec = derived.frame, derived.spec
    if not (visits := answer_columns(spec)):
        if spec.value_set:
            raise AnalysisError("A value set needs the columns of the EQ-5D answers.", "eq5d")
        return derived
    if spec.value_set is None:
        raise AnalysisError("Choose the value set with which to score the answers.", "value_set")
    names = score_names(spec)
    if spec.utilities not in ((), names) or spec.effect_parts:
        raise AnalysisError("Build the effect from the EQ-5D answers alone.", "eq5d")
    values = built_in(spec.value_set) or value_table(load(spec.value_set, "value_set"), frame, spec)
    columns = [find_column(frame, name, "eq5d") for visit in visits for name in visit]
    if len(set(columns)) < len(columns):
        raise AnalysisError("A column is named twice among the EQ-5D answers.", "eq5d")
    answers = read_answers([frame[column] for column in columns], spec, values.levels)
    states = answers.reshape(len(frame), -1, 5).swapaxes(0, 1)  # (visits, patients, 5)
    gaps = np.isnan(states)
    scores = np.where(gaps.any(2), np.nan, [values.score(visit) for visit in states])
    notes = []
    if partial := int((gaps.any(2) & ~gaps.all(2)).sum()):
        notes.append(
            f"{counted(partial, 'EQ-5D questionnaire')} had only some of the five answers, and so "
            "no utility."
        )
    if unplaced := int((np.isnan(scores) & ~gaps.any(2)).any(0).sum()):
        notes.append(f"{counted(unplaced, 'patient')} had no age or sex, and so no utilities.")
    if values.levels == 5 and (~gaps).sum() >= _ENOUGH_ANSWERS and np.nanmax(answers) <= 3:
        notes.append(
            f"{PROBABLY_WRONG} No answer is above level 3, so they seem to be from the EQ-5D-3L, "
            f"but “{spec.value_set}” is for five levels. Check the value set."
        )
    if spec.effect:
        notes.append(f"The effect is “{spec.effect}”, and not the QALYs from the EQ-5D answers.")
        spec = replace(spec, eq5d=(), utilities=(), utility_months=(), discount_effect=0)
    else:
        spec = replace(spec, utilities=names)
    scored = replace(derived, spec=spec).without_unused(columns)
    return scored.with_columns(dict(zip(names, scores, strict=True))).noting(*notes)
