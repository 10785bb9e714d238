"""From lines to paragraphs, telling the body from running heads, tables and notes.

Lines are taken in the order in which the file draws them, which within an article's body is nearly
always the order of reading. What interrupts a paragraph is stepped over.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from appraise._pdf.lines import HYPHEN, NOTHING, RAISED, Line

CLOSING = (
    r"[”’\"')\]]*"
    rf"(?: ?[{RAISED}][{RAISED}, ]*|(?<=[A-Za-z)]\.)\d{{1,3}}(?:[,–-] ?\d{{1,3}})*"
    r"| ?\[[\d, –-]+\])?"
    r"[*†‡]*"
)
"""What may follow a sentence's full stop: quotation marks, brackets and citation marks."""
_ENDED = re.compile(rf"[.?!]{CLOSING}[\s{NOTHING}]*$")
_CAPTION = re.compile(
    r"(table|fig(ure|\.)?|box|panel|exhibit)\s*[A-Z]?[\dIVX]+\b"
    r"(?! (show|present|give|summari|list|provide|display|report|describe|illustrate|and|also"
    r"|contain|indicate|depict|compare))[^,)]",
    re.I,
)
_NOTE = re.compile(
    r"[*†‡§¶©]|(Notes?|Abbreviations?|Source)[.:]|Copyright|(Address )?[Cc]orrespond|E-?mail"
    r"|Received\b|This is an [Oo]pen [Aa]ccess"
)
_STAMP = re.compile(
    r"Downloaded (from|by)|This content downloaded|All use subject to|Protected by copyright"
)
_MARGIN = 0.13
_BLOCKS_AHEAD = 400


class Kind(Enum):
    BODY = "body"
    HEADING = "heading"
    NOTE = "a caption or footnote"
    TABLE = "a table, or other scraps"
    RUNNING = "a running head or foot"


@dataclass
class PrintedParagraph:
    lines: list[Line]
    kind: Kind = Kind.BODY

    @cached_property
    def size(self) -> float:
        return sorted(line.size for line in self.lines)[len(self.lines) // 2]

    @cached_property
    def font(self) -> str:
        return Counter(line.font for line in self.lines).most_common(1)[0][0]

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines).replace(NOTHING, "")

    @property
    def is_ended(self) -> bool:
        return bool(_ENDED.search(self.lines[-1].text[-40:]))


def paragraphs_of(
    pages: Sequence[list[Line]], heights: Sequence[float]
) -> Iterator[list[PrintedParagraph]]:
    """Yields nothing of use until its last item, so that a caller can pause between pages."""
    is_running, blocks, running = _running_lines(pages, heights), list[PrintedParagraph](), []
    for lines in pages:
        running += [
            PrintedParagraph([line], Kind.RUNNING) for line in lines if id(line) in is_running
        ]
        blocks += _blocks([line for line in lines if id(line) not in is_running])
        yield []
    sizes: Counter[float] = Counter()
    for count, block in enumerate(blocks):
        block.kind = _kind(block)
        if block.kind is Kind.BODY:
            sizes[round(block.size * 2) / 2] += len(block.lines) ** 2
        if count % 500 == 499:
            yield []
    _find_notes(blocks, max(sizes, key=sizes.__getitem__, default=0))
    yield _linked(blocks) + running


def _running_lines(pages: Sequence[list[Line]], heights: Sequence[float]) -> set[int]:
    """The lines in a margin that come again at the same height on other pages."""
    found, alike = set(), defaultdict(list)
    for lines, height in zip(pages, heights, strict=True):
        for line in lines:
            if not line.upright or not _MARGIN < line.box.top / height < 1 - _MARGIN:
                letters = re.sub(r"[\W\d]+", "", line.text)
                alike[letters].append(line)
                if _STAMP.search(line.text):
                    found.add(id(line))
    for lines in alike.values():
        levels = Counter(level for level, _ in {(round(n.box.top / 4), n.page) for n in lines})
        for line in lines:
            level = round(line.box.top / 4)
            is_word = len(line.text) < 12 and re.search(r"[a-z][.,]$", line.text)
            if sum(levels[level + step] for step in (-1, 0, 1)) > 1 and not is_word:
                found.add(id(line))
    return found


