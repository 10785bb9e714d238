"""A sheet of published results, with a row for each."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from analysis._common import AnalysisError, quoted
from analysis._data.columns import SUMMARY_WORD
from analysis._synthesis.assumptions import Assumptions
from analysis._synthesis.cells import CELL_PARTS, mixed_scales, read_cell, sign_in
from analysis._synthesis.effect_units import QALY
from analysis._synthesis.finding import Finding
from analysis._synthesis.places import is_other_currency
from analysis._synthesis.prices import Prices
from analysis._synthesis.printed import figure_in_cell
from analysis._synthesis.synthesis import MOST_RESULTS, Synthesis, synthesis_of
from analysis._synthesis.values import MISSING, Values, finding_from

GROUP = "All results"
_CATEGORIES = {"perspective": "Perspective", "horizon": "Horizon", "risk_of_bias": "Risk of bias"}
_POOLED = re.compile(
    r"(pooled|overall|meta.?analys[ie]s|all (studies|trials)|(random|fixed|common).effects?"
    r"|[rf]e model|weighted (mean|average))\b.{0,80}"
    r"|all|(combined|summary)( (effect|estimate)s?)?( \(.*)?",
    re.I,
)
_FOOTNOTE = re.compile(
    r"[*†‡#]|(notes?|key|sources?|legend|abbreviations?|nb)\b ?[:.]|.*\w ?[=:] ?\w|.{30,}\.$"
    r"|(?-i:[a-z]\)? [A-Z]|[A-Z]{2,6}s?,? [a-z]+ [a-z])",
    re.I,
)
_OF_A_STUDY = re.compile(r"(?<![\d–-])(19|20)\d\d[a-z]?\b(?![–-])|(?<!all )\b(trial|study)$", re.I)
_PER_CENT = re.compile(r"probability|\w+_level")
_MONEY = re.compile(r"(cost|inb|icer)(_(se|lower|upper|(mean|sd)_\w+))?|wtp")
_EFFECT = re.compile(r"effect(_(se|lower|upper|(mean|sd)_\w+))?")
_WHOLE_CELLS = (*CELL_PARTS, "events_control", "events_treatment")


def is_no_study(name: str, has_values: bool) -> bool:
    """Whether a row of this name is a total, a pooled result or a footnote."""
    is_total = (SUMMARY_WORD.fullmatch(name) or _POOLED.fullmatch(name)) and not _OF_A_STUDY.search(
        name
    )
    return bool(is_total or (not has_values and _FOOTNOTE.match(name)))


def _is_filled(value: Any) -> bool:
    return not (pd.isna(value) or MISSING.fullmatch(str(value).strip()))


def _spread_out(row: Mapping[str, object]) -> dict[str, object]:
    """The row with each whole figure replaced by its parts."""
    found = dict(row)
    for name, cell in row.items():
        if not (isinstance(cell, str) and _is_filled(cell)):
            continue
        if name.endswith("_p"):
            parts = read_cell("cost", cell if cell[0].isalpha() else f"p{cell}")
            found[name] = (parts or {}).get("cost_p", cell)
        elif _PER_CENT.fullmatch(name):
            found[name] = cell.rstrip("% ").replace(",", ".")
        elif name in _WHOLE_CELLS or (cell.endswith("%") and name.startswith("effect_")):
            try:
                parts = read_cell(name, cell)
            except AnalysisError as error:
                raise AnalysisError(f"“{name}” holds “{cell}”. {error}") from error
            found[name] = cell if parts is None else None
            for column, value in (parts or {}).items():
                if (
                    column != name
                    and _is_filled(other := row.get(column))
                    and not _same(other, value)
                ):
                    raise AnalysisError(f"“{name}” holds “{cell}”, but “{column}” is “{other}”.")
                found[column] = value
        elif share := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?%", cell):
            found[name] = float(share[1].replace(",", ".")) / 100
        elif _MONEY.fullmatch(name) and (printed := figure_in_cell(cell)) and printed.money:
            found[name] = cell if printed.has_uncertainty else printed.value
    _require_one_scale(row)
    return found | _currency(row)


def _require_one_scale(row: Mapping[str, object]) -> None:
    amounts = {n: str(cell) for n, cell in row.items() if _EFFECT.fullmatch(n) and _is_filled(cell)}
    if not _is_filled(row.get("effect_scale")) and (problem := mixed_scales(amounts)):
        raise AnalysisError(problem)


def _currency(row: Mapping[str, object]) -> dict[str, str]:
    """A cell's sign serves where the row names no currency, and must not contradict one."""
    cells = (cell for name, cell in row.items() if _MONEY.fullmatch(name) and isinstance(cell, str))
    values = Values(row)
    signs = sorted(set(filter(None, map(sign_in, cells))), key=len, reverse=True)
    currency = values.text("currency") or next(iter(signs), "")
    for sign in signs:
        if is_other_currency(sign, currency, values.text("country")):
            raise AnalysisError(f"It has a sum in {sign}, but its currency is {currency}.")
    return {"currency": currency} if signs else {}


