"""A box or a sheet's cell that holds a whole figure as printed, such as “430 (244 to 616)”."""

import re
from collections.abc import Mapping, Sequence

from appraise._errors import InputError
from appraise._review.extraction.form import BUILT_IN, YEAR, Field
from appraise._review.extraction.values import NOT_REPORTED, value_for
from appraise._text import tidy

_SCALE, _PERCENTAGES = "effect_scale", "Percentages"
_RATIOS = {"odds_ratio": "risk_ratio", "risk_ratio": "odds_ratio"}
_ASSUMED = re.compile(r"(.+?)\s*(?:\?|[,(]?\s*assumed\)?)", re.I)
_DOMINANCE = re.compile(r"(.*\d.*?)\s*[;,]\s*(dominant|dominated|neither)", re.I)
_MOST_WORDS_OF_A_VALUE = 6
_INNER = {
    name: [inner.name for inner in BUILT_IN.values() if name in inner.within] for name in BUILT_IN
}


def inner_names(field: Field) -> list[str]:
    """The further fields that are typed and shown in this one's box."""
    return _INNER.get(field.name, [])


def rivals_of(field: Field) -> list[str]:
    """The fields that must be emptied when this one is filled.

    A result has an odds ratio or a risk ratio, since they share their limits.
    """
    return [_RATIOS[field.name]] if field.name in _RATIOS else []


def with_boxes(fields: Sequence[Field]) -> list[Field]:
    """The fields that have a box, without those that are typed in another's."""
    names = {field.name for field in fields}
    return [field for field in fields if not names.intersection(field.within)]


def is_effect(field: Field) -> bool:
    return field.figure == "effect" and field.part == "amount"


def _size_beside(field: Field) -> str:
    """The field of the arm's size that goes with a count of events."""
    return field.name.replace("events_", "n_") if field.name.startswith("events_") else ""


def _uncertainty(parts: Mapping[str, str]) -> str:
    """A figure's interval, standard error or p-value, as text.

    `parts` are by the last word of their names.
    """
    pieces = []
    if "lower" in parts or "upper" in parts:
        level = f"{parts['level']}% CI " if "level" in parts else ""
        pieces.append(f"{level}{parts.get('lower', '?')} to {parts.get('upper', '?')}")
    pieces += [f"{name.upper()} {parts[name]}" for name in ("se", "sd") if name in parts]
    if p := parts.get("p"):
        pieces.append(f"p {p[0]} {p[1:]}" if p[0] in "<>≤≥" else f"p = {p}")
    return f"({'; '.join(pieces)})" if pieces else ""


def cell_text(field: Field, values: Mapping[str, str]) -> str:
    """What the field's box shows. Typing it again gives the same values."""
    point = values.get(field.name, "")
    known = {name: text for name, text in values.items() if text != NOT_REPORTED}
    inner = {name: known[name] for name in inner_names(field) if name in known}
    if field.name in _RATIOS and not point and (_RATIOS[field.name] in known or field.name > "p"):
        return ""  # The limits are the other ratio's.
    if field.name in known and (size := known.get(_size_beside(field))):
        return f"{point}/{size}"
    if field.kind == YEAR:
        return f"{point} (assumed)" if point and "Yes" in inner.values() else point
    if field.name in known and is_effect(field) and known.get(_SCALE) == _PERCENTAGES:
        point += "%"
    if inner:
        point = point.removeprefix(NOT_REPORTED)
    parts = {"sd" if "_sd_" in name else name.rpartition("_")[2]: t for name, t in inner.items()}
    figure = " ".join(filter(None, [point, _uncertainty(parts)]))
    return "; ".join(filter(None, [figure, parts.get("dominance")]))


def _printed(field: Field, text: str) -> dict[str, str] | None:
    from analysis._door import AnalysisError, read_cell  # The statistics are slow to import.

    if field.name == "icer" and text.lower() == "neither":
        return {"dominance": text}
    if field.name == "icer" and (both := _DOMINANCE.fullmatch(text)):
        figure = _printed(field, both[1])
        return figure and figure | {"dominance": both[2]}
    try:
        return read_cell(field.name, text)
    except AnalysisError as error:
        raise InputError(str(error), field.name) from error


