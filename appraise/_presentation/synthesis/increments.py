"""Each result's cost and effect in the paper's own terms, as published and as corrected."""

import textwrap
from collections.abc import Sequence

from analysis._door import Entry, Quantity, Reported
from appraise._presentation.blocks import Block, Cell, ReportTable, Rows
from appraise._presentation.synthesis.common import exactly, name_cell, papers_units
from appraise._presentation.synthesis.plots import WAYS
from appraise._presentation.units import NOT_AVAILABLE, between, fixed, number

_SHORT_UNIT = 8
NOTE = (
    "Treatment minus control for one patient, in each paper's own money and unit. Intervals are "
    "95% unless they say otherwise. Whatever we calculated is marked as ours."
)


def _as_printed(figure: Quantity, by: float) -> Quantity:
    limits = figure.ci and sorted(limit * by for limit in figure.ci)
    return Quantity(figure.estimate * by, figure.se and abs(figure.se * by), limits, figure.df)


def _whose(reported: Reported, source: str, is_widened: bool) -> list[str]:
    """Which parts of a published figure are ours."""
    if reported.origin:
        ours = ["ours, from", f"its {reported.origin}"]
    elif reported.people != 1:
        ours = ["ours, from its", f"total for {reported.people:,.0f}"]
    elif reported.given is None:
        ours = ["ours, from its arms"]
    elif reported.se and not reported.limits:
        ours = [f"ours, from SE {exactly(reported.se * (100 if reported.is_percent else 1))}"]
    elif source and not reported.limits:
        ours = ["our interval, from", f"its {source}"]
    else:
        return []
    return ours + ["and design effect"] * is_widened


def _cell(
    figure: Quantity | None, reported: Reported, prefix: str, is_exact: bool, more: Sequence[str]
) -> Cell:
    """A figure's cell. With `is_exact`, the limits are the paper's and keep its digits."""
    if figure is None:
        return Cell(NOT_AVAILABLE)
    is_printed = reported.given is not None and not reported.origin and reported.people == 1
    point = (
        exactly(figure.estimate, prefix)
        if is_printed
        else number(figure.estimate, figure.se, prefix)
    )
    limits = "no interval"
    if figure.ci and is_exact and is_printed:
        limits = " to ".join(map(exactly, figure.ci))
    elif figure.ci:
        limits = between(figure.ci, figure.se)
    if reported.shown_level != 95:
        limits += f" ({reported.shown_level:g}%)"
    return Cell(point + ("%" if reported.is_percent else ""), [limits, *more])


def _cells(entry: Entry, place: int) -> list[Cell]:
    """The published and corrected cells of the cost, at place 0, or of the effect."""
    finding, name = entry.finding, ("cost", "effect")[place]
    reported: Reported = getattr(finding, name)
    by = (100 if reported.is_percent else 1) * (-1 if finding.lower_is_better else 1)
    prefix = "" if place else papers_units(finding).prefix
    published, corrected = (
        (figure := getattr(way, name, None))
        and _as_printed(figure, by if place else 1 / (entry.factor or 1))
        for way in (entry.published, entry.corrected)
    )
    more = _whose(reported, finding.sources[place], finding.unclustered[place])
    more += ["a fixed cost"] if finding.is_cost_fixed and not place else []
    more += ["not significant"] if reported.is_insignificant and not finding.sources[place] else []
    first = _cell(published, reported, prefix, bool(reported.limits), more)
    if corrected is None or corrected == published:
        return [first, Cell("The same" if corrected and corrected.ci else NOT_AVAILABLE)]
    if finding.reanalysed:
        return [
            first,
            _cell(
                corrected, Reported(is_percent=reported.is_percent), prefix, False, ["reanalysed"]
            ),
        ]
    inflation = f"design effect {fixed(entry.design_effect[place])}"
    return [first, _cell(corrected, reported, prefix, False, [inflation])]


def published_effect(entry: Entry) -> Cell:
    """The effect in the paper's own direction, with its interval and its unit."""
    cell = _cells(entry, 1)[0]
    if not cell.details:
        return cell
    if len(unit := "".join(_unit(entry))) <= _SHORT_UNIT:
        return Cell(f"{cell.text} {unit}".strip(), cell.details[:1])
    return Cell(cell.text, [cell.details[0], *textwrap.wrap(unit, 24)])


def _unit(entry: Entry) -> list[str]:
    finding = entry.finding
    direction = "; lower is better" if finding.lower_is_better else ""
    return [finding.unit + direction] if finding.unit else []


def _has_increment(entry: Entry) -> bool:
    return bool(entry.published and (entry.published.cost or entry.published.effect))


def increment_blocks(entries: Sequence[Entry]) -> list[Block]:
    rows: Rows = [
        [name_cell(entry, _unit(entry)), *_cells(entry, 0), *_cells(entry, 1)]
        for entry in filter(_has_increment, entries)
    ]
    header = ["Result", *(f"{name}, {way.lower()}" for name in ("Cost", "Effect") for way in WAYS)]
    return (
        [ReportTable("Costs and effects", header, rows, 1, (22, 20, 19, 20, 19), NOTE)]
        if rows
        else []
    )


def own_increments(entry: Entry) -> list[Block]:
    """The same, for a paper's own page."""
    names = "Cost", " ".join(["Effect", *(f"({unit})" for unit in _unit(entry))])
    rows: Rows = [[name, *_cells(entry, place)] for place, name in enumerate(names)]
    return (
        [ReportTable("", ["", *WAYS], rows, 1, (24, 38, 38), NOTE)] if _has_increment(entry) else []
    )
