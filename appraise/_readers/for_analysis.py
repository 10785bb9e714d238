"""A table made ready for one specification: value labels applied, and open questions put."""

import re
from collections import Counter
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis._door import (
    IDENTIFIER,
    Specification,
    evident_control,
    fold,
    label_of,
    quoted,
    read_labels,
    refuse_patients_in_both_arms,
)
from appraise._errors import InputError
from appraise._readers.table import ReadOptions, Table
from appraise._readers.visits import patient_columns
from appraise._text import plural

_MEANS_MISSING = re.compile(
    r"missing|refus|unknown|don.?t know|^n/?a$|lost|withdr|no (answer|response|data)"
    r"|not (applicable|known|answered|recorded|available|asked|done)",
    re.I,
)
_GROUPS = ("arm", "cluster")
_SINGLE_COLUMNS = ("cost", "effect", "arm", "cluster", "period", "death_month", "subgroup")


def prepared(
    table: Table, spec: Specification, options: ReadOptions
) -> tuple[pd.DataFrame, Specification, list[str]]:
    """The frame, the specification with the file's own names for arms and currency, and notes."""
    roles = _roles(table, spec)
    _refuse_changes_between_visits(table, spec)
    frame, notes = table.frame.copy(deep=False), list(table.notes)
    for column in [column for column in table.repeats if column in roles]:
        frame[column] = table.repeats[column]
    for column, role in roles.items():
        if role in ("cost", "cost_parts") and column in table.constant:
            notes.append(
                f"“{column}” is the same at each of a patient's visits, and was counted once. If "
                "it was incurred at each, build the cost from "
                f"{quoted(table.constant[column])} instead."
            )
    for column in frame.columns:
        if column in table.doubts and roles.get(column) in (None, "arm", "cluster", "period"):
            frame = frame if column in roles else frame.drop(columns=column)
        elif column in table.doubts:
            raise InputError(*table.doubts[column])
        elif column in table.column_notes and column in roles:
            notes.append(table.column_notes[column])
    for column, role in roles.items():
        if role == "cluster" and column in table.spellings:
            frame[column] = table.spellings[column]
            notes.append(
                f"In “{column}”, labels that differ only in zeros, such as 1.1 and 1.10, were kept "
                "as different clusters."
            )
    for column, labels in table.labels.items():
        if (
            column in frame
            and roles.get(column) != "cluster"
            and pd.api.types.is_numeric_dtype(frame[column])
        ):
            spec = _apply_labels(frame, column, labels, roles.get(column), spec, notes)
    if options.repeats_are_patients:
        if spec.design != "parallel":
            frame = frame.drop(columns=_identifiers(frame, roles))
    elif not options.visit:
        if spec.design != "parallel" and options.patient:
            _refuse_both_arms(frame, roles, options.patient)
        _refuse_repeats(frame, roles, options.patient)
    signs = {
        table.currencies[c]
        for c, role in roles.items()
        if role in ("cost", "cost_parts") and c in table.currencies
    }
    if len(signs) > 1:
        raise InputError(
            "The cost columns are in different currencies. Convert them to one.", "cost_parts"
        )
    return frame, replace(spec, currency=spec.currency or next(iter(signs), None)), notes


def _roles(table: Table, spec: Specification) -> dict[str, str]:
    """The option that first names each used column."""
    columns = {*table.frame.columns, *table.repeats}
    names = {fold(column): column for column in (*table.repeats, *table.frame.columns)}
    named = [(getattr(spec, option), option) for option in _SINGLE_COLUMNS]
    named += [
        (n, f.name)
        for f in fields(spec)
        if f.metadata["kind"] == "columns"
        for n in getattr(spec, f.name)
    ]
    roles: dict[str, str] = {}
    for name, option in named:
        if name is not None and (column := name if name in columns else names.get(fold(name))):
            roles.setdefault(column, option)
    return roles


def value_names(column: "pd.Series[Any]", labels: dict[float, str]) -> dict[float, str]:
    """A distinct name for each value present: its label, its code, or both if labels repeat."""
    codes = np.unique(column.dropna().to_numpy(dtype=float)).tolist()
    names = {code: label_of(labels.get(code)) or str(label_of(code)) for code in codes}
    times = Counter(map(fold, names.values()))
    return {
        code: name if times[fold(name)] == 1 else f"{name} ({label_of(code)})"
        for code, name in names.items()
    }


def default_control(names: dict[float, str]) -> str | None:
    """A label that plainly means control, or else the lower of two codes."""
    return evident_control(tuple(names.values())) or (
        names[min(names)] if len(names) == 2 else None
    )


