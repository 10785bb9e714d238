"""One model of a PDF's text. Search, selection, suggestions and highlights all use it."""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import groupby
from typing import NamedTuple

from appraise._pdf.columns import in_reading_order
from appraise._pdf.file import Bookmark, Box, PdfFile
from appraise._pdf.layout import Kind, PrintedParagraph, paragraphs_of
from appraise._pdf.lines import HYPHEN, NOTHING, Line, line_at, read_lines
from appraise._pdf.numbering import without_line_numbers
from appraise._pdf.sections import REFERENCES, sections_of
from appraise._pdf.sentences import sentences_in
from appraise._pdf.words import Vocabulary

Span = tuple[int, int]
"""A start and an end in `PaperText.prose`."""
Boxes = dict[int, list[Box]]
"""By page, one for each line."""

_PIECE = re.compile(rf"[^{NOTHING}{HYPHEN}ﬀ-ﬆ\s]+(?:[^\S\n][^{NOTHING}{HYPHEN}ﬀ-ﬆ\s]+)*|[ﬀ-ﬆ]|\s+")
_RUN_TOGETHER = re.compile(r"(?<=[a-z)]{2}[.,;])(?=[A-Z][a-z]+ |A )")
"""A tightly set line can lose the space after a stop."""
_LETTERS_ON_A_PAGE = 20


class TextRun(NamedTuple):
    """Characters that follow one another both in the prose and in a line."""

    start: int
    length: int
    line: Line
    first: int
    """The place of the first on its page."""
    is_body: bool


@dataclass(frozen=True, slots=True)
class Sentence:
    start: int
    end: int
    kind: Kind
    section: str
    heading: str


