"""Drawing a plot as a background job, in a process that has matplotlib to itself."""

from typing import TYPE_CHECKING

from appraise._presentation.drawing import Draw, Picture
from appraise._presentation.palette import LIGHT, Palette

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def picture(
    draw: Draw, size: tuple[float, float], palette: Palette, kind: str, dpi: float, _: object
) -> Picture:
    """Draws a plot for the window, as a job in the drawing process.

    A job is handed a progress callback last.
    """
    from appraise._presentation.canvas import picture_of

    return picture_of(draw, size, palette, kind, dpi)


def _sample(figure: "Figure", _: Palette) -> None:
    axes = figure.subplots()
    axes.bar(["One", "Two"], [1, 2])
    axes.set_title("Ready")


def warm_up(progress: object) -> Picture:
    """Draws a plot that nobody sees, since the first one also loads the fonts and the renderer."""
    return picture(_sample, (2, 1.5), LIGHT, "png", 50, progress)
