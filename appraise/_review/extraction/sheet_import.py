"""Bringing in a team's extraction sheet, with a row for each paper or for each result."""

from collections.abc import Collection, Mapping, Sequence

from appraise._errors import InputError
from appraise._readers.grid import Grid
from appraise._review.appraisal.score_papers import SheetPapers, include_unscreened
from appraise._review.appraisal.scoring import FROM_A_SHEET
from appraise._review.core import CONSENSUS, Review
from appraise._review.extraction.cells import inner_names, require_currency, rivals_of
from appraise._review.extraction.disputes import put_settlement
from appraise._review.extraction.entries import own_row, put_values
from appraise._review.extraction.form import BUILT_IN, extraction_form
from appraise._review.extraction.questions import amounts, is_figure, question_of
from appraise._review.extraction.results import (
    PaperResult,
    put_group,
    put_removal,
    put_result,
    results_of,
)
from appraise._review.extraction.sheet_rows import ValueRow, value_sheet
from appraise._review.extraction.standing import FINISHED, Slot, extraction
from appraise._review.foundation.filing import MAIN
from appraise._review.foundation.result_names import FIRST_NAME
from appraise._review.naming import reviewer_for
from appraise._review.records.adding import put_records
from appraise._review.records.papers import put_fact
from appraise._text import plural, series, simplified, tidy
from db._door import Change

_MOST_PROBLEMS = 8


class _Import:
    def __init__(self, review: Review, change: Change, columns: Collection[str]) -> None:
        self._review, self._change, self._columns = review, change, columns
        self._written: dict[tuple[str, str, Slot], str] = {}
        self._results: dict[tuple[str, str], list[str]] = {}
        self.replaced = self.cleared = self.numbered = self.settled = 0

    @property
    def count(self) -> int:
        return len(self._written)

    def _earlier_result(self, paper: str, reviewer: str, values: Mapping[str, str]) -> str | None:
        """Which of several results a row with no name is, if its reviewer has filled any before."""
        review, taken = self._review, self._results[paper, reviewer]
        results, held = results_of(review, paper), dict[str, dict[str, str]]()
        for (result, name), given in extraction(review, paper).given.items():
            if result and reviewer in given and result not in taken:
                held.setdefault(result, {})[name] = given[reviewer]
        filled = [result.id for result in results if result.id in held]
        if len(results) < 2 or not filled or not values:
            return None
        for result in filled:
            shared = held[result].keys() & values.keys()
            if shared and all(held[result][name] == values[name] for name in shared):
                return result
        names = series((f"“{result.name}”" for result in results), 6)
        raise InputError(f"The paper has the results {names}. Say which in a column “result”.")

    def _result(
        self, paper: str, reviewer: str, name: str, values: Mapping[str, str]
    ) -> PaperResult:
        """The result that a row belongs to.

        With no name, a paper's first row is its main result, and the rest are numbered.
        """
        review, earlier = self._review, self._results.setdefault((paper, reviewer), [])
        found = None if name else self._earlier_result(paper, reviewer, values)
        if not (name or found) and earlier:
            name, self.numbered = f"Result {len(earlier) + 1}", self.numbered + 1
        held = results_of(review, paper)
        found = found or (review.result_names(paper).named(name) if name else held[0].id)
        if found is None:
            is_first = _is_untouched(review, held)
            found = put_result(review, self._change, paper, name)
            if is_first:  # Not by renaming it, since another copy may give it another name.
                put_removal(review, self._change, paper, held[0].id)
                put_fact(review, self._change, paper, MAIN, found)
        earlier.append(found)
        return next(result for result in results_of(review, paper) if result.id == found)

    def _outdated(self, held: Mapping[str, str], row: ValueRow) -> set[str]:
        """The earlier parts of a figure that the row gives anew, which must not outlive it."""
        given, before, form = amounts(row.values), amounts(held), extraction_form(self._review)
        figures = {question_of(name) for name in given}
        changed = {question_of(n) for n in given if before.get(n, given[n]) != given[n]}
        found = {
            name
            for name in held
            if (name in self._columns and question_of(name) in figures)
            or (question_of(name) in changed and BUILT_IN[name].part in ("amount", "scale"))
        }
        for name in row.boxes:
            if row.values.get(name) != held.get(name) or not form[name].figure:
                found |= {name, *inner_names(form[name]), *rivals_of(form[name])}
            elif name not in row.values:
                found.add(name)
        return (found & held.keys()) - row.values.keys()

    def _settle(self, paper: str, values: Mapping[Slot, str | None]) -> None:
        """Records a sheet's row of consensus as settlements.

        A team's consensus settles what it gives. The rest of a figure stays as it was agreed.
        """
        given: dict[Slot, dict[str, str]] = {}
        for (result, name), value in values.items():
            given.setdefault((result, question_of(name)), {})[name] = value or ""
        for slot, parts in given.items():
            state = extraction(self._review, paper)
            agreed = {n: v for n, v in state.of(slot[0]).items() if question_of(n) == slot[1]}
            # What was typed in the same cell as a number, such as its % sign, went with that cell.
            in_its_cell = {
                n
                for n in agreed
                if is_figure(slot[1])
                and (
                    set(BUILT_IN[n].within) & parts.keys()
                    or (n == "effect_scale" and amounts(parts))
                )
            }
            whole = {
                n: v for n, v in agreed.items() if n in self._columns or n not in in_its_cell
            } | parts
            standing = state.standings.get(slot)
            is_checked = standing and (standing.settlement or len(standing.answers) > 1)
            if not (standing and is_checked and standing.value == whole):
                put_settlement(self._review, self._change, paper, slot, whole, FROM_A_SHEET)
                self.settled += 1

    def add(self, paper: str, reviewer: str, row: ValueRow) -> None:
        review, form, typed = self._review, extraction_form(self._review), row.values
        of_result = {name: value for name, value in typed.items() if form[name].of_result}
        result = self._result(paper, reviewer, row.result, of_result)
        values: dict[Slot, str | None] = {}
        for name, value in typed.items():
            values[slot := (result.id if name in of_result else "", name)] = value
            if self._written.setdefault((paper, reviewer, slot), value) != value:
                raise InputError(
                    f"{form[name].label} is “{value}”, but an earlier row of the paper has "
                    f"“{self._written[paper, reviewer, slot]}”. A result has fields of its own for "
                    "what differs, such as “Its perspective”."
                )
            self.replaced += own_row(review, paper, reviewer, slot).value not in (None, value)
        state = extraction(review, paper)
        held = {
            slot[1]: given[reviewer]
            for slot, given in state.given.items()
            if slot[0] in ("", result.id) and reviewer in given
            if slot[1] in typed or (paper, reviewer, slot) not in self._written
        }
        require_currency(row.signs, state.of("") | held | typed)
        for name in self._outdated(held, row):
            values[result.id if form[name].of_result else "", name] = None
            self.cleared += 1
        if reviewer == CONSENSUS:
            self._settle(paper, values)
        elif values:
            put_values(review, self._change, paper, reviewer, values | {("", FINISHED): "yes"})
        if row.group:
            put_group(review, self._change, result, row.group)


