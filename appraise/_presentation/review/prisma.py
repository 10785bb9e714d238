"""The PRISMA 2020 flow diagram (Page and colleagues, BMJ 2021;372:n71)."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from appraise._presentation.palette import Palette
from appraise._review.screening.flow import Flow
from appraise._review.screening.searches import DATABASE, OTHER, PREVIOUS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LINE, _PADDING, _GAP, _MARGIN, _BETWEEN = 0.145, 0.08, 0.22, 0.42, 0.24
_NARROW, _WIDE = 6.6, 10.2
"""In inches. More columns than the databases' need a page in landscape."""
_LETTERS_IN_AN_INCH = 16.2
_MOST_LINES = 12
_TITLES = {
    PREVIOUS: "Previous studies",
    DATABASE: "From databases and registers",
    OTHER: "From other methods",
}
_PHASES = (("Identification", 0, 0), ("Screening", 1, 3), ("Included", 4, -1))
Lines = list[str]


class FlowBox(NamedTuple):
    column: int
    row: int
    lines: Lines
    is_aside: bool = False


def _counted(title: str, count: int, parts: Mapping[str, int] | None = None) -> Lines:
    items = list((parts or {}).items())
    if len(items) > _MOST_LINES:
        items[_MOST_LINES - 1 :] = [("All others", sum(n for _, n in items[_MOST_LINES - 1 :]))]
    names = ((f"•\xa0{textwrap.shorten(name, 110, placeholder='…')}", n) for name, n in items)
    return [f"{words} (n\xa0=\xa0{n:,})" for words, n in [(title, count), *names]]


def _if_any(title: str, count: int) -> Lines:
    return _counted(title, count) if count else []


def _identified(flow: Flow) -> Lines:
    if not flow.registers:
        return _counted("Records identified", sum(flow.sources.values()), flow.sources)
    databases = {name: n for name, n in flow.sources.items() if name not in flow.registers}
    return [
        *_counted("Records from databases", sum(databases.values()), databases),
        *_counted("Records from registers", sum(flow.registers.values()), flow.registers),
    ]


def _path(flow: Flow, column: int, is_other: bool) -> list[FlowBox]:
    """What other methods found need not be screened by its abstract."""
    why = {
        "Duplicate records": flow.duplicates,
        "Marked as ineligible by automation tools": flow.automation,
        "Left unread when screening stopped": flow.unread,
        "Removed for other reasons": flow.removed_otherwise,
    }
    why = {reason: count for reason, count in why.items() if count}
    removed = _counted("Records removed before screening", sum(why.values()), why)
    removed = removed if why or not is_other else []
    removed += _if_any("Still to be screened", flow.awaiting_screening)
    rows = [
        (_identified(flow), removed),
        (_counted("Records screened", flow.screened), _counted("Records excluded", flow.excluded)),
        (
            _counted("Reports sought for retrieval", flow.sought),
            _counted("Reports not retrieved", flow.not_retrieved)
            + _if_any("Still to be assessed", flow.awaiting_assessment),
        ),
        (
            _counted("Reports assessed for eligibility", flow.assessed),
            _counted("Reports excluded", sum(flow.reasons.values()), flow.reasons)
            + _if_any("Reports of ongoing studies", flow.ongoing)
            + _if_any("Awaiting classification", flow.awaiting_classification),
        ),
    ]
    return [
        FlowBox(column + side, row, lines, bool(side))
        for row, pair in enumerate(rows)
        for side, lines in enumerate(pair)
        if lines and not (is_other and row == 1 and not flow.excluded)
    ]


def _included(studies: str, count: int, reports: str, papers: int) -> Lines:
    return _counted(studies, count) + _counted(reports, papers)


