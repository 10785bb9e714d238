"""Telling from the data that the same people are seen in several periods."""

import numpy as np
import pandas as pd

from analysis._common import Array
from analysis._data.columns import Variable

_MOST_COLUMNS = 200
_SMALLEST_CELLS = 3
_BEYOND_CHANCE = 4.0
"""In standard errors of a correlation."""


def cohort_columns(columns: pd.DataFrame, cluster: Array, period: Variable) -> list[str]:
    """The columns whose labels occur once in a cluster's period, and again in its other periods.

    Numbers that merely restart in each period do that too. So the labels must also be each
    cluster's own, or else a label's rows must resemble one another.
    """
    cell = pd.factorize(cluster * len(period.levels) + period.values)[0]
    if len(cell) < _SMALLEST_CELLS * (cell.max() + 1):
        return []
    found = []
    for name, column in list(columns.items())[:_MOST_COLUMNS]:
        label = pd.factorize(column)[0]
        if label.min() < 0 or pd.Series(cell * len(cell) + label).duplicated().any():
            continue
        person = pd.factorize(cluster * len(cell) + label)[0]
        if person.max() > 0.8 * len(cell):
            continue
        others = columns.drop(columns=name).select_dtypes("number").iloc[:, :_MOST_COLUMNS]
        if label.max() > 0.9 * person.max() or _resemble(others, person, cell, label):
            found.append(str(name))
    return found


def _resemble(numbers: pd.DataFrame, person: Array, cell: Array, label: Array) -> bool:
    """Whether any column goes with itself from one of a person's rows to the next."""
    left = numbers - numbers.groupby(cell).transform("mean")
    left -= left.groupby(label).transform("mean")  # Or rows that were sorted by it would pass.
    is_sorted = (
        numbers.groupby(cell).diff().fillna(0).pipe(lambda d: (d >= 0).all() | (d <= 0).all())
    )
    left = left.loc[:, ~is_sorted]
    before = left.groupby(person).shift()
    products = left * before
    return bool((products.sum() > _BEYOND_CHANCE * np.sqrt((products**2).sum()) + 1e-9).any())