def _apply_labels(
    frame: pd.DataFrame,
    column: str,
    labels: dict[float, str],
    role: str | None,
    spec: Specification,
    notes: list[str],
) -> Specification:
    values = frame[column].astype(float)
    present = values.dropna().unique().tolist()
    suspects = [
        c for c in present if _MEANS_MISSING.search(labels.get(c, "")) and c not in spec.real_values
    ]
    if role and (asked := [code for code in suspects if code not in spec.missing_codes]):
        raise InputError(
            f"Column “{column}” holds {asked[0]:g}, labelled “{labels[asked[0]]}”, in "
            f"{plural(int((values == asked[0]).sum()), 'row')}, but the file does not declare it "
            "missing. List it under missing codes if it means “missing”, or under real values if "
            "not.",
            "missing_codes",
            asked[0],
        )
    absent = values.isin([*suspects, *spec.missing_codes])
    named = sum(code in labels for code in present if code not in suspects)
    codes = set(values[~absent].dropna())
    if role == "effect" and len(codes) == 2 and codes <= set(labels):
        return _apply_two_labels(frame, column, values.mask(absent), labels, spec)
    if role in ("cost", "effect", "cost_parts", "utilities", "death_month") or (
        role != "arm" and 2 * named < len(present) - len(suspects)
    ):
        frame[column] = values if role else values.mask(absent)
        return spec
    names = value_names(values[~absent], labels)
    frame[column] = values.map(names).astype("category")
    if role != "arm":
        if role is not None and len(names) > 2:
            notes.append(f"“{column}” has value labels, so it was treated as categories.")
        return spec
    known = {fold(label_of(code)): name for code, name in names.items()} | {
        fold(n): n for n in names.values()
    }
    control, treatment = (
        arm and known.get(fold(label_of(arm)), arm) for arm in (spec.control, spec.treatment)
    )
    return replace(
        spec,
        control=control or (None if treatment else default_control(names)),
        treatment=treatment,
    )


def _apply_two_labels(
    frame: pd.DataFrame,
    column: str,
    values: "pd.Series[float]",
    labels: dict[float, str],
    spec: Specification,
) -> Specification:
    """Codes such as 1 for yes and 2 for no are no measurement, so their labels are read."""
    names = value_names(values, labels)
    if spec.good_outcome is None and set(names) == {0, 1} and fold(names[0]) != "yes":
        frame[column] = values
        return spec
    frame[column] = values.map(names)
    by_code = {label_of(code): name for code, name in names.items()}
    return replace(spec, good_outcome=by_code.get(label_of(spec.good_outcome), spec.good_outcome))


def _identifiers(frame: pd.DataFrame, roles: dict[str, str]) -> list[str]:
    return [c for c in frame.columns if IDENTIFIER.fullmatch(fold(c)) and c not in roles]


def _refuse_changes_between_visits(table: Table, spec: Specification) -> None:
    for name, patient in table.changing.items():
        if fold(name) == fold(spec.arm):
            raise InputError(
                f"Patient “{patient}” is seen under both arms of “{name}”. Each patient must stay "
                "in one arm. If the numbers restart in each cluster, name both columns as the "
                "patient.",
                "patient",
            )
        for option in ("cluster", "period", "death_month"):
            if fold(name) == fold(getattr(spec, option)):
                raise InputError(
                    f"The “{name}” of patient “{patient}” changes between visits, but each patient "
                    "has only one. Correct it; or, if the numbers restart, name both columns "
                    "as the patient.",
                    "patient",
                )


def _refuse_both_arms(frame: pd.DataFrame, roles: dict[str, str], patient: str) -> None:
    values = {role: read_labels(frame[c]).values for c, role in roles.items() if role in _GROUPS}
    if len(values) == len(_GROUPS):
        columns = patient_columns(frame, patient)
        refuse_patients_in_both_arms(frame, columns, values["arm"], values["cluster"])


def _refuse_repeats(frame: pd.DataFrame, roles: dict[str, str], patient: str | None) -> None:
    """Patient numbers may restart in each cluster or arm, but not repeat within one."""
    likely = _identifiers(frame, roles)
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
            f"({plural(int(repeated.sum()), 'repeat')} in all). If the file has one row for each "
            "visit, say which columns hold the patient and the visit. If rows were entered twice, "
            "delete them. If they are different patients, say so.",
            "visit",
        )
    if fault:
        raise fault
