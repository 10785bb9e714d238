"""Reading what was typed for a field. Values are kept as text in one spelling."""

import re

from appraise._errors import InputError
from appraise._review.extraction.form import CHOICE, P_VALUE, SEVERAL, WHOLE, YEAR, Field
from appraise._text import series, simplified, tidy

NOT_REPORTED = "Not reported"
MOST_CHARACTERS = 5000
_UNREPORTED = re.compile(r"n/?r|not (reported|stated|given)", re.I)
_MONEY = r"(?:US|AU?|CA?|NZ|Int)?[£$€¥₹]"
_RANGE = re.compile(r"(.*?\d%?)\s*(?:to|[-–—])\s*(\D{0,5}\d.*)")


def typed_number(
    text: str, what: str, option: str | None = None, whole: bool = False, is_money: bool = False
) -> float:
    """A number as typed in a form. 1,234 is thousands only in money, or if it must be whole."""
    plain = re.sub(rf"\s|{_MONEY}", "", text).translate(str.maketrans("−–·", "--."))
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", plain):
        if (
            not (whole or is_money or re.search("[£$]", text))
            and plain.count(",") == 1
            and "." not in plain
        ):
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
    """The value as a number, or None for a range, a bound or words."""
    is_number = value and re.fullmatch(r"-?\d+(\.\d+)?(e[+-]\d+)?", value)
    return float(value) if value and is_number else None


def _number(field: Field, text: str) -> str:
    low, high = field.between
    is_share = high <= 1 and text.endswith("%")
    plain = text.removesuffix("%") if field.percent or is_share else text
    is_large = field.money or low >= 1
    value = typed_number(plain, "This", field.name, field.kind in (WHOLE, YEAR), is_large)
    value /= 100 if is_share else 1
    if not low <= value <= high:
        grouping = "" if field.kind == YEAR else ","
        limits = f"{low:{grouping}.15g} to {high:{grouping}.15g}"
        raise InputError(f"This must be from {limits}.", field.name)
    return as_text(value)


def _numbers(field: Field, text: str) -> str:
    if field.kind == YEAR and (years := re.fullmatch(r"(\d{4})\s*[/–-]\s*(\d\d){1,2}", text)):
        if (int(years[1]) + 1) % 100 != int(years[2]):
            raise InputError(f"Choose one year of “{text}”, and say so in the note.", field.name)
        return f"{_number(field, years[1])}/{years[2]}"
    bound = re.fullmatch(r"[pP]?\s*([<>≤≥=])(.+)", text.replace("<=", "≤").replace(">=", "≥"))
    if bound and (field.kind == P_VALUE or field.percent):
        return bound[1].strip("=") + _number(field, bound[2])
    if field.kind == P_VALUE and re.fullmatch(r"n\.?s\.?", text, re.I):
        return ">0.05"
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
