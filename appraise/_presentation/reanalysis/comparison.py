"""Analyses side by side, and the table of types A to D."""

from collections.abc import Mapping
from typing import Any

from analysis._door import ESTIMATORS, STRATEGIES, Comparison, Estimate, Row
from appraise._presentation.blocks import Block, Cell, Heading, Notes, Plot, Plots, Table
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import decision_plots
from appraise._presentation.units import (
    NOT_AVAILABLE,
    Units,
    between,
    chance,
    fixed,
    number,
)

Record = dict[str, Any]
_TYPES = {
    "A": "Clustering and correlation",
    "B": "Clustering only",
    "C": "Correlation only",
    "D": "Neither",
}


def _figure_cells(figures: Mapping[str, Any]) -> list[Cell | str]:
    cells = [
        Cell(
            number(row["estimate"], row["se"]),
            [
                f"SE {number(row['se'], row['se'])}"
                if name != "inb"
                else between(row["ci"], row["se"])
            ]
            * (row["se"] is not None),
        )
        for name in ("cost", "effect", "inb")
        for row in [figures[name]]
    ]
    return [*cells, chance(figures["probability_cost_effective"])]


def _labels(row: Row) -> tuple[str, list[str]]:
    incomplete = row.outcome is None or row.outcome.incomplete
    return ESTIMATORS[row.method].label, [STRATEGIES[row.missing].label] * bool(incomplete)


def comparison_blocks(
    comparison: Comparison, wtp: float, units: Units, published: Estimate | None
) -> list[Block]:
    done = [(row, row.outcome.to_dict()) for row in comparison.rows if row.outcome]
    forest = [
        ("\n".join([label, *details]), figures["inb"], False)
        for row, figures in done
        for label, details in [_labels(row)]
    ]
    with_aic = sum("aic" in figures["model"] for _, figures in done) > 1
    rows = [
        [Cell(*_labels(row)), *_figure_cells(f), *[fixed(f["model"].get("aic"), 1)] * with_aic]
        for row, f in done
    ]
    if published is not None:
        figures = published.figures(wtp)
        forest.append(("As the paper published it", figures["inb"], True))
        rows.append(
            [
                Cell("As the paper published it"),
                *_figure_cells(figures),
                *[NOT_AVAILABLE] * with_aic,
            ]
        )
    header = [units.labelled("Cost"), "Effect", units.labelled("Net benefit"), "Cost-effective"]
    blocks: list[Block] = [Heading("Other ways to analyse it")]
    if rows:
        words = f"The incremental net benefit at {units.threshold(wtp)}, with 95% intervals."
        note = (
            "AICs compare only between models of the same patients; the lower fits better."
            * with_aic
        )
        blocks += [
            Plots(
                [
                    Plot(
                        "Net benefit by method",
                        words,
                        drawing(decision_plots.forest, rows=forest, units=units),
                        0.7 + 0.34 * len(forest),
                    )
                ]
            ),
            Table("Increments by method", ["", *header, *["AIC"] * with_aic], rows, note=note),
        ]
    types = {name: row.outcome.to_dict() for name, row in comparison.types.items() if row.outcome}
    if types:
        rows = [
            [Cell(f"Type {name}", [_TYPES[name]]), *_figure_cells(f), _evpi(f, types, units)]
            for name, f in types.items()
        ]
        blocks.append(
            Table(
                "What a paper of each type would have found",
                ["Allows for", *header, "EVPI"],
                rows,
                note=_overstated(types),
            )
        )
    failed = [
        f"{', '.join([label, *details])}: {row.error}"
        for row in (*comparison.rows, *comparison.types.values())
        if row.error
        for label, details in [_labels(row)]
    ]
    return (
        blocks + [Notes("These could not be run", failed)] * bool(failed) + _own_advice(comparison)
    )


def _evpi(figures: Record, types: Mapping[str, Record], units: Units) -> str:
    """All to the same precision."""
    return units.money(figures["evpi"], max(other["evpi"] or 0 for other in types.values()) / 10)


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
    return [Notes("Bear in mind", list(said.values()))] if said else []


def _overstated(types: Mapping[str, Record]) -> str:
    if not {"A", "D"} <= set(types) or types["A"]["inb"]["ci"] is None:
        return ""
    proper, naive = (types[name]["inb"]["ci"][1] - types[name]["inb"]["ci"][0] for name in "AD")
    way = "narrower" if naive < proper else "wider"
    return (
        f"Allowing for neither makes the net benefit's interval {abs(naive / proper - 1):.0%} "
        f"{way} than it should be."
    )
