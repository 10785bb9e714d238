"""The steps between a table and a trial, each of which works out columns from raw ones.

A further instrument is one more `Step` in `_STEPS`, with its options in the specification.
"""

import pandas as pd

from analysis._common import AnalysisError, counted
from analysis._data.derived.base import Derived, LoadTable, Step
from analysis._data.derived.eq5d import score_eq5d
from analysis._data.derived.follow_up import split_follow_up
from analysis._data.derived.population import keep_population
from analysis._data.derived.prices import apply_prices
from analysis._data.specification import Specification

MOST_PATIENTS = 2_000_000
_STEPS: tuple[Step, ...] = (score_eq5d, apply_prices, split_follow_up, keep_population)


def derive(frame: pd.DataFrame, spec: Specification, load: LoadTable) -> Derived:
    if not isinstance(frame, pd.DataFrame):
        raise AnalysisError("The data must be a pandas DataFrame with one row for each patient.")
    if not 0 < len(frame) <= MOST_PATIENTS:
        raise AnalysisError(
            f"The table has {counted(len(frame), 'row')}; from 1 to {MOST_PATIENTS:,} can be "
            "analysed."
        )
    derived = Derived(frame, spec)
    for step in _STEPS:
        derived = step(derived, load)
    return derived