class FlowLayout:
    def __init__(self, flow: Flow) -> None:
        routes, boxes = flow.columns or {DATABASE: flow}, list[FlowBox]()
        self.starts: dict[str, int] = {}
        columns = 0
        for route, counts in routes.items():
            self.starts[route] = columns
            columns += 1 if route == PREVIOUS else 2
            if route != PREVIOUS:
                boxes += _path(counts, self.starts[route], route == OTHER)
        main, reports = self.starts[DATABASE], "Reports of included studies"
        if old := routes.get(PREVIOUS):
            earlier = _included(
                "Studies in the previous version", old.studies, "Their reports", old.reports
            )
            earlier += _if_any("Duplicates", old.duplicates)
            earlier += _if_any(
                "No longer included", sum(old.sources.values()) - old.duplicates - old.reports
            )
            new = _included(
                "New studies included",
                flow.studies - old.studies,
                "New reports",
                flow.reports - old.reports,
            )
            total = _included("Total studies included", flow.studies, reports, flow.reports)
            boxes += [FlowBox(0, 0, earlier), FlowBox(main, 4, new), FlowBox(main, 5, total)]
        else:
            total = _included("Studies included in the review", flow.studies, reports, flow.reports)
            boxes.append(FlowBox(main, 4, total))
        self.width = _WIDE if flow.columns else _NARROW
        self.box_width = (self.width - _MARGIN - 0.05 + _BETWEEN) / columns - _BETWEEN
        letters = int((self.box_width - 2 * _PADDING) * _LETTERS_IN_AN_INCH)
        self.boxes = [box._replace(lines=_wrapped(box.lines, letters)) for box in boxes]
        rows = range(max(box.row for box in boxes) + 1)
        lines = (max(len(box.lines) for box in self.boxes if box.row == row) for row in rows)
        self.heights = [count * _LINE + 2 * _PADDING for count in lines]
        self.heights[0], self.heights[4] = max(self.heights[0], 0.9), max(self.heights[4], 0.62)
        first = 0.42 if flow.columns else 0.05
        self.tops = [first + sum(self.heights[:row]) + row * _GAP for row in rows]
        self.height = self.tops[-1] + self.heights[-1] + 0.05

    def left(self, column: int) -> float:
        return _MARGIN + column * (self.box_width + _BETWEEN)

    def middle(self, row: int) -> float:
        return self.tops[row] + self.heights[row] / 2


def _wrapped(lines: Lines, letters: int) -> Lines:
    return [
        part
        for line in lines
        for part in textwrap.wrap(
            line, letters, subsequent_indent="\xa0" * 3 * line.startswith("•")
        )
    ]


def _panel(axes: Axes, left: float, top: float, width: float, tall: float, *colours: str) -> None:
    from matplotlib.patches import FancyBboxPatch

    style, (face, edge) = "round,pad=0,rounding_size=0.05", colours
    axes.add_patch(FancyBboxPatch((left, top), width, tall, style, fc=face, ec=edge, linewidth=0.8))


def _arrows(layout: FlowLayout) -> list[list[tuple[float, float]]]:
    """The diagram's arrows. Each is a list of its corners, from tail to head."""
    main, width, paths = layout.starts[DATABASE], layout.box_width, []
    for box in layout.boxes:
        left, level = layout.left(box.column), layout.middle(box.row)
        start = left + width / 2, layout.tops[box.row] + layout.heights[box.row]
        below = [b.row for b in layout.boxes if b.column == box.column and b.row > box.row]
        if box.is_aside:
            paths.append([(left - _BETWEEN, level), (left, level)])
        elif below:
            paths.append([start, (start[0], layout.tops[min(below)])])
        elif box.column != main:
            level = layout.middle(4 if box.column > main else 5)
            edge = layout.left(main) + width * (box.column > main)
            paths.append([start, (start[0], level), (edge, level)])
    return paths


def diagram(figure: Figure, palette: Palette, flow: Flow) -> None:
    layout = FlowLayout(flow)
    figure.set_layout_engine(None)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, layout.width), ylim=(layout.height, 0))
    axes.set_axis_off()
    for box in layout.boxes:
        left, edge = layout.left(box.column), palette.muted if box.is_aside else palette.accent
        size = layout.box_width, layout.heights[box.row]
        _panel(axes, left, layout.tops[box.row], *size, palette.paper, edge)
        for place, line in enumerate(box.lines):
            level = layout.middle(box.row) + (place - (len(box.lines) - 1) / 2) * _LINE
            axes.text(left + _PADDING, level, line, va="center", fontsize=8)
    for path in _arrows(layout):
        axes.plot(*zip(*path, strict=True), color=palette.muted, linewidth=0.9)
        (x, y), (to_x, to_y) = path[-2:]
        along, down = (to_x > x) - (to_x < x), float(to_y > y)
        xs = [to_x, *(to_x - 0.08 * along + side * down for side in (0.03, -0.03))]
        ys = [to_y, *(to_y - 0.08 * down + side * along for side in (0.03, -0.03))]
        axes.fill(xs, ys, color=palette.muted, linewidth=0)
    centred = partial(axes.text, ha="center", va="center", color=palette.accent)
    for name, first, last in _PHASES:
        tall = layout.tops[last] + layout.heights[last] - layout.tops[first]
        _panel(axes, 0.03, layout.tops[first], 0.28, tall, palette.wash, palette.wash)
        centred(0.17, layout.tops[first] + tall / 2, name, rotation=90)
    for route, column in layout.starts.items() if flow.columns else ():
        wide = layout.box_width if route == PREVIOUS else 2 * layout.box_width + _BETWEEN
        _panel(axes, layout.left(column), 0.03, wide, 0.28, palette.wash, palette.wash)
        centred(layout.left(column) + wide / 2, 0.17, _TITLES[route])
