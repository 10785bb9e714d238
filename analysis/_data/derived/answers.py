"""The columns of EQ-5D answers: finding them by name, and reading them as levels."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis._common import AnalysisError, Array, counted, listed, quoted
from analysis._data.columns import fold, label_of, read_labels
from analysis._data.specification import Specification
from analysis._data.visits import likely_months, visit_of

_NAMES = (
    r"mobility|mobil|mob|mo",
    r"self[ _.]?care|self|care|sc",
    r"usual[ _.]?act[a-z]*|usual|activit[a-z]*|act|ua",
    r"pain[ _.]?(?:or[ _.])?disc[a-z]*|pain|pd",
    r"anx[a-z]*[ _.]?(?:or[ _.])?dep[a-z]*|anx[a-z]*|ad",
)
_NUMBERED = re.compile(r"(eq[ _.-]?5d(?:[ _.-]?[35]l)?[ _.]?(?:q|item)?)([1-5])(?![\dl])", re.I)
_SEVERITY = {
    3: (r"\bno\b|\bnot\b|none", r"some|moderate", r"extreme|unable|confined"),
    5: (r"\bno\b|\bnot\b|none", r"slight", r"moderate", r"severe", r"extreme|unable"),
}
_MISSING = "missing"


@dataclass(frozen=True)
class AnswersAtVisit:
    columns: tuple[str, ...]
    """In the questionnaire's order."""
    month: float | None


def _readings(name: str) -> Iterator[tuple[int, str]]:
    """Each dimension that the name could stand for, with the rest of the name."""
    for dimension, words in enumerate(_NAMES):
        for match in re.finditer(
            rf"(?:(?<![a-z])|(?<=5d)|(?<=[35]l)|(?<=eq))(?:{words})(?![a-z])", name, re.I
        ):
            yield dimension, f"{name[: match.start()]}x{name[match.end() :]}".lower()
    if item := _NUMBERED.search(name):
        yield int(item[2]) - 1, f"{name[: item.start()]}x{name[item.end() :]}".lower()


def find_answers(names: Sequence[str]) -> list[AnswersAtVisit]:
    """Each set of five columns that are named as one visit's answers, earliest first."""
    groups: dict[str, dict[int, str]] = defaultdict(dict)
    for name in names:
        for dimension, rest in _readings(name):
            groups[rest].setdefault(dimension, name)
    whole = [rest for rest, columns in groups.items() if len(set(columns.values())) == 5]
    months = dict(zip(whole, likely_months(whole), strict=True))
    if None in months.values():
        whole.sort(key=lambda rest: visit.number if (visit := visit_of(rest)) else 0)
    else:
        whole.sort(key=lambda rest: months[rest] or 0)
    return [AnswersAtVisit(tuple(groups[r][d] for d in range(5)), months[r]) for r in whole]


def answer_columns(spec: Specification) -> list[tuple[str, ...]]:
    """The five columns of each visit, from five patterns or from a list of them all."""
    names, months = spec.eq5d, spec.utility_months
    if not names:
        return []
    if len(names) == 5 and months and all("{}" in name for name in names):
        visits = [tuple(name.replace("{}", f"{month:g}") for name in names) for month in months]
    elif len(names) == 5 * len(months):
        visits = [names[first : first + 5] for first in range(0, len(names), 5)]
    else:
        raise AnalysisError(
            "Give the month of each visit, and the five answers' columns with {} for the month, "
            "such as mo_{}. Or else list five columns for each visit.",
            "eq5d",
        )
    for columns in visits:
        if (named := find_answers(columns)) and named[0].columns != columns:
            raise AnalysisError(
                "The answers must come in the questionnaire's order. Going by their names, that "
                f"is {quoted(named[0].columns)}.",
                "eq5d",
            )
    return visits


def _codes(spec: Specification, allowed: Sequence[str]) -> dict[str, str]:
    codes = {}
    for pair in spec.eq5d_codes:
        answer, _, level = pair.rpartition("=")
        if not answer or fold(level) not in (*allowed, _MISSING):
            raise AnalysisError(
                f"“{pair}” must give an answer and its level, such as 0=1 or 9=missing.",
                "eq5d_codes",
            )
        codes[fold(label_of(answer))] = fold(level)
    return codes


def _level_in_words(answer: str, levels: int) -> str | None:
    fitting = [n for n, words in enumerate(_SEVERITY[levels], 1) if re.search(words, answer)]
    return (
        str(fitting[0])
        if len(fitting) == 1 and re.search(r"problem|pain|anxi|depress|unable|bed|^\w+$", answer)
        else None
    )


def contradict_codes(labels: Mapping[float, str]) -> bool:
    """Whether a file's labels put the levels in another order than their codes do."""
    readings = (
        {_level_in_words(fold(words), n) for n in _SEVERITY} - {None} for words in labels.values()
    )
    return any(
        found and f"{code:g}" not in found for code, found in zip(labels, readings, strict=True)
    )


def _question(
    stray: list[str], seen: set[str], where: str, spec: Specification, levels: int
) -> AnalysisError:
    def reply(codes: dict[str, str]) -> dict[str, list[str]]:
        return {"eq5d_codes": [*spec.eq5d_codes, *(f"{a}={b}" for a, b in codes.items())]}

    first = stray[0]
    if levels == 3 and {"4", "5"} & set(stray):
        return AnalysisError(
            f"The answers go above level 3 ({where}), so they seem to be from the EQ-5D-5L, but "
            f"“{spec.value_set}” is for three levels. Choose a 5L value set, or load a crosswalk.",
            "value_set",
        )
    if words := {a: level for a in stray if (level := _level_in_words(a, levels))}:
        read = listed(
            (f"“{a}” as {level}" for a, level in sorted(words.items(), key=lambda p: p[1])), 25
        )
        return AnalysisError(
            f"The answers are in words. Say whether to read {read}.",
            "eq5d_codes",
            replies={"Read them so": reply(words)},
        )
    replies = {f"“{first}” means missing": reply({first: _MISSING})}
    if first == "0" and str(levels) not in seen:
        from_zero = {str(level): str(level + 1) for level in range(levels)}
        replies = {"The levels start from 0": reply(from_zero), **replies}
    return AnalysisError(
        f"An answer is “{first}” ({where}), but the levels run from 1 to {levels}. Say what it "
        "means, or correct it.",
        "eq5d_codes",
        replies=replies,
    )


def read_answers(columns: Sequence["pd.Series[str]"], spec: Specification, levels: int) -> Array:
    """Levels as (patients, columns), with NaN for no answer."""
    allowed = [str(level) for level in range(1, levels + 1)]
    meanings = dict(zip(allowed, allowed, strict=True)) | _codes(spec, allowed)
    answers = [read_labels(column, spec.missing_codes) for column in columns]
    seen = dict.fromkeys(fold(level) for answer in answers for level in answer.levels)
    if stray := [answer for answer in seen if answer not in meanings]:
        first = next(a for a in answers if stray[0] in map(fold, a.levels))
        rows = columns[0].index[first.values == list(map(fold, first.levels)).index(stray[0])]
        where = (
            f"first in row {rows[0]} of “{first.name}”, which has {counted(len(rows), 'such row')}"
        )
        raise _question(stray, set(seen), where, spec, levels)
    found = []
    for answer in answers:
        lookup = [float(meanings[fold(level)].replace(_MISSING, "nan")) for level in answer.levels]
        found.append(np.array([*lookup, np.nan])[np.nan_to_num(answer.values, nan=-1).astype(int)])
    return np.column_stack(found)