def parts_in(field: Field, typed: str) -> dict[str, str]:
    """The values that this text gives, by field, in their one spelling."""
    text, inner = tidy(typed), inner_names(field)
    if field.kind == YEAR and inner and (assumed := _ASSUMED.fullmatch(text)):
        return {field.name: value_for(field, assumed[1]) or "", inner[0]: "Yes"}
    is_figure = field.kind != YEAR and (inner or _size_beside(field) or is_effect(field))
    if (
        is_figure
        and not (field.money or _size_beside(field))
        and re.search(r"(?<![\d.])[1-9],\d{3}\b(?![.,]\d)", text)
    ):
        raise InputError(
            f"“{text}” can be read two ways. Type it with a point or with no comma.", field.name
        )
    # A lone number is read as in any other box, which asks about 1,234 where that is in doubt.
    if is_figure and not re.fullmatch(r"[-−–]?[\d.,]*", text):
        if parts := _printed(field, text):
            return {name: value_for(BUILT_IN[name], part) or "" for name, part in parts.items()}
        if re.search(r"[(\[]", text):
            example = field.example.split(", or")[0]
            raise InputError(f"“{text}” cannot be read. Type it like {example}.", field.name)
    return {field.name: value} if (value := value_for(field, text)) else {}


def require_currency(signs: Sequence[str], study: Mapping[str, str]) -> None:
    """Raises an error if a typed currency sign is not the study's.

    A sum's sign must not contradict the study's currency.
    """
    from analysis._door import is_other_currency

    for sign in signs:
        if is_other_currency(sign, currency := study.get("currency", ""), study.get("country", "")):
            raise InputError(f"This sum is in {sign}, but the study's currency is {currency}.")


def require_its_currency(field: Field, text: str, study: Mapping[str, str]) -> None:
    if field.money and re.search(r"[^\d\s.,-]", text):
        from analysis._door import sign_in

        require_currency(list(filter(None, [sign_in(text)])), study)


def replacing(field: Field, parts: Mapping[str, str], held: Mapping[str, str]) -> dict[str, str]:
    """All that changes when a box comes to hold these parts. An empty value clears its field."""
    cleared = [field.name, *inner_names(field)]
    if (other := _RATIOS.get(field.name, "")) in held and held[other] != NOT_REPORTED:
        if not parts or parts.get(field.name) == NOT_REPORTED:
            return {field.name: parts.get(field.name, "")}
        raise InputError(f"A result takes one ratio. Clear “{BUILT_IN[other].label}” first.")
    amounts = {
        n for n, v in held.items() if n in BUILT_IN and is_effect(BUILT_IN[n]) and v != NOT_REPORTED
    }
    was_percent = held.get(_SCALE) == _PERCENTAGES
    if is_effect(field) and amounts and (_SCALE in parts) != was_percent:
        if amounts <= set(cleared):  # The scale was this box's alone, and goes with its old value.
            cleared.append(_SCALE)
        elif parts.get(field.name, NOT_REPORTED) != NOT_REPORTED:
            raise InputError(
                f"This result's other effects are {'' if was_percent else 'not '}percentages. Give "
                "them all with a % sign, or all without.",
                field.name,
            )
    return dict.fromkeys(cleared, "") | dict(parts)


def is_a_sentence(passage: str) -> bool:
    """Whether it is more than a figure with a few words, and so cannot be a value by itself."""
    return len(re.findall(r"[^\W\d]{2,}", passage)) > _MOST_WORDS_OF_A_VALUE


def doubt_in_passage(field: Field, passage: str) -> str:
    """Why the sign of the figure in a selection should be checked, if it should."""
    from analysis._door import figures_in, sign_doubt

    figures = list(figures_in(passage)) if field.part == "amount" else []
    return sign_doubt(figures[0]) if len(figures) == 1 else ""


def parts_in_passage(field: Field, passage: str) -> dict[str, str]:
    """What a selection in a PDF gives. It may hold words around its one figure."""
    from analysis._door import AnalysisError, figures_in, parts_of

    if not field.is_number:
        return parts_in(field, passage)
    if "\ufffd" in passage:
        raise InputError("The PDF has lost a symbol here, perhaps a minus. Type the number.")
    figures = list(figures_in(passage))
    try:
        return parts_in(field, passage)
    except InputError:
        if len(figures) != 1:
            count = len(figures) or "no"
            raise InputError(
                f"The selection holds {count} figures. Select one, or type the value first and the "
                "selection will be its evidence."
            ) from None
    (figure,) = figures
    if not (inner_names(field) or is_effect(field)):
        return parts_in(field, f"{figure.value:.15g}{'%' * figure.is_percent}")
    try:
        parts = parts_of(field.name, figure)
    except AnalysisError as error:
        raise InputError(str(error), field.name) from error
    return {name: value_for(BUILT_IN[name], text) or "" for name, text in parts.items()}
