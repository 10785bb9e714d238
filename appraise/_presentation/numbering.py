"""The numbers of a document's tables and figures, by which its text refers to them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from appraise._presentation.blocks import Block, Heading, Plots, ReportTable
from appraise._text import series


class CaptionNumber(NamedTuple):
    series: str
    """“S” in a supplement, and otherwise empty."""
    kind: str
    place: int

    def __str__(self) -> str:
        return f"{self.kind} {self.series}{self.place}"


def numbers_of(blocks: Iterable[Block]) -> dict[int, list[CaptionNumber]]:
    """The numbers of each block, by its id. Two plots side by side have one each."""
    numbers, counts, letter = dict[int, list[CaptionNumber]](), Counter[tuple[str, str]](), ""
    for block in blocks:
        kinds = []
        match block:
            case Heading(starts_supplement=True):
                letter = "S"
            case ReportTable() if block.caption:
                kinds = ["Table"]
            case Plots(plots):
                kinds = ["Figure"] * len(plots)
        for kind in kinds:
            counts[letter, kind] += 1
            numbers.setdefault(id(block), []).append(
                CaptionNumber(letter, kind, counts[letter, kind])
            )
    return numbers


def numbers_in_words(numbers: Iterable[CaptionNumber]) -> str:
    """Numbers as a text gives them, such as “Table 2; Figures S1–S3”."""
    parts = []
    in_order = sorted(set(numbers), key=lambda n: (n.series, n.kind != "Table", n.place))
    for (letter, kind), group in groupby(in_order, lambda number: number[:2]):
        places = [number.place for number in group]
        words = series(spans(places, letter), len(places))
        parts.append(f"{kind}{'s' * (len(places) > 1)} {words}")
    return "; ".join(parts)


def spans(places: Iterable[int], letter: str = "") -> list[str]:
    """Whole numbers in order, with three or more in a row as a span: “1”, “3–5”."""
    words = []
    for _, pairs in groupby(enumerate(sorted(set(places))), lambda pair: pair[1] - pair[0]):
        run = [f"{letter}{place}" for _, place in pairs]
        words += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else run
    return words


def with_numbers(blocks: Sequence[Block]) -> list[Block]:
    """The blocks with each number in its caption, for the window, which counts nothing itself."""
    numbers = numbers_of(blocks)

    def numbered(block: Block) -> Block:
        if isinstance(block, Plots):
            pairs = zip(block.plots, numbers[id(block)], strict=True)
            return Plots([replace(plot, title=f"{n}. {plot.title}") for plot, n in pairs])
        if isinstance(block, ReportTable) and block.caption:
            return replace(block, caption=f"{numbers[id(block)][0]}. {block.caption}")
        return block

    return list(map(numbered, blocks))
