"""Analyses side by side, and the table of types A to D."""

from collections.abc import Mapping

from analysis._door import ESTIMATORS, STRATEGIES, Comparison, ComparisonRow, Estimate, Figures
from appraise._presentation.blocks import Block, Cell, Heading, Notes, Plot, Plots, ReportTable
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import decision_plots
from appraise._presentation.units import (
    Units,
    between,
    chance,
    fixed,
    number,
    per_cent,
)

_TYPES = {
    "A": "Clustering and correlation",
    "B": "Clustering only",
    "C": "Correlation only",
    "D": "Neither",
}


def _figure_cells(figures: Figures) -> list[Cell | str]:
    cells: list[Cell | str] = []
    for row in (figures.cost, figures.effect, figures.inb):
        detail = between(row.ci, row.se) if row is figures.inb else f"SE {number(row.se, row.se)}"
        cells.append(Cell(number(row.estimate, row.se), [] if row.se is None else [detail]))
    return [*cells, chance(figures.probability_cost_effective)]


def _labels(row: ComparisonRow) -> tuple[str, list[str]]:
    if row.outcome is None or row.outcome.incomplete:
        return ESTIMATORS[row.method].label, [STRATEGIES[row.missing].label]
    return ESTIMATORS[row.method].label, []


def _header(units: Units) -> list[str]:
    return [units.labelled("Cost"), "Effect", units.labelled("Net benefit"), "Cost-effective"]


def comparison_blocks(
    comparison: Comparison, wtp: float, units: Units, published: Estimate | None
) -> list[Block]:
    blocks: list[Block] = [Heading("Other ways to analyse it")]
    blocks += _methods(comparison, wtp, units, published)
    types = {name: row.outcome.figures for name, row in comparison.types.items() if row.outcome}
    if types:
        rows = [
            [Cell(f"Type {name}", [_TYPES[name]]), *_figure_cells(f), _evpi(f, types, units)]
            for name, f in types.items()
        ]
        header = ["Allows for", *_header(units), "EVPI"]
        caption = "What a paper of each type would have found"
        blocks.append(ReportTable(caption, header, rows, note=_overstated(types)))
    failed = [
        f"{', '.join([label, *details])}: {row.error}"
        for row in (*comparison.rows, *comparison.types.values())
        if row.error
        for label, details in [_labels(row)]
    ]
    if failed:
        blocks.append(Notes("These could not be run", failed))
    return blocks + _own_advice(comparison)


def _methods(
    comparison: Comparison, wtp: float, units: Units, published: Estimate | None
) -> list[Block]:
    estimates = [
        (Cell(*_labels(row)), row.outcome.estimate) for row in comparison.rows if row.outcome
    ]
    if published is not None:
        estimates.append((Cell("As the paper published it"), published))
    if not estimates:
        return []
    forest, rows = [], []
    for name, estimate in estimates:
        figures = estimate.figures(wtp)
        forest.append(("\n".join([name.text, *name.details]), figures.inb, estimate is published))
        rows.append([name, *_figure_cells(figures)])
    header, note = ["", *_header(units)], ""
    if sum("aic" in estimate.model for _, estimate in estimates) > 1:
        header.append("AIC")
        note = "AICs compare only between models of the same patients; the lower fits better."
        for cells, (_, estimate) in zip(rows, estimates, strict=True):
            cells.append(fixed(estimate.model.get("aic"), 1))
    plot = Plot(
        "Net benefit by method",
        f"The incremental net benefit at {units.threshold(wtp)}, with 95% intervals.",
        drawing(decision_plots.forest, forest, units),
        0.7 + 0.34 * len(forest),
    )
    return [Plots([plot]), ReportTable("Increments by method", header, rows, note=note)]


def _evpi(figures: Figures, types: Mapping[str, Figures], units: Units) -> str:
    """All to the same precision."""
    return units.money(figures.evpi, max(other.evpi or 0 for other in types.values()) / 10)


def _own_advice(comparison: Comparison) -> list[Block]:
    """Advice that all rows share is given once, and the rest under its first row."""
    advice = [(row, row.outcome.warnings) for row in comparison.rows if row.outcome]
    said: dict[str, str] = {}
    for row, warnings in advice:
        label, details = _labels(row)
        for warning in warnings:
            shared = all(warning in other for _, other in advice)
            said.setdefault(
                warning,
                warning if shared else f"{', '.join([label, *map(str.lower, details)])}: {warning}",
            )
    return [Notes("Points to note", list(said.values()))] if said else []


def _overstated(types: Mapping[str, Figures]) -> str:
    intervals = [ci for name in "AD" if name in types and (ci := types[name].inb.ci)]
    if len(intervals) < 2:
        return ""
    proper, naive = (upper - lower for lower, upper in intervals)
    way = "narrower" if naive < proper else "wider"
    return (
        f"Allowing for neither makes the net benefit's interval "
        f"{per_cent(abs(naive / proper - 1))} {way} than it should be."
    )
