"""Finding a table's columns by name, and reading them as numbers, labels or categories."""

import difflib
import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from analysis._common import AnalysisError, Array, counted, quoted
from analysis._data.specification import Specification

_SUMMARIES = (
    r"(grand |sub-? ?|overall )?(totals?|totale?|totaal|sum|summe|mean|average|avg|median"
    r"|mittelwert|moyenne)"
)
SUMMARY_WORD = re.compile(
    rf"(?:(?:\S+ ){{0,3}}{_SUMMARIES}|{_SUMMARIES} (?:(?:for|of) .*|\(.*\)|(?:\w+ )?\d+|\w+)"
    r"|s\.?d\.?|std\.? ?dev\.?|standard deviation|min(imum)?|max(imum)?|count|overall)[:.]?",
    re.I,
)
"""What a row of totals or means is called."""
MISSING_WORDS = frozenset({"", ".", "na", "n/a", "n.a.", "nan", "null", "#n/a", "#null!", "<na>"})
IDENTIFIER = re.compile(
    r"(patient|pat|pt|subject|subj|usubj|participant|person|record|study|p)?[ _.]?id"
    r"|(patient|subject|participant|person)([ _.]?(no|number|num|nr|code))?|patno"
)
Codes = tuple[float | str, ...]
MOST_LEVELS = 50
_LARGEST_NUMBER = 1e15
_LIKELY_CODES = frozenset(
    sign * float(digit * length) for sign in (1, -1) for digit in "789" for length in range(2, 9)
) | {-9.0}
_PLAIN_NUMBER = re.compile(r"[+-]?\d{1,15}(\.\d*)?")


@dataclass(frozen=True)
class Variable:
    """A column as numbers: NaN where missing, and positions in `levels` if it is categorical."""

    name: str
    values: Array
    levels: tuple[str, ...] = ()
    cluster_level: bool = False

    def take(self, rows: Array) -> Self:
        return replace(self, values=self.values[rows])

    def expanded(self, values: Array | None = None) -> Array:
        """A variable's columns in a regression: itself, or an indicator for each level but the
        first.
        """
        values = self.values if values is None else values
        if not self.levels:
            return values[..., None]
        indicators = (values[..., None] == np.arange(1, len(self.levels))).astype(float)
        indicators[np.isnan(values)] = np.nan
        return np.asarray(indicators)

    def term_names(self) -> list[str]:
        return (
            [f"{self.name} = {level}" for level in self.levels[1:]] if self.levels else [self.name]
        )


def fold(text: object) -> str:
    return " ".join(str(text).split()).casefold()


def find_column(frame: pd.DataFrame, name: str, option: str) -> Any:
    """The frame's own name for a column named in any letter case."""
    matches = [column for column in frame.columns if str(column) == name] or [
        column for column in frame.columns if fold(column) == fold(name)
    ]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise AnalysisError(f"More than one column is called “{name}”. Rename all but one.", option)
    names = [str(column) for column in frame.columns]
    near = difflib.get_close_matches(name, names, 1)
    hint = f"Did you mean “{near[0]}”?" if near else f"The columns are {quoted(names, 20)}."
    raise AnalysisError(f"There is no column “{name}”. {hint}", option)


def label_of(value: object) -> str | None:
    """A cell as a label, so that 1, 1.0 and ' 1 ' are one arm or cluster. None if missing."""
    if isinstance(value, float | np.floating):
        if np.isnan(value):
            return None
        return str(int(value)) if float(value).is_integer() else repr(float(value))
    text = unicodedata.normalize("NFC", " ".join(str(value).split()))
    if value is None or text.casefold() in MISSING_WORDS:
        return None
    return re.sub(r"\.0*$", "", text) if _PLAIN_NUMBER.fullmatch(text) else text


def natural_order(label: str) -> tuple[float, str]:
    return (float(label) if _PLAIN_NUMBER.fullmatch(label) else np.inf, label.casefold())


def read_labels(column: pd.Series, missing_codes: Codes = ()) -> Variable:
    """Read a column as categories. Stray spaces and letter case do not make a new one."""
    codes, distinct = pd.factorize(column)
    absent = {fold(label) for label in map(label_of, missing_codes) if label}
    labels = [
        None if (label or "").casefold() in absent else label for label in map(label_of, distinct)
    ]
    spelling: dict[str, str] = {}
    for label in sorted(filter(None, labels)):
        spelling.setdefault(label.casefold(), label)
    levels = tuple(sorted(spelling.values(), key=natural_order))
    position = {level.casefold(): index for index, level in enumerate(levels)}
    lookup = [np.nan if label is None else position[label.casefold()] for label in labels]
    return Variable(str(column.name), np.array([*lookup, np.nan])[codes], levels)


