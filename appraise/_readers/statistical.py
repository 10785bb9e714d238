"""Stata, SPSS, SAS and R data files."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from analysis._door import fold
from appraise._errors import InputError
from appraise._readers.grid import too_many_rows
from appraise._readers.table import DataTable, ReadOptions
from appraise._readers.workbook import choose
from appraise._text import tidy

_SIGNATURES = {
    "Stata": (rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00", "read_dta"),
    "SPSS": (rb"\$FL[23]", "read_sav"),
    "SPSS portable": (rb"(?s).{40,44}ASCII SPSS PORT FILE", "read_por"),
    "SAS": (rb"\x00{12}\xc2\xea\x81\x60", "read_sas7bdat"),
    "SAS transport": (rb"HEADER RECORD\*{7}LIB", "read_xport"),
    "R": (rb"RD[XAB][23]\r?\n|[XAB]\n\x00\x00\x00[\x02\x03]|A\r?\n[23]\r?\n", ""),
}


def program_of(content: bytes) -> str | None:
    return next(
        (program for program, (start, _) in _SIGNATURES.items() if re.match(start, content[:80])),
        None,
    )


def read_statistical(
    content: bytes, name: str, program: str, options: ReadOptions, most_rows: int
) -> DataTable:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern attributes that are not used.
            table = (
                _read_r(content, name, options.sheet)
                if program == "R"
                else _read_stat(content, name, program, options.encoding, most_rows)
            )
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"“{name}” looks like a {program} file, but cannot be read. It may be damaged or cut "
            "short. Ask for another copy, or for a CSV file."
        ) from error
    if len(table.frame) > most_rows:
        raise too_many_rows(name, most_rows)
    table.frame.index = pd.RangeIndex(1, len(table.frame) + 1)
    return table


def _read_stat(
    content: bytes, name: str, program: str, encoding: str | None, most_rows: int
) -> DataTable:
    """Values that the file declares missing, such as Stata's .a, arrive as missing."""
    import pyreadstat

    read: Callable[..., Any] = getattr(pyreadstat, _SIGNATURES[program][1])
    attempts = [encoding] if encoding else [None, "utf-8", "windows-1252", "latin1"]
    for attempt in attempts:
        chosen = {"encoding": attempt} if attempt else {}
        try:
            size = read(io.BytesIO(content), metadataonly=True, **chosen)[1].number_rows
            if (size or 0) > most_rows:
                raise too_many_rows(name, most_rows)
            frame, about = read(io.BytesIO(content), disable_datetime_conversion=True, **chosen)
            break
        except (pyreadstat.ReadstatError, UnicodeError):
            if attempt == attempts[-1]:
                raise
    titles = {name: tidy(words) for name, words in about.column_names_to_labels.items() if words}
    table = DataTable(name, frame, titles=titles)
    if attempt and not encoding:
        table.guessed_encoding = attempt
        table.notes.append(f"Some text in “{name}” is wrongly encoded. It was read as {attempt}.")
    for column, known in about.variable_value_labels.items():
        _label(table, column, known)
    return table


def _label(table: DataTable, column: str, known: Mapping[Any, Any]) -> None:
    """Codes that are numbers keep their labels beside them. Letters give way to theirs."""
    values = table.frame[column]
    is_text = not pd.api.types.is_numeric_dtype(values)
    if is_text and pd.to_numeric(values[values != ""].dropna(), errors="coerce").isna().any():
        times = Counter(map(fold, known.values()))
        names = {
            fold(code): tidy(label if times[fold(label)] == 1 else f"{label} ({code})")
            for code, label in known.items()
        }
        table.coded_as[column] = names
        table.frame[column] = values.map(lambda code: names.get(fold(code), code))
    else:
        codes = pd.to_numeric(pd.Series(list(known), dtype=object), errors="coerce")
        pairs = zip(codes, known.values(), strict=True)
        if labels := {float(code): tidy(label) for code, label in pairs if pd.notna(code)}:
            table.labels[column] = labels


def _read_r(content: bytes, name: str, wanted: str | None) -> DataTable:
    import rdata

    labels: dict[int, dict[Any, Any]] = {}

    def labelled(values: Any, attributes: Any) -> Any:
        known = attributes.get("labels")
        if hasattr(known, "coords"):
            names = next(iter(known.coords.values())).values
            labels[id(values)] = dict(zip(known.values.tolist(), names, strict=True))
        declared = pd.Series(values).isin(list(attributes.get("na_values", [])))
        if "na_range" in attributes:
            declared |= pd.Series(values).between(*attributes["na_range"])
        if declared.any():
            values[declared.to_numpy()] = float("nan")
        return values

    def data_frame(columns: Any, attributes: Any) -> DataTable:
        simple = {str(n): c for n, c in columns.items() if getattr(c, "ndim", 0) == 1}
        known = {n: labels[id(c)] for n, c in simple.items() if id(c) in labels}
        frame = pd.DataFrame({n: pd.Series(c) for n, c in simple.items()})
        # R's NA is a signalling NaN, which makes numpy warn at every sum.
        table = DataTable(name, frame.mask(frame.isna()))
        for column, labels_of_column in known.items():
            _label(table, column, labels_of_column)
        return table

    classes = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "data.frame": data_frame,
        "haven_labelled": labelled,
    }
    parsed = rdata.parser.parse_data(
        content, extension=".rda" if content.startswith(b"RD") else ".rds"
    )
    tables = _tables_in(rdata.conversion.convert(parsed, classes), "")
    if not tables:
        raise InputError(f"“{name}” holds no data frame.")
    names = sorted(tables, key=lambda table: -tables[table].frame.size)
    chosen, notes = choose(names, wanted, name, "table")
    table = tables[chosen]
    table.notes, table.sheets, table.sheet = list(notes), names, chosen
    return table


def _tables_in(value: object, name: str) -> dict[str, DataTable]:
    if isinstance(value, DataTable):
        return {name or "data": value}
    if not isinstance(value, dict):
        return {}
    found = (
        _tables_in(inner, f"{name}${key}" if name else str(key)) for key, inner in value.items()
    )
    return {key: table for tables in found for key, table in tables.items()}
