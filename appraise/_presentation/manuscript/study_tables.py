"""The tables that have a row for each study: its characteristics, its results, NICE's profile."""

import textwrap
from collections.abc import Mapping

from analysis._door import Entry, Synthesis
from appraise._checklists import NICE
from appraise._checklists.answers import look_of
from appraise._presentation.blocks import Block, Cell, ReportTable, Rows, fitted_widths
from appraise._presentation.manuscript.facts import Facts
from appraise._presentation.synthesis.common import (
    country_of,
    exactly,
    name_cell,
    papers_units,
    threshold_of,
    units_of,
    whose_prices,
)
from appraise._presentation.synthesis.icers import converted_icer
from appraise._presentation.synthesis.increments import published_effect
from appraise._presentation.units import NOT_AVAILABLE, between, chance
from appraise._review import Paper
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.extraction.results import results_of
from appraise._review.extraction.standing import extraction
from appraise._review.extraction.values import number_in
from appraise._review.records.papers import count_trials, trial_of
from appraise._review.synthesis.findings import clusters_in, finding_for, names_of
from appraise._text import plural
from db._door import Answer

_MOST_UPRIGHT = 5
"""Columns of words, before a table needs a page in landscape."""
_DESIGNS = {"Parallel": "Parallel clusters", "Individual": "Individuals randomised"}
_CHARACTERISTICS = (
    *("Study", "Country", "Population", "Treatment and comparator"),
    *("Design", "Perspective", "Time horizon"),
)


def _design(values: Mapping[str, str]) -> Cell:
    counts = {"cluster": clusters_in(values), "patient": number_in(values.get("patients"))}
    design = values.get("trial_design", "")
    kinds = "; ".join(filter(None, [_DESIGNS.get(design, design), values.get("design")]))
    sizes = ", ".join(plural(int(count), noun) for noun, count in counts.items() if count)
    return Cell(kinds.capitalize(), [sizes] if sizes else []) if kinds else Cell(sizes)


def characteristics_table(facts: Facts) -> list[Block]:
    """Columns that are empty for every study are left out."""
    review, names, rows = facts.review, names_of(facts.papers), list[list[Cell]]()
    for paper in facts.extracted:
        values, trial = extraction(review, paper.id).of(""), trial_of(review, paper.id)
        comparator = [f"Against: {values['comparator']}"] if "comparator" in values else []
        main = finding_for(review, results_of(review, paper.id)[0])
        reports = [report.id for report in facts.reports_of(paper)]
        rows.append(
            [
                Cell(names[paper.id], [f"Trial: {trial.name}"] if trial else [], papers=reports),
                Cell(country_of(main) or values.get("country", "")),
                Cell(values.get("population", "")),
                Cell(values.get("treatment", ""), comparator),
                _design(values),
                Cell(values.get("perspective", "")),
                Cell(values.get("horizon", "")),
            ]
        )
    shown = [n for n, cells in enumerate(zip(*rows, strict=True)) if any(map(_is_filled, cells))]
    if len(shown) < 2:
        return []
    header, gap = [_CHARACTERISTICS[place] for place in shown], Cell(NOT_AVAILABLE)
    body = [[row[n] if _is_filled(row[n]) else gap for n in shown] for row in rows]
    note = "A dash marks what was not extracted, or not agreed between reviewers."
    note = f"{note * any(gap in row for row in body)} {facts.unextracted}".strip()
    if (trials := count_trials(review, facts.extracted)) < len(rows):
        note += f" These {len(rows):,} reports are of {plural(trials, 'study', 'studies')}."
    caption, widths = "Characteristics of the included studies", fitted_widths(header, body)
    return [
        ReportTable(caption, header, body, len(header), widths, note, len(header) > _MOST_UPRIGHT)
    ]


def _is_filled(cell: Cell) -> bool:
    return bool(cell.text or cell.details)


