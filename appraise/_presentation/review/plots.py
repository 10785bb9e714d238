"""Plots of what the appraised papers add up to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from appraise._checklists.answers import Look
from appraise._presentation.palette import Palette

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D


Scores = tuple[str, str, float, float, Sequence[float]]
"""A checklist's name, words for its axis, its top score, its smallest step, and the scores."""


def score_distributions(figure: Figure, palette: Palette, panels: Sequence[Scores]) -> None:
    from matplotlib.ticker import MaxNLocator

    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False).ravel()
    for axes, (name, words, top, step, scores) in zip(grid, panels, strict=True):
        counts = Counter(scores)
        axes.bar_label(
            axes.bar(list(counts), list(counts.values()), 0.8 * step, color=palette.accent),
            padding=2,
            fontsize=7.5,
        )
        axes.set(xlim=(-step, top + step), xlabel=words)
        axes.set_title(name)
        axes.margins(y=0.14)
        axes.xaxis.set_major_locator(
            MaxNLocator(11 if len(panels) < 3 else 6, integer=True, prune=None)
        )
        axes.set_xticks([tick for tick in axes.get_xticks() if 0 <= tick <= top])
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    grid[0].set_ylabel("Papers")


def study_types(figure: Figure, palette: Palette, counts: Mapping[str, int]) -> None:
    axes, total = figure.subplots(), sum(counts.values())
    bars = axes.barh(
        list(counts),
        list(counts.values()),
        0.66,
        color=[palette.yes, palette.neutral, palette.neutral, palette.no],
    )
    axes.bar_label(
        bars, [f"{count:,} ({count / total:.0%})" for count in counts.values()], padding=4
    )
    axes.set(xticks=[], xlim=(0, 1.25 * max(counts.values())), ylim=(len(counts) - 0.5, -0.5))
    axes.tick_params(length=0, labelcolor=palette.ink, labelsize=8.5)
    axes.spines["bottom"].set_visible(False)


def _marker(symbol: str) -> object:
    from matplotlib.textpath import TextPath
    from matplotlib.transforms import Affine2D

    path = TextPath((0, 0), symbol, prop="DejaVu Sans:bold")  # type: ignore[arg-type]
    box = path.get_extents()
    return path.transformed(Affine2D().translate(-(box.x0 + box.x1) / 2, -(box.y0 + box.y1) / 2))


def traffic_lights(
    figure: Figure, palette: Palette, items: Sequence[str], rows: Sequence[tuple[str, list[Look]]]
) -> None:
    axes = figure.subplots()
    places: dict[Look, list[tuple[int, int]]] = {}
    for row, (_, looks) in enumerate(rows):
        for column, look in enumerate(looks):
            places.setdefault(look, []).append((column, row))
    size, key = min(10.5, 270 / len(items)), []
    for look in sorted(
        places, key=lambda look: ("yes", "no", "unclear", "neutral", "open").index(look.tone)
    ):
        x, y = zip(*places[look], strict=True)
        colour, symbol = palette.tone(look.tone), _marker(look.symbol)
        face, ink = (palette.paper, colour) if look.tone == "open" else (colour, palette.paper)
        disc: Line2D = axes.plot(
            x, y, "o", markersize=size, color=colour, markerfacecolor=face, markeredgewidth=0.6
        )[0]
        scale = 0.2 if look.symbol == "·" else 0.55
        mark = axes.plot(
            x,
            y,
            linestyle="",
            marker=symbol,
            markersize=size * scale,
            color=ink,
            markeredgewidth=0.2,
        )[0]
        key.append(((disc, mark), look.label))
    axes.set_xticks(range(len(items)), items, fontsize=min(8, 150 / len(items)))
    axes.set_yticks(range(len(rows)), [label for label, _ in rows])
    axes.xaxis.tick_top()
    axes.set(xlim=(-0.6, max(len(items), 12) - 0.4), ylim=(len(rows) - 0.4, -0.6))
    axes.tick_params(length=0, labelcolor=palette.ink)
    axes.spines[:].set_visible(False)
    figure.legend(
        *zip(*key, strict=True),
        loc="outside lower center",
        ncols=6,
        handletextpad=0.2,
        columnspacing=1,
    )


def found_by_read(figure: Figure, palette: Palette, read: Sequence[bool], total: int) -> None:
    from matplotlib.ticker import MaxNLocator

    axes, found = figure.subplots(), [0, *accumulate(map(int, read))]
    axes.axvspan(len(read), max(total, 1), color=palette.ground, linewidth=0, label="Unread")
    axes.step(range(len(found)), found, where="post", color=palette.accent, clip_on=False)
    axes.set(xlim=(0, max(total, 1)), ylim=(0, 1.1 * max(found[-1], 1)))
    axes.set(xlabel="Abstracts read", ylabel="Kept")
    axes.legend(loc="lower right")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True))
