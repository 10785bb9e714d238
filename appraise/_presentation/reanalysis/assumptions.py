"""Assumptions about dropouts' utilities, side by side."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from analysis._door import AT_RANDOM, COPY, JUMP, Assumption
from appraise._presentation.blocks import Block, Cell, Plot, Plots, ReportTable, Rows
from appraise._presentation.drawing import drawing, plain_numbers
from appraise._presentation.palette import Palette
from appraise._presentation.reanalysis.decision_plots import line_style
from appraise._presentation.reanalysis.result import increment_cells, increment_headings
from appraise._presentation.units import DEPARTURES, Units, arm_name, chance
from appraise._text import plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _name(way: Assumption) -> str:
    words = (
        [DEPARTURES[way.departure] + ", costs too" * way.costs_depart]
        if way.departure != AT_RANDOM
        else []
    )
    if way.utility_scales:
        scaled = zip(("control", "treatment"), way.utility_scales, strict=True)
        words += [f"{arm} ×{factor:g}" for arm, factor in scaled if factor != 1]
    text = ", ".join(words) or DEPARTURES[AT_RANDOM]
    return text[0].upper() + text[1:]


def paths(figure: Figure, palette: Palette, ways: Sequence[Assumption], control: str) -> None:
    axes, usual = figure.subplots(), ways[0]
    label = textwrap.fill(f"{control.lstrip('_')}, missing at random", 26)
    axes.plot(usual.months, usual.paths[0], "o:", color=palette.ink, markersize=3.5, label=label)
    drawn: list[list[float]] = []
    for way in (way for way in ways if way.paths[1] not in drawn):
        label = textwrap.fill(_name(way), 26)
        axes.plot(way.months, way.paths[1], label=label, **line_style(palette, len(drawn)))
        drawn.append(way.paths[1])
    axes.set(xlabel="Month", ylabel="Mean utility")
    axes.grid(axis="y")
    axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5), handlelength=2.6)
    plain_numbers(axes, ticks=6)


def assumption_blocks(ways: Sequence[Assumption], arms: Sequence[str], units: Units) -> list[Block]:
    if not ways:
        return []
    rows: Rows = [
        [
            Cell(_name(way), strong=way is ways[0]),
            *increment_cells(way.figures),
            chance(way.figures.probability_cost_effective),
        ]
        for way in ways
    ]
    control, treatment = map(arm_name, arms)
    note = "A factor multiplies that arm's imputed utilities."
    if {JUMP, COPY} & {way.departure for way in ways}:
        note = (
            f"In {treatment}, {plural(ways[0].dropouts, 'patient')} missed every visit after some "
            f"point. A jump to reference gives them the means of {control} from then on. Copying "
            f"increments keeps what they had gained, and then follows the changes in {control}. "
            f"{note}"
        )
    plot = Plot(
        "The mean paths that each assumes",
        f"Mean utility in {treatment} under each assumption, observed and imputed values together. "
        f"The dotted line is {control}.",
        drawing(paths, ways, control[0].upper() + control[1:]),
        2.8,
    )
    header = ["Assumption", *increment_headings(units)]
    return [
        ReportTable(
            "Increments under each assumption, with 95% intervals", header, rows, note=note
        ),
        Plots([plot]),
    ]
