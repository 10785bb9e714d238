"""The slow work on a data file. The last file and its imputations are kept for the next job."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import pandas as pd

from analysis._door import (
    Analysis,
    AnalysisError,
    NamedChange,
    Progress,
    Specification,
    compare_ways,
    fold,
    imputed_data,
    not_at_random,
    run_scenario,
    run_scenarios,
    scenario_like,
    stage,
)
from appraise._errors import InputError
from appraise._files import require_file
from appraise._readers.for_analysis import prepared
from appraise._readers.preview import Preview, preview_of
from appraise._readers.sources import file_of, locate
from appraise._readers.table import DataTable, ReadOptions
from appraise._readers.trial_file import MOST_MEGABYTES, read_trial_file
from appraise._readers.unit_costs import read_side_table
from appraise._reanalysis.record import Reanalysis
from appraise._text import as_spreadsheet_text

_MOST_SHEETS_SEARCHED = 12


@dataclass(frozen=True)
class Request:
    path: Path
    reading: ReadOptions
    spec: Specification
    sha256: str | None = None
    """If given, the file must be this one, and those joined or stacked must be these."""
    other_files: tuple[tuple[str, str], ...] = ()
    may_ask: bool = False
    """Whether someone is there to answer a question. If not, it is a warning on the result."""
    all_arms: bool = False


def _stamp(path: Path, reading: ReadOptions, *others: str) -> object:
    require_file(path, MOST_MEGABYTES)
    sources = (*reading.stack, *reading.join, *others)
    files = [path, *(file_of(path, source) for source in sources)]
    return tuple((f.stat().st_mtime_ns, f.stat().st_size) for f in files if os.path.isfile(f))


@lru_cache(maxsize=1)
def _table(path: Path, reading: ReadOptions, stamp: object) -> DataTable:
    return read_trial_file(path, reading)


@lru_cache(maxsize=1)
def _last_analysis(request: Request, stamp: object) -> tuple[Analysis, Reanalysis]:
    return _analysis(request)


def _analysis(request: Request) -> tuple[Analysis, Reanalysis]:
    table = _table(request.path, request.reading, _stamp(request.path, request.reading))
    other_files = dict(table.other_files)

    def load(source: str, option: str) -> pd.DataFrame:
        file, sheet = locate(request.path, source, table.sheets)
        values = read_side_table(file, sheet, None)
        if file != request.path:
            other_files[source.partition("::")[0]] = values.sha256
        return values.frame.drop(columns=list(values.doubts))

    expected = {table.name: request.sha256, **dict(request.other_files)}
    for name, found in {table.name: table.sha256, **table.other_files}.items():
        if expected.get(name) not in (None, found):
            raise InputError(f"“{name}” has changed since it was opened. Open it again.", "file")
    ready = prepared(table, request.spec, request.reading)
    try:
        analysis = Analysis(ready.frame, ready.spec, load, request.all_arms)
    except AnalysisError as error:
        if ready.question and error.option == "design":
            raise ready.question from error
        if on_other_sheet := _on_another_sheet(request, table, error):
            raise on_other_sheet from error
        raise
    analysis.notes[:0] = ready.notes
    analysis.questions[:0] = [ready.question] if ready.question else []
    if request.may_ask and analysis.questions:
        raise analysis.questions[0]
    # Visits' columns share a label, which would no longer tell them apart.
    times = Counter(table.titles.values())
    names = {column: words for column, words in table.titles.items() if times[words] == 1}
    return analysis, Reanalysis(
        table.name,
        table.sha256,
        request.reading,
        request.spec,
        other_files=other_files,
        names=names,
    )


def _on_another_sheet(
    request: Request, table: DataTable, error: AnalysisError
) -> InputError | None:
    """An error that names the sheet, if a column is lacking here and another sheet has it."""
    if not (lacking := re.match("There is no column “(.+?)”", str(error))):
        return None
    for sheet in (name for name in table.sheets[:_MOST_SHEETS_SEARCHED] if name != table.sheet):
        with suppress(InputError):
            other = read_trial_file(request.path, ReadOptions(sheet=sheet))
            if fold(lacking[1]) in map(fold, other.frame.columns):
                return InputError(
                    f"The sheet “{table.sheet}” has no column “{lacking[1]}”, but the sheet "
                    f"“{sheet}” "
                    "does. Join that sheet, or open it instead.",
                    "join",
                    replies={f"Join “{sheet}”": {"join": [*request.reading.join, sheet]}},
                )
    return None


def _opened(request: Request, progress: Progress) -> tuple[Analysis, Reanalysis]:
    progress(0, f"Reading {request.path.name}")
    values = [request.spec.value_set] if request.spec.value_set else []
    return _last_analysis(request, _stamp(request.path, request.reading, *values))


def preview(path: Path, reading: ReadOptions, progress: Progress) -> Preview:
    progress(0, f"Reading {path.name}")
    return preview_of(_table(path, reading, _stamp(path, reading)))


def describe(request: Request, progress: Progress) -> Reanalysis:
    analysis, blank = _opened(request, progress)
    return replace(blank, description=analysis.describe(progress))


def analyse(request: Request, progress: Progress, described: bool = True) -> Reanalysis:
    analysis, blank = _opened(request, progress)
    outcome = analysis.analyse(stage(progress, 0, 0.8 if described else 1))
    return replace(
        blank,
        outcome=outcome,
        description=analysis.describe(stage(progress, 0.8, 1)) if described else None,
    )


def compare(
    request: Request, methods: Sequence[str], strategies: Sequence[str], progress: Progress
) -> Reanalysis:
    analysis, blank = _opened(request, progress)
    options = {"methods": list(methods), "strategies": list(strategies)}
    return replace(
        blank,
        comparison=compare_ways(analysis, methods, strategies, progress),
        commands={"compare": options},
    )


def frontier(request: Request, progress: Progress) -> Reanalysis:
    analysis, blank = _opened(replace(request, all_arms=True), progress)
    return replace(blank, frontier=analysis.frontier(progress), commands={"frontier": {}})


def scenarios(request: Request, changes: Sequence[NamedChange], progress: Progress) -> Reanalysis:
    analysis, blank = _opened(request, progress)

    def open_analysis(spec: Specification) -> Analysis:
        try:
            return _analysis(replace(request, spec=spec))[0]
        except InputError as error:
            raise AnalysisError(str(error)) from error

    return replace(
        blank,
        scenarios=run_scenarios(analysis, request.spec, changes, open_analysis, progress),
        commands={"scenarios": {"file": "scenarios.toml"}},
    )


def sensitivity(
    request: Request, scales: Sequence[float], shifts: Sequence[float], progress: Progress
) -> Reanalysis:
    analysis, blank = _opened(request, progress)
    options = {"cost_scales": list(scales), "effect_shifts": list(shifts), "wtp": request.spec.wtp}
    return replace(
        blank,
        sensitivity=not_at_random(analysis, scales, shifts, progress),
        commands={"sensitivity": options},
    )


def reliability(request: Request, runs: int, progress: Progress) -> Reanalysis:
    analysis, blank = _opened(request, progress)
    found = run_scenario(
        scenario_like(analysis.trial, analysis.spec.wtp), runs, analysis.spec.seed, progress
    )
    return replace(
        blank, reliability=found, commands={"reliability": {"runs": runs, "wtp": request.spec.wtp}}
    )


def imputations_as_csv(request: Request, progress: Progress) -> bytes:
    analysis, _ = _opened(request, progress)
    frame = imputed_data(analysis, progress)
    for name in frame.select_dtypes(exclude="number"):
        frame[name] = frame[name].map(_label_as_text, na_action="ignore")
    return frame.rename(columns=as_spreadsheet_text).to_csv(index=False, na_rep="NA").encode()


def _label_as_text(label: str) -> str:
    return label if label.lstrip("+-").replace(".", "").isdigit() else as_spreadsheet_text(label)


def combined(whole: Reanalysis | None, part: Reanalysis) -> Reanalysis:
    """`part`, with whatever else `whole` found of the same file and choices."""
    if whole is None or (whole.sha256, whole.reading) != (part.sha256, part.reading):
        return part
    if not whole.answers(part.spec) or whole.other_files != part.other_files:
        return part
    if whole.frontier or part.frontier:
        return part
    names = ("outcome", "description", "comparison", "sensitivity", "reliability", "scenarios")
    kept = {name: getattr(whole, name) for name in names if getattr(part, name) is None}
    return replace(part, commands=whole.commands | part.commands, **kept)