def _result_cells(found: Synthesis, entry: Entry) -> list[Cell]:
    """Incremental cost, incremental effect and ICER."""
    unconverted = [] if entry.factor else ["not converted"]
    cost = Cell(NOT_AVAILABLE)
    if figure := entry.published and entry.published.cost:
        # Whole units of money, unless the sum is small.
        scale = max(figure.se or 0, 10) if abs(figure.estimate) >= 10 else figure.se
        limits = between(figure.ci, scale) if figure.ci else "no interval"
        cost = Cell(units_of(found, entry).money(figure.estimate, scale), [limits, *unconverted])
    amount, per, unit = converted_icer(found, entry).partition(" per ")
    icer = Cell(amount or NOT_AVAILABLE, textwrap.wrap(per + unit, 22))
    if not amount and entry.published and (printed := entry.finding.icer) is not None:
        icer = Cell(exactly(printed, papers_units(entry.finding).prefix), unconverted)
    return [cost, published_effect(entry), icer]


def _results_note(found: Synthesis) -> str:
    return (
        f"Treatment minus control for one patient, in {whose_prices(found)}, with the paper's "
        "uncertainty as a 95% interval unless another level is given. “Ours” marks an ICER that "
        "we calculated. A dash marks what was not reported or not extracted."
    )


def results_table(facts: Facts, found: Synthesis) -> ReportTable:
    rows: Rows = [[name_cell(entry), *_result_cells(found, entry)] for entry in facts.entries]
    header = ["Study", "Incremental cost", "Incremental effect", "ICER"]
    note = f"{_results_note(found)} {facts.unextracted}".strip()
    return ReportTable("Results of each study", header, rows, 1, (34, 22, 22, 22), note)


def _uncertainty(facts: Facts, paper: Paper, entry: Entry | None) -> Cell:
    methods = extraction(facts.review, paper.id).of("").get("uncertainty", "")
    lines, found = [f"The paper's methods: {methods}"] if methods else [], facts.synthesis
    if not (found and entry and entry.wtp is not None):
        return Cell("" if lines else NOT_AVAILABLE, lines)
    is_corrected = entry.net_benefits.corrected is not None
    inb, way = entry.net_benefits[is_corrected], entry.corrected or entry.published
    if not (inb and inb.ci and way):
        return Cell("" if lines else NOT_AVAILABLE, lines)
    units, probability = units_of(found, entry), way.probability(entry.wtp)
    text = (
        f"Net benefit {units.money(inb.estimate, inb.se)} ({between(inb.ci, inb.se)}) at "
        f"{threshold_of(found, entry)}{'' if is_corrected else ', not corrected'}"
    )
    return Cell(text, [f"Probability cost-effective: {chance(probability)}", *lines])


def nice_profile(facts: Facts) -> list[Block]:
    tally = next((t for t in facts.tallies if t.checklist.name == NICE and t.finished), None)
    if tally is None:
        return []
    review, found, checklist = facts.review, facts.synthesis, tally.checklist
    entries = found.entries if found else []
    main = {entry.finding.paper: entry for entry in entries if entry.finding.is_main}
    names, rows = names_of(facts.papers), Rows()
    for paper in facts.papers:
        form, entry = Form(paper.id, checklist), main.get(paper.id)
        final = scoring(review, form).final
        comments = (
            row.method
            for row in review.rows(Answer, paper.id)
            if (row.basis, row.checklist, row.version) == form.key and row.method
            if row.item in checklist.by_key
            and row.value == final.get(checklist.by_key[row.item].id)
        )
        rows.append(
            [
                Cell(names[paper.id], papers=[paper.id]),
                *(Cell(look_of(final.get(item.id)).label) for item in checklist.required),
                Cell("", sorted(set(comments))),
                *(_result_cells(found, entry) if found and entry else [NOT_AVAILABLE] * 3),
                _uncertainty(facts, paper, entry),
            ]
        )
    judgements = [item.title for item in checklist.required]
    header = ["Study", *judgements, "Comments", "Incremental cost", "Incremental effect", "ICER"]
    widths = (12, 9, 9, 17, 11, 11, 10, 21) if len(judgements) == 2 else ()
    note = (
        f"{_results_note(found)} Net benefit allows for clustering, unless it is marked as not "
        "corrected."
        if found
        else ""
    )
    caption = "Economic evidence profile"
    return [
        ReportTable(caption, [*header, "Uncertainty"], rows, len(header) + 1, widths, note, True)
    ]
