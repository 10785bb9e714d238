"""Plots of three or more arms."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from analysis._door import ON_FRONTIER, Frontier
from appraise._presentation.drawing import plain_numbers
from appraise._presentation.palette import Palette
from appraise._presentation.reanalysis.decision_plots import (
    finish_curves,
    line_style,
    over_thresholds,
)
from appraise._presentation.units import Units, arm_name
from appraise._text import told_apart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MARKERS = "osD^vP<X>ph*"


def _names(found: Frontier) -> list[str]:
    return told_apart([arm_name(arm.label).lstrip("_") for arm in found.arms], 24)


def plane(figure: Figure, palette: Palette, found: Frontier, units: Units) -> None:
    axes, names = figure.subplots(), _names(found)
    points = np.array([mean.delta for mean in found.means])[:, ::-1]
    points *= [-1 if units.lower_is_better else 1, 1]
    line = [standing.side for standing in found.standings if standing.status == ON_FRONTIER]
    axes.plot(*points[line].T, color=palette.muted, linewidth=1.2)
    for side in (standing.side for standing in found.standings):
        colour = line_style(palette, side)["color"]
        face = colour if side in line else palette.paper
        axes.plot(
            *points[side],
            _MARKERS[side],
            color=colour,
            markerfacecolor=face,
            markersize=7,
            label=names[side],
        )
    axes.margins(0.1)
    effect = "effect" if units.effect == Units.effect else units.effects
    axes.set(xlabel=f"Mean {effect}", ylabel=units.labelled("Mean cost"))
    if units.lower_is_better:
        axes.invert_xaxis()
    axes.grid()
    axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5))
    plain_numbers(axes, ticks=5)


def acceptability(figure: Figure, palette: Palette, found: Frontier, units: Units) -> None:
    axes, thresholds, _ = over_thresholds(figure, palette, found.spec.wtp, units)
    curves = found.curves(thresholds)
    for side, (name, curve) in enumerate(zip(_names(found), curves.probabilities.T, strict=True)):
        style = line_style(palette, side)
        axes.plot(thresholds, curve, label=name, clip_on=False, **style)
        while_best = np.where(curves.best == side, curve, np.nan)
        axes.plot(
            thresholds, while_best, color=style["color"], linewidth=6, alpha=0.3, clip_on=False
        )
    finish_curves(axes, "Probability of being best")


def information(figure: Figure, palette: Palette, found: Frontier, units: Units) -> None:
    axes, thresholds, _ = over_thresholds(figure, palette, found.spec.wtp, units)
    axes.plot(thresholds, found.curves(thresholds).evpi, color=palette.accent)
    axes.set_ylabel(units.labelled("EVPI per patient"))
    axes.set_ylim(bottom=0)
