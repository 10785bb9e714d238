"""Taking a sheet of scores into a review, all of it or none."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from appraise._checklists import Checklist
from appraise._errors import InputError
from appraise._readers.grid import Grid
from appraise._review.appraisal.answering import put_settlement
from appraise._review.appraisal.score_papers import SheetPapers, include_unscreened
from appraise._review.appraisal.score_sheet import (
    SheetRow,
    match_columns,
    refuse_faults,
    sheet_rows,
)
from appraise._review.appraisal.scoring import FROM_A_SHEET, PAPER, Form, answered, scoring
from appraise._review.core import CONSENSUS, SCORING, Review
from appraise._review.naming import reviewer_for
from appraise._review.records.adding import put_records
from appraise._review.setup import available_checklists, put_in_use
from appraise._text import name_key, plural, series, simplified
from db._door import Change, Private


def importable_checklists(review: Review) -> list[Checklist]:
    """One version of each checklist: the one in use, or else another that is at hand."""
    return list(
        (
            {c.name: c for c in available_checklists(review)}
            | {c.name: c for c in review.checklists()}
        ).values()
    )


def import_scores(
    review: Review,
    grid: Grid,
    columns: Mapping[str, str] | None = None,
    reviewer: str = "",
    add_unmatched: bool = False,
) -> list[str]:
    """Returns sentences that say what was done."""
    checklists = {checklist.name: checklist for checklist in importable_checklists(review)}
    if columns is None:
        columns = match_columns(grid.header, list(checklists.values()))
    rows, remarks = sheet_rows(grid, columns, list(checklists.values()), reviewer)
    counts: Counter[str] = Counter()
    with review.change(f"Imported scores from {grid.name}") as change:
        for name in {name for row in rows for name in row.answers}:
            put_in_use(review, change, checklists[name])
        papers = SheetPapers(review, add_unmatched)
        placed = _place(rows, papers, grid.name)
        put_records(review, change, papers.added)
        placed = [(review.paper_of(paper), row) for paper, row in placed]
        counts["excluded"] = include_unscreened(review, change, (paper for paper, _ in placed))
        # A consensus records the answers that it settles, so those go in first.
        for paper, row in sorted(
            placed, key=lambda p: (simplified(p[1].reviewer) == CONSENSUS, p[1].basis != PAPER)
        ):
            for name, answers in row.answers.items():
                _write(
                    review, change, Form(paper, checklists[name], row.basis), row, answers, counts
                )
    unused = [f"“{column}”" for column in grid.header if column not in columns]
    notes = {
        f"Read {plural(len(rows), 'row')} with {plural(counts['answers'], 'answer')}, and added "
        f"{plural(len(papers.added), 'paper')}.": 1,
        f"Replaced {plural(counts['replaced'], 'earlier answer')}.": counts["replaced"],
        f"Filled in {plural(counts['implied'], 'answer')} that another item implies.": counts[
            "implied"
        ],
        f"Screening has excluded {plural(counts['excluded'], 'scored paper')}, which the summary "
        "leaves out.": counts["excluded"],
        f"These columns were not recognised, and were left out: {series(unused, 30)}.": len(unused),
    }
    remarks += [f"“{said}” was taken for “{paper}”." for said, paper in papers.inexact.items()]
    return [note for note, applies in notes.items() if applies] + remarks + list(grid.notes)


def _place(rows: list[SheetRow], papers: SheetPapers, name: str) -> list[tuple[str, SheetRow]]:
    placed: dict[tuple[str, str, str], SheetRow] = {}
    faults = []
    for row in rows:
        try:
            first = placed.setdefault((papers.of(row), name_key(row.reviewer), row.basis), row)
            if first.answers != row.answers:
                raise InputError(
                    f"it has the same paper and reviewer as row {first.number}, but other answers."
                )
        except InputError as error:
            faults.append(f"Row {row.number}: {error}")
    refuse_faults(name, faults)
    return [(paper, row) for (paper, _, _), row in placed.items()]


def _write(
    review: Review,
    change: Change,
    form: Form,
    row: SheetRow,
    answers: dict[str, str],
    counts: Counter[str],
) -> None:
    counts["answers"] += len(answers)
    counts["implied"] += len(form.checklist.implied(answers).keys() - answers.keys())
    owner = (
        CONSENSUS
        if simplified(row.reviewer) == CONSENSUS
        else reviewer_for(review, change, row.reviewer)
    )
    state, written = scoring(review, form), len(change.before)
    for item, value in answers.items():
        if owner == CONSENSUS:
            earlier = state.settled[item].value if item in state.settled else None
            if earlier != value:
                put_settlement(review, change, form, item, value, FROM_A_SHEET)
        elif (earlier := state.given.get(owner, {}).get(item)) != value:
            change.put(replace(answered(review, form, owner, item, value), is_imported=not earlier))
        counts["replaced"] += earlier not in (None, value) and form.basis == PAPER
    if owner != CONSENSUS:
        result = scoring(review, form).by_reviewer[owner]
        if clash := [item for item, value in answers.items() if result[item] != value]:
            source = form.checklist.implied(result)[clash[0]]
            name = form.checklist.name
            raise InputError(
                f"Nothing was imported. Row {row.number}: {name}.{clash[0]} is "
                f"{answers[clash[0]]}, but this reviewer's earlier answer to {name}.{source} "
                f"implies {result[clash[0]]}. Give both in the row."
            )
    if len(change.before) > written:
        change.log(
            f"Imported {form.checklist.short} answers of {row.reviewer}",
            form.paper,
            Private(owner, SCORING),
        )
