"""Signs that a font of symbols has coded as other characters, told by their shape and font.

One journal's minus is the character “2”, so that −2.6 would be read as 22.6.
"""

import re
from collections.abc import Iterator

from appraise._pdf.file import Characters

LOST = "\ufffd"
"""Stands for a symbol that the page shows but the file does not name."""
_MINUS, _DASH, _POINT = "−", "–", "·"
_BEFORE_A_NUMBER = re.compile(r"[^\s\u200b\-−–—(\[.,·$£€=<>≤≥~±+_¯](?=[\u200b ]?[$£€]?[.·]?\d)")
_BAR_HEIGHT, _BAR_WIDTH, _DOT = 0.11, 0.25, 0.2
"""As shares of the font's size. An equals sign and a tilde are taller than a bar."""


def _shape(characters: Characters, place: int, beside: int) -> str:
    """“bar”, “dot” or nothing. A bar lies at about the middle of the digit `beside` it."""
    ink, digit, size = characters.ink(place), characters.ink(beside), characters.size(beside)
    width, height = ink.right - ink.left, ink.bottom - ink.top
    is_level = digit.top < (ink.top + ink.bottom) / 2 < digit.bottom
    if not characters.is_upright(place):
        width, height = height, width
        is_level = digit.left < (ink.left + ink.right) / 2 < digit.right
    if 0 < height < _BAR_HEIGHT * size and width > _BAR_WIDTH * size and is_level:
        return "bar"
    return "dot" if min(width, height) > 0 and max(width, height) < _DOT * size and is_level else ""


def disguised_signs(
    characters: Characters, start: int, text: str, font: str
) -> Iterator[tuple[int, str]]:
    """Each place in a line of this font, with the sign that the page shows there."""
    for found in _BEFORE_A_NUMBER.finditer(text):
        place, letter = found.start(), found[0]
        before = text[max(place - 1, 0) : place]
        digit = next(n for n in range(place + 1, len(text)) if text[n].isdecimal())
        is_joined = " " not in text[place:digit]
        if letter.isalpha() and before.isalpha() and not is_joined:
            continue
        # The last digit of a number is nearly always in the text's own font.
        last = digit + len(re.match(r"[\d.]*\d", text[digit:])[0]) - 1  # type: ignore[index]
        is_foreign = characters.font(start + place) != characters.font(start + last)
        if letter.isdecimal() and not (is_foreign or (letter == "2" and not before.isdecimal())):
            continue
        shape = _shape(characters, start + place, start + last)
        if shape == "bar":
            yield (
                place,
                _DASH
                if before.isdecimal() and is_joined and not _is_sign(characters, start, place, last)
                else _MINUS,
            )
        elif shape == "dot" and is_foreign and before.isdecimal() and is_joined:
            yield place, _POINT
        elif (
            letter.isdecimal()
            and is_foreign
            and is_joined
            and _is_as_large(characters, start + place, start + last)
        ):
            yield last if characters.font(start + place) == font else place, LOST


def _is_sign(characters: Characters, start: int, place: int, last: int) -> bool:
    """Whether the “digit” before this place is a disguised sign too, as in b=−0.3."""
    font = characters.font(start + place - 1)
    return font == characters.font(start + place) != characters.font(start + last)


def _is_as_large(characters: Characters, place: int, beside: int) -> bool:
    """Whether a character is printed as large as the one beside it.

    A raised or lowered digit is smaller, and often in another font, but is a digit.
    """
    return 0.8 < characters.size(place) / (characters.size(beside) or 1) < 1.25
