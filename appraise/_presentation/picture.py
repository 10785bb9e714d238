"""Drawing a plot as a background job, in a process that has matplotlib to itself."""

from appraise._presentation.drawing import Draw, Picture
from appraise._presentation.palette import Palette


def picture(
    draw: Draw, size: tuple[float, float], palette: Palette, kind: str, dpi: float, _: object
) -> Picture:
    """A job is handed a progress callback last."""
    from appraise._presentation.canvas import picture_of

    return picture_of(draw, size, palette, kind, dpi)
