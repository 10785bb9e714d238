"""Months of death and of censoring, from a time under follow-up and whether it ended in death."""

from dataclasses import replace

import numpy as np

from analysis._common import AnalysisError, quoted
from analysis._data.columns import find_column, fold, read_labels, read_numbers
from analysis._data.derived.base import Derived, LoadTable

_MONTHS = {"months": 1.0, "years": 12.0, "weeks": 7 / 30.4375, "days": 1 / 30.4375}
_DIED = dict.fromkeys(("1", "yes", "y", "true", "dead", "died", "death"), True)
_DIED |= dict.fromkeys(("0", "no", "n", "false", "alive", "censored"), False)


def split_follow_up(derived: Derived, load: LoadTable) -> Derived:
    frame, spec = derived.frame, derived.spec
    if spec.follow_up is None:
        if spec.died:
            raise AnalysisError("Say which column holds the time under follow-up.", "follow_up")
        return derived
    if spec.death_month or spec.censored_month:
        raise AnalysisError(
            "Give the time under follow-up, or the months of death and censoring, not both.",
            "follow_up",
        )
    if spec.died is None and not spec.nobody_died:
        raise AnalysisError("Say which column shows who died, or that nobody did.", "died")
    used = [find_column(frame, spec.follow_up, "follow_up")]
    months = read_numbers(frame[used[0]], spec, "follow_up").values * _MONTHS[spec.follow_up_unit]
    died = np.zeros(len(frame))
    if spec.died:
        used.append(find_column(frame, spec.died, "died"))
        status = read_labels(frame[used[1]], spec.missing_codes)
        if not set(map(fold, status.levels)) <= set(_DIED) or "censor" in fold(status.name):
            raise AnalysisError(
                f"“{status.name}” holds {quoted(status.levels)}. Give a column with 1 or yes for "
                "those who died, and 0 or no for the others.",
                "died",
            )
        lookup = np.array([*(_DIED[fold(level)] for level in status.levels), np.nan])
        died = lookup[np.nan_to_num(status.values, nan=-1).astype(int)]
    if (gaps := np.isnan(months + died)).any():
        raise AnalysisError(
            f"Row {frame.index[gaps][0]} lacks {quoted(used)}, or one of them. Fill it in.",
            "follow_up",
        )
    columns = {"censored_month": np.where(died, np.nan, months)}
    if spec.died:
        columns["death_month"] = np.where(died, months, np.nan)
    spec = replace(spec, censored_month="censored_month", death_month=spec.died and "death_month")
    return replace(derived, spec=spec, frame=frame.drop(columns=used)).with_columns(columns)
