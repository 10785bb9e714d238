"""Reading what was typed or selected for a field. Values are kept as text in one spelling."""

import re

from appraise._errors import InputError
from appraise._review.extraction.form import CHOICE, P_VALUE, SEVERAL, WHOLE, YEAR, Field
from appraise._text import series, simplified, tidy

NOT_REPORTED = "Not reported"
MOST_CHARACTERS = 5000
_UNREPORTED = re.compile(r"n/?r|not (reported|stated|given)", re.I)
_MONEY = r"(?:US|AU?|CA?|NZ|Int)?[£$€¥₹]"
_RANGE = re.compile(r"(.*?\d%?)\s*(?:to|[-–—])\s*(\D{0,5}\d.*)")
_LEVEL = re.compile(r"(\d\d(?:\.\d)?)\s*%\s*(?:C\.?r?I\.?|UI|(?:confidence|credible) \w+)", re.I)
_IN_PROSE = re.compile(
    rf"(?P<sign>(?<![\w%)])[-−–]\s?)?(?:{_MONEY}\s?)?(?P<inner>(?<![\w%)\s])[-−–])?"
    r"(?P<digits>\d{1,3}(?:[ \u2009\u202f\xa0]\d{3}\b)+(?:[.·]\d+)?|\d+(?:[.,·]\d+)*|[.·]\d+)"
)


def typed_number(text: str, what: str, option: str | None = None, whole: bool = False) -> float:
    """A number as typed in a form. 1,234 is thousands only in £ or $, or if it must be whole."""
    plain = re.sub(rf"\s|{_MONEY}", "", text).translate(str.maketrans("−–·", "--."))
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", plain):
        if not (whole or re.search("[£$]", text)) and plain.count(",") == 1 and "." not in plain:
            raise InputError(
                f"“{text}” can be read two ways. Type {plain.replace(',', '')} or "
                f"{plain.replace(',', '.')}.",
                option,
            )
        plain = plain.replace(",", "")
    plain = plain.replace(",", ".")
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", plain) or (
        whole and float(plain) % 1
    ):
        raise InputError(f"{what} needs a {'whole ' if whole else ''}number, not “{text}”.", option)
    return float(plain)


def as_text(value: object) -> str:
    return f"{value + 0.0:.15g}" if isinstance(value, int | float) else str(value)


def number_in(value: str | None) -> float | None:
    """None for a range, a bound or words."""
    is_number = value and re.fullmatch(r"-?\d+(\.\d+)?(e[+-]\d+)?", value)
    return float(value) if value and is_number else None


def _number(field: Field, text: str) -> str:
    plain = text.removesuffix("%") if field.percent else text
    if plain.endswith("%") and field.name.startswith("effect"):
        raise InputError("Leave out the %, and say under “Effects are given as”.", field.name)
    value = typed_number(plain, "This", field.name, field.kind in (WHOLE, YEAR))
    low, high = field.between
    if not low <= value <= high:
        grouping = "" if field.kind == YEAR else ","
        limits = f"{low:{grouping}.15g} to {high:{grouping}.15g}"
        raise InputError(f"This must be from {limits}.", field.name)
    return as_text(value)


def _numbers(field: Field, text: str) -> str:
    if field.kind == YEAR and re.fullmatch(r"\d{4}\s*[/–-]\s*(\d\d){1,2}", text):
        raise InputError(f"Choose one year of “{text}”, and say so in the note.", field.name)
    if field.kind == P_VALUE and (bound := re.fullmatch(r"[pP]?\s*([<>≤≥=])(.+)", text)):
        return bound[1].strip("=") + _number(field, bound[2])
    if limits := _RANGE.fullmatch(text):
        low, high = (_number(field, limit) for limit in limits.groups())
        if float(low) > float(high):
            raise InputError("A range goes from the lower number to the higher.", field.name)
        return f"{low} to {high}"
    return _number(field, text)


def _choice(field: Field, text: str) -> str:
    for choice in field.choices:
        if text == choice or (simplified(text) and simplified(text) == simplified(choice)):
            return choice
    raise InputError(f"“{text}” is not one of {series(field.choices, 12, 'or')}.", field.name)


def value_for(field: Field, typed: str) -> str | None:
    if not (text := tidy(typed)):
        return None
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"A field holds up to {MOST_CHARACTERS:,} characters.", field.name)
    if _UNREPORTED.fullmatch(text):
        return NOT_REPORTED
    if field.kind == CHOICE:
        return _choice(field, text)
    if field.kind == SEVERAL:
        marks = "[;]" if any("," in choice for choice in field.choices) else "[;,]"
        chosen = {_choice(field, part.strip()) for part in re.split(marks, text) if part.strip()}
        return "; ".join(choice for choice in field.choices if choice in chosen) or None
    return _numbers(field, text) if field.is_number else text


def _in_prose(text: str) -> list[str]:
    """A dash between two numbers joins them. In an English paper, 1,234 is thousands."""
    found = []
    for match in _IN_PROSE.finditer(text):
        joins = re.search(r"\d\s$", text[: match.start()]) and (match["sign"] or "")[1:]
        digits = re.sub(r"\s", "", match["digits"])
        if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+([.·]\d+)?", digits):
            digits = digits.replace(",", "")
        found.append(("-" if (match["sign"] and not joins) or match["inner"] else "") + digits)
    return found


def values_in_passage(field: Field, passage: str) -> dict[str, str]:
    """What a selection gives, by field. An increment brings its interval or standard error."""
    if not field.is_number:
        return {field.name: passage}
    if "\ufffd" in passage:
        raise InputError("The PDF has lost a symbol here, perhaps a minus. Type the number.")
    if field.kind == P_VALUE and (p := re.search(r"[<>≤≥]?\s*\d*[.·]\d+", passage)):
        return {field.name: p[0]}
    level, rest = _LEVEL.search(passage), _LEVEL.sub(" CI ", passage)
    numbers = _in_prose(rest)
    if not (found := _named(field.name, numbers, passage, level[1] if level else "")):
        raise InputError(f"Select one number. The selection holds {len(numbers) or 'none'}.")
    if field.name.startswith("effect") and re.search(r"\d\s?(%|per ?cent)", rest):
        found["effect_scale"] = "Percentages"
    return found


def _named(name: str, numbers: list[str], passage: str, level: str) -> dict[str, str]:
    if len(numbers) == 1:
        return {name: numbers[0]}
    if len(numbers) == 2 and "_mean_" in name and re.search(r"\bSD\b", passage):
        return {name: numbers[0], name.replace("_mean_", "_sd_"): numbers[1]}
    if name not in ("cost", "effect"):
        return {}
    if len(numbers) == 2 and re.search(r"\bSE\b|standard error", passage, re.I):
        return {name: numbers[0], f"{name}_se": numbers[1]}
    if len(numbers) == 3 and re.search(r"\d\D*[(\[,;]", passage):
        point, lower, upper = (typed_number(number, "This") for number in numbers)
        if lower <= point <= upper:
            ends = "", "_lower", "_upper", "_level"
            return {name + end: text for end, text in zip(ends, [*numbers, level], strict=True)}
    return {}
