"""Rows of totals and means among the patients."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis._door import SUMMARY_WORD

_FIRST_COLUMNS = 3
_ROUNDING = 0.002


def labelled_summaries(frame: pd.DataFrame) -> tuple[NDArray[Any], list[str]]:
    """The rows that are called a total or the like, and what they are called.

    “Average” may also be a patient's answer, so the word must stand where an identifier would, or
    in a row that lacks what every other row has.
    """
    found, words = np.zeros(len(frame), dtype=bool), list[str]()
    for place, name in enumerate(frame.columns):
        if pd.api.types.is_numeric_dtype(column := frame[name]):
            continue
        distinct = column.dropna().unique()
        named = [
            v for v in distinct if isinstance(v, str) and len(v) < 60 and SUMMARY_WORD.fullmatch(v)
        ]
        if not named or 2 * (rows := column.isin(named).to_numpy()).sum() > len(frame):
            continue
        others = column[~rows].dropna()
        is_number = all(
            isinstance(value, float) and value.is_integer() for value in others.unique()
        )
        is_identifier = (
            place < _FIRST_COLUMNS and len(others) > 5 and (is_number or others.is_unique)
        )
        absent = frame.isna()
        lacks = (absent[rows].all() & ~absent[~rows].any()).iloc[:_FIRST_COLUMNS].any()
        if is_identifier or lacks:
            found, words = found | rows, words + named
    return found, words


def unlabelled_summaries(values: NDArray[Any], groups: NDArray[Any]) -> tuple[NDArray[Any], str]:
    """The first or last rows of groups, if in most groups they are the total or mean of the rest.

    `values` is (rows, endpoints), and `groups` is (rows,).
    """
    by_group = pd.DataFrame(values).groupby(groups)
    rest = by_group.transform("sum").to_numpy() - values
    count = by_group.transform("count").to_numpy() - 1
    room = _ROUNDING * np.abs(values)
    varies = (by_group.transform("std").to_numpy() > 10 * room).all(axis=1)
    enough = (count >= (2 if by_group.ngroups > 3 else 5)).all(axis=1) & varies
    for word, expected in (("total", rest), ("mean", rest / np.maximum(count, 1))):
        fits = (np.abs(values - expected) <= room).all(axis=1) & enough
        for is_last in (True, False):
            rows = fits & (by_group.cumcount(ascending=not is_last) == 0).to_numpy()
            if 2 * rows.sum() > by_group.ngroups:
                return rows, word
    return np.zeros(len(values), dtype=bool), ""
