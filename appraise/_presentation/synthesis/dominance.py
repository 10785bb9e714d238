"""The dominance matrix, and the cost-effectiveness plane of each unit of effect."""

from dataclasses import replace

from analysis._door import Entry, Pair, Quantity, Synthesis
from appraise._presentation.blocks import (
    Block,
    Cell,
    Mark,
    Paragraph,
    Plot,
    Plots,
    ReportTable,
    Rows,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.synthesis import plots
from appraise._presentation.synthesis.common import name_cell, papers_of, units_in
from appraise._presentation.units import NOT_AVAILABLE
from appraise._text import plural, series

_MOST_NAMED = 12
_COSTS = {1: "Costs more", 0: "Costs the same", -1: "Costs less"}
_EFFECTS = {-1: "Does worse", 0: "Does the same", 1: "Does better"}


def _named(entries: list[Entry]) -> str:
    return series((entry.finding.study for entry in entries), len(entries))


def _matrix(placed: list[Entry], by_interval: bool) -> ReportTable:
    cells: dict[Pair[int | None], list[Entry]] = {}
    for entry in placed:
        cells.setdefault(entry.cell(True, by_interval), []).append(entry)

    def cell(cost: int, effect: int) -> Cell:
        if not (entries := cells.get(Pair(cost, effect))):
            return Cell(NOT_AVAILABLE)
        return Cell(plural(len(entries), "trial"), [_named(entries)], papers=papers_of(entries))

    same = "a difference of exactly zero"
    if by_interval:
        same = (
            "an interval that includes zero, or a difference that the paper calls not significant; "
            "any other figure with no interval is placed by its sign"
        )
    note = (
        "Each trial's main result, once corrected, after Nixon and colleagues (2001). “The same” "
        f"means {same}."
    )
    rows: Rows = [
        [Cell(words, strong=True), *(cell(cost, effect) for effect in _EFFECTS)]
        for cost, words in _COSTS.items()
    ]
    return ReportTable(
        "The dominance matrix", ["", *_EFFECTS.values()], rows, 4, (16, 28, 28, 28), note
    )


def _in_words(cell: Pair[int | None]) -> str:
    return f"{_COSTS[cell.cost or 0]}, {_EFFECTS[cell.effect or 0].lower()}"


def matrix_blocks(found: Synthesis, by_interval: bool) -> list[Block]:
    placed, absent = list[Entry](), list[Entry]()
    for entry in found.main:
        (absent if None in entry.cell(False, by_interval) else placed).append(entry)
    which = _named(absent) if len(absent) <= _MOST_NAMED else plural(len(absent), "trial")
    lacking = f"The sign of the cost or the effect is not known for {which}."
    end: list[Block] = [Paragraph(lacking, "small")] if absent else []
    if not placed:
        return end
    cells = ((e, e.cell(False, by_interval), e.cell(True, by_interval)) for e in placed)
    moves: Rows = [
        [name_cell(entry), _in_words(before), _in_words(after)]
        for entry, before, after in cells
        if before != after
    ]
    moved: Block = Paragraph("No trial changes its cell once corrected.", "small")
    if moves:
        moved = ReportTable("Trials that move once corrected", ["Result", *plots.WAYS], moves, 3)
    return [_matrix(placed, by_interval), *end, moved]


def point_of(entry: Entry) -> Pair[Quantity] | None:
    """Corrected if it can be."""
    way = entry.corrected or entry.published
    return Pair(way.cost, way.effect) if way and way.cost and way.effect else None


def _plane(found: Synthesis, unit: str, members: list[tuple[Entry, Pair[Quantity]]]) -> Plots:
    is_turned = any(entry.finding.lower_is_better for entry, _ in members)
    units = replace(units_in(found, unit), lower_is_better=is_turned)
    wtp = found.assumed.thresholds.get(unit)
    words = "" if wtp is None else "Results below the dashed line are cost-effective. "
    if len(members) <= plots.MOST_LABELLED:
        key = "; ".join(f"{n}, {entry.finding.study}" for n, (entry, _) in enumerate(members, 1))
        words += f"Lines are intervals, corrected if possible. {key}."
    plot = Plot(
        f"The cost-effectiveness plane: {units.effects}",
        words.strip(),
        drawing(plots.plane, [point for _, point in members], wtp, units),
        3.2,
        marks=[
            Mark(point.effect.estimate, point.cost.estimate, e.finding.paper, e.finding.study)
            for e, point in members
            if e.finding.paper
        ],
    )
    return Plots([plot])


def plane_blocks(found: Synthesis) -> list[Block]:
    by_unit: dict[str, list[tuple[Entry, Pair[Quantity]]]] = {}
    absent = []
    for entry in found.entries:
        if entry.factor and entry.finding.unit and (point := point_of(entry)):
            by_unit.setdefault(entry.finding.unit, []).append((entry, point))
        elif entry.published:
            absent.append(entry)
    blocks: list[Block] = [
        _plane(found, u, members) for u, members in by_unit.items() if members[1:]
    ]
    reasons = {
        "no other result shares the unit": [m[0][0] for m in by_unit.values() if len(m) == 1],
        "an increment, a unit or a conversion is lacking": absent,
    }
    return blocks + [
        Paragraph(f"The plane leaves out {_named(entries)}, since {why}.", "small")
        for why, entries in reasons.items()
        if entries
    ]
