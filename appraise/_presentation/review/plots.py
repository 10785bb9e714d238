"""Plots of what the appraised papers add up to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from appraise._checklists.answers import Look
from appraise._presentation.palette import Palette
from appraise._presentation.units import per_cent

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
        bars, [f"{count:,} ({per_cent(count / total)})" for count in counts.values()], padding=4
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
    figure: Figure,
    palette: Palette,
    items: Sequence[str],
    rows: Sequence[tuple[str, list[Look]]],
    abreast: int,
) -> None:
    """Draws each paper's answer to each item as a coloured mark.

    A step across is one item. Each column of papers has room for their names on its left.
    """
    figure.set_layout_engine(None)
    height, span = -(-len(rows) // abreast), max(len(items), 20 // abreast)
    names, foot = span * (0.8 if abreast > 1 else 0.3), 0.3 / figure.get_figheight()
    axes = figure.add_axes(
        (0, foot, 1, 1 - foot), xlim=(0, abreast * (names + span)), ylim=(height - 0.4, -1.7)
    )
    axes.set_axis_off()
    places: dict[Look, list[tuple[float, int]]] = {}
    for number, (name, looks) in enumerate(rows):
        left, row = number // height * (names + span) + names, number % height
        axes.text(left - 0.8, row, name, ha="right", va="center", size=7.5)
        for column, (item, look) in enumerate(zip(items, looks, strict=True)):
            places.setdefault(look, []).append((left + column, row))
            if not row:
                words = "All" if item == "overall" else item[:4]
                axes.text(left + column, -0.8, words, ha="center", size=min(7.5, 200 / len(items)))
    size, key = min(10, 320 / len(items)), []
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
    figure.legend(
        *zip(*key, strict=True),
        loc="lower center",
        borderaxespad=0,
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
