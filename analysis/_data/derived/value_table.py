"""A user's own values of EQ-5D states: by state, or by state, age band and sex."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis._common import AnalysisError, Array, counted, quoted
from analysis._data.columns import find_column, fold, label_of, read_labels, read_numbers
from analysis._data.derived.value_sets import DIMENSIONS, PLACES
from analysis._data.specification import Specification

MOST_ROWS = 500_000
_OPTION = "value_set"
_HEADINGS = {
    "state": r"(health|eq.?5d)?[ _]?(state|profile)s?",
    "age": r"age[ _]?(band|group|range)?",
    "sex": r"sex|gender",
    "value": r"values?|utility|index|score|tariff",
}
_SEXES = dict.fromkeys(("female", "f", "woman", "women"), "female")
_SEXES |= dict.fromkeys(("male", "m", "man", "men"), "male")


def _heading(table: pd.DataFrame, role: str) -> str | None:
    return next((c for c in table.columns if re.fullmatch(_HEADINGS[role], fold(c))), None)


def _states(table: pd.DataFrame, name: str) -> Array:
    """Each row's state as a number, such as 11213."""
    columns = {fold(column): column for column in table.columns}
    if (heading := _heading(table, "state")) is None and all(
        fold(d) in columns for d in DIMENSIONS
    ):
        answers = table[[columns[fold(d)] for d in DIMENSIONS]]
        labels = answers.map(lambda answer: label_of(answer) or "?").sum(axis=1)
    else:
        labels = table[heading or table.columns[0]].map(lambda state: label_of(state) or "")
    if (is_bad := ~labels.str.fullmatch(r"[1-5]{5}")).any():
        raise AnalysisError(
            f"Row {labels.index[is_bad][0]} of “{name}” has “{labels[is_bad].iloc[0]}” for a "
            "state. The table needs a column “state”, with five digits such as 11213.",
            _OPTION,
        )
    return np.asarray(labels.astype(int))


def _value_column(table: pd.DataFrame, name: str, spec: Specification) -> str:
    if spec.value_column:
        return str(find_column(table, spec.value_column, "value_column"))
    if heading := _heading(table, "value"):
        return heading
    numbers = table.apply(pd.to_numeric, errors="coerce")
    likely = [
        str(c) for c in table.columns if 0 < numbers[c].max() <= 1.001 and numbers[c].nunique() > 2
    ]
    if len(likely) == 1:
        return likely[0]
    raise AnalysisError(
        f"Say which column of “{name}” holds the "
        f"values{f': {quoted(likely, 30)}' if likely else ''}.",
        "value_column",
    )


def _band(label: str, name: str) -> tuple[float, float]:
    """The ages from the first number up to the second, which is not included."""
    ages = [float(age) for age in re.findall(r"\d+", label)]
    if len(ages) == 2:
        return ages[0], ages[1] + 1
    if len(ages) == 1 and re.search(r"<|under", label, re.I):
        return 0, ages[0] + ("=" in label)
    if len(ages) == 1:
        return ages[0], np.inf if re.search(r"[+>≥]|over|plus|older", label, re.I) else ages[0] + 1
    raise AnalysisError(f"“{label}” in “{name}” is no age band such as 35-44 or 65+.", _OPTION)


@dataclass(frozen=True)
class ValueTable:
    name: str
    column: str
    values: "pd.Series[float]"
    """By key: 100,000 times the group of age and sex, plus the state."""
    groups: Array
    """Each patient's group of age and sex, or NaN."""
    levels: int

    def score(self, states: Array) -> Array:
        keys = 100_000 * self.groups + states @ PLACES
        found = self.values.reindex(keys).to_numpy()
        if (lacking := np.isnan(found) & ~np.isnan(keys)).any():
            raise AnalysisError(
                f"“{self.name}” has no value for state {keys[lacking][0] % 100_000:.0f}, which "
                f"{counted(int(lacking.sum()), 'patient')} had at one visit.",
                _OPTION,
            )
        return found


