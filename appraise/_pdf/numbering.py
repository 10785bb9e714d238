"""The numbers down the margin of a manuscript, which are no part of its text."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from appraise._pdf.file import Characters
from appraise._pdf.lines import Line

_AT_AN_END = {
    "left": re.compile(r"^(\d{1,4})(?:[ \u200b]+|$)"),
    "right": re.compile(r"(?:^|[ \u200b]+)(\d{1,4})$"),
}
_LEAST = {1: 6, 5: 4}
"""How many numbers must follow one another, by their step."""
_STRAYS = 0.12
"""The share of lines, such as running heads, that may reach into the margin."""


def _numbers(lines: list[Line], characters: Characters, end: str) -> dict[int, re.Match[str]]:
    """The line numbers at that end of the lines, by the place of their line."""
    found = {
        n: m
        for n, line in enumerate(lines)
        if line.upright and (m := _AT_AN_END[end].search(line.text))
    }
    if len(found) < min(_LEAST.values()):
        return {}
    boxes = {
        n: characters.box(lines[n].start + m.start(1)).joined(
            characters.box(lines[n].start + m.end(1) - 1)
        )
        for n, m in found.items()
    }
    middle = sorted(box.right for box in boxes.values())[len(boxes) // 2]
    column = sorted(
        (n for n in found if abs(boxes[n].right - middle) < 12), key=lambda n: boxes[n].top
    )
    steps = Counter(
        int(found[below][1]) - int(found[above][1]) for above, below in pairwise(column)
    )
    step, count = next(iter(steps.most_common(1)), (0, 0))
    if count + 1 < _LEAST.get(step, len(lines) + 1) or count < 0.8 * (len(column) - 1):
        return {}
    edges = []
    for place, line in enumerate(lines):
        span = found[place].span() if place in column else (0, 0)
        first, last = (span[1], len(line.text) - 1) if not span[0] else (0, span[0] - 1)
        if line.upright and first <= last:
            edges.append(
                (characters.box(line.start + first).left, characters.box(line.start + last).right)
            )
    to_the_left = sum(left < middle - 1 for left, _ in edges)
    to_the_right = sum(right > middle - 4 for _, right in edges)
    is_in_a_margin = min(to_the_left, to_the_right) <= _STRAYS * len(edges)
    return {place: found[place] for place in column} if is_in_a_margin and edges else {}


def without_line_numbers(
    lines: list[Line], characters: Characters, part: Callable[[int, str], Line]
) -> list[Line]:
    """`part` makes a line of the text that starts at this place on the page."""
    for end in _AT_AN_END:
        numbers, kept = _numbers(lines, characters, end), []
        for place, line in enumerate(lines):
            if not (number := numbers.get(place)):
                kept.append(line)
            elif number.start():
                kept.append(part(line.start, line.text[: number.start()]))
            elif rest := line.text[number.end() :]:
                kept.append(part(line.start + number.end(), rest))
        lines = kept
    return lines
