"""A table made ready for one specification: value labels applied, and open questions put."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis._door import (
    AnalysisError,
    Specification,
    answer_columns,
    condition_of,
    fold,
    quoted,
    rows_wanted,
)
from appraise._errors import InputError
from appraise._readers import repeats
from appraise._readers.stacked_clusters import doubt_about, told_apart
from appraise._readers.summary_rows import unlabelled_summaries
from appraise._readers.table import DIFFERENT, KEEP, LEAVE_OUT, DataTable, ReadOptions
from appraise._readers.value_labels import apply_labels
from appraise._text import plural, series

_MEASURES = ("cost", "effect", "cost_parts", "utilities", "effect_parts")
_LABELS = (
    "arm",
    "cluster",
    "period",
    "subgroup",
    "categorical",
    "eq5d",
    "eq5d_sex",
    "only",
    "died",
)


@dataclass(frozen=True)
class Prepared:
    frame: pd.DataFrame
    spec: Specification
    """With the file's own names for the arms and the currency."""
    notes: list[str]
    question: AnalysisError | None


def prepared(table: DataTable, spec: Specification, options: ReadOptions) -> Prepared:
    roles = _roles(table, spec)
    _refuse_changes_between_visits(table, spec)
    _refuse_lone_arm(table, roles, options)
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
        if column in table.doubts and column not in roles:
            frame = frame.drop(columns=column)
        elif column in table.doubts:
            if table.doubts[column][1] != "decimal" or roles[column] not in (
                "arm",
                "cluster",
                "period",
            ):
                raise InputError(*table.doubts[column])
        elif column in table.column_notes and column in roles:
            notes.append(table.column_notes[column])
    for column, role in roles.items():
        if role == "cluster" and column in table.spellings:
            frame[column] = table.spellings[column]
            notes.append(
                f"In “{column}”, labels that are the same as numbers, such as 1.1 and 1.10, were "
                "kept as different clusters."
            )
        elif role == "arm" and (named := table.coded_as.get(column)):
            control, treatment = (
                arm and named.get(fold(arm), arm) for arm in (spec.control, spec.treatment)
            )
            spec = replace(spec, control=control, treatment=treatment)
    notes += _read_words(frame, roles, spec, options)
    for column, labels in table.labels.items():
        if (
            column in frame
            and roles.get(column) != "cluster"
            and pd.api.types.is_numeric_dtype(frame[column])
        ):
            spec = apply_labels(frame, column, labels, roles.get(column), spec, notes)
    frame = _without_summaries(frame, roles, options.summary_rows, notes)
    question = None
    if table.origin and options.stacked_clusters is None:
        question = doubt_about(frame, roles, table.origin)
    elif table.origin and options.stacked_clusters == DIFFERENT:
        for column in (column for column, role in roles.items() if role == "cluster"):
            frame[column] = told_apart(frame, column, table.origin)
    everyone, frame = frame, frame[rows_wanted(frame, spec)] if _names_only(frame, spec) else frame
    if options.repeats_are_patients:
        if spec.design != "parallel":
            everyone = everyone.drop(columns=repeats.people(frame, roles))
    elif not options.visit:
        written = frame.assign(
            **{c: text for c, text in table.spellings.items() if c in frame and c not in roles}
        )
        if spec.design != "parallel" and options.patient:
            repeats.refuse_both_arms(written, roles, options.patient)
        repeats.refuse_stacked_imputations(written, roles)
        try:
            repeats.refuse_repeated_identifiers(written, roles, options.patient)
        except InputError as error:
            raise question or error from None  # Where clusters restart, so may their patients.
        if not options.patient:
            repeats.refuse_hidden_visits(written, roles)
    signs = {
        table.currencies[c]
        for c, role in roles.items()
        if role in ("cost", "cost_parts") and c in table.currencies
    }
    if len(signs) > 1:
        raise InputError(
            "The cost columns are in different currencies. Convert them to one.", "cost_parts"
        )
    spec = replace(spec, currency=spec.currency or next(iter(signs), None))
    return Prepared(everyone, spec, notes, question)


def _names_only(frame: pd.DataFrame, spec: Specification) -> bool:
    """Whether it keeps patients by the file's own columns, so that repeats among others are no
    matter. A condition on a column that is yet to be worked out must wait."""
    named = {fold(condition_of(condition)[0]) for condition in spec.only}
    return bool(named) and named <= set(map(fold, frame.columns))


def _roles(table: DataTable, spec: Specification) -> dict[str, str]:
    """The option that first names each used column."""
    columns = {*table.frame.columns, *table.repeats}
    names = {fold(column): column for column in (*table.repeats, *table.frame.columns)}
    named = [(name, option) for name, option in spec.roles() if option != "eq5d"]
    named += [(name, "eq5d") for visit in answer_columns(spec) for name in visit]
    named += [(condition_of(condition)[0], "only") for condition in spec.only]
    roles: dict[str, str] = {}
    for name, option in named:
        if column := name if name in columns else names.get(fold(name)):
            roles.setdefault(column, option)
    return roles