def _same(cell: Any, text: str) -> bool:
    return (f"{cell:.15g}" if isinstance(cell, int | float) else str(cell)).lower() == text.lower()


def _with_plain_names(frame: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """The frame, and what each of its columns was called."""
    if not isinstance(frame, pd.DataFrame) or len(frame) > MOST_RESULTS:
        raise AnalysisError(f"Give a table with a row for each of up to {MOST_RESULTS:,} results.")
    names = [re.sub(r"\W+", "_", str(name).strip().lower()) for name in frame.columns]
    if "unit" not in names:
        names = ["unit" if name == "effect_unit" else name for name in names]
    if twice := [name for name in names if names.count(name) > 1]:
        raise AnalysisError(f"The sheet has two columns called “{twice[0]}”.")
    if "study" not in names:
        raise AnalysisError("The sheet has no column “study”.")
    return frame.set_axis(names, axis=1), dict(zip(names, map(str, frame.columns), strict=True))


def _further_result(finding: Finding, above: Finding, place: int) -> Finding:
    note = f"Its row has no name, so it is taken as a further result of {above.study}."
    return replace(
        finding,
        study=f"{above.study} (result {place})",
        trial=finding.trial or above.trial or above.study,
        is_main=False,
        notes=(*finding.notes, note),
    )


def _findings(frame: pd.DataFrame) -> tuple[list[Finding], list[str]]:
    """The sheet's findings, with notes on the rows and columns that were not used."""
    frame, headings = _with_plain_names(frame)
    found, left_out, used = list[Finding](), [], {"study", *_CATEGORIES}
    above, further = None, 1
    for place, cells in enumerate(frame.dropna(how="all").to_dict("records"), 1):
        row = {str(name): cell for name, cell in cells.items()}
        name = Values(row).text("study").removesuffix(".0")
        has_values = any(_is_filled(cell) for column, cell in row.items() if column != "study")
        if is_no_study(name, has_values) or not (name or has_values):
            left_out += [name] if name else []
            continue
        study = name or f"Result {place}"
        try:
            values = Values({"unit": QALY} | _spread_out(row))
            finding = finding_from(study, values)
        except AnalysisError as error:
            raise AnalysisError(f"{study}: {error}") from error
        categories = {words: values.text(n) for n, words in _CATEGORIES.items() if n in row}
        finding, used = replace(finding, group=GROUP, categories=categories), used | values.read
        if name:
            above, further = finding, 1
        elif above:
            finding = _further_result(finding, above, further := further + 1)
        found.append(finding)
    unused = [heading for name, heading in headings.items() if name not in used]
    notes = {
        f"These rows are not studies, and were left out: {quoted(left_out, 20)}.": left_out,
        f"These columns were not used: {quoted(unused, 40)}.": unused,
    }
    return found, [note for note, applies in notes.items() if applies]


def synthesis_of_sheet(
    frame: pd.DataFrame, assumed: Assumptions, wtp: float, prices: Prices
) -> Synthesis:
    """Converts, corrects and pools the results in a sheet.

    The sheet is one group, and the threshold is for its commonest unit of effect.
    """
    findings, notes = _findings(frame)
    if not any(finding.has_result for finding in findings):
        raise AnalysisError(
            "The sheet has no results. It needs columns such as “cost” and “effect”, or “icer”. "
            + " ".join(notes)
        )
    units = [finding.unit for finding in findings if finding.unit] or [QALY]
    assumed = replace(assumed, thresholds={max(units, key=units.count): wtp})
    return replace(synthesis_of(findings, assumed, prices), notes=tuple(notes))