def _is_untouched(review: Review, results: Sequence[PaperResult]) -> bool:
    used = {result for result, _ in extraction(review, results[0].paper).given}
    return len(results) == 1 and results[0].name == FIRST_NAME and results[0].id not in used


def _is_consensus(row: ValueRow, reviewer: str) -> bool:
    return simplified(row.about.reviewer or reviewer) == CONSENSUS


def import_extraction(
    review: Review,
    grid: Grid,
    columns: Mapping[str, str],
    reviewer: str = "",
    add_unmatched: bool = False,
    decimal: str | None = None,
) -> list[str]:
    """All rows or none. Returns sentences that say what was done."""
    if not {"title", "doi"} & set(columns.values()):
        raise InputError("Say which column names the paper: its title, author and year, or DOI.")
    if repeated := [c for c, name in columns.items() if list(columns.values()).count(name) > 1]:
        raise InputError(f"The columns {series(f'“{c}”' for c in repeated)} share a meaning.")
    if not ("reviewer" in columns.values() or tidy(reviewer) or review.me):
        raise InputError(
            f"“{grid.name}” has no column “reviewer”. Add one, or say whose values these are.",
            "reviewer",
        )
    sheet, placed = value_sheet(grid, columns, extraction_form(review), decimal), []
    papers, problems = SheetPapers(review, add_unmatched), sheet.problems
    with review.change(f"Imported extracted values from {grid.name}") as change:
        for row in (row for row in sheet.rows if row.values or row.group):
            try:
                placed.append((papers.of(row.about), row))
            except InputError as error:
                problems.append((row.about.number, str(error)))
        put_records(review, change, papers.added)
        excluded = include_unscreened(review, change, (paper for paper, _ in placed))
        work = _Import(review, change, columns.values())
        # A consensus records the values that it settles, so those go in first.
        for paper, row in sorted(placed, key=lambda pair: _is_consensus(pair[1], reviewer)):
            try:
                whose = CONSENSUS
                if not _is_consensus(row, reviewer):
                    name = row.about.reviewer or reviewer
                    whose = reviewer_for(review, change, name) if name else review.require_me()
                work.add(review.paper_of(paper), whose, row)
            except InputError as error:
                problems.append((row.about.number, str(error)))
        if problems:
            lines = [f"Row {number}: {why}" for number, why in sorted(problems)[:_MOST_PROBLEMS]]
            count = plural(len(problems), "row")
            raise InputError("\n".join([f"Nothing was imported. {count} must be mended.", *lines]))
    empty = [row.about.number for row in sheet.rows if not (row.values or row.group)]
    unused = [f"“{column}”" for column in grid.header if column not in columns]
    notes = {
        f"Read {plural(len(sheet.rows), 'row')} with {plural(work.count, 'value')}, and added "
        f"{plural(len(papers.added), 'paper')}.": 1,
        f"Replaced {plural(work.replaced, 'earlier value')}.": work.replaced,
        f"Cleared {plural(work.cleared, 'earlier value')}, such as a scale or an interval, of "
        "figures that the sheet gives anew.": work.cleared,
        f"The team's consensus settled {plural(work.settled, 'value')}.": work.settled,
        f"Passed over {plural(len(empty), 'row')} with no values: {series(empty, 10)}.": len(empty),
        f"Screening has excluded {plural(excluded, 'paper')} of the sheet, which the synthesis "
        "leaves out.": excluded,
        f"Numbered {plural(work.numbered, 'further result')} with no name.": work.numbered,
        f"These columns were left out: {series(unused, 30)}.": len(unused),
    }
    taken = [f"“{said}” was taken for “{paper}”." for said, paper in papers.inexact.items()]
    return [note for note, applies in notes.items() if applies] + [
        *taken,
        *sheet.notes,
        *grid.notes,
    ]
