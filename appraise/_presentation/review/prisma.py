"""The PRISMA 2020 flow diagram (Page and colleagues, BMJ 2021;372:n71)."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING

from appraise._presentation.palette import Palette
from appraise._review.screening.flow import Flow

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDTH = 6.6
_LINE, _PADDING, _GAP = 0.155, 0.1, 0.24
_BOX_WIDTH, _LEFT, _RIGHT = 2.8, 0.5, 3.72
_MOST_LINES = 12
_PHASES = (("Identification", 0, 0), ("Screening", 1, 3), ("Included", 4, 4))


def _counted(title: str, count: int, parts: Mapping[str, int] | None = None) -> list[str]:
    items = list((parts or {}).items())
    if len(items) > _MOST_LINES:
        items[_MOST_LINES - 1 :] = [("All others", sum(n for _, n in items[_MOST_LINES - 1 :]))]
    lines = textwrap.wrap(f"{title} (n\xa0=\xa0{count:,})", 44)
    for name, number in items:
        entry = f"{textwrap.shorten(name, 110, placeholder='…')} (n\xa0=\xa0{number:,})"
        lines += textwrap.wrap(entry, 43, initial_indent="• ", subsequent_indent="\xa0\xa0\xa0")
    return lines


def _rows(flow: Flow) -> list[tuple[list[str], list[str]]]:
    def waiting(title: str, count: int) -> list[str]:
        return _counted(title, count) if count else []

    return [
        (
            _counted("Records identified", sum(flow.sources.values()), flow.sources),
            _counted("Duplicate records removed", flow.duplicates)
            + waiting("Still to be screened", flow.awaiting_screening),
        ),
        (_counted("Records screened", flow.screened), _counted("Records excluded", flow.excluded)),
        (
            _counted("Reports sought for retrieval", flow.sought),
            _counted("Reports not retrieved", flow.not_retrieved)
            + waiting("Still to be assessed", flow.awaiting_assessment),
        ),
        (
            _counted("Reports assessed for eligibility", flow.assessed),
            _counted("Reports excluded", sum(flow.reasons.values()), flow.reasons),
        ),
        (
            _counted("Studies included in the review", flow.studies)
            + _counted("Reports of included studies", flow.reports),
            [],
        ),
    ]


def _heights(flow: Flow) -> list[float]:
    heights = [max(map(len, row)) * _LINE + 2 * _PADDING for row in _rows(flow)]
    return [max(heights[0], 0.95), *heights[1:-1], max(heights[-1], 0.68)]


def height(flow: Flow) -> float:
    return sum(_heights(flow)) + 4 * _GAP + 0.1


def diagram(figure: Figure, palette: Palette, flow: Flow) -> None:
    from matplotlib.patches import FancyBboxPatch

    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(height(flow), 0))
    axes.set_axis_off()
    heights = _heights(flow)
    tops = [0.05 + sum(heights[:row]) + row * _GAP for row in range(len(heights))]

    def box(left: float, top: float, width: float, tall: float, face: str, edge: str) -> None:
        style = "round,pad=0,rounding_size=0.05"
        axes.add_patch(
            FancyBboxPatch(
                (left, top), width, tall, style, facecolor=face, edgecolor=edge, linewidth=0.8
            )
        )

    def arrow(start: tuple[float, float], end: tuple[float, float]) -> None:
        axes.annotate(
            "",
            end,
            start,
            arrowprops={
                "arrowstyle": "-|>",
                "color": palette.muted,
                "shrinkA": 0,
                "shrinkB": 0,
                "linewidth": 0.9,
            },
        )

    for row, (boxes, top, tall) in enumerate(zip(_rows(flow), tops, heights, strict=True)):
        for left, lines in zip((_LEFT, _RIGHT), boxes, strict=True):
            if lines:
                box(
                    left,
                    top,
                    _BOX_WIDTH,
                    tall,
                    palette.paper,
                    palette.accent if left == _LEFT else palette.muted,
                )
            for place, line in enumerate(lines):
                axes.text(
                    left + _PADDING,
                    top + tall / 2 + (place - (len(lines) - 1) / 2) * _LINE,
                    line,
                    va="center",
                    fontsize=8.2,
                )
        if row + 1 < len(tops):
            arrow((_LEFT + _BOX_WIDTH, top + tall / 2), (_RIGHT, top + tall / 2))
            arrow((_LEFT + _BOX_WIDTH / 2, top + tall), (_LEFT + _BOX_WIDTH / 2, tops[row + 1]))
    for name, first, last in _PHASES:
        tall = tops[last] + heights[last] - tops[first]
        box(0.05, tops[first], 0.3, tall, palette.wash, palette.wash)
        axes.text(
            0.2,
            tops[first] + tall / 2,
            name,
            rotation=90,
            ha="center",
            va="center",
            color=palette.accent,
        )