class PaperText:
    """A PDF's text, which is empty until `reading` has been run through."""

    def __init__(self, file: PdfFile) -> None:
        self._file = file
        self.pages: list[list[Line]] = []
        self.paragraphs: list[PrintedParagraph] = []
        self.prose = ""
        """Each paragraph on a line of its own."""
        self.sentences: list[Sentence] = []
        self.is_read = False
        self._runs: list[TextRun] = []
        self._letters: Counter[int] = Counter()
        self._on_page: dict[int, list[TextRun]] = {}

    def reading(self, most_pages: int | None = None) -> Iterator[None]:
        """Reads the pages in short steps, so that a long PDF never holds up a window."""
        vocabulary = Vocabulary()
        for page in range(len(self._file.sizes))[:most_pages]:
            self.pages.append(lines := self._lines(page))
            starts_whole = True
            for line in lines:
                ends_whole = not line.text.endswith((HYPHEN, "-"))
                vocabulary.learn(line.text.replace(NOTHING, ""), starts_whole, ends_whole)
                starts_whole = ends_whole
            yield
        heights = [height for _, height in self._file.sizes[:most_pages]]
        for paragraphs in paragraphs_of(self.pages, heights):
            self.paragraphs = paragraphs
            yield
        texts, start, heading = [], 0, ""
        for paragraph, section in zip(self.paragraphs, sections_of(self.paragraphs), strict=True):
            texts.append(text := self._set(paragraph, start, vocabulary))
            heading = text if paragraph.kind is Kind.HEADING else heading
            self.sentences += [
                Sentence(start + first, start + last, paragraph.kind, section, heading)
                for first, last in sentences_in(text)
            ]
            start += len(text) + 1
            for line in paragraph.lines if paragraph.kind is not Kind.RUNNING else ():
                self._letters[line.page] += len(line.text)
            yield
        self.prose, self.is_read = "\n".join(texts), True

    def _lines(self, page: int) -> list[Line]:
        if (characters := self._file.characters(page)) is None:
            return []
        part = partial(line_at, characters, page)
        lines = without_line_numbers(read_lines(characters, page), characters, part)
        return in_reading_order(lines, characters, part)

    def _set(self, paragraph: PrintedParagraph, start: int, vocabulary: Vocabulary) -> str:
        """A paragraph's text. It also notes where on the page each character is."""
        text, is_body = "", paragraph.kind in (Kind.BODY, Kind.HEADING)

        def add(piece: str, line: Line, place: int) -> None:
            nonlocal text
            run = TextRun(start + len(text), len(piece), line, line.start + place, is_body)
            self._runs.append(run)
            self._on_page.setdefault(line.page, []).append(run)
            text += piece

        for line, following in zip(paragraph.lines, [*paragraph.lines[1:], None], strict=True):
            is_split = bool(following) and bool(re.search(rf"{HYPHEN}$|\w[-‐]$", line.text))
            for piece in _PIECE.finditer(line.text[:-1] if is_split else line.text):
                if piece[0].isspace():
                    text += "" if text.endswith(" ") else " "
                elif "ﬀ" <= piece[0][0] <= "ﬆ":
                    for letter in unicodedata.normalize("NFKC", piece[0]):
                        add(letter, line, piece.start())
                else:
                    place = piece.start()
                    for part in _RUN_TOGETHER.split(re.sub(r"\s", " ", piece[0])):
                        text += " " if place > piece.start() else ""
                        add(part, line, place)
                        place += len(part)
            if following and is_split:
                joint = vocabulary.joint(text, following.text.replace(NOTHING, ""))
                if joint:
                    add("-", line, len(line.text) - 1)
                text += joint[1:]
            elif following and not re.search(r"\S[–—/]$| $", text[-2:]):
                text += " "
        return text

    def is_blank(self, page: int) -> bool:
        """Whether it has no text of its own. A library's stamp on a scan does not count."""
        return self._letters[page] < _LETTERS_ON_A_PAGE

    @property
    def lack_of_text(self) -> str:
        blank = sum(map(self.is_blank, range(len(self.pages))))
        if not blank or 2 * blank < len(self.pages):
            return ""
        part = "This PDF" if blank == len(self.pages) else "Much of this PDF"
        return f"{part} is a scan, with no text to search or quote."

    def outline(self) -> list[Bookmark]:
        """The file's own, or else the sections that were found."""
        starts: dict[str, int] = {}
        for sentence in self.sentences:
            if sentence.kind is Kind.HEADING or sentence.section != REFERENCES:
                starts.setdefault(sentence.section, sentence.start)
        found = [Bookmark(0, name.capitalize(), self.page_of(at)) for name, at in starts.items()]
        return self._file.outline() or found

    def words(self, spans: Sequence[Span]) -> str:
        return " ".join(" ".join(self.prose[start:end] for start, end in spans).split())

    def _run_at(self, place: int) -> int:
        return max(bisect_right(self._runs, place, key=lambda run: run.start) - 1, 0)

    def line_at(self, place: int) -> Line:
        return self._runs[self._run_at(place)].line

    def page_of(self, place: int) -> int:
        return self.line_at(place).page

    def sentence_at(self, place: int) -> Sentence:
        found = bisect_right(self.sentences, place, key=lambda sentence: sentence.start)
        return self.sentences[max(found - 1, 0)]

    def around(self, span: Span) -> Span:
        """The whole of the sentences that it touches."""
        return self.sentence_at(span[0]).start, max(self.sentence_at(span[1] - 1).end, span[1])

    def boxes(self, spans: Sequence[Span]) -> Boxes:
        found: Boxes = {}
        for start, end in spans:
            runs = self._runs[self._run_at(start) : self._run_at(end - 1) + 1]
            for _, line_runs in groupby(runs, key=lambda run: id(run.line)):
                parts = [
                    (run, max(start - run.start, 0), min(end - run.start, run.length))
                    for run in line_runs
                ]
                places = [run.first + n for run, a, b in parts if a < b for n in (a, b - 1)]
                if places and (box := self._box(parts[0][0].line, places)):
                    found.setdefault(parts[0][0].line.page, []).append(box)
        return found

    def _box(self, line: Line, places: list[int]) -> Box | None:
        if (characters := self._file.characters(line.page)) is None:
            return None
        box = reduce(Box.joined, map(characters.box, places))
        if not line.upright:
            return box
        middle = (line.box.top + line.box.bottom) / 2
        reach = min(max((line.box.bottom - line.box.top) / 2, 0.45 * line.size), 0.62 * line.size)
        return Box(box.left, middle - reach, box.right, middle + reach)

    def place_at(self, page: int, x: float, y: float) -> int | None:
        """The nearest character. A drag often ends in the margin, so its line counts most."""
        runs, characters = self._on_page.get(page), self._file.characters(page)
        if not runs or not characters:
            return None

        def distance(box: Box, is_upright: bool) -> float:
            across, down = max(box.left - x, x - box.right, 0), max(box.top - y, y - box.bottom, 0)
            middle = abs((box.top + box.bottom) / 2 - y) / 100
            return across + 8 * down + middle if is_upright else 8 * across + down

        line = min(self.pages[page], key=lambda run: distance(run.box, run.upright))
        places = [(run, n) for run in runs if run.line is line for n in range(run.length)]
        near = (
            (distance(characters.box(run.first + n), line.upright), run.start + n)
            for run, n in places
            if self.prose[run.start + n] != " "
        )
        return min(near, default=(0, None))[1]

    def between(self, first: int, second: int) -> list[Span]:
        """Whole words from one character to another. A passage of the body leaves out the rest."""
        start, end = sorted((first, second))
        while start and self.prose[start - 1] not in " \n":
            start -= 1
        while end < len(self.prose) and self.prose[end] not in " \n":
            end += 1
        runs = self._runs[self._run_at(start) : self._run_at(end - 1) + 1]
        pages = sorted((runs[0].line.page, runs[-1].line.page))
        only_body = runs[0].is_body and runs[-1].is_body

        def is_wanted(run: TextRun) -> bool:
            return pages[0] <= run.line.page <= pages[1] and (run.is_body or not only_body)

        kept = (list(group) for wanted, group in groupby(runs, key=is_wanted) if wanted)
        return [
            (max(line_runs[0].start, start), min(line_runs[-1].start + line_runs[-1].length, end))
            for line_runs in kept
        ]


def read_text(file: PdfFile, most_pages: int | None = None) -> PaperText:
    text = PaperText(file)
    for _ in text.reading(most_pages):
        pass
    return text
