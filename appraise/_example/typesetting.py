"""Setting a fictional paper in two columns. It uses a standard PDF font, so it needs no Pango."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import matplotlib as mpl
import pydyf

from appraise._example.studies import Passage

_PAGE_WIDTH, _PAGE_HEIGHT = 482, 680
_MARGIN, _GUTTER = 42, 18
_COLUMN = (_PAGE_WIDTH - 2 * _MARGIN - _GUTTER) / 2
_SIZE, _LEADING = 10.5, 14
_FONTS = ("Times-Roman", "Times-Bold")


@cache
def _widths(font: str) -> dict[str, float]:
    metrics = Path(mpl.get_data_path(), "fonts", "pdfcorefonts", f"{font}.afm").read_text("latin-1")
    return {
        chr(int(code)): int(width) / 1000
        for code, width in re.findall(r"^C (\d+) ; WX (\d+)", metrics, re.M)
    }


def _width(text: str, size: float, bold: bool) -> float:
    return size * sum(_widths(_FONTS[bold])[letter] for letter in text)


def _wrapped(words: Sequence[str], size: float, bold: bool, room: float) -> list[list[int]]:
    lines: list[list[int]] = [[]]
    for index in range(len(words)):
        if lines[-1] and _width(" ".join(words[i] for i in [*lines[-1], index]), size, bold) > room:
            lines.append([])
        lines[-1].append(index)
    return lines


@dataclass
class Typeset:
    pages: list[pydyf.Stream] = field(default_factory=lambda: [pydyf.Stream()])
    evidence: dict[str, tuple[int, str, list[list[float]]]] = field(default_factory=dict)
    """For each item, its sentence's page, text and boxes."""
    _column: int = 0
    _top: float = _MARGIN
    _y: float = _MARGIN

    def _show(self, text: str, x: float, size: float, bold: bool) -> None:
        page = self.pages[-1]
        page.begin_text()
        page.set_font_size(_FONTS[bold], size)
        page.set_text_matrix(1, 0, 0, 1, x, _PAGE_HEIGHT - self._y - size)
        page.show_text_string(text)
        page.end_text()

    def across(self, text: str, size: float, bold: bool) -> None:
        words = text.split()
        for line in _wrapped(words, size, bold, _PAGE_WIDTH - 2 * _MARGIN):
            self._show(" ".join(words[i] for i in line), _MARGIN, size, bold)
            self._y += 1.25 * size
        self._top = self._y = self._y + 10

    def _room_for(self, lines: int) -> float:
        if self._y + lines * _LEADING > _PAGE_HEIGHT - _MARGIN:
            if self._column:
                self.pages.append(pydyf.Stream())
                self._top = _MARGIN
            self._column, self._y = 1 - self._column, self._top
        return _MARGIN + self._column * (_COLUMN + _GUTTER)

    def section(self, heading: str, passages: Sequence[Passage]) -> None:
        self._show(heading, self._room_for(3), _SIZE + 1, True)
        self._y += _LEADING + 2
        owned = [(word, passage) for passage in passages for word in passage[0].split()]
        words = [word for word, _ in owned]
        for line in _wrapped(words, _SIZE, False, _COLUMN):
            x = self._room_for(1)
            self._show(" ".join(words[i] for i in line), x, _SIZE, False)
            for text, item in dict.fromkeys(owned[i][1] for i in line):
                places = [i for i in line if owned[i][1] == (text, item)]
                left = x + _width(
                    "".join(words[i] + " " for i in line if i < places[0]), _SIZE, False
                )
                page, _, boxes = self.evidence.setdefault(
                    item or "", (len(self.pages) - 1, text, [])
                )
                if page == len(self.pages) - 1:
                    boxes.append(
                        [
                            left,
                            self._y + 2,
                            _width(" ".join(words[i] for i in places), _SIZE, False),
                            _SIZE + 1,
                        ]
                    )
            self._y += _LEADING
        self._y += 9

    def pdf(self) -> bytes:
        document = pydyf.PDF()
        fonts = {
            n: pydyf.Dictionary(
                {
                    "Type": "/Font",
                    "Subtype": "/Type1",
                    "BaseFont": f"/{n}",
                    "Encoding": "/WinAnsiEncoding",
                }
            )
            for n in _FONTS
        }
        for page in self.pages:
            document.add_object(page)
            about = {
                "Type": "/Page",
                "Parent": document.pages.reference,
                "Contents": page.reference,
            }
            box, resources = (
                pydyf.Array([0, 0, _PAGE_WIDTH, _PAGE_HEIGHT]),
                pydyf.Dictionary({"Font": pydyf.Dictionary(fonts)}),
            )
            document.add_page(pydyf.Dictionary(about | {"MediaBox": box, "Resources": resources}))
        content = io.BytesIO()
        document.write(content)
        return content.getvalue()


def typeset(title: str, byline: str, sections: Sequence[tuple[str, Sequence[Passage]]]) -> Typeset:
    paper = Typeset()
    paper.across("A FICTIONAL PAPER, MADE FOR THE EXAMPLE REVIEW", 8, False)
    paper.across(title, 17, True)
    paper.across(byline, 10, False)
    for heading, passages in sections:
        paper.section(heading, passages)
    paper.evidence.pop("", None)
    return paper
