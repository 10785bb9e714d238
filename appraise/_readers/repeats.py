"""Noticing that a file has several rows for each patient."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis._door import (
    IDENTIFIER,
    cohort_columns,
    fold,
    read_labels,
    refuse_patients_in_both_arms,
)
from appraise._errors import InputError
from appraise._readers.visits import patient_columns
from appraise._text import plural, simplified

_GROUPS = ("arm", "cluster")
_IMPUTATION = re.compile(r"(mi m|mj|imp|imputation)( ?(no|number|num|id))?")
_VISIT = re.compile(
    r"(.* )?(visit|time|time ?point|t|tp|wave|months?|weeks?|round|occasion|event|follow ?up|fu"
    r"|assessment)( ?(no|number|num|name|id))?"
)
_COMPANY = re.compile(
    r"house|hh|famil|class|gp|doctor|physician|therapist|nurse|teacher|ward|pair|block|strat|team"
    r"|group|village|couple|dyad|mother"
)
_MOST_ROWS, _MOST_COLUMNS, _MOST_VISITS = 20_000, 60, 100
_ADVICE = (
    "If the file has one row for each visit, say which columns hold the patient and the visit. If "
    "rows were entered twice, delete them. If they are different patients, say so."
)
_DIFFERENT = {"They are different patients": {"repeats_are_patients": True}}


def identifiers(frame: pd.DataFrame, roles: dict[str, str]) -> list[str]:
    return [c for c in frame.columns if IDENTIFIER.fullmatch(fold(c)) and c not in roles]


def people(frame: pd.DataFrame, roles: dict[str, str]) -> list[str]:
    """The columns that would be taken to identify patients, by their names or by their values."""
    found = identifiers(frame, roles)
    places = {role: c for c, role in roles.items() if role in ("cluster", "period")}
    if len(places) == 2:
        placed = frame.dropna(subset=list(places.values()))
        cluster, period = _codes(placed[places["cluster"]]), read_labels(placed[places["period"]])
        others = placed.drop(columns=list(places.values()))
        found += [c for c in cohort_columns(others, cluster, period) if c not in roles]
    return list(dict.fromkeys(found))


def refuse_both_arms(frame: pd.DataFrame, roles: dict[str, str], patient: str) -> None:
    values = {role: read_labels(frame[c]).values for c, role in roles.items() if role in _GROUPS}
    if len(values) == len(_GROUPS):
        columns = patient_columns(frame, patient)
        refuse_patients_in_both_arms(frame, columns, values["arm"], values["cluster"])


def refuse_repeated_identifiers(
    frame: pd.DataFrame, roles: dict[str, str], patient: str | None
) -> None:
    """Raises an error if a patient's identifier is on several rows.

    Patient numbers may restart in each cluster or arm, but not repeat within one.
    """
    likely = identifiers(frame, roles)
    within = [column for column, role in roles.items() if role in _GROUPS]
    fault = None
    for keys in [patient_columns(frame, patient)] if patient else [[column] for column in likely]:
        codes = pd.DataFrame(
            {n: read_labels(frame[c]).values for n, c in enumerate([*keys, *within])}
        )
        repeated = (codes.duplicated() & codes.notna().all(axis=1)).to_numpy()
        if not repeated.any():
            return
        row = int(repeated.argmax())
        first = int((codes == codes.iloc[row]).all(axis=1).to_numpy().argmax())
        fault = fault or InputError(
            f"Rows {frame.index[first]} and {frame.index[row]} have the same “{', '.join(keys)}” "
            f"({plural(int(repeated.sum()), 'repeat')} in all). {_ADVICE}",
            "visit",
        )
    if fault:
        raise fault


def refuse_stacked_imputations(frame: pd.DataFrame, roles: dict[str, str]) -> None:
    for name in frame.columns:
        if name not in roles and _IMPUTATION.fullmatch(simplified(name)):
            sizes = frame[name].value_counts().sort_index()
            if len(sizes) > 2 and sizes.iloc[1:].nunique() == 1 and sizes.iloc[1] > 5:
                raise InputError(
                    f"“{name}” shows that this file stacks {len(sizes)} versions of the data, so "
                    "each patient is repeated. Use the data as they were before imputing: Appraise "
                    "imputes them itself.",
                    "repeats_are_patients",
                    replies=_DIFFERENT,
                )


def refuse_hidden_visits(frame: pd.DataFrame, roles: dict[str, str]) -> None:
    """Refuses a file that has a row for each visit, but does not say so.

    By the data: two columns that cross as patients and visits do, or rows that come again.
    """
    place = _combined(
        [_codes(frame[c]) for c, role in roles.items() if role in _GROUPS], len(frame)
    )
    if len(frame) > _MOST_ROWS and place.max() > 3:
        rows = np.bincount(place).cumsum()[place] <= max(_MOST_ROWS, np.bincount(place)[0])
        frame, place = frame[rows], place[rows]
    for patient, visit in _crossings(frame, roles, place):
        words = f"Each row is one visit (“{visit}”) of a patient (“{patient}”)"
        raise InputError(
            f"Each “{patient}” has several rows, one for each “{visit}”. {_ADVICE}",
            "visit",
            replies={words: {"patient": [patient], "visit": visit}} | _DIFFERENT,
        )
    endpoints = [c for c, role in roles.items() if role in ("cost", "effect")]
    known = frame[endpoints].notna().all(axis=1).to_numpy()
    values = [_codes(frame[column])[known] for column in endpoints]
    count = len(np.unique(_combined([place[known], *values], int(known.sum()))))
    is_varied = len(values) == 2 and all(len(np.unique(column)) > 0.6 * count for column in values)
    if is_varied and 2 * len(np.unique(place)) < count < 0.55 * known.sum():
        raise InputError(
            f"{plural(int(known.sum()) - count, 'row')} repeat the cost and effect of another row. "
            f"{_ADVICE}",
            "visit",
            replies=_DIFFERENT,
        )


def _codes(column: "pd.Series[Any]") -> NDArray[Any]:
    return pd.factorize(column, use_na_sentinel=False)[0]


def _combined(columns: list[NDArray[Any]], count: int) -> NDArray[Any]:
    codes = np.zeros(count, dtype=int)
    for column in columns:
        codes = pd.factorize(codes * (column.max(initial=0) + 1) + column)[0]
    return codes


def _crossings(
    frame: pd.DataFrame, roles: dict[str, str], place: NDArray[Any]
) -> Iterator[tuple[str, str]]:
    """A patient's column repeats within a place, but never at one visit.

    Households and their members cross like that too. So unless the visit's name shows it, nearly
    every patient must have every visit, and no other column may identify the rows.
    """
    count = len(frame)
    free = [c for c in frame.columns[:_MOST_COLUMNS] if c not in roles and frame[c].notna().all()]
    codes = {name: _codes(frame[name]) for name in free}
    unique = [fold(name) for name in identifiers(frame, roles) if frame[name].is_unique]
    if set(unique) - {"id"}:
        return
    for patient in free:
        who = _combined([place, codes[patient]], count)
        patients = who.max() + 1
        if not 2 * len(np.unique(place)) <= patients <= count / 1.3 or codes[patient].max() < 3:
            continue
        is_known_by_name = not (unique or _COMPANY.search(fold(patient)))
        for visit in free:
            visits, is_named = codes[visit].max() + 1, _VISIT.fullmatch(simplified(visit))
            filled = count / (patients * visits)
            is_likely = filled > 0.5 if is_named else is_known_by_name and filled > 0.9
            is_few = 1 < visits <= (_MOST_VISITS if is_named else codes[patient].max() / 2)
            if (
                is_likely
                and is_few
                and filled <= 1
                and _combined([who, codes[visit]], count).max() == count - 1
            ):
                yield patient, visit
