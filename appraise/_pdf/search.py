"""Finding typed words, whatever the case, accents, hyphens and line ends."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from appraise._pdf.lines import RAISED, UNNAMED
from appraise._pdf.signs import LOST
from appraise._pdf.text import PaperText, Span

_GAP = rf"(?:[^\w]|[_{RAISED}\u02b0-\u036f]){{0,8}}"
_THOUSANDS = r"(?:(?<=\d),(?=\d{3}(?!\d)))?"
_WITHIN = r"(?:[ \-‐\u02b0-\u036f´`¨]{0,2})"


class _Folding(dict[int, str]):
    """A table for matching text.

    It gives one character for each, so that places stay as they are.
    """

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        plain = letter if letter in RAISED else unicodedata.normalize("NFKD", letter).strip()[:1]
        self[code] = {"·": ".", "ı": "i"}.get(letter) or (plain or letter).lower()[0]
        return self[code]


_FOLDING = _Folding()


@lru_cache(maxsize=8)
def folded(text: str) -> str:
    return text.translate(_FOLDING)


def _pattern(query: str) -> re.Pattern[str] | None:
    def letter(character: str) -> str:
        return (
            f"{_THOUSANDS}[{character}{RAISED[int(character)]}]"
            if character in "0123456789"
            else re.escape(character)
        )

    plain = unicodedata.normalize("NFKC", re.sub("[¼þ]", " ", UNNAMED.sub(" ", query))).translate(
        _FOLDING
    )
    if not (words := re.findall(r"(?:[^\W_]|(?<=\d)\.(?=\d))+", plain)):
        return re.compile(re.escape(plain.strip())) if plain.strip() else None
    sign = re.match(r"\s*([$£€<>≤≥])", plain)
    start = f"[{sign[1]}{LOST}][ .]{{0,2}}" if sign else ""
    return re.compile(start + _GAP.join(_WITHIN.join(map(letter, word)) for word in words))


def find(text: PaperText, query: str) -> Iterator[Span]:
    """The places where the query occurs in a paper's text.

    A text layer may split a word. But “ICC” is not in “economic costs”.
    """
    if (pattern := _pattern(query)) is None:
        return
    prose, spaces = folded(text.prose), len(re.findall(r"[\W_]+", query.strip()))
    for match in pattern.finditer(prose):
        start, end = match.span()
        is_split = len(match[0].split()) - 1 > spaces
        is_cut = prose[start - 1 : start].isalpha() or prose[end : end + 1].isalpha()
        if not (is_split and is_cut and len(match[0]) < 12):
            yield start, end
