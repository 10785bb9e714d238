"""Pages whose two columns are drawn line by line across both, as some typesetters did."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise

from appraise._pdf.file import Characters
from appraise._pdf.lines import Line

_LEAST_CROSSINGS = 5
_PROSE = re.compile(r"[a-z]+ [a-z]+ [a-z]+,? [a-z]")


def in_reading_order(
    lines: list[Line], characters: Characters, part: Callable[[int, str], Line]
) -> list[Line]:
    """`part` makes a line of the text that starts at this place on the page."""
    prose = [line for line in lines if line.upright and _PROSE.search(line.text)]
    if len(prose) < _LEAST_CROSSINGS:
        return lines
    edges = sorted(line.box.left for line in prose), sorted(line.box.right for line in prose)
    middle = (edges[0][len(prose) // 10] + edges[1][-1 - len(prose) // 10]) / 2
    crossings = sum(_spans_a_gutter(line, characters, middle) for line in prose)
    crossings += sum(
        a.box.right < middle < b.box.left and abs(a.box.top - b.box.top) < 1.5 * a.size
        for a, b in pairwise(prose)
    )
    if crossings < _LEAST_CROSSINGS:
        return lines
    parts = [
        piece for line in lines if line.upright for piece in _parted(line, characters, middle, part)
    ]
    parts.sort(key=lambda line: (round(line.box.bottom / 3), line.box.left))
    ordered = []
    for _, band in groupby(parts, key=lambda line: line.box.left < middle < line.box.right):
        ordered += sorted(band, key=lambda line: line.box.left > middle)
    return ordered + [line for line in lines if not line.upright]


def _spans_a_gutter(line: Line, characters: Characters, middle: float) -> bool:
    if not line.box.left + 100 < middle < line.box.right - 100:
        return False
    words = list(re.finditer(r"\S+", line.text))
    place = bisect_left(
        words, middle, key=lambda word: characters.box(line.start + word.start()).left
    )
    if not 0 < place < len(words):
        return False
    end, start = words[place - 1].end(), words[place].start()
    gap = characters.box(line.start + start).left - characters.box(line.start + end - 1).right
    return gap > line.size and all(map(_PROSE.search, (line.text[:end], line.text[start:])))


def _parted(
    line: Line, characters: Characters, middle: float, part: Callable[[int, str], Line]
) -> Iterator[Line]:
    first = 0
    for gap in re.finditer(r"(?<=\S) +(?=\S)", line.text):
        before, after = (characters.box(line.start + n) for n in (gap.start() - 1, gap.end()))
        is_gutter = (
            before.right < middle < after.left and after.left - before.right > 0.8 * line.size
        )
        if is_gutter or after.right < middle < before.left:
            yield part(line.start + first, line.text[first : gap.start()])
            first = gap.end()
    yield part(line.start + first, line.text[first:])
