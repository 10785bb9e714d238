"""Putting tables together: more patients below, or more columns beside."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis._door import IDENTIFIER, find_column, fold, label_of
from appraise._errors import InputError
from appraise._readers.table import DataTable
from appraise._text import plural, series

ORIGIN = "table"


def _title(table: DataTable, beside: Sequence[DataTable]) -> str:
    """What to call a table: its sheet among others of one file, and otherwise its file."""
    has_siblings = any(
        neighbour is not table and neighbour.sha256 == table.sha256 for neighbour in beside
    )
    return table.sheet if has_siblings and table.sheet else Path(table.name).stem


def _take_notes(table: DataTable, other: DataTable) -> None:
    """Adds the other table's notes to this one's.

    Once the sheets have been chosen, the note on which there are is beside the point.
    """
    notes = dict.fromkeys([*table.notes, *other.notes])
    is_one_file = table.sha256 == other.sha256
    table.notes = [n for n in notes if not (is_one_file and f"“{table.sheet}” was read." in n)]


def _take_facts(table: DataTable, other: DataTable, name: str, theirs: str) -> None:
    known, given = table.labels.get(name, {}), other.labels.get(theirs, {})
    if clash := [
        code for code in known.keys() & given.keys() if fold(known[code]) != fold(given[code])
    ]:
        table.doubts[name] = (
            f"In column “{name}”, {clash[0]:g} means “{known[clash[0]]}” in one table and "
            f"“{given[clash[0]]}” in another. Recode one of them.",
            None,
        )
    if len(signs := {table.currencies.get(name), other.currencies.get(theirs)} - {None}) > 1:
        table.doubts[name] = (f"Column “{name}” mixes {series(sorted(map(str, signs)))}.", None)
    for facts, others in zip(table.facts_of_columns(), other.facts_of_columns(), strict=True):
        if theirs in others:
            facts.setdefault(name, others[theirs])
    if given:
        table.labels[name] = given | known


def stack(table: DataTable, others: Sequence[DataTable]) -> None:
    """Columns are matched by name. A new one says which table each row came from."""
    tables = [table, *others]
    titles = [_title(table, tables) for table in tables]
    if len(set(titles)) < len(titles):
        titles = [f"{title} {number}" for number, title in enumerate(titles, 1)]
    names = {fold(name): name for table in reversed(tables) for name in table.frame.columns}
    origin = ORIGIN if ORIGIN not in names else f"source {ORIGIN}"
    spelt = {names[fold(name)] for table in tables for name in table.spellings}
    frames, texts = [], []
    for part, title in zip(tables, titles, strict=True):
        renamed = {name: names[fold(name)] for name in part.frame.columns}
        rows = pd.Index([f"{number} ({title})" for number in part.frame.index])
        frames.append(part.frame.rename(columns=renamed).assign(**{origin: title}).set_axis(rows))
        written = {new: part.as_written(old) for old, new in renamed.items() if new in spelt}
        texts.append(pd.DataFrame(written, part.frame.index, dtype=object).set_axis(rows))
        for old, new in renamed.items():
            _take_facts(table, part, new, old)
        _take_notes(table, part)
    sizes = (f"“{t}” ({plural(len(f), 'row')})" for t, f in zip(titles, frames, strict=True))
    table.notes.append(f"Stacked {series(sizes)}. Column “{origin}” says which each row is from.")
    for title, frame in zip(titles, frames, strict=True):
        if lacking := [f"“{name}”" for name in names.values() if name not in frame]:
            table.notes.append(f"“{title}” has no {series(lacking, 8, 'or')}, so those are empty.")
    table.origin = origin
    table.frame, written_all = pd.concat(frames), pd.concat(texts)
    table.spellings = {name: written_all[name] for name in spelt}


def _key_columns(table: DataTable, other: DataTable, patient: str | None) -> list[str]:
    if patient:
        return [name.strip() for name in patient.split(",") if name.strip()]
    shared = [c for c in table.frame.columns if fold(c) in map(fold, other.frame.columns)]
    if len(likely := [name for name in shared if IDENTIFIER.fullmatch(fold(name))]) == 1:
        return likely
    raise InputError(
        "Say which column identifies the patient in both tables. "
        + (f"They share {series(shared)}." if shared else "They need one of the same name."),
        "patient",
    )


def _patients(table: DataTable, keys: Sequence[str], title: str) -> "pd.Index[str]":
    parts = []
    for key in keys:
        if fold(key) not in map(fold, table.frame.columns):
            raise InputError(f"“{title}” has no column “{key}” to match patients by.", "patient")
        labels = table.as_written(find_column(table.frame, key, "patient")).map(label_of)
        if (gaps := labels.isna().to_numpy()).any():
            row = table.frame.index[int(gaps.argmax())]
            raise InputError(
                f"Row {row} of “{title}” has no “{key}”, so it cannot be matched.", "patient"
            )
        parts.append(labels.str.upper())
    patients = pd.Index(map(", ".join, zip(*parts, strict=True)))
    if patients.has_duplicates:
        raise InputError(
            f"“{title}” has several rows for patient {patients[patients.duplicated()][0]}. If they "
            "are visits, say which column holds the visit. If numbers restart in each cluster, "
            "name both columns as the patient.",
            "visit",
        )
    return patients


def _cluster_key(table: DataTable, other: DataTable, patient: str | None) -> str | None:
    """The one shared column, if each of its values has one row there and several here."""
    shared = [c for c in table.frame.columns if fold(c) in map(fold, other.frame.columns)]
    named = {fold(name) for name in (patient or "").split(",")} - {""}
    if len(shared) != 1 or IDENTIFIER.fullmatch(fold(key := shared[0])) or named == {fold(key)}:
        return None
    is_listed_once = (
        not other.as_written(find_column(other.frame, key, "join")).dropna().duplicated().any()
    )
    return key if is_listed_once and 2 * table.frame[key].nunique() <= len(table.frame) else None


def _join_clusters(table: DataTable, other: DataTable, key: str) -> None:
    title = _title(other, [table, other])
    mine, theirs = (
        t.as_written(find_column(t.frame, key, "join")).map(label_of).str.upper()
        for t in (table, other)
    )
    if not mine.dropna().isin(theirs).any():
        raise InputError(
            f"No “{key}” of “{title}” is in “{_title(table, [table, other])}”.", "join"
        )
    _take_notes(table, other)
    table.notes.append(
        f"Joined “{title}” by “{key}”, so each patient has the values of their “{key}”."
    )
    if len(unlisted := mine[~mine.isin(theirs)].dropna().unique()):
        table.notes.append(
            f"Not in “{title}”, and so without its values: “{key}” {series(unlisted, 30)}."
        )

    def spread(values: Any) -> Any:
        return (
            values[theirs.notna()]
            .set_axis(theirs.dropna())
            .reindex(mine)
            .set_axis(table.frame.index)
        )

    other.frame = spread(other.frame.drop(columns=find_column(other.frame, key, "join")))
    other.spellings = {name: spread(text) for name, text in other.spellings.items()}
    for name in other.frame.columns:
        _take_column(table, other, name, title)


def join(table: DataTable, other: DataTable, patient: str | None) -> None:
    """Adds another table's columns, matching its rows by patient.

    Everyone in either table is kept. A column that both have is one, unless they disagree.
    """
    if key := _cluster_key(table, other, patient):
        _join_clusters(table, other, key)
        return
    keys = _key_columns(table, other, patient)
    titles = [_title(either, [table, other]) for either in (table, other)]
    mine, theirs = (
        _patients(either, keys, t) for either, t in zip((table, other), titles, strict=True)
    )
    if not (matched := len(mine.intersection(theirs))):
        raise InputError(
            f"No patient of “{titles[1]}” (such as {theirs[0]}) is in “{titles[0]}” (such as "
            f"{mine[0]}). If it holds other patients, stack it instead.",
            "patient",
        )
    everyone = mine.append(theirs.difference(mine, sort=False))
    rows = pd.Index([f"“{', '.join(keys)} {who}”" for who in everyone])
    _take_notes(table, other)
    table.notes.append(
        f"Joined “{titles[1]}” by {series(keys)}: {plural(matched, 'patient')} matched."
    )
    for these, rest, title in ((mine, theirs, titles[1]), (theirs, mine, titles[0])):
        if len(unmatched := these.difference(rest, sort=False)):
            table.notes.append(
                f"Not in “{title}”, and so without its values: {plural(len(unmatched), 'patient')}"
                f" ({series(unmatched, 30)})."
            )
    for source, patients in ((table, mine), (other, theirs)):
        source.frame = source.frame.set_axis(patients).reindex(everyone).set_axis(rows)
        beside: tuple[dict[str, Any], ...] = source.spellings, source.repeats
        for columns in beside:
            for name, values in columns.items():
                columns[name] = values.set_axis(patients).reindex(everyone).set_axis(rows)
    for name in other.frame.columns:
        _take_column(table, other, name, titles[1])
    table.repeats, table.constant = other.repeats | table.repeats, other.constant | table.constant
    table.changing = other.changing | table.changing


def _take_column(table: DataTable, other: DataTable, theirs: str, title: str) -> None:
    name, values = (
        {fold(c): c for c in table.frame.columns}.get(fold(theirs), theirs),
        other.frame[theirs],
    )
    if name in table.frame and (differing := _differing(table.frame[name], values)).any():
        table.notes.append(
            f"The tables disagree on “{name}” for {plural(int(differing.sum()), 'patient')}, first "
            f"in row {values.index[int(differing.argmax())]}. That of “{title}” is now "
            f"“{theirs}_{title}”."
        )
        name = f"{theirs}_{title}"
    if name in table.frame:
        table.frame[name] = _filled(table.frame[name], values)
        if name in table.spellings:
            table.spellings[name] = _filled(table.spellings[name], other.as_written(theirs))
    else:
        table.frame[name] = values
        if theirs in other.spellings:
            table.spellings[name] = other.spellings[theirs]
    _take_facts(table, other, name, theirs)


def _filled(values: "pd.Series[Any]", others: "pd.Series[Any]") -> "pd.Series[Any]":
    return values.astype(object).fillna(others.astype(object)).infer_objects()


def _differing(first: "pd.Series[Any]", second: "pd.Series[Any]") -> Any:
    a, b = (
        column.astype(object).map(lambda value: fold(label_of(value))) for column in (first, second)
    )
    return np.asarray((a != b) & first.notna() & second.notna())
