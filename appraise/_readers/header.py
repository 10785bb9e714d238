"""Finding a table's column names, on one row or two."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from appraise._errors import InputError

_NUMERIC = re.compile(r"[-+£$€]?[\d.,]+")
Rows = Sequence[Sequence[str]]


def header_place(top: Rows, name: str) -> int:
    """The first row that is about as wide as the table and is mostly words."""
    filled = [[cell for cell in row if cell] for row in top]
    widths = sorted(len(row) for row in filled if row)
    if not widths:
        raise InputError(f"“{name}” is empty.")
    usual = max(widths[len(widths) * 3 // 4], min(widths[-1], 2))
    for share in (0.8, 0.5):
        for place, row in enumerate(filled):
            if len(row) >= max(share * usual, min(usual, 2)):
                if sum(bool(_NUMERIC.fullmatch(cell)) for cell in row) <= len(row) / 2:
                    return place
                break
    raise InputError(
        f"“{name}” seems to have no row of column names. Add one, or say which row it is.",
        "header_row",
    )


def second_row(top: Rows, place: int) -> int | None:
    """The row beside the header that is part of it too, if one is."""
    header = top[place]
    if place + 2 < len(top) and _heads_numbers(header, top[place + 1], top[place + 2 :]):
        return place + 1
    above = top[place - 1] if place else ()
    repeats = max(Counter(filter(None, header)).values(), default=0) > 1
    gaps = any(upper and not lower for upper, lower in zip(above, header, strict=False))
    return place - 1 if (repeats or gaps) and sum(map(bool, above)) > 1 else None


def _heads_numbers(header: Sequence[str], row: Sequence[str], body: Rows) -> bool:
    """Whether it has words above columns of numbers, and nothing that a patient's row has."""
    over_numbers = []
    for place, cell in enumerate(row):
        below = [row[place] for row in body if place < len(row) and row[place]]
        if cell and (_NUMERIC.fullmatch(cell) or cell in below):
            return False
        if cell and 2 * sum(bool(_NUMERIC.fullmatch(text)) for text in below) > len(below):
            over_numbers.append(cell)
    return bool(over_numbers) and not (len(set(over_numbers)) == 1 and all(row) and all(header))


def joined_names(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """The lower name where it is enough, and otherwise with the heading that it stands under."""
    if all(upper[: len(lower)]) and len(set(upper)) == len(upper) >= len(lower):
        return list(upper)  # The lower row only gives units or descriptions.
    names, heading, times = [], "", Counter(lower)
    for above, below in zip_longest(upper, lower, fillvalue=""):
        heading = above or (heading if below else "")
        names.append(below if below and times[below] == 1 else f"{heading} {below}".strip())
    return names
