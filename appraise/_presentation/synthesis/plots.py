"""The plane of a review's results, the forest plot, and the pooled curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypedDict

import numpy as np

from analysis._door import Array, Both, Pair, Pooled, Quantity
from appraise._presentation.drawing import percent, plain_numbers
from appraise._presentation.palette import Palette
from appraise._presentation.reanalysis.decision_plots import finish_plane, over_thresholds
from appraise._presentation.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WAYS = ("As published", "Corrected")
MOST_LABELLED = 40
_APART = 0.17
"""How far each of a row's two intervals is from its middle."""


class ForestRow(NamedTuple):
    name: str
    published: Quantity
    corrected: Quantity


def _colours(palette: Palette) -> tuple[str, str]:
    return palette.no, palette.accent


def plane(
    figure: Figure,
    palette: Palette,
    points: Sequence[Pair[Quantity]],
    wtp: float | None,
    units: Units,
) -> None:
    axes = figure.subplots()
    if len(points) <= MOST_LABELLED:
        for place, (cost, effect) in enumerate(points, 1):
            x, y = effect.estimate, cost.estimate
            axes.plot(effect.ci or [], [y] * len(effect.ci or []), **_whisker(palette))
            axes.plot([x] * len(cost.ci or []), cost.ci or [], **_whisker(palette))
            axes.annotate(str(place), (x, y), (4, 3), textcoords="offset points")
    axes.plot(*_estimates(points), "o", color=palette.accent, markersize=5)
    finish_plane(axes, palette, wtp, units)


def _estimates(points: Sequence[Pair[Quantity]]) -> Array:
    """Effects and costs: [2, points]."""
    return np.array([(effect.estimate, cost.estimate) for cost, effect in points]).T


class _Whisker(TypedDict):
    color: str
    alpha: float
    linewidth: float


def _whisker(palette: Palette) -> _Whisker:
    return {"color": palette.accent, "alpha": 0.35, "linewidth": 0.9}


def pooled_point(
    figure: Figure,
    palette: Palette,
    studies: Sequence[Pair[Quantity]],
    joint: Sequence[tuple[Array, Array]],
    wtp: float,
    units: Units,
) -> None:
    axes, angles = figure.subplots(), np.linspace(0, 2 * np.pi, 121)
    axes.plot(*_estimates(studies), "o", color=palette.neutral, markersize=3.5)
    # √χ²(2) at 95%.
    circle = np.sqrt(-2 * np.log(0.05)) * np.column_stack([np.cos(angles), np.sin(angles)])
    for (mean, covariance), colour, style in zip(joint, _colours(palette), (":", "-"), strict=True):
        outline = mean + circle @ np.linalg.cholesky(covariance).T
        axes.plot(outline[:, 1], outline[:, 0], style, color=colour, linewidth=1.1)
        axes.plot(mean[1], mean[0], "D", color=colour, markersize=4.5)
    finish_plane(axes, palette, wtp, units)


def acceptability(
    figure: Figure,
    palette: Palette,
    thresholds: Array,
    curves: Sequence[Sequence[float]],
    wtp: float,
    units: Units,
) -> None:
    axes, _, _ = over_thresholds(figure, palette, wtp, units)
    for way, curve, colour, style in zip(WAYS, curves, _colours(palette), (":", "-"), strict=True):
        axes.plot(thresholds, curve, style, color=colour, label=way, clip_on=False)
    axes.set(ylim=(0, 1), ylabel="Probability cost-effective")
    axes.yaxis.set_major_formatter(percent)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, borderpad=0.1, ncols=2)


def _intervals(axes: Axes, palette: Palette, rows: Sequence[ForestRow]) -> None:
    both = [row.published for row in rows], [row.corrected for row in rows]
    for way, (figures, colour) in enumerate(zip(both, _colours(palette), strict=True)):
        places = np.arange(len(rows)) + (_APART if way else -_APART)
        lower, upper = np.array([figure.ci for figure in figures]).T
        axes.hlines(places, lower, upper, color=colour, linewidth=1.2)
        axes.plot(
            [figure.estimate for figure in figures],
            places,
            "s" if way else "o",
            color=colour,
            markerfacecolor=colour if way else palette.paper,
            markersize=4,
            label=WAYS[way],
        )


def forest(
    figure: Figure,
    palette: Palette,
    rows: Sequence[ForestRow],
    pooled: Both | None,
    limits: tuple[float, float],
    units: Units,
) -> None:
    """Draws a forest plot, or one part of a long one.

    `pooled` is given for the last of a long plot's parts, which all share their `limits`.
    """
    axes = figure.subplots()
    _intervals(axes, palette, rows)
    names, figures = [row.name for row in rows], [row.corrected for row in rows]
    for way, result, colour in zip(WAYS, pooled or (), _colours(palette), strict=False):
        place, (lower, upper), middle = len(names), result.inb.ci or (0, 0), result.inb.estimate
        axes.hlines(
            place,
            result.prediction[0],
            result.prediction[1],
            color=colour,
            linewidth=0.8,
            linestyle=":",
        )
        corners = [place, place - 0.3, place, place + 0.3]
        axes.fill([lower, middle, upper, middle], corners, color=colour, linewidth=0)
        names.append(f"Pooled, {way.lower()}")
        figures.append(result.inb)
    if pooled:
        axes.axhline(len(rows) - 0.5, color=palette.line, linewidth=0.8)
    axes.axvline(0, color=palette.muted, linewidth=0.8)
    axes.set_yticks([])
    across = axes.get_yaxis_transform()
    for place, (name, inb) in enumerate(zip(names, figures, strict=True)):
        weight = "normal" if place < len(rows) else "bold"
        for x, text, side in ((-0.02, name, "right"), (1.02, units.with_interval(inb), "left")):
            axes.text(x, place, text, transform=across, ha=side, va="center", size=8, weight=weight)
    axes.spines["left"].set_visible(False)
    axes.set(
        xlim=limits, ylim=(len(names) - 0.4, -0.6), xlabel=units.labelled("Incremental net benefit")
    )
    axes.grid(axis="x")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, borderpad=0.1, ncols=2)
    plain_numbers(axes, y=False, ticks=5)


def funnel(
    figure: Figure, palette: Palette, studies: Sequence[Quantity], pooled: Pooled, units: Units
) -> None:
    axes, mean = figure.subplots(), pooled.inb.estimate
    estimates, errors = np.array([(study.estimate, study.se) for study in studies]).T
    foot = 1.08 * errors.max()
    corners = [mean - 1.96 * foot, mean, mean + 1.96 * foot]
    axes.fill(corners, [foot, 0, foot], color=palette.accent, alpha=0.12, linewidth=0)
    axes.axvline(mean, color=palette.accent, linewidth=0.9)
    axes.plot(estimates, errors, "o", color=palette.ink, markersize=3.5)
    axes.set(ylim=(foot, 0), xlabel=units.labelled("Incremental net benefit"))
    axes.set_ylabel("Standard error")
    plain_numbers(axes, ticks=6)
