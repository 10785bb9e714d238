"""Where a paragraph's sentences end."""

import re
from collections.abc import Iterator

from appraise._pdf.layout import CLOSING

_STOP = re.compile(rf"[.?!]{CLOSING}(?= +[(\[“‘\"']?(?:[A-Z£$€]|\d+(?:[,.]\d+)*%? [a-z(]))")
_ABBREVIATED = re.compile(
    r"(?:\b(?:e\.g|i\.e|eg|ie|vs?|cf|viz|[Ff]igs?|[Nn]os?|Drs?|Prof|Mrs?|Ms|St|approx|ca|[Rr]efs?|pp?|[Vv]ol|ver|Eq|Rs|U\.S|U\.K)"
    r"|(?:^|\b(?:Dr\.?|by|and|[A-Z][a-z]+) |\.|\()[A-Z]|^\d{1,2})$"
)
_WHOLE = re.compile(rf"[(\[“‘\"']?[A-Z\d£$€].*[.?!]{CLOSING}$")
_LONGEST_ASIDE = 200


def sentences_in(text: str) -> Iterator[tuple[int, int]]:
    start = 0
    for stop in _STOP.finditer(text):
        before, after = text[start : stop.start()], text[stop.end() : stop.end() + _LONGEST_ASIDE]
        is_in_brackets = before.count("(") > (before + stop[0]).count(")") and re.match(
            r"[^(]*\)", after
        )
        is_cited = before.endswith(("et al", "Inc", "Corp", "Ltd")) and not re.match(
            r" +[A-Z]", after
        )
        if not (
            is_in_brackets
            or is_cited
            or _ABBREVIATED.search(before[-30:] if len(before) > 30 else before)
        ):
            yield start, stop.end()
            start = stop.end() + len(after) - len(after.lstrip())
    if text[start:].strip():
        yield start, len(text.rstrip())


def is_whole(sentence: str) -> bool:
    return bool(_WHOLE.match(sentence))
