"""A paper's tables as cells, each with the headings of its row and column.

A PDF does not say where a table is. It is taken to lie between its caption and the next prose.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from appraise._pdf.file import Box, Characters, PdfFile
from appraise._pdf.layout import Kind, PrintedParagraph
from appraise._pdf.lines import HYPHEN, NOTHING, Line
from appraise._pdf.text import PaperText

_CAPTION = re.compile(r"(?i)(table|exhibit)\s*[A-Z]?[\dIVX]+\b")
_NUMERIC = re.compile(
    r"[^A-Za-z]*(?:[A-Z]{1,3}\W{0,2})?\d[^A-Za-z]*(?:(?:to|SE|SD|CI|p)[^A-Za-z]*)*[a-z]?|(?i:domina(nt|te[sd]))\W*"
)
_IN_A_HEADING = re.compile(r"^\(?\d\d ?%( ?CI)?\)?$(?<=[I)])|\b[nN] ?=")
_IN_A_MARGIN = re.compile(r"[A-Za-z]{3}|^\d{1,4}$")
"""What a real running head has. A row of figures near the page's edge can pass for one."""
_GAP = 0.62
"""Of the font's size. A wider one parts two cells."""


@dataclass(eq=False)
class PrintedCell:
    text: str
    page: int
    boxes: list[Box]
    """As the page shows them, one for each line."""
    place: Box
    """All of it, with the table turned upright."""
    size: float
    line: Line

    @property
    def is_numeric(self) -> bool:
        return bool(_NUMERIC.fullmatch(self.text)) and not _IN_A_HEADING.search(self.text)

    def take(self, other: "PrintedCell") -> None:
        text = re.sub(r"(?<=[(\s][−-]) ", "", f"{self.text} {other.text}")
        self.text, self.place = text.replace(f"{HYPHEN} ", ""), self.place.joined(other.place)
        self.boxes += other.boxes

    @property
    def middle(self) -> float:
        return (self.place.top + self.place.bottom) / 2

    def is_over(self, other: "PrintedCell") -> bool:
        return self.place.left < other.place.right + 2 and other.place.left < self.place.right + 2


@dataclass
class PrintedRow:
    heading: str
    """All its cells that are words."""
    cells: list[PrintedCell]
    group: str = ""
    """The last row above it that had a heading alone."""


@dataclass
class PrintedTable:
    caption: str
    header: list[PrintedCell] = field(default_factory=list)
    rows: list[PrintedRow] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    """Those of the page that hold its figures."""

    def column_of(self, cell: PrintedCell, row: PrintedRow) -> str:
        """The headings over it. One that spans columns may start over an earlier cell."""
        left = max(
            (c.place.right for c in row.cells if c.place.right < cell.place.left), default=None
        )
        over = [heading for heading in self.header if heading.is_over(cell)]
        if not over and left is not None:
            over = [h for h in self.header if left < h.place.left < cell.place.right]
        return " ".join(heading.text for heading in over).replace(f"{HYPHEN} ", "")


def _upright(box: Box, line: Line, characters: Characters) -> Box:
    """The box as it would lie if its text were upright.

    A sideways table is turned so that its lines run from left to right.
    """
    if line.upright:
        return box
    first, last = (characters.box(line.start + n) for n in (0, len(line.text) - 1))
    if last.top <= first.top:
        return Box(-box.bottom, box.left, -box.top, box.right)
    return Box(box.top, -box.right, box.bottom, -box.left)


def _cells_of(line: Line, characters: Characters) -> Iterator[PrintedCell]:
    words = [w for w in re.finditer(r"\S+", line.text) if w[0].strip(NOTHING)]
    boxes = [
        characters.box(line.start + w.start()).joined(characters.box(line.start + w.end() - 1))
        for w in words
    ]
    places = [_upright(box, line, characters) for box in boxes]
    breaks = [
        n
        for n in range(1, len(words))
        if not -line.size < places[n].left - places[n - 1].right < _GAP * line.size
    ]
    for first, end in pairwise([0, *breaks, len(words)] if words else []):
        text = line.text[words[first].start() : words[end - 1].end()].replace(NOTHING, "")
        text = re.sub(r"_{3,}\+?", "", text) or "–"
        box, place = (some[first].joined(some[end - 1]) for some in (boxes, places))
        yield PrintedCell(text, line.page, [box], place, line.size, line)


def _is_prose(paragraph: PrintedParagraph) -> bool:
    words = paragraph.text.split()
    is_worded = sum(word[0].isalpha() for word in words) > 0.7 * len(words)
    is_wide = max(len(line.text) for line in paragraph.lines) > 45
    return paragraph.kind in (Kind.BODY, Kind.NOTE) and len(words) > 18 and is_worded and is_wide


def _is_open(text: str) -> bool:
    has_open_bracket = len(re.findall(r"[(\[]", text)) > len(re.findall(r"[)\]]", text))
    return has_open_bracket or bool(re.search(r"(\bto|[,;–−-])$", text))


def _is_next_line(cell: PrintedCell, following: PrintedCell) -> bool:
    gap = (following.place.top - cell.place.bottom) / cell.size
    return cell.page == following.page and cell.is_over(following) and -0.5 < gap < 0.7