def _patients_column(frame: pd.DataFrame, spec: Specification, role: str) -> "pd.Series[str]":
    option = f"eq5d_{role}"
    if (name := getattr(spec, option)) is None:
        likely = [
            c for c in frame.columns if re.search(rf"(?<![a-z])({role}|{_HEADINGS[role]})", fold(c))
        ]
        raise AnalysisError(
            f"The table of values differs by {role}. Say which column holds the patient's {role}.",
            option,
            replies={f"It is “{column}”": {option: column} for column in likely[:3]},
        )
    return frame[find_column(frame, name, option)]  # type: ignore[no-any-return]


def _by_age(
    bands: "pd.Series[str]", frame: pd.DataFrame, spec: Specification, name: str
) -> tuple[Array, Array]:
    """The band of each row of the table, and of each patient."""
    rows = read_labels(bands)
    ages = read_numbers(_patients_column(frame, spec, "age"), spec, "eq5d_age").values
    limits = np.array([_band(level, name) for level in rows.levels])
    inside = (limits[:, 0] <= ages[:, None]) & (ages[:, None] < limits[:, 1])
    if (unplaced := (inside.sum(1) != 1) & ~np.isnan(ages)).any():
        raise AnalysisError(
            f"The age {ages[unplaced][0]:g} in row {frame.index[unplaced][0]} is not in just one "
            "of "
            f"the bands of “{name}”, which are {quoted(rows.levels)}.",
            "eq5d_age",
        )
    return rows.values, np.where(np.isnan(ages), np.nan, inside.argmax(1))


def _by_sex(
    sexes: "pd.Series[str]", frame: pd.DataFrame, spec: Specification, name: str
) -> tuple[Array, Array]:
    """1 for female and 0 for male, in each row of the table and for each patient."""
    rows = sexes.map(fold).map(_SEXES)
    if rows.isna().any():
        raise AnalysisError(f"The sexes in “{name}” must be the words female and male.", _OPTION)
    patients = read_labels(_patients_column(frame, spec, "sex"), spec.missing_codes)
    levels = list(map(fold, patients.levels))
    if all(level in _SEXES for level in levels):
        is_female = [_SEXES[level] == "female" for level in levels]
    elif len(levels) <= 2 and fold(label_of(spec.eq5d_female)) in levels:
        is_female = [level == fold(label_of(spec.eq5d_female)) for level in levels]
    else:
        replies = {f"“{level}” is female": {"eq5d_female": level} for level in patients.levels}
        raise AnalysisError(
            f"“{patients.name}” holds {quoted(patients.levels)}. It must have two values; say "
            "which is female.",
            "eq5d_female",
            replies=replies if len(levels) <= 2 else None,
        )
    lookup = np.array([*is_female, np.nan])
    return np.asarray(rows == "female"), lookup[np.nan_to_num(patients.values, nan=-1).astype(int)]


def value_table(table: pd.DataFrame, frame: pd.DataFrame, spec: Specification) -> ValueTable:
    name = str(spec.value_set)
    if not 0 < len(table) <= MOST_ROWS:
        raise AnalysisError(f"“{name}” must have from 1 to {MOST_ROWS:,} rows.", _OPTION)
    states, column = _states(table, name), _value_column(table, name, spec)
    values = read_numbers(table[column], Specification(), _OPTION).values
    if (values > 1.001).any() or (values < -3).any():
        raise AnalysisError(f"“{column}” of “{name}” holds values that are no utilities.", _OPTION)
    rows, patients = np.zeros(len(table)), np.zeros(len(frame))
    for role, grouped in (("age", _by_age), ("sex", _by_sex)):
        if heading := _heading(table, role):
            of_rows, of_patients = grouped(table[heading], frame, spec, name)
            rows, patients = 2 * rows + of_rows, 2 * patients + of_patients
    keyed = pd.DataFrame({"key": 100_000 * rows + states, "value": values}).drop_duplicates()
    if (twice := keyed["key"][keyed["key"].duplicated()]).size:
        raise AnalysisError(
            f"“{name}” has two values for state {twice.iloc[0] % 100_000:.0f}. If they differ by "
            "age or sex, head those columns “age” and “sex”.",
            _OPTION,
        )
    levels = 5 if (states[:, None] // PLACES % 10).max() > 3 else 3
    return ValueTable(name, column, keyed.set_index("key")["value"], patients, levels)
