"""Drawing a plot to PNG, SVG or PDF in the house style."""

import io
import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.figure import Figure

from appraise._presentation.drawing import Draw, Picture
from appraise._presentation.palette import BUNDLED_FONTS, FONTS, Palette

logging.getLogger("matplotlib").setLevel(logging.ERROR)
logging.getLogger("fontTools").setLevel(logging.ERROR)


@cache
def _fonts() -> list[str]:
    for bundled in BUNDLED_FONTS.glob("*.[ot]tf"):
        font_manager.fontManager.addfont(bundled)
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [name for name in FONTS if name in installed]


def _style(palette: Palette) -> dict[Any, Any]:
    return {
        "font.family": _fonts(),
        "font.size": 8.5,
        "text.parse_math": False,  # Or a title with two dollar signs would be typeset as algebra.
        "text.color": palette.ink,
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
        "svg.hashsalt": "appraise",
        "figure.facecolor": palette.paper,
        "savefig.facecolor": palette.paper,
        "axes.facecolor": palette.paper,
        "axes.edgecolor": palette.muted,
        "axes.linewidth": 0.6,
        "axes.labelcolor": palette.ink,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": palette.line,
        "grid.linewidth": 0.5,
        "xtick.color": palette.muted,
        "ytick.color": palette.muted,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "lines.linewidth": 1.6,
    }


@contextmanager
def _house_style(palette: Palette) -> Iterator[None]:
    with mpl.rc_context(_style(palette)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        yield


def _drawn(draw: Draw, size: tuple[float, float], palette: Palette) -> Figure:
    figure = Figure(figsize=size, layout="constrained")
    draw(figure, palette)
    return figure


def as_pages(plots: Sequence[tuple[Draw, tuple[float, float]]], palette: Palette) -> bytes:
    """Draws the plots as one PDF with a page for each, so that they share their fonts."""
    from matplotlib.backends.backend_pdf import PdfPages  # The window's plots never need it.

    content = io.BytesIO()
    with _house_style(palette), PdfPages(content) as pages:
        for draw, size in plots:
            pages.savefig(_drawn(draw, size, palette))
    return _with_true_fonts(content.getvalue())


def _with_true_fonts(content: bytes) -> bytes:
    from appraise._presentation.truetype import with_true_fonts  # Only PDF needs its libraries.

    return with_true_fonts(content)


def rendered(
    draw: Draw, size: tuple[float, float], palette: Palette, kind: str, dpi: float = 200
) -> bytes:
    return picture_of(draw, size, palette, kind, dpi).content


def picture_of(
    draw: Draw, size: tuple[float, float], palette: Palette, kind: str, dpi: float
) -> Picture:
    with _house_style(palette):
        figure = _drawn(draw, size, palette)
        content = io.BytesIO()
        extra: dict[str, Any] = {"pil_kwargs": {"compress_level": 1}} if kind == "png" else {}
        figure.savefig(
            content,
            format=kind,
            dpi=dpi,
            metadata={"Date": None} if kind == "svg" else None,
            **extra,
        )
    to_shares = figure.axes[0].transData - figure.transFigure
    origin, unit = to_shares.transform([(0, 0), (1, 1)]).tolist()
    made = _with_true_fonts(content.getvalue()) if kind == "pdf" else content.getvalue()
    return Picture(made, origin, unit)
