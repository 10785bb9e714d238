"""Naming a plot without importing matplotlib, so that another process can draw it.

The modules of plots import it only for their types, or inside the function that draws.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Concatenate, NamedTuple, ParamSpec

from appraise._presentation.palette import Palette

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Draw = Callable[["Figure", Palette], None]
P = ParamSpec("P")


class Picture(NamedTuple):
    content: bytes
    origin: list[float]
    unit: list[float]
    """Where the points (0, 0) and (1, 1) of the first axes lie, as shares of width and height."""

    def place_of(self, x: float, y: float) -> tuple[float, float]:
        """A point's place in the picture, as shares of its size from the top left."""
        (left, bottom), (right, top) = self.origin, self.unit
        return left + x * (right - left), 1 - bottom - y * (top - bottom)


def drawing(
    plot: Callable[Concatenate[Figure, Palette, P], None], *given: P.args, **named: P.kwargs
) -> Draw:
    """`plot` with all its arguments but the figure and the palette. It can be pickled."""
    return partial(_draw, plot, given, named)


def _draw(plot: Any, given: Any, named: Any, figure: Figure, palette: Palette) -> None:
    plot(figure, palette, *given, **named)


def _tick(value: float, _: object) -> str:
    return f"{round(value, 12) + 0.0:,.10g}".replace("-", "−")


def plain_numbers(axes: Axes, x: bool = True, y: bool = True, ticks: int = 4) -> None:
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    for axis, wanted, count in ((axes.xaxis, x, ticks), (axes.yaxis, y, 5)):
        if wanted:
            axis.set_major_formatter(FuncFormatter(_tick))
            axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 2.5, 5, 10]))


def percent(value: float, _: object) -> str:
    return f"{value:.0%}"
