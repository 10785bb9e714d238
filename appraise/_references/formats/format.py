"""What a format of references must provide, and the checks that formats share."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from appraise._references.record import Read
from appraise._text import plural


@dataclass(frozen=True)
class Format:
    name: str
    read: Callable[[str, Read, int], None]
    """Adds a text's records. The number is that of the text's first line in its file."""
    start: str = ""
    """How a line that begins a record starts. By this, formats pasted together are told apart."""
    sign: str = ""
    """Shows the format of a whole file in which no record starts like that."""
    is_markup: bool = False
    """Then its sign comes before any other format's start, which its fields might quote."""
    is_within: Callable[[str, int], bool] = lambda text, place: False
    """Whether this place lies inside one of its records."""


def check_count(read: Read, found: int, text: str, numbering: str) -> None:
    """Warns if fewer records were read than the file says that it holds.

    Against the numbers that the file gives its records, and the total if it states one.
    """
    numbers = {match[1] for match in re.finditer(numbering, text, re.M)} if numbering else set()
    totals = {int(total) for total in re.findall(r"Record #\d+ of (\d{1,7})\b", text)}
    if (expected := max(len(numbers), *totals, 0)) > found:
        read.notes.append(
            f"“{read.name}” numbers {plural(expected, 'record')}, but {found:,} could be found. "
            "It may be cut short or damaged, or be one part of an export."
        )