def _blocks(lines: list[Line]) -> Iterator[PrintedParagraph]:
    """Runs of lines that lie one below another, split where a paragraph plainly ends."""
    runs: list[list[Line]] = []
    for line in lines:
        if runs and _lies_below(runs[-1], line):
            runs[-1].append(line)
        else:
            runs.append([line])
    for run in runs:
        edges = sorted(line.box.right for line in run)
        right, first = edges[len(edges) * 3 // 4], 0
        for place in range(1, len(run)):
            if _begins_anew(run[place - 1], run[place], right):
                yield PrintedParagraph(run[first:place])
                first = place
        yield PrintedParagraph(run[first:])


def _lies_below(run: list[Line], line: Line) -> bool:
    last = run[-1]
    if not (last.upright and line.upright):
        return False
    step, goes_on = line.box.bottom - last.box.bottom, line.text[0].islower()
    is_alike = abs(line.size - last.size) < (0.25 if goes_on else 0.06) * last.size
    overlaps = line.box.left < last.box.right and last.box.left < line.box.right
    usual = last.box.bottom - run[-2].box.bottom if len(run) > 1 else 2.2 * last.size
    return is_alike and overlaps and 0.4 * last.size < step < max(1.3 * usual, 1.4 * last.size)


def _begins_anew(last: Line, line: Line, right: float) -> bool:
    if line.text[0] in "•●▪■◦" or (_CAPTION.match(line.text) and line.font != last.font):
        return True
    if not (line.text[0].isupper() or line.text[0].isdigit()) or last.text.endswith((HYPHEN, ",")):
        return False
    word = len(line.text.split()[0]) + 2
    had_room = right - last.box.right > max(0.6 * word, 3) * last.size
    if _ENDED.search(last.text[-40:]):
        return had_room or line.font != last.font or line.box.left - last.box.left > 0.7 * line.size
    is_title = len(last.text) < 70 and last.font != line.font and not last.text[0].islower()
    return had_room or (is_title and right - last.box.right > last.size)


def _kind(block: PrintedParagraph) -> Kind:
    text = block.text
    words = text.split()
    if not block.lines[0].upright:
        return Kind.TABLE
    if _CAPTION.match(text) or _NOTE.match(text):
        return Kind.NOTE
    worded = sum(word[0].isalpha() for word in words)
    small = sum(word[0].islower() for word in words)
    if len(block.lines) < 3 and len(words) < 13 and not block.is_ended and not text[:1].islower():
        is_named = worded >= max(len(words) - 1, 1) and len(text) > 3
        if is_named and (len(words) < 7 or small < len(words) / 2 or len(block.lines) == 1):
            return Kind.HEADING
    if block.is_ended and small:
        return Kind.BODY if small > 0.2 * len(words) else Kind.TABLE
    is_wide = len(text) > 24 * len(block.lines)
    return Kind.BODY if is_wide and small > 0.4 * len(words) else Kind.TABLE


def _find_notes(blocks: list[PrintedParagraph], body_size: float) -> None:
    """Marks the blocks that are footnotes or other small print.

    Smaller print is a note on a page that also has the body's, unless there is much of it.
    """
    small: dict[int, list[PrintedParagraph]] = defaultdict(list)
    for block in blocks:
        if block.kind is Kind.BODY and block.size < 0.93 * body_size:
            small[block.lines[0].page].append(block)
    for small_runs in small.values():
        lines = Counter[int]()
        for block in small_runs:
            lines[round(2 * block.size)] += len(block.lines) if len(block.lines) > 3 else 0
        for block in small_runs:
            if lines[round(2 * block.size)] < 12:
                block.kind = Kind.NOTE


def _linked(blocks: list[PrintedParagraph]) -> list[PrintedParagraph]:
    """A paragraph that stops in mid-sentence goes on in the next block that is set like it.

    The last are linked first, so that a block goes to the nearest one that needs it.
    """
    later: list[PrintedParagraph] = []
    for block in reversed(blocks):
        if block.kind in (Kind.BODY, Kind.HEADING) and not block.is_ended:
            ahead = list(enumerate(later[: -_BLOCKS_AHEAD - 1 : -1], 1))
            if (found := _sequel(block, ahead)) is not None:
                block.lines += later.pop(-found).lines
                block.kind = Kind.BODY
        later.append(block)
    return later[::-1]


def _sequel(block: PrintedParagraph, ahead: list[tuple[int, PrintedParagraph]]) -> int | None:
    """The block that continues this one: one that starts in lower case, or else the very next."""
    last, fallback, tried = block.lines[-1], None, 0
    # What looks like a heading may be a paragraph's first line, alone at a column's foot.
    if block.kind is Kind.HEADING and sum(word[0].islower() for word in last.text.split()) < 4:
        return None
    widest = max(line.box.right - line.box.left for line in block.lines[-4:])
    is_full = last.box.right - last.box.left > 0.8 * widest
    for place, other in ahead:
        first = other.lines[0]
        if first.page > last.page + 3 or tried > 5:
            break
        is_alike = abs(other.size - block.size) < 0.04 * block.size and first.upright
        is_prose = other.kind is Kind.BODY or (other.is_ended and other.kind is Kind.TABLE)
        if not (is_alike and is_prose) or (other.font != block.font and len(other.lines) > 2):
            continue
        if first.text[0].islower():
            return place if is_full or not tried else None
        is_plain = block.kind is Kind.BODY and len(last.text) > 24 and not _is_indented(other)
        is_next = not tried and first.page <= last.page + 2
        if is_next and is_full and is_plain and not re.search(f"(:|[a-z]{HYPHEN})$", last.text):
            fallback = place
        tried += 1
    return fallback


def _is_indented(block: PrintedParagraph) -> bool:
    first, *rest = block.lines
    return bool(rest) and first.box.left - rest[0].box.left > 0.7 * first.size
