"""Evidence tables: a row for each study or result, and the columns that the reviewer chose."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from analysis._door import AnalysisError, Entry, Synthesis
from appraise._checklists import Checklist
from appraise._presentation.blocks import Cell, ReportTable, fitted_widths
from appraise._presentation.synthesis.common import threshold_of, units_of, whose_prices
from appraise._presentation.synthesis.conclusions import VERDICTS
from appraise._presentation.synthesis.extracted import UNSETTLED, as_published, shown_value
from appraise._presentation.synthesis.icers import converted_icer
from appraise._presentation.synthesis.readers_words import for_readers
from appraise._presentation.units import between
from appraise._review import Paper, Review
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.extraction.form import BUILT_IN, Field, shown_fields
from appraise._review.extraction.questions import fields_of, question_of
from appraise._review.extraction.results import PaperResult
from appraise._review.extraction.standing import extraction, typed_value
from appraise._review.extraction.values import NOT_REPORTED
from appraise._review.records.papers import trial_of
from appraise._review.synthesis.choices import STUDY_TYPE, choices_of
from appraise._review.synthesis.findings import clusters_in, named_results, synthesis_in, values_of
from appraise._text import series

USUAL_COLUMNS = (
    *("country", "treatment", "perspective", "horizon", "all clusters", "patients", "type"),
    *("whole cost", "whole effect", "whole icer", "corrected inb", "its verdict"),
)
_COLUMNS_ON_A_PAGE = 12


@dataclass(frozen=True)
class _EvidenceLine:
    review: Review
    result: PaperResult
    values: dict[str, str]
    found: Synthesis | None
    entry: Entry | None


@dataclass(frozen=True)
class EvidenceColumn:
    title: str
    value: Callable[[_EvidenceLine], Any]
    field: Field | None = None


def _is_disputed(line: _EvidenceLine, *names: str) -> bool:
    disputed = extraction(line.review, line.result.paper).disputed
    return any(result in ("", line.result.id) and name in names for result, name in disputed)


def _of_field(field: Field, line: _EvidenceLine) -> Any:
    overriding = (other.name for other in BUILT_IN.values() if other.overrides == field.name)
    if _is_disputed(line, field.name, *overriding):
        return UNSETTLED
    return typed_value(field, line.values[field.name]) if field.name in line.values else None


def _increment(name: str, line: _EvidenceLine) -> str:
    if _is_disputed(line, *(field.name for field in fields_of(BUILT_IN, question_of(name)))):
        return UNSETTLED
    return as_published(line.values, name)


def _clusters(line: _EvidenceLine) -> Any:
    names = "clusters_control", "clusters_treatment", "clusters_total"
    if _is_disputed(line, "result_clusters", *names):
        return UNSETTLED
    if count := clusters_in(line.values):
        return int(count)
    return NOT_REPORTED if NOT_REPORTED in map(line.values.get, names) else None


def _score(checklist: Checklist, line: _EvidenceLine) -> str:
    final = scoring(line.review, Form(line.result.paper, checklist)).final
    return str(checklist.score(final) or "")


def _net_benefit(way: str, line: _EvidenceLine) -> str:
    if not (line.found and line.entry and (inb := line.entry.net_benefits[way == "corrected"])):
        return ""
    units = units_of(line.found, line.entry)
    at = threshold_of(line.found, line.entry)
    interval = f" ({between(inb.ci, inb.se)})" if inb.ci else ""
    source = ", by reanalysis" if way == "corrected" and line.entry.finding.reanalysed else ""
    source += ", not converted" if line.entry.factor is None else ""
    return f"{units.money(inb.estimate, inb.se)}{interval} at {at}{source}"


def _converted(line: _EvidenceLine) -> str:
    way = line.entry.published if line.entry and line.entry.factor else None
    if not (line.found and line.entry and way and way.cost):
        return ""
    return units_of(line.found, line.entry).with_interval(way.cost)


def _converted_icer(line: _EvidenceLine) -> str:
    return converted_icer(line.found, line.entry) if line.found and line.entry else ""


def _verdict(line: _EvidenceLine) -> str:
    if not (entry := line.entry):
        return ""
    return VERDICTS[entry.verdict] + (f". {for_readers(entry.untested)}" if entry.untested else "")


def columns_of(review: Review) -> dict[str, EvidenceColumn]:
    """All that can be chosen. A space in its key keeps one of ours apart from any field."""

    def trial(line: _EvidenceLine) -> str:
        return named.name if (named := trial_of(review, line.result.paper)) else ""

    def kind(line: _EvidenceLine) -> str:
        return line.entry.finding.categories[STUDY_TYPE] if line.entry else ""

    def fields(of_result: bool) -> dict[str, EvidenceColumn]:
        shown = shown_fields(review, of_result)
        return {f.name: EvidenceColumn(f.label, partial(_of_field, f), f) for f in shown}

    return {
        "paper title": EvidenceColumn("Title", lambda line: review.paper(line.result.paper).title),
        "its trial": EvidenceColumn("Trial", trial),
        **fields(False),
        "all clusters": EvidenceColumn("Clusters", _clusters),
        "type": EvidenceColumn(STUDY_TYPE, kind),
        **{
            f"score {c.name}": EvidenceColumn(f"{c.short} score", partial(_score, c))
            for c in review.checklists()
            if c.scored
        },
        "whole cost": EvidenceColumn("Cost difference", partial(_increment, "cost")),
        "whole effect": EvidenceColumn("Effect difference", partial(_increment, "effect")),
        "whole icer": EvidenceColumn("ICER, as published", partial(_increment, "icer")),
        "converted icer": EvidenceColumn("ICER, converted", _converted_icer),
        "converted cost": EvidenceColumn("Cost difference, converted", _converted),
        "published inb": EvidenceColumn(
            "Net benefit, as published", partial(_net_benefit, "published")
        ),
        "corrected inb": EvidenceColumn(
            "Net benefit, corrected", partial(_net_benefit, "corrected")
        ),
        "its verdict": EvidenceColumn("Conclusion", _verdict),
        **fields(True),
    }


@dataclass(frozen=True)
class EvidenceTable:
    columns: list[EvidenceColumn]
    rows: list[tuple[str, str, list[Any]]]
    """A paper, its result's name, and the values. Numbers are numbers."""
    note: str
    begun: set[str]
    """The papers from which anything has been extracted."""

    def as_sheet(self) -> list[list[Any]]:
        header = ["Study", *(column.title for column in self.columns)]
        return [header, *([name, *values] for _, name, values in self.rows)]

    def table(self, part: slice = slice(None), caption: str = "Evidence table") -> ReportTable:
        columns = self.columns[part]
        header = ["Study", *(column.title for column in columns)]
        rows = [
            [
                Cell(name, strong=True, papers=[paper]),
                *(
                    Cell(shown_value(c.field, v))
                    for c, v in zip(columns, values[part], strict=True)
                ),
            ]
            for paper, name, values in self.rows
        ]
        return ReportTable(
            caption, header, rows, len(header), fitted_widths(header, rows), self.note, True
        )

    def _filled_columns(self) -> list[int]:
        columns = zip(*(values for *_, values in self.rows), strict=True)
        return [n for n, values in enumerate(columns) if any(v not in (None, "") for v in values)]

    def tables(self) -> list[ReportTable]:
        """The evidence as tables for print.

        Too many columns for one page go on in a further table.
        """
        filled = [row for row in self.rows if row[0] in self.begun]
        if absent := [name for paper, name, _ in self.rows if paper not in self.begun]:
            names = series(absent, len(absent))
            note = f"{self.note} Not tested, since nothing has been extracted from them: {names}."
            return replace(self, rows=filled, note=note).tables()
        if self.rows and len(shown := self._filled_columns()) < len(self.columns):
            empty = [
                column.title for place, column in enumerate(self.columns) if place not in shown
            ]
            return replace(
                self,
                columns=[self.columns[place] for place in shown],
                rows=[(*row[:2], [row[2][place] for place in shown]) for row in self.rows],
                note=f"{self.note} Left out as empty: {series(empty, len(empty))}.",
            ).tables()
        count = len(self.columns)
        if (parts := -(-count // _COLUMNS_ON_A_PAGE)) < 2:
            return [self.table()]
        return [
            self.table(
                slice(count * part // parts, count * (part + 1) // parts),
                f"Evidence table ({part + 1} of {parts})",
            )
            for part in range(parts)
        ]


def chosen_columns(review: Review) -> list[str]:
    known = columns_of(review)
    return [key for key in choices_of(review).get("columns", USUAL_COLUMNS) if key in known]


def evidence_of(
    review: Review, papers: Sequence[Paper], found: Synthesis | None = None
) -> EvidenceTable:
    """The evidence table of these papers. `found` is these papers' synthesis, if it is at hand."""
    names, known = named_results(review, papers), columns_of(review)
    columns = [known[key] for key in chosen_columns(review)]
    every_result = choices_of(review).get("row_for_each_result", True)
    note = (
        "Differences are treatment minus control, and an interval with no level is taken as 95%. "
        "An empty cell has not been extracted."
    )
    try:
        found = found or synthesis_in(review, papers)
        note += (
            f" Net benefits and converted costs are in {whose_prices(found)}, with 95% intervals."
        )
    except AnalysisError as error:
        note += f" Nothing could be worked out. {for_readers(str(error))}"
    entries: Sequence[Entry | None] = found.entries if found else [None] * len(names)
    rows = []
    for (result, name), entry in zip(names.items(), entries, strict=True):
        if every_result or result.is_main:
            line = _EvidenceLine(review, result, values_of(review, result), found, entry)
            rows.append((result.paper, name, [column.value(line) for column in columns]))
    return EvidenceTable(
        columns, rows, note, {p.id for p in papers if extraction(review, p.id).is_begun}
    )