def _refuse_changes_between_visits(table: DataTable, spec: Specification) -> None:
    for name, patient in table.changing.items():
        if fold(name) == fold(spec.arm):
            raise InputError(
                f"Patient “{patient}” is seen under both arms of “{name}”. Each patient must stay "
                "in one arm. If the numbers restart in each cluster, name both columns as the "
                "patient.",
                "patient",
            )
        for option in ("cluster", "period", "death_month", "censored_month", "follow_up", "died"):
            if fold(name) == fold(getattr(spec, option)):
                raise InputError(
                    f"The “{name}” of patient “{patient}” changes between visits, but each patient "
                    "has only one. Correct it; or, if the numbers restart, name both columns "
                    "as the patient.",
                    "patient",
                )


def _read_words(
    frame: pd.DataFrame, roles: dict[str, str], spec: Specification, options: ReadOptions
) -> list[str]:
    """Replaces the words in numeric columns as the user asked, and returns notes of that.

    A word or a dash among numbers may mean missing or zero, and the user must say which.
    """
    notes, missing, zero = (
        [],
        set(map(fold, spec.missing_codes)),
        set(map(fold, options.zero_codes)),
    )
    for column in (
        c for c, role in roles.items() if role not in _LABELS and frame[c].dtype == object
    ):
        words = frame[column][frame[column].map(lambda value: isinstance(value, str))]
        if not len(words) or len(words) > 0.9 * frame[column].count():
            continue
        if (is_zero := words.map(fold).isin(zero)).any():
            frame[column] = frame[column].mask(frame[column].isin(words[is_zero]), 0.0)
            notes.append(f"Read {plural(int(is_zero.sum()), 'coded value')} of “{column}” as zero.")
        rest = words[~is_zero & ~words.map(fold).isin(missing)]
        is_measure = roles[column] in _MEASURES or 2 * len(words) < frame[column].count()
        if is_measure and len(rest) and not re.search(r"\d|,", word := rest.iloc[0]):
            raise InputError(
                f"Row {rest.index[0]} of column “{column}” holds “{word}” "
                f"({plural(int((rest == word).sum()), 'such cell')}). Say whether it means missing "
                "or zero, or correct it.",
                "missing_codes",
                replies={
                    f"“{word}” means missing": {"missing_codes": [*spec.missing_codes, word]},
                    f"“{word}” means zero": {"zero_codes": [*options.zero_codes, word]},
                },
            )
    return notes


def _without_summaries(
    frame: pd.DataFrame, roles: dict[str, str], choice: str | None, notes: list[str]
) -> pd.DataFrame:
    """Rows that only their figures show to be totals or means: of clusters, arms or everyone."""
    measures = [column for column, role in roles.items() if role in _MEASURES]
    places = {role: column for column, role in roles.items() if role in ("cluster", "arm")}
    if choice == KEEP or len(measures) < 2 or "arm" not in places:
        return frame
    for level in (places.get("cluster"), places["arm"], None):
        placed = frame[frame[list(places.values())].notna().all(axis=1)]
        values = placed[measures].apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float)
        groups = pd.factorize(placed[level])[0] if level else np.zeros(len(placed))
        rows, word = unlabelled_summaries(values, groups)
        if not word:
            continue
        which = f"{'row' if rows.sum() == 1 else 'rows'} {series(placed.index[rows], 5)}"
        what = f"the {word} of the other rows" + (f" of the same “{level}”" if level else "")
        if choice != LEAVE_OUT:
            raise InputError(
                f"In {which}, cost and effect are {what}. Say whether to leave such rows out.",
                "summary_rows",
                replies={
                    f"Leave out the {word}s": {"summary_rows": LEAVE_OUT},
                    "They are patients": {"summary_rows": KEEP},
                },
            )
        notes.append(f"Left out {which}, as {what}.")
        frame = frame.drop(index=placed.index[rows])
    return frame


def _refuse_lone_arm(table: DataTable, roles: dict[str, str], options: ReadOptions) -> None:
    others = [name for name in table.sheets if name != table.sheet]
    for column in (c for c, role in roles.items() if role == "arm" and c in table.frame):
        if others and not options.stack and table.frame[column].nunique() == 1:
            raise InputError(
                f"The sheet “{table.sheet}” holds only one arm. If the other is in "
                f"{series((f'“{name}”' for name in others), 5, 'or')}, stack the sheets.",
                "stack",
                replies={f"Stack “{name}”": {"stack": [name]} for name in others[:4]},
            )
