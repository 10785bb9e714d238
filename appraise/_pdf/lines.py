"""A page's characters as lines, with what the text layer got wrong mended or marked.

Each character keeps its place, so that its box can be found. One that is to go becomes `NOTHING`.
"""

import re
import unicodedata
from dataclasses import dataclass
from itertools import takewhile
from statistics import median

from appraise._pdf.file import Box, Characters
from appraise._pdf.signs import LOST, disguised_signs

NOTHING, HYPHEN = "\u200b", "\xad"
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_RAISE = str.maketrans("0123456789-–−", RAISED + "⁻⁻")
UNNAMED = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2c00-\u2dff\ue000-\uf8ff\ufffe\uffff]")
"""Controls, private codes, and the ancient scripts onto which fonts of symbols often fall."""
_SURROGATES = re.compile("[\ud800-\udbff][\udc00-\udfff]|[\ud800-\udfff]")
_SYMBOL_FONT = dict(zip("<=>+-%\xb1\xa3\xb3\xb4\xb7abcdkms", "<=>+−%±≤≥×•αβχδκμσ", strict=True))
_AFTER_LIGATURE = re.compile(r"(?:f[fil]|ft|Th|[ﬀ-ﬄ])( +)(?=[a-z])")
_CITATION = re.compile(
    r"(?:[a-z)\]”’%][.,;:]? ?|\d[.,;] ?(?=[\d, –−-]+(?: [A-Z]|$)))(\d{1,3}(?:[,–−-]? ?\d{1,3})*)"
)
_DISGUISED = re.compile(
    r"(?<![^\W\d])[pPnN] ?([,.5\\!bN]) ?(?=0?[.·]\d|\d)|([¼þ])|(?<=[A-Za-z)] )([56,.]) (?=[\d$.−-])"
)
_LINE = re.compile(rf"[^\s{NOTHING}][^\r\n{HYPHEN}]*{HYPHEN}?")


@dataclass(slots=True)
class Line:
    page: int
    start: int
    """The place of its first character on the page."""
    text: str
    box: Box
    size: float
    font: str
    upright: bool


def read_lines(characters: Characters, page: int) -> list[Line]:
    text, lines = _named(characters), list[Line]()
    for found in _LINE.finditer(text):
        line = line_at(characters, page, found.start(), found[0].rstrip())
        if lines and _goes_on(lines[-1], line):
            last = lines[-1]
            gap = line.start - last.start - len(last.text)
            is_apart = line.box.left - last.box.right > 0.15 * last.size
            last.text += (" " if is_apart else NOTHING).ljust(gap, NOTHING)[:gap] + line.text
            if len(line.text) > len(last.text) / 2:
                last.size, last.font = line.size, line.font
            last.box = last.box.joined(line.box)
        else:
            lines.append(line)
    for line in lines:
        _mend(characters, line)
    return lines


def _named(characters: Characters) -> str:
    def whole(pair: re.Match[str]) -> str:
        letter = pair[0].encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return unicodedata.normalize("NFKC", letter)[0].ljust(len(pair[0]), NOTHING)

    def name(unnamed: re.Match[str]) -> str:
        place, code = unnamed.start(), ord(unnamed[0])
        if characters.is_hyphen(place):
            return HYPHEN
        if code >> 8 == 0xF0 and "Symbol" in characters.font(place):
            return _SYMBOL_FONT.get(chr(code - 0xF000), LOST)
        return LOST

    text = re.sub(f"{HYPHEN}(?![\r\n])|\ufeff", NOTHING, characters.text())
    text = re.sub(r"(?<!\r)\n|\r(?!\n)", "\0", text)  # PDFium's own breaks come in pairs.
    return UNNAMED.sub(name, _SURROGATES.sub(whole, text))


def line_at(characters: Characters, page: int, start: int, text: str) -> Line:
    last = start + max(len(text.rstrip(NOTHING)) - 1, 0)
    letters = (_letter_near(text, len(text) * quarter // 4) for quarter in (1, 2, 3))
    places = [start + place for place in letters]
    size = median(map(characters.size, places))
    box = characters.box(start).joined(characters.box(last))
    middle = characters.box(places[1])
    if upright := characters.is_upright(places[1]):  # A dropped capital must not stretch it.
        box = Box(box.left, middle.top, box.right, middle.bottom)
    return Line(page, start, text, box, size, characters.font(places[1]), upright)


def _letter_near(text: str, place: int) -> int:
    found = re.search(r"[^\W\d]", text[place : place + 12])
    return place + found.start() if found else 0


def _goes_on(last: Line, line: Line) -> bool:
    """PDFium also breaks a line at a raised or lowered character."""
    overlap = min(last.box.bottom, line.box.bottom) - max(last.box.top, line.box.top)
    size = max(last.size, line.size)
    is_beside = -0.5 * size < line.box.left - last.box.right < 0.9 * size
    return last.upright and line.upright and is_beside and overlap > 0.2 * min(last.size, line.size)


def _mend(characters: Characters, line: Line) -> None:
    _change(line, list(disguised_signs(characters, line.start, line.text, line.font)))
    if not line.upright:
        return
    start, changes = line.start, list[tuple[int, str]]()
    for found in _AFTER_LIGATURE.finditer(line.text):
        before, after = (characters.box(start + n) for n in (found.start(1) - 1, found.end()))
        if after.left - before.right < 0.08 * line.size:
            changes.append((found.start(1), NOTHING * len(found[1])))
    for found in _CITATION.finditer(line.text):
        if mark := _raised(characters, line, found):
            changes.append((found.start(1), mark.translate(_RAISE)))
    for found in _DISGUISED.finditer(line.text):
        # Some publishers draw < and = with the codes of other characters, in a font of symbols.
        place = found.start(found.lastindex or 0)
        font = characters.font(start + place)
        others = {line.font, characters.font(start + min(found.end(), len(line.text) - 1))}
        if font not in ({line.font} if found[2] else others):
            changes.append((place, LOST))
    _change(line, changes)


def _change(line: Line, changes: list[tuple[int, str]]) -> None:
    for place, new in changes:
        line.text = line.text[:place] + new + line.text[place + len(new) :]


def _raised(characters: Characters, line: Line, found: re.Match[str]) -> str:
    """The part of a number that is printed small and above the line."""

    def is_raised(place: int) -> bool:
        if characters.size(line.start + place) > 0.85 * line.size:
            return False
        ink, middle = characters.ink(line.start + place), (line.box.top + line.box.bottom) / 2
        return ink.bottom < middle + 0.12 * line.size

    digits = (found.start(1) + digit.start() for digit in re.finditer(r"\d", found[1]))
    raised = list(takewhile(is_raised, digits))
    return line.text[found.start(1) : raised[-1] + 1] if raised else ""
