"""Reading columns of numbers however they were written, and noticing when that is ambiguous."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis._door import MISSING_WORDS

POINT, COMMA = "point", "comma"
_EITHER = "either"
_CODES = "GBP|USD|EUR|AUD|CAD|NZD|CHF|SEK|NOK|DKK|ZAR|INR|JPY|CNY|BRL|PLN"
_CURRENCY = rf"(?:[A-Z]{{0,2}}[£$€¥₹₩₪₺]|{_CODES}|[Kk]r\.?)"
_DRESSED = re.compile(
    rf"(\(?)([+-]?)\s*({_CURRENCY})?\s*([+-]?)(\d[\d.,'’ ]*?|[.,]\d+)([eE][+-]?\d+)?"
    rf"\s*({_CURRENCY})?(-?)(\)?)"
)
_SIGN_OUTSIDE = re.compile(rf"^({_CURRENCY})? ?\((.*)\) ?({_CURRENCY})?$")
_SHAPES = {
    POINT: re.compile(r"(\d*|[1-9]\d{0,2}((,\d\d)*,\d{3}|(,\d{3})+|([ '’]\d{3})+))(\.\d*)?"),
    COMMA: re.compile(r"(\d*|[1-9]\d{0,2}((\.\d{3})+|([ '’]\d{3})+))(,\d+)?"),
}
_LONGEST_EXACT = 1e15
_BLANKS = sorted(
    {form for word in MISSING_WORDS for form in (word, word.upper(), word.title())} | {"NaN"}
)


@dataclass
class Reading:
    """A column's distinct cells under each convention, until it is known which one applies."""

    codes: NDArray[Any] | None
    under: dict[str, NDArray[Any]]
    evidence: set[str] = field(default_factory=set)
    ambiguous: tuple[int, str] | None = None
    """The position and text of the first cell that the two conventions read differently."""
    currencies: set[str] = field(default_factory=set)

    def values(self, convention: str) -> NDArray[Any]:
        values = self.under[convention]
        return values if self.codes is None else values[self.codes]


def read_column(cells: NDArray[Any]) -> Reading:
    return (cells.dtype != object and _plain(cells)) or _dressed(cells)


def _plain(cells: NDArray[Any]) -> Reading | None:
    """The quick way, for bare numbers of which some show that the point is a decimal point."""
    blank = _blank(cells)
    text, values = cells[~blank], np.full(len(cells), np.nan)
    try:
        values[~blank] = numbers = text.astype(float)
    except ValueError:
        return None
    if not (np.abs(numbers) < _LONGEST_EXACT).all() or (np.strings.find(text, "_") >= 0).any():
        return None
    point = np.strings.find(text, ".")
    thousands = (
        (np.strings.str_len(text) - point == 4) & (np.abs(numbers) >= 1) & (np.abs(numbers) < 1000)
    )
    if (point >= 0).any() and thousands[point >= 0].all():
        return None
    return Reading(None, {POINT: values, COMMA: values}, {POINT} if (point >= 0).any() else set())


def _blank(cells: NDArray[Any]) -> NDArray[Any]:
    blank = cells == ""
    wordy = np.flatnonzero(~blank & ~np.strings.isdigit(np.strings.slice(cells, -1, None)))
    blank[wordy] = pd.Series(cells[wordy].astype(object)).isin(_BLANKS).to_numpy()
    return np.asarray(blank)


def _dressed(cells: NDArray[Any]) -> Reading:
    codes, distinct = pd.factorize(cells.astype(object), use_na_sentinel=False)
    reading = Reading(codes, {c: np.empty(len(distinct), dtype=object) for c in (POINT, COMMA)})
    for index, cell in enumerate(distinct):
        as_point, as_comma, sign, currency = _cell(cell)
        reading.under[POINT][index], reading.under[COMMA][index] = as_point, as_comma
        reading.currencies.update(filter(None, [currency]))
        if sign == _EITHER:
            reading.ambiguous = reading.ambiguous or (int((codes == index).argmax()), str(cell))
        elif sign:
            reading.evidence.add(sign)
    for convention, values in reading.under.items():
        if all(isinstance(value, float) for value in values):
            reading.under[convention] = values.astype(float)
    return reading


def _cell(cell: object) -> tuple[object, object, str | None, str | None]:
    """A cell's value under each decimal convention, which convention it shows, and its currency."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell), float(cell), None, None
    text = " ".join(str(cell).split())
    if text.casefold() in MISSING_WORDS:
        return np.nan, np.nan, None, None
    plain = _SIGN_OUTSIDE.sub(_sign_inside, re.sub("[−–‐‑]", "-", text).removeprefix("'"))
    if not (match := _DRESSED.fullmatch(plain)):
        return text, text, None, None
    opened, sign, before, inner_sign, digits, exponent, after, trailing, closed = match.groups(
        default=""
    )
    signs, digits = sign + inner_sign + trailing + opened, digits.strip()
    readings = {
        convention: float(re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + exponent)
        for convention, mark in ((POINT, "."), (COMMA, ","))
        if _SHAPES[convention].fullmatch(digits)
    }
    if (
        not readings
        or len(signs) > 1
        or bool(opened) != bool(closed)
        or max(readings.values()) >= _LONGEST_EXACT
    ):
        return text, text, None, None
    factor = -1 if signs in ("-", "(") else 1
    first, last = (factor * readings.get(c, next(iter(readings.values()))) for c in (POINT, COMMA))
    shows = None
    if first != last:
        shows = _EITHER
    elif len(readings) == 1:
        shows = next(iter(readings))
    return first, last, shows, before or after or None


def _sign_inside(match: re.Match[str]) -> str:
    """Accountants write £(1,200) as well as (£1,200)."""
    return f"({match[1] or ''}{match[2].strip()}{match[3] or ''})"


def lone_thousands(values: NDArray[Any]) -> NDArray[Any]:
    """The places where a 1.354 stands among 987s, and so may be 1354."""
    if values.dtype == object:
        values = np.array([v if isinstance(v, float) else np.nan for v in values])
    size = np.abs(values)
    has_fraction = size % 1 > 0
    fractions, whole = size[has_fraction], size[(size % 1 == 0) & (size > 0)]
    if not len(fractions) or not len(whole) or fractions.min() < 1 or size[size > 0].max() >= 1000:
        return np.zeros(len(values), dtype=bool)
    places = [np.abs(fractions.round(n) - fractions).max() < 1e-9 for n in (2, 3)]
    is_apart = np.median(whole) >= max(100, 10 * np.median(fractions))
    return np.asarray(has_fraction & (places == [False, True] and is_apart))
