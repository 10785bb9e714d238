"""Reading a trial's patient-level data from any file, recognised by its content."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from analysis._door import fold
from appraise._errors import InputError
from appraise._files import read_bytes
from appraise._readers.cells import COMMA, POINT
from appraise._readers.combining import join, stack
from appraise._readers.compressed import unpacked
from appraise._readers.grid import Grid, grid_of, too_many_rows
from appraise._readers.interpreting import interpret
from appraise._readers.redcap import tidy_redcap
from appraise._readers.sources import locate
from appraise._readers.statistical import program_of, read_statistical
from appraise._readers.summary_rows import labelled_summaries
from appraise._readers.table import DIFFERENT, KEEP, LEAVE_OUT, SAME, DataTable, ReadOptions
from appraise._readers.visits import widen
from appraise._text import plural, series

MOST_MEGABYTES = 600
MOST_ROWS = 2_000_000


def read_trial_file(path: Path, options: ReadOptions) -> DataTable:
    if options.decimal not in (None, POINT, COMMA):
        raise InputError(f"The decimal mark must be “{POINT}” or “{COMMA}”.", "decimal")
    if options.summary_rows not in (None, LEAVE_OUT, KEEP):
        raise InputError(f"Summary rows must be “{LEAVE_OUT}” or “{KEEP}”.", "summary_rows")
    if options.stacked_clusters not in (None, SAME, DIFFERENT):
        raise InputError(f"Stacked clusters are “{SAME}” or “{DIFFERENT}”.", "stacked_clusters")
    table = _read(path, options)

    def other(source: str) -> DataTable:
        file, sheet = locate(path, source, table.sheets)
        found = _read(file, replace(options, sheet=sheet, header_row=None))
        if (found.sha256, found.sheet) == (table.sha256, table.sheet):
            raise InputError(f"“{source}” is the table that was opened. Choose another.", "file")
        if file != path:
            table.other_files[source.partition("::")[0]] = found.sha256
        return found

    if options.stack:
        stack(table, [other(source) for source in options.stack])
        if len(table.frame) > MOST_ROWS:
            raise too_many_rows(table.name, MOST_ROWS)
    tables = [table, *map(other, options.join)]
    if options.visit:
        long = [
            candidate
            for candidate in tables
            if fold(options.visit) in map(fold, candidate.frame.columns)
        ]
        for each_table in long or [table]:
            widen(each_table, options.patient, options.visit)
    for joining in tables[1:]:
        join(table, joining, options.patient)
    return table


def _read(path: Path, options: ReadOptions) -> DataTable:
    content = read_bytes(path, MOST_MEGABYTES)
    digest = hashlib.sha256(content).hexdigest()
    content = unpacked(content, path.name, MOST_MEGABYTES)
    if program := program_of(content):
        table = read_statistical(content, path.name, program, options, MOST_ROWS)
        frame = table.frame
        text = {
            n: frame[n].to_numpy(dtype=object, na_value="") for n in frame if _is_text(frame[n])
        }
        interpret(table, {str(name): cells for name, cells in text.items()}, options.decimal, None)
    else:
        choices = {name: getattr(options, name) for name in ("sheet", "encoding", "header_row")}
        grid = grid_of(content, path.name, MOST_ROWS, of_numbers=True, **choices)
        del content
        table = _from_grid(grid, options.decimal)
    table.sha256 = digest
    if options.summary_rows != KEEP:
        _leave_out_summaries(table)
    tidy_redcap(table)
    return table


def _leave_out_summaries(table: DataTable) -> None:
    rows, words = labelled_summaries(table.frame)
    if words:
        table.notes.append(
            f"Left out {plural(int(rows.sum()), 'row')} of “{table.name}” marked "
            f"{series((f'“{word}”' for word in words), 3)}: {series(table.frame.index[rows], 5)}."
        )
        table.keep_rows(~rows)


def _is_text(column: "pd.Series[Any]") -> bool:
    return not (
        pd.api.types.is_numeric_dtype(column) or isinstance(column.dtype, pd.CategoricalDtype)
    )


def _from_grid(grid: Grid, decimal: str | None) -> DataTable:
    table = DataTable(
        grid.name,
        pd.DataFrame(index=grid.numbers),
        list(grid.notes),
        sheets=grid.sheets,
        sheet=grid.sheet,
        guessed_encoding=grid.guessed_encoding,
    )
    columns = dict(zip(grid.header, grid.columns, strict=True))
    grid.columns.clear()
    interpret(table, columns, decimal, grid.delimiter)
    return table
