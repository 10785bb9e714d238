"""An effect with two values, such as yes and no, as 1 for the good one and 0 for the other."""

import math
import re

import numpy as np
import pandas as pd

from analysis._common import AnalysisError, quoted
from analysis._data.columns import Variable, fold, label_of, natural_order, read_labels
from analysis._data.specification import Specification

_YES_AND_NO = {"yes": "no", "y": "n", "true": "false", "t": "f"}
_GOOD = re.compile(
    r"((is|has|was|fully) )?(recover(ed|y)|success(ful)?|cured?|remission|remitted|"
    r"respon(se|der|ded)|alive|surviv(al|ed|or)|improve(d|ment)|quit|abstinen(t|ce)|healed)"
    r"( ?(at|by|m|month|week|t)? ?\d+ ?(m|months?|w|weeks?|y|years?)?)?"
)


def read_two_values(column: pd.Series, spec: Specification) -> tuple[Variable, str] | None:
    """The effect and a sentence on how it was read, or None if it is an ordinary number."""
    if spec.good_outcome is None and pd.api.types.is_numeric_dtype(column):
        return None
    labels = read_labels(column, spec.missing_codes)
    levels = labels.levels
    in_words = len(levels) == 2 and not any(math.isfinite(natural_order(v)[0]) for v in levels)
    if spec.good_outcome is not None:
        counted = _given(labels, spec)
    elif in_words and pd.to_numeric(column, errors="coerce").isna().all():
        counted = _evident(labels, spec)
    else:
        return None
    values = np.where(np.isnan(labels.values), np.nan, labels.values == counted)
    note = (
        f"In “{labels.name}”, “{levels[counted]}” counts as 1 and “{levels[1 - counted]}” as 0, so "
        f"the effect is the share of patients with “{levels[counted]}”."
    )
    return Variable(labels.name, values), note


def _given(labels: Variable, spec: Specification) -> int:
    folded, wanted = [fold(level) for level in labels.levels], fold(label_of(spec.good_outcome))
    if len(folded) != 2 or wanted not in folded:
        raise AnalysisError(
            f"“{spec.good_outcome}” must be one of just two values of “{labels.name}”, which holds "
            f"{quoted(labels.levels)}.",
            "good_outcome",
        )
    if spec.lower_is_better:
        raise AnalysisError(
            "The good outcome counts as 1, so a lower effect cannot also be better.",
            "lower_is_better",
        )
    return folded.index(wanted)


def _evident(labels: Variable, spec: Specification) -> int:
    """Yes counts as 1 if the column is plainly good, or if less of it is said to be better."""
    folded = [fold(level) for level in labels.levels]
    named_good = _GOOD.fullmatch(fold(labels.name.replace("_", " ").replace(".", " ")))
    for position, level in enumerate(folded):
        if _YES_AND_NO.get(level) == folded[1 - position] and (named_good or spec.lower_is_better):
            return position
    raise AnalysisError(
        f"“{labels.name}” holds {quoted(labels.levels)}. Say which is the good outcome.",
        "good_outcome",
        replies={
            f"“{level}” is good": {"good_outcome": level, "lower_is_better": False}
            for level in labels.levels
        },
    )
