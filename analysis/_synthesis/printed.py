"""Reading figures as papers print them, such as “£430 (95% CI 244 to 616; p = 0.01)”."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

MINUS = "-−–‐‑—"
MONEY = (
    r"(?:(?:US|AU?S?|CA?N?|NZ|HK|S|Int(?:l)?\.?|I|UK|GB)\s?)?[£$€¥₹](?:US|AUD?|CAD?)?"
    r"|(?:GBP|USD|EUR|AUD|CAD|NZD|CHF|SEK|NOK|DKK|PLN|ZAR|INR|JPY|CNY|RMB|BRL|KES|UGX|THB|MYR|Rs\.?)"
)
_GAP = "[ \u2009\u202f\xa0]"
_DIGITS = (
    rf"[1-9]\d{{0,2}}(?:{_GAP}\d{{3}}(?![\d,]))+(?:[.·]\d+)?"
    r"|\d+(?:[.,·]\d+)*(?:[eE][-+]\d\d?)?|[.·]\d+"
)
_NUMBER = re.compile(
    rf"(?P<sign>[{MINUS}+]\s?)?(?:(?P<money>{MONEY})\s?)?(?P<inner>[{MINUS}+]\s?)?"
    rf"(?P<digits>{_DIGITS})"
    r"(?P<size>\s?(?:thousand|million|billion)\b|(?(money)\s?(?:[kKmM]|mn|bn)\b|(?!)))?"
    rf"(?:\s?(?P<after>(?:{MONEY})(?!\s?[{MINUS}]?\d)|[Ee]uros?\b))?"
    r"(?P<percent>\s?(?:%|per ?cent\b|percentage points?\b|pp\b))?"
)
_INTERVAL_WORD = (
    r"(?:(?:bias.corrected|and|accelerated|bootstrap(?:ped)?|percentile|BCa|Bayesian)\s+)*"
    r"(?:C\.?\s?[Ir]{1,2}\.?s?(?![A-Za-z])|[BU]C?Is?\b|CLs?\b"
    r"|(?i:(?:confidence|credible|uncertainty)\s+(?:interval|limit|range)s?)(?:\s?[(\[]\w{2,3}[)\]])?)"
)
_LINK = r"\s*(?:[:=,]|of\b|was\b|from\b)?\s*"
_LEVEL = re.compile(
    rf"(?:(?P<first>\d\d(?:\.\d)?)\s?%\s?-?{_INTERVAL_WORD}"
    rf"|CI\s?(?P<second>9\d)\s?%|{_INTERVAL_WORD}){_LINK}[(\[]?\s*"
)
_SPREAD = re.compile(
    r"(?:(?P<se>S\.?E\.?M?\b\.?|s\.e\.|(?i:standard error))"
    r"|(?P<sd>S\.?D\b\.?|s\.?d\b\.?|(?i:standard deviation))"
    rf"|(?P<other>IQR|(?i:inter-?quartile range|range)|[nN]\s?(?==)|ICC|SMD|d\s?(?==))){_LINK}"
)
_P_VALUE = re.compile(
    r"[pP](?:[\s-]?values?)?\s*(?P<bound><=|>=|[<>≤≥=:¼])\s*(?P<p>\d(?:\.\d+)?[eE]-\d+|[01]?[.,·]\d+|[01]\b)"
    r"|(?P<ns>(?:[pP]\s?=\s?)?(?:NS|n\.s\.?|ns)\b)"
)
_JOINER = re.compile(rf"\s*(?:to\b|and\b|[,;/~]|[{MINUS}])\s*")
_BETWEEN = re.compile(r"[\s,;:()\[\]*†‡]*(?:(?:with an?|and an?)\s+)?")
_UNIT_WORDS = re.compile(
    r"(?:\s?/\s?|\s+)(?:(?!to\b|and\b|vs\b|versus\b|or\b|compared\b)[A-Za-z][A-Za-z/'’-]*+\s*+){1,12}(?=[(\[])"
)


_LESS = r"lower|less|cheaper|fewer|savings?|saved|reduction|decrease"
_LESS_AFTER = re.compile(
    rf"\s+(?:(?!and\b|or\b|but\b|with\b)[\w-]+ ){{0,2}}?(?P<word>{_LESS})\b(?! limit)", re.I
)
_LESS_BEFORE = re.compile(
    r"\b(?P<word>savings?|saved|saves?|(?:reduction|decrease|fall)s?(?= (?:of|in))"
    r"|(?:reduced|decreased|lower(?:ed)?|fell|cheaper)(?=.* by $))"
    r"(?: (?!and\b|but\b|cost of|ratio)[A-Za-z-]+){0,5}? ?(?:of|by|was|were)? $",
    re.I,
)
_HEALTH = re.compile(r"\s+(?:[\w-]+ ){0,2}?(?:QALY|DALY|quality|life|lives|LYs?\b)", re.I)
_OF_THE_CONTROL = re.compile(
    r"\b(?:in|for|with|among) (?:the )?(?:control|usual|compar|standard)", re.I
)
_SIZES = {
    "": 1,
    "thousand": 1e3,
    "k": 1e3,
    "million": 1e6,
    "m": 1e6,
    "mn": 1e6,
    "billion": 1e9,
    "bn": 1e9,
}
_OTHER_SCALE = re.compile(r"\b(k|m|mn|bn|per (hundred|thousand|million))\b", re.I)


@dataclass(frozen=True)
class Number:
    value: float
    start: int
    end: int
    money: str = ""
    is_percent: bool = False
    is_signed: bool = False
    size: float = 1
    """Such as a million, if that word follows. `value` includes it."""


@dataclass(frozen=True)
class Printed:
    """A figure in a text. Without a `value`, only its uncertainty was given."""

    value: float | None
    start: int
    end: int
    money: str = ""
    is_percent: bool = False
    is_signed: bool = False
    lower: float | None = None
    upper: float | None = None
    level: float | None = None
    se: float | None = None
    sd: float | None = None
    p: str = ""
    """Such as “0.06” or “<0.001”."""
    unnamed: float | None = None
    """A lone number in brackets or after ±, which could be an SD or a standard error."""
    share: float | None = None
    """A percentage in brackets beside a count."""
    turned_by: str = ""
    """The word, such as “lower”, for which it was made negative."""

    @property
    def has_uncertainty(self) -> bool:
        return bool(self.p) or any(
            x is not None for x in (self.lower, self.upper, self.se, self.sd)
        )


def _value(digits: str) -> float | None:
    """A comma marks thousands where it can, as in English, and otherwise decimals."""
    plain = re.sub(_GAP, "", digits).replace("·", ".")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d+)?", plain):
        plain = plain.replace(",", "")
    elif re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+,\d+", plain):
        plain = plain.replace(".", "")
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        return None


def _may_hold(figure: Printed) -> bool:
    """Whether its limits, if it has any, hold its value with one sign or the other."""
    if figure.lower is None or figure.upper is None or figure.value is None:
        return True
    low, high = sorted((figure.lower, figure.upper))
    return low <= figure.value <= high or low <= -figure.value <= high


class _FigureReader:
    def __init__(self, text: str) -> None:
        self._text, self._size = text, 1.0

    def number(self, start: int) -> Number | None:
        if not (match := _NUMBER.match(self._text, start)):
            return None
        digits, end = match["digits"], match.end()
        is_listed = re.fullmatch(r"(\d*\.\d+),(\d*\.\d+)", digits)
        if is_listed:  # Two numbers with no space after the comma.
            digits, end = is_listed[1], match.start("digits") + len(is_listed[1])
        if (value := _value(digits)) is None:
            return None
        marks = (match["sign"] or "") + (match["inner"] or "")
        value *= (size := _SIZES[(match["size"] or "").strip().lower()])
        value = -value if set(marks) & set(MINUS) else value
        money = match["money"] or match["after"] or ""
        return Number(value + 0.0, start, end, money, bool(match["percent"]), bool(marks), size)

    def _limit(self, start: int) -> tuple[float | None, int] | None:
        if self._text.startswith("?", start):
            return None, start + 1
        if (found := self.number(start)) is None:
            return None
        # In “1.2 million (0.8 to 1.6)” the limits are millions too, unless they are written out.
        is_in_its_size = found.size == 1 and abs(found.value) < 1000
        return found.value * (self._size if is_in_its_size else 1), found.end

    def _limits(self, start: int) -> tuple[float | None, float | None, int] | None:
        """The first dash after a number joins it to the next, and is no minus."""
        if not (first := self._limit(start)) or not (joiner := _JOINER.match(self._text, first[1])):
            return None
        if not (second := self._limit(joiner.end())):
            return None
        return first[0], second[0], second[1]

    def _part(self, found: Printed, start: int, is_bracketed: bool) -> Printed | None:
        """The figure with one more piece of its uncertainty, if one starts here."""
        text = self._text
        if (named := _LEVEL.match(text, start)) and (limits := self._limits(named.end())):
            if found.lower is not None:
                return None
            level = float(named["first"] or named["second"] or 0) or None
            return replace(found, lower=limits[0], upper=limits[1], level=level, end=limits[2])
        if p := _P_VALUE.match(text, start):
            bound = {"<=": "≤", ">=": "≥"}.get(p["bound"], p["bound"] or "").strip("=:¼")
            words = ">0.05" if p["ns"] else bound + f"{_value(p['p']):.15g}"
            return None if found.p else replace(found, p=words, end=p.end())
        if (spread := _SPREAD.match(text, start)) and (number := self.number(spread.end())):
            if spread["other"]:  # It is passed over, so that it is never taken for limits.
                return replace(found, end=(self._limits(spread.end()) or (0, 0, number.end))[2])
            kind = "se" if spread["se"] else "sd"
            return replace(found, end=number.end, **{kind: number.value})  # type: ignore[arg-type]
        is_bare = is_bracketed and not found.has_uncertainty and found.unnamed is None
        if (
            is_bare
            and (limits := self._limits(start))
            and re.match(r"\s*[)\];,]", text[limits[2] :])
        ):
            return replace(found, lower=limits[0], upper=limits[1], end=limits[2])
        signed = re.compile(r"(?:±|\+/[-−])\s*").match(text, start)
        if (signed or is_bare) and (number := self.number(signed.end() if signed else start)):
            if not (signed or re.match(r"\s*[)\];,]", text[number.end :])):
                return None
            # The same sum in another currency, or a share beside a count, is no uncertainty.
            is_other_money = bool(number.money and found.money) and number.money != found.money
            if not signed and (is_other_money or number.is_percent != found.is_percent):
                return replace(
                    found, end=number.end, share=number.value if number.is_percent else None
                )
            return replace(found, unnamed=number.value, end=number.end)
        return None

    def with_uncertainty(self, found: Printed) -> Printed:
        text = self._text
        while True:
            words = None if found.has_uncertainty else _UNIT_WORDS.match(text, found.end)
            between = _BETWEEN.match(text, words.end() if words else found.end)
            assert between
            further = self._part(found, between.end(), bool(re.search(r"[(\[]", between[0])))
            if further is None or (words and not further.has_uncertainty):
                break
            if words and not (_LEVEL.match(text, between.end()) or _may_hold(further)):
                break  # Such as the citation in “€430 per patient [12, 13]”.
            found = further
        whole = text[found.start : found.end]
        unclosed = len(re.findall(r"[(\[]", whole)) - len(re.findall(r"[)\]]", whole))
        closing = re.compile(rf"(?:\s*[)\]]){{0,{max(unclosed, 0)}}}").match(text, found.end)
        return replace(found, end=closing.end() if closing else found.end)

    def figure(self, start: int) -> Printed | None:
        if (number := self.number(start)) is None:
            return None
        self._size = number.size
        how = number.money, number.is_percent, number.is_signed
        return self.with_uncertainty(Printed(number.value, start, number.end, *how))


def _word_for_less(text: str, figure: Printed) -> str:
    """The word that makes an unsigned figure a fall, unless it is the control that is lower."""
    number = _NUMBER.match(text, figure.start)
    after = _LESS_AFTER.match(text, number.end() if number else 0) or _LESS_AFTER.match(
        text, figure.end
    )
    before = _LESS_BEFORE.search(text[max(figure.start - 70, 0) : figure.start])
    if not (word := after or before):
        return ""
    ends = [figure.end, *([number.end()] if number else [])]
    is_health = not figure.money and any(_HEALTH.match(text, end) for end in ends)
    if is_health and word["word"].lower().startswith("sav"):
        return ""  # Money that is saved is not spent, but life that is saved is gained.
    clause = re.split(
        r"\b(?:than|compared|versus|vs|relative)\b|[.;] ", text[figure.start :][:160]
    )[0]
    return "" if _OF_THE_CONTROL.search(clause) else word["word"]


def _with_its_sign(text: str, figure: Printed) -> Printed:
    """The figure with the sign that its words imply.

    The limits of “€2062 lower” may be of the saving, or of the difference already.
    """
    if figure.is_signed or not figure.value or not (word := _word_for_less(text, figure)):
        return figure
    turned = replace(figure, value=-figure.value, turned_by=word)
    if figure.lower is None or figure.upper is None or figure.lower + figure.upper < 0:
        return turned
    return replace(turned, lower=-figure.upper + 0.0, upper=-figure.lower + 0.0)


def figures_in(text: str) -> Iterator[Printed]:
    """Every figure of a passage in English, each with the uncertainty that follows it."""
    reader, place = _FigureReader(text), 0
    while match := _NUMBER.search(text, place):
        start, before = match.start(), text[max(match.start() - 2, 0) : match.start()]
        if match["sign"] and re.search(
            r"[\w%)]$|\d $" if match["sign"][1:] else r"[\w%)]$", before
        ):
            start, before = (
                match.end("sign"),
                "-" if before[-1].isalpha() else "",
            )  # A hyphen or a dash.
        is_in_a_word = re.search(r"[^\W\d]$|-$|\d\.$", before) and not match["money"]
        if level := _LEVEL.match(text, start):
            place = level.end()
        elif is_in_a_word or (found := reader.figure(start)) is None:
            place = match.end()
        else:
            place = found.end
            yield _with_its_sign(text, found)


def figure_in_cell(text: str) -> Printed | None:
    """The one figure of a cell, which may be an uncertainty alone. None if it holds more."""
    reader = _FigureReader(text := text.strip())
    start = saving.end() if (saving := re.match(r"(?i)(a )?(cost )?savings? (of )?", text)) else 0
    found = None if _LEVEL.match(text) else reader.figure(start)
    found = found or reader.with_uncertainty(Printed(None, 0, 0))
    is_whole = re.fullmatch(rf"(?:\s*(?:{_LESS}|higher|more))?[\s.*†‡]*", text[found.end :])
    if not is_whole or (found.value is None and not found.has_uncertainty):
        return None
    has_other_scale = _OTHER_SCALE.search(_NUMBER.sub("", text))
    return None if has_other_scale else _with_its_sign(text, found)


def sign_doubt(figure: Printed) -> str:
    """Why a sign that was read from a page should be checked, if it should."""
    point, lower, upper = figure.value, figure.lower, figure.upper
    if figure.turned_by:
        return (
            f"It is read as negative because of “{figure.turned_by}”. Check that this is treatment "
            "minus control."
        )
    if point is None or lower is None or upper is None:
        return ""
    if not min(lower, upper) <= point <= max(lower, upper):
        return "It lies outside its own limits, so a minus may be missing."
    if lower > upper > 0:
        return "Its limits are in falling order, so their minus signs may be missing."
    is_lopsided = abs(lower + upper - 2 * point) > 0.25 * (upper - lower)
    if lower > 0 and is_lopsided and abs(upper - lower - 2 * point) < 0.03 * upper:
        return "Its interval would be symmetric if the lower limit had a minus."
    return ""
