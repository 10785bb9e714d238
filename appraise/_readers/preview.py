"""What the window shows of a data file: its first rows, its columns, and a guess at their roles."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analysis._door import IDENTIFIER, evident_control, label_of, read_labels
from appraise._readers.table import DataTable
from appraise._readers.value_labels import default_control, value_names
from appraise._text import simplified

_ROWS, _COLUMNS = 100, 300
_MOST_ARMS = 12
_NAMES = {
    "cost": (r"(total ?)?costs?( ?total)?( \w{3})?", r"tot ?costs?|tc|c", r"total.*cost.*"),
    "effect": (r"(total ?)?qalys?", r"effects?|effectiveness|outcome|e", r".*qalys?( total)?"),
    "arm": (
        r"(trial |study |treatment )?arm",
        r"trt|treat(ment|ed)?|tr|tx|allocation|intervention",
        r"(t|treatment |rand\w* ?)?group|grp",
    ),
    "cluster": (
        r"cluster( ?(id|no|code))?",
        r"(practice|site|cent(re|er)|hospital|school|clinic|ward|village|facility|gp|home)"
        r"( ?(id|no|code))?",
    ),
    "visit": (
        r"visit|time|timepoint|time point|wave|month|week|period|occasion|(redcap )?event name",
    ),
}


@dataclass(frozen=True)
class Preview:
    name: str
    sha256: str
    rows: int
    columns: list[str]
    first_rows: list[tuple[str, list[str]]]
    levels: dict[str, list[str]]
    """The values of each column that has few enough to be the arm."""
    controls: dict[str, str | None]
    guesses: dict[str, str]
    currencies: dict[str, str]
    notes: list[str]
    sheets: list[str]
    sheet: str | None
    repeats: list[str]
    """Each visit's column of the numbers that never change between a patient's visits."""
    other_files: dict[str, str]
    guessed_encoding: str | None
    mostly_empty: list[str]


def preview_of(table: DataTable) -> Preview:
    frame, levels, controls = table.frame, {}, {}
    for name in frame.columns:
        if frame[name].head(5000).nunique() <= 4 * _MOST_ARMS:
            names = value_names(frame[name], table.labels[name]) if name in table.labels else None
            found = list(names.values() if names else read_labels(frame[name]).levels)
            if 2 <= len(found) <= _MOST_ARMS:
                levels[name], controls[name] = (
                    found,
                    default_control(names, table.labels[name])
                    if names
                    else evident_control(tuple(found)),
                )
    shown = frame.iloc[:_ROWS, :_COLUMNS]
    rows = [
        (
            str(number),
            [
                _shown(value, table.labels.get(name, {}))
                for name, value in zip(shown.columns, values, strict=True)
            ],
        )
        for number, *values in shown.itertuples(name=None)
    ]
    notes = [
        *table.notes,
        *table.column_notes.values(),
        *(question for question, _ in table.doubts.values()),
    ]
    return Preview(
        table.name,
        table.sha256,
        len(frame),
        list(frame.columns),
        rows,
        levels,
        controls,
        _guesses(frame, levels),
        table.currencies,
        notes,
        table.sheets,
        table.sheet,
        [column for columns in table.constant.values() for column in columns],
        table.other_files,
        table.guessed_encoding,
        list(frame.columns[2 * frame.count() < len(frame)]),
    )


def _shown(value: Any, labels: dict[float, str]) -> str:
    if pd.isna(value):
        return ""
    if labelled := labels.get(value):
        return labelled
    if isinstance(value, float):
        return f"{value:.7g}" if abs(value) < 1e6 else f"{value:.15g}"
    return label_of(value) or ""


def _is_first_of_series(name: str, names: Iterable[str]) -> bool:
    """Whether a column is the baseline of a series of visits.

    “C” beside “Cm1” and “Cm2” is the cost at baseline, not the total.
    """
    return len(name) == 1 and any(re.fullmatch(rf"{name} ?[a-z]? ?\d+", other) for other in names)


def _guesses(frame: pd.DataFrame, levels: dict[str, list[str]]) -> dict[str, str]:
    """Guesses columns' roles by name. A role that two columns fit equally is left for the user."""
    names = {column: simplified(column) for column in frame.columns}
    guesses = {}
    for role, patterns in _NAMES.items():
        for pattern in patterns:
            found = [
                c
                for c, name in names.items()
                if re.fullmatch(pattern, name) and (role != "arm" or c in levels)
            ]
            if len(found) == 1 and not _is_first_of_series(names[found[0]], names.values()):
                guesses[role] = found[0]
            if found:
                break
    if patient := next(
        (column for column, name in names.items() if IDENTIFIER.fullmatch(name)), None
    ):
        guesses["patient"] = patient
    return guesses
