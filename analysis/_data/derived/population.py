"""Keeping only some of the patients."""

import operator
import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis._common import AnalysisError, Array, counted, quoted
from analysis._data.columns import find_column, fold, label_of, read_labels, read_numbers
from analysis._data.derived.base import Derived, LoadTable
from analysis._data.specification import Specification

_BOUNDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def condition_of(text: str) -> tuple[str, str, str]:
    """“age >= 65” as its column, its sign and its value."""
    if not (match := re.fullmatch(r"(.+?)\s*=?\s*(<=|>=|!=|[<>]|=(?![<>!]))\s*(.+)", text)):
        raise AnalysisError(f"“{text}” is no condition such as sex=female or age>=65.", "only")
    return match[1], match[2], match[3]


def _meets(column: "pd.Series[str]", sign: str, value: str, spec: Specification) -> Array:
    if sign in _BOUNDS:
        bound = pd.to_numeric(value, errors="coerce")
        if np.isnan(bound):
            raise AnalysisError(f"“{column.name} {sign}” needs a number, not “{value}”.", "only")
        return np.asarray(_BOUNDS[sign](read_numbers(column, spec, "only").values, bound))
    labels = read_labels(column, spec.missing_codes)
    if (wanted := fold(label_of(value))) not in (levels := list(map(fold, labels.levels))):
        raise AnalysisError(
            f"“{labels.name}” has no “{value}”. It holds {quoted(labels.levels)}.", "only"
        )
    is_equal = labels.values == levels.index(wanted)
    return np.asarray(is_equal if sign == "=" else ~is_equal & ~np.isnan(labels.values))


def rows_wanted(frame: pd.DataFrame, spec: Specification) -> Array:
    """Which rows meet the conditions that choose the patients.

    Several values of one column are alternatives. All other conditions must hold together.
    """
    alternatives: dict[object, list[Array]] = defaultdict(list)
    for text in spec.only:
        name, sign, value = condition_of(text)
        column = find_column(frame, name, "only")
        alternatives[column if sign == "=" else text].append(
            _meets(frame[column], sign, value, spec)
        )
    met = [np.any(rows, 0) for rows in alternatives.values()]
    return np.asarray(np.all([np.ones(len(frame), dtype=bool), *met], 0))


def keep_population(derived: Derived, load: LoadTable) -> Derived:
    if not derived.spec.only:
        return derived
    rows, conditions = rows_wanted(derived.frame, derived.spec), quoted(derived.spec.only)
    if not rows.any():
        raise AnalysisError(f"No patient has {conditions}.", "only")
    note = (
        f"Only the {counted(int(rows.sum()), 'row')} of {len(rows):,} with {conditions} were kept."
    )
    return replace(derived, frame=derived.frame[rows]).noting(note)
