"""One cell of a form or a sheet, which may hold all the parts of a figure."""

import re
from collections.abc import Mapping

from analysis._common import AnalysisError
from analysis._synthesis.finding import DOMINANT, DOMINATED
from analysis._synthesis.printed import Printed, figure_in_cell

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
    DOMINATED: r"((intervention|treatment) )?(is )?dominated|(control|usual care) dominates",
}
_WORDS = {"lower": "an interval", "se": "a standard error", "sd": "an SD", "p": "a p-value"}


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


def parts_of(name: str, printed: Printed) -> dict[str, str]:
    """A printed figure under the names of its columns."""
    columns = CELL_PARTS.get(name, {})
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


def read_cell(name: str, text: str) -> dict[str, str] | None:
    """What the cell says, by column. None if it is not a figure in a form that papers use."""
    if name == "icer":
        words = " ".join(re.sub(r"\W+", " ", text.lower()).split())
        for dominance, pattern in _DOMINANCE.items():
            if re.fullmatch(pattern, words):
                return {"dominance": dominance}
        text = re.sub(r"\s*(?:/|per\b)\s*[^\W\d][\w -]*?(?=\s*(?:[(\[]|$))", "", text)
    if name.startswith(("events_", "effect_mean_")) and (count := _COUNT.fullmatch(text)):
        events, total = (re.sub(r"\D", "", number) for number in count.groups())
        arm = name.rpartition("_")[2]
        return {f"events_{arm}": events, f"n_{arm}": total}
    printed = figure_in_cell(text)
    return parts_of(name, printed) if printed else None