def read_identifiers(column: pd.Series, missing_codes: Codes) -> Variable:
    """Arms or clusters. A missing code that lies among their numbers is one of them."""
    words = tuple(code for code in missing_codes if isinstance(code, str))
    labels, given = read_labels(column, words), set(missing_numbers(missing_codes))
    numbers = {natural_order(level)[0] for level in labels.levels} - {np.inf}
    others = numbers - given
    among = {code for code in given if others and 0 <= code <= max(others) + 1}
    if numbers & (codes := given - among):
        return read_labels(column, (*words, *codes))
    return labels


def missing_numbers(codes: Codes) -> list[float]:
    return [code for code in codes if not isinstance(code, str)]


def count_coded(column: pd.Series, codes: Codes) -> int:
    if not codes:
        return 0
    counts = column.value_counts()
    coded = {fold(label_of(code)) for code in codes}
    return sum(count for value, count in counts.items() if fold(label_of(value)) in coded)


def _parsed(column: pd.Series, codes: Codes) -> tuple[Array, Array]:
    """The column's numbers, and where it holds something that is neither a number nor missing."""
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan, copy=True)
        return values, np.abs(values) > _LARGEST_NUMBER
    text = column.astype(object).where(column.notna(), "").astype(str).str.strip()
    values = pd.to_numeric(text, errors="coerce").to_numpy(dtype=float, na_value=np.nan, copy=True)
    blank = text.str.casefold().isin(MISSING_WORDS | set(map(fold, codes))).to_numpy()
    return values, ~blank & ~(np.abs(values) <= _LARGEST_NUMBER)


def read_numbers(column: pd.Series, spec: Specification, option: str) -> Variable:
    values, bad = _parsed(column, spec.missing_codes)
    if bad.any():
        first = int(bad.argmax())
        more = f" ({counted(int(bad.sum()), 'such cell')} in all)" if bad.sum() > 1 else ""
        raise AnalysisError(
            f"Row {column.index[first]} of column “{column.name}” holds “{column.iloc[first]}”, "
            f"which is not a usable number{more}. Correct it, or leave it empty if it is missing.",
            option,
        )
    values[np.isin(values, missing_numbers(spec.missing_codes))] = np.nan
    _refuse_undeclared_codes(column, values, spec)
    return Variable(str(column.name), values)


def _refuse_undeclared_codes(column: pd.Series, values: Array, spec: Specification) -> None:
    """Raises an error if a value looks like an undeclared code for missing.

    A -99 or 999 that stands apart from every other value is put to the user.
    """
    least, most = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    codes = [code for code in _LIKELY_CODES - set(spec.real_values) if least <= code <= most]
    if not (suspect := np.isin(values, codes)).any():
        return
    if len(others := values[~suspect & ~np.isnan(values)]) < 5:
        return
    low, high = others.min(), others.max()
    reach = (high - low) / 2
    apart = (values > high + reach) | (values < low - reach) | ((values < 0) & (low >= 0))
    if (rows := np.flatnonzero(suspect & apart)).size:
        code = values[rows[0]]
        raise AnalysisError(
            f"Column “{column.name}” holds {code:.0f} in "
            f"{counted(int((values == code).sum()), 'row')} (first in row "
            f"{column.index[rows[0]]}), far from its other values. List it under missing codes if "
            "it means “missing”, or under real values if it is a measurement.",
            "missing_codes",
            float(code),
        )


def read_covariate(
    column: pd.Series, spec: Specification, option: str, categorical: bool
) -> Variable:
    """Numbers where most cells are numbers, so that a typing slip is named, not made a category."""
    if not categorical and not isinstance(column.dtype, pd.CategoricalDtype):
        values, bad = _parsed(column, spec.missing_codes)
        if bad.sum() <= np.isfinite(values).sum():
            return read_numbers(column, spec, option)
    variable = read_labels(column, spec.missing_codes)
    if len(variable.levels) > MOST_LEVELS:
        raise AnalysisError(
            f"Column “{column.name}” has {len(variable.levels):,} different categories, and the "
            f"limit is {MOST_LEVELS}. Group them, or leave the column out.",
            option,
        )
    return variable


def looks_like_identifier(variable: Variable) -> bool:
    seen = variable.values[~np.isnan(variable.values)]
    if len(np.unique(seen)) < len(seen) or (seen != np.round(seen)).any():
        return False
    named = re.search(r"(^|[\W_])(id|no|number)$|^(pat|subj|partic|person)", fold(variable.name))
    return bool(named) or (len(seen) > 0 and np.ptp(seen) < 2 * len(seen))
