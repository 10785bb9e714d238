"""One cell of a form or a sheet, which may hold all the parts of a figure."""

import re
from collections.abc import Mapping
from dataclasses import replace

from analysis._common import AnalysisError
from analysis._synthesis.finding import DOMINANT, DOMINATED
from analysis._synthesis.printed import Printed, figure_in_cell, figures_in

PERCENTAGES = "Percentages"
_ARMS = ("control", "treatment")
_UNCERTAIN = ("lower", "upper", "level", "se", "p")
CELL_PARTS: Mapping[str, Mapping[str, str]] = {
    **{name: {part: f"{name}_{part}" for part in _UNCERTAIN} for name in ("cost", "effect", "inb")},
    **{
        f"{endpoint}_mean_{arm}": {"sd": f"{endpoint}_sd_{arm}"}
        for endpoint in ("cost", "effect")
        for arm in _ARMS
    },
    **{
        name: {part: f"ratio_{part}" for part in ("lower", "upper", "level", "p")}
        for name in ("odds_ratio", "risk_ratio")
    },
    "icer": {"lower": "icer_lower", "upper": "icer_upper", "level": "icer_level"},
}
"""For each column that can hold a whole figure, the column of each further part."""
_COUNT = re.compile(r"([\d, ]+?)\s*(?:/|of|out of)\s*([\d, ]+?)(?:\s*\([\d.,·]+\s?%?\))?")
_DOMINANCE = {
    DOMINANT: r"dominant|dominates|dominating|(intervention|treatment) (is )?(dominant|dominates)",
    DOMINATED: r"((intervention|treatment) )?(is )?dominated( by .*)?"
    r"|(control|usual care) dominates",
}
_WORDS = {"lower": "an interval", "se": "a standard error", "sd": "an SD", "p": "a p-value"}


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


def parts_of(name: str, printed: Printed) -> dict[str, str]:
    """A printed figure under the names of its columns."""
    columns = CELL_PARTS.get(name, {})
    if printed.share is not None and name.startswith("effect_mean_"):
        printed = replace(printed, value=printed.share, is_percent=True)
    given = {part: getattr(printed, part) for part in (*_UNCERTAIN, "sd")}
    if printed.unnamed is not None:
        if "sd" not in columns:
            number = _text(printed.unnamed)
            example = (
                f" If it is the standard error, write “SE {number}”." if "se" in columns else ""
            )
            raise AnalysisError(f"It is not clear what {number} is.{example}")
        given["sd"] = printed.unnamed
    given = {part: value for part, value in given.items() if value not in (None, "")}
    for part in (given.keys() - columns.keys()) & _WORDS.keys():
        can = " or ".join(words for known, words in _WORDS.items() if known in columns)
        raise AnalysisError(
            f"This takes a number{f' with {can}' if can else ''}, not {_WORDS[part]}."
        )
    found = {columns[part]: _text(value) for part, value in given.items() if part in columns}
    if printed.is_percent and name.startswith("effect"):
        found["effect_scale"] = PERCENTAGES
    elif printed.is_percent:
        raise AnalysisError("This cannot be a percentage.")
    return ({} if printed.value is None else {name: _text(printed.value)}) | found


def dominance_in(text: str) -> str:
    words = " ".join(re.sub(r"\W+", " ", text.lower()).split())
    return next((name for name, pattern in _DOMINANCE.items() if re.fullmatch(pattern, words)), "")


def mixed_scales(cells: Mapping[str, str]) -> str:
    """Why these cells of one result's effect cannot be read, if only some are percentages."""
    with_digits = {name: text for name, text in cells.items() if re.search(r"\d", text)}
    figures = {name: figure_in_cell(text) for name, text in with_digits.items()}
    is_percent = {
        n: f.is_percent or f.share is not None
        for n, f in figures.items()
        if f and f.value is not None
    }
    if len(set(is_percent.values())) < 2:
        return ""
    first, second = (next(n for n in is_percent if is_percent[n] is kind) for kind in (True, False))
    return (
        f"“{cells[first]}” is a percentage, but “{cells[second]}” of the same effect is not. Give "
        "both with a % sign, or both without."
    )


def sign_in(text: str) -> str:
    """The currency's sign or code, as the cell has it."""
    return printed.money if (printed := next(figures_in(text), None)) else ""


def read_cell(name: str, text: str) -> dict[str, str] | None:
    """What the cell says, by column. None if it is not a figure in a form that papers use."""
    if name == "icer":
        if dominance := dominance_in(text):
            return {"dominance": dominance}
        if re.search(r"\b(lost|fore?gone)\b", text):
            raise AnalysisError(
                "An ICER for each unit lost is a saving. Give the number alone, with the "
                "incremental cost and effect."
            )
        text = re.sub(r"\s*(?:/|per\b)\s*[^\W\d][\w -]*?(?=\s*(?:[(\[]|$))", "", text)
    if name.startswith(("events_", "effect_mean_")) and (count := _COUNT.fullmatch(text)):
        events, total = (re.sub(r"\D", "", number) for number in count.groups())
        arm = name.rpartition("_")[2]
        return {f"events_{arm}": events, f"n_{arm}": total}
    if (printed := figure_in_cell(text)) is None:
        return None
    if printed.turned_by and name != "cost":  # Fewer falls are more falls averted.
        raise AnalysisError(f"Leave out “{printed.turned_by}”, and give the number with its sign.")
    return parts_of(name, printed)