def _mended(cells: list[PrintedCell]) -> list[PrintedCell]:
    """Words that wrap become one cell, and so does a figure with its interval below it.

    `cells` are in the order of drawing, in which a cell's second line follows its first.
    """
    kept: list[PrintedCell] = []
    for cell in cells:
        above = next((c for c in reversed(kept[-40:]) if _is_next_line(c, cell)), None)
        if above is None:
            goes_on = False
        elif above.is_numeric:
            starts = r"to\b|[;–] " if "(" in above.text else r"to\b|[(\[]"
            goes_on = _is_open(above.text) or bool(re.match(starts, cell.text))
        else:
            is_lower = not (cell.text[0].isupper() or cell.is_numeric or cell.text[0] == "-")
            goes_on = _is_open(above.text) or (
                is_lower and (above is kept[-1] or cell.text[0].islower())
            )
        above.take(cell) if above and goes_on else kept.append(cell)
    return kept


def _bands(cells: list[PrintedCell]) -> list[list[PrintedCell]]:
    """The cells that are level with one another."""

    def is_level(band: list[PrintedCell], cell: PrintedCell) -> bool:
        return not any(other.is_over(cell) for other in band) and any(
            other.page == cell.page
            and min(other.place.bottom, cell.place.bottom) - max(other.place.top, cell.place.top)
            > 0.5 * cell.size
            for other in band
        )

    bands: list[list[PrintedCell]] = []
    for cell in sorted(_mended(cells), key=lambda cell: (cell.page, cell.middle)):
        bands[-1].append(cell) if bands and is_level(bands[-1], cell) else bands.append([cell])
    return [sorted(band, key=lambda cell: cell.place.left) for band in bands]


def _has_figures(band: list[PrintedCell]) -> bool:
    figures = [cell for cell in band if cell.is_numeric]
    return bool(figures) and (len(band) > 1 or bool(re.search(r"[.(]", figures[0].text)))


def _table(caption: str, cells: list[PrintedCell]) -> PrintedTable:
    table, bands, group = PrintedTable(caption), _bands(cells), ""
    edge = min((c.place.left for band in bands for c in band[1:] if c.is_numeric), default=0)
    for band in bands:
        words = " ".join(cell.text for cell in band if not cell.is_numeric)
        if _has_figures(band):
            table.lines += [cell.line for cell in band if cell.is_numeric]
            table.rows.append(PrintedRow(words, [cell for cell in band if cell.is_numeric], group))
        elif len(band) == 1 and band[0].place.left < edge - 10:
            group = words
        elif not table.rows:
            table.header += [cell for cell in band if cell.place.right > edge]
    return table


class _Finder:
    def __init__(self, file: PdfFile, text: PaperText) -> None:
        self._file, self._text = file, text
        self._paragraphs = {id(line): p for p in text.paragraphs for line in p.lines}
        self._stops = {id(p) for p in text.paragraphs if _is_prose(p) or _is_caption(p)}

    def _below(
        self, page: int, start: Box | None, is_upright: bool, caption: PrintedParagraph
    ) -> tuple[list[PrintedCell], bool]:
        """The cells under `start`, or from the page's top; and whether they reach its foot."""
        if page >= len(self._text.pages) or not (characters := self._file.characters(page)):
            return [], False
        placed = [
            (_upright(line.box, line, characters), line, paragraph)
            for line in self._text.pages[page]
            if line.upright == is_upright
            and (paragraph := self._paragraphs[id(line)]) is not caption
            if paragraph.kind is not Kind.RUNNING or not _IN_A_MARGIN.search(line.text)
        ]
        placed = sorted(
            (p for p in placed if not start or p[0].top > start.top), key=lambda p: p[0].top
        )
        left, right = (start.left - 25, start.right) if start else (0, 1e4)
        lines: list[Line] = []
        beside: list[Box] = []
        reaches_the_foot = True
        for box, line, paragraph in placed:
            if id(paragraph) not in self._stops:
                if box.right > left and not any(b.left - 3 < box.left < b.right for b in beside):
                    lines.append(line)
                continue
            if box.left < min(right, left + 150) and box.right > left + 25:
                if lines or _is_caption(paragraph) or not start or box.top - start.bottom > 30:
                    reaches_the_foot = False
                    break
            else:
                beside.append(box)  # The other column of the page.
        lines.sort(key=lambda line: line.start)
        return [cell for line in lines for cell in _cells_of(line, characters)], reaches_the_foot

    def table_under(self, caption: PrintedParagraph) -> PrintedTable:
        last = caption.lines[-1]
        characters = self._file.characters(last.page)
        assert characters
        start = _upright(caption.lines[0].box, caption.lines[0], characters)
        cells, goes_on = self._below(last.page, start, last.upright, caption)
        if goes_on and last.upright:
            cells += self._below(last.page + 1, None, True, caption)[0]
        return _table(caption.text.replace(f"{HYPHEN} ", ""), cells)


def _is_caption(paragraph: PrintedParagraph) -> bool:
    is_apart = (
        paragraph.kind is Kind.NOTE or len(paragraph.text) < 12 or not paragraph.lines[0].upright
    )
    return is_apart and bool(_CAPTION.match(paragraph.text))


def tables_in(file: PdfFile, text: PaperText) -> list[PrintedTable]:
    finder = _Finder(file, text)
    return [finder.table_under(p) for p in text.paragraphs if _is_caption(p)]
