"""The plot of ICERs. Its horizontal axis holds their logarithms to base 10."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from appraise._presentation.palette import Palette
from appraise._presentation.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARGIN = 0.2
"""The width of the strips for the dominant and the dominated, as a share of the axis."""


class IcerLine(NamedTuple):
    name: str
    icer: float | None
    """None if `words` say that it is dominant or dominated."""
    words: str
    saves_money: bool = False


class Section(NamedTuple):
    title: str
    threshold: float | None
    lines: Sequence[IcerLine]


def limits_for(values: Sequence[float]) -> tuple[float, float]:
    """Whole powers of ten that hold all the values, with room to spare."""
    powers = [math.log10(value) for value in values or [1000]]
    return math.floor(min(powers) - 0.05), math.ceil(max(powers) + 0.05)


def _texts(axes: Axes, place: float, left: str, right: str, weight: str = "normal") -> None:
    across = axes.get_yaxis_transform()
    for x, text, side in ((-0.02, left, "right"), (1.02, right, "left")):
        axes.text(x, place, text, transform=across, ha=side, va="center", size=8, weight=weight)


def _power(exponent: int) -> str:
    if exponent >= 6:
        return f"{10 ** (exponent - 6):,}m"
    return f"{10.0**exponent:,.{max(-exponent, 0)}f}"


def icers(
    figure: Figure,
    palette: Palette,
    sections: Sequence[Section],
    limits: tuple[float, float],
    units: Units,
) -> None:
    axes, (low, high), place = figure.subplots(), limits, 0
    strip = _MARGIN * (high - low)
    beside = {
        "Dominant": (low - strip / 2, palette.yes),
        "Dominated": (high + strip / 2, palette.no),
    }
    for words, (middle, colour) in beside.items():
        axes.axvspan(middle - strip / 2, middle + strip / 2, color=colour, alpha=0.08, linewidth=0)
        top = axes.get_xaxis_transform()
        axes.text(
            middle, 1.01, words, transform=top, ha="center", va="bottom", size=8, color=colour
        )
    for title, threshold, lines in sections:
        _texts(axes, place, title, "", "bold")
        if place:
            axes.axhline(place - 0.5, color=palette.line, linewidth=0.8)
        if threshold:
            x, ends = math.log10(threshold), [place + 0.45, place + len(lines) + 0.45]
            axes.plot([x, x], ends, "--", color=palette.no, linewidth=1.1)
            words = f"{units.prefix}{threshold:,.10g}"
            axes.text(x, place, words, ha="center", va="center", size=7.5, color=palette.no)
        for line in lines:
            place += 1
            x, colour = (
                (math.log10(line.icer), palette.accent)
                if line.icer
                else beside[line.words.split()[0]]
            )
            face = palette.paper if line.saves_money else colour
            axes.plot(x, place, "o", color=colour, markerfacecolor=face, markersize=5)
            _texts(axes, place, line.name, line.words)
        place += 1
    ticks = range(int(low), int(high) + 1, -(-int(high - low) // 5))
    axes.set_xticks(ticks, [_power(tick) for tick in ticks])
    axes.set(xlim=(low - strip, high + strip), ylim=(place - 0.4, -0.6), yticks=[])
    axes.set_xlabel(units.labelled("ICER"))
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")
