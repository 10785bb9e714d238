"""Turning one row for each visit into one row for each patient."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from analysis._door import find_column, read_labels
from appraise._errors import InputError
from appraise._readers.redcap import is_event, without_arm
from appraise._readers.table import DataTable
from appraise._text import plural, series

_MOST_VISITS = 100


def patient_columns(frame: pd.DataFrame, patient: str) -> list[str]:
    return [
        find_column(frame, name.strip(), "patient") for name in patient.split(",") if name.strip()
    ]


def widen(table: DataTable, patient: str | None, visit: str) -> None:
    """Turns a table with a row for each visit into one with a row for each patient.

    A column that varies within a patient becomes one for each visit: `cost_1`, `cost_2`.
    """
    frame = table.frame
    if not patient or not (keys := patient_columns(frame, patient)):
        raise InputError(
            "Say which column identifies the patient, so that visits can be put together.",
            "patient",
        )
    visit = find_column(frame, visit, "visit")
    events = frame[visit].astype(object).map(without_arm) if is_event(visit) else frame[visit]
    labelled = [
        *(read_labels(table.as_written(key).rename(key)) for key in keys),
        read_labels(events),
    ]
    written = frame[visit].dropna().unique() if is_event(visit) else []
    for variable in labelled:
        if (gaps := np.isnan(variable.values)).any():
            raise InputError(
                f"Row {frame.index[int(gaps.argmax())]} has no “{variable.name}”, so it cannot be "
                "placed. Fill it in or delete the row.",
                "visit" if variable.name == visit else "patient",
            )
    visits, when = labelled[-1].levels, labelled[-1].values.astype(int)
    if len(visits) > _MOST_VISITS:
        raise InputError(
            f"“{visit}” holds {len(visits):,} different visits, and the limit is {_MOST_VISITS}.",
            "visit",
        )
    _, first, who = np.unique(
        np.column_stack([v.values for v in labelled[:-1]]),
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    who, first = first.argsort().argsort()[who.ravel()], np.sort(first)  # In the file's order.
    if (twice := pd.Series(who * len(visits) + when).duplicated().to_numpy()).any():
        raise InputError(
            f"Row {frame.index[int(twice.argmax())]} repeats a visit of its patient. Delete it; "
            "or, if patient numbers restart in each cluster, name both columns as the patient.",
            "patient",
        )

    def by_visit(name: str) -> dict[str, object]:
        columns = {}
        for code, level in enumerate(visits):
            at_visit = frame[name][when == code].set_axis(who[when == code])
            columns[f"{name}_{level}"] = at_visit.reindex(range(len(first))).to_numpy()
        return columns

    wide: dict[str, object] = {}
    for name in (column for column in frame.columns if column != visit):
        changes = (_distinct(frame[name]).groupby(who).nunique() > 1).to_numpy()
        if changes.any():
            row = first[changes.argmax()]
            table.changing[name] = ", ".join(v.levels[int(v.values[row])] for v in labelled[:-1])
            columns = by_visit(name)
            if taken := [column for column in columns if column in frame.columns]:
                raise InputError(
                    f"The visits of “{name}” need the name “{taken[0]}”, which is taken. Rename "
                    "that column.",
                    "visit",
                )
            wide |= columns
        else:
            groups, columns = frame[name].groupby(who), {}
            wide[name] = groups.first().to_numpy()
            is_number = name not in keys and pd.api.types.is_numeric_dtype(frame[name])
            if is_number and groups.count().max() > 1:
                columns = {c: v for c, v in by_visit(name).items() if c not in frame.columns}
                table.constant[name] = list(columns)
                table.repeats |= {c: pd.Series(v, frame.index[first]) for c, v in columns.items()}
        for column in columns:
            for about in table.facts_of_columns():
                _inherit(about, name, column)
    table.frame = pd.DataFrame(wide, index=frame.index[first])
    if len(written) == len(visits):  # With one arm, an event's whole name serves too.
        for name, event in product(table.changing, written):
            if (column := f"{name}_{without_arm(event)}") in table.frame:
                table.repeats[f"{name}_{event}"] = table.frame[column]
    table.spellings = {
        name: text.mask(text == "").groupby(who).first().set_axis(table.frame.index)
        for name, text in table.spellings.items()
        if name in wide
    }
    varying = series(f"“{name}”" for name in table.changing) or "No column"
    table.notes.append(
        f"Put {plural(len(frame), 'row')} together as {plural(len(first), 'patient')} with up to "
        f"{plural(len(visits), 'visit')}. {varying} got a column for each visit."
    )


def _distinct(column: "pd.Series[Any]") -> "pd.Series[Any]":
    return (
        column if pd.api.types.is_numeric_dtype(column) else pd.Series(read_labels(column).values)
    )


def _inherit(about: dict[str, object], name: str, column: str) -> None:
    if name in about:
        about[column] = about[name]
