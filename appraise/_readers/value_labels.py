"""Reading the codes of a Stata, SPSS or R file by their labels."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis._door import (
    Specification,
    contradict_codes,
    evident_control,
    fold,
    label_of,
)
from appraise._errors import InputError
from appraise._text import plural

_NUMBERS = (
    "cost",
    "effect",
    "cost_parts",
    "utilities",
    "effect_parts",
    "death_month",
    "censored_month",
    "follow_up",
    "eq5d_age",
)
_MEANS_MISSING = re.compile(
    r"missing|refus|unknown|don.?t know|^n/?a$|lost|withdr|no (answer|response|data)"
    r"|not (applicable|known|answered|recorded|available|asked|done)",
    re.I,
)


def value_names(column: "pd.Series[Any]", labels: dict[float, str]) -> dict[float, str]:
    """A distinct name for each value present: its label, its code, or both if labels repeat."""
    codes = np.unique(column.dropna().to_numpy(dtype=float)).tolist()
    names = {code: label_of(labels.get(code)) or str(label_of(code)) for code in codes}
    times = Counter(map(fold, names.values()))
    return {
        code: name if times[fold(name)] == 1 else f"{name} ({label_of(code)})"
        for code, name in names.items()
    }


def default_control(names: dict[float, str], labels: dict[float, str]) -> str | None:
    """The control arm, by its label. It is the lower code only if the labels do not tell the arms
    apart.
    """
    if len(names) == 2 and len({fold(labels.get(code)) for code in names}) == 1:
        return names[min(names)]
    return evident_control(tuple(names.values()))


def apply_labels(
    frame: pd.DataFrame,
    column: str,
    labels: dict[float, str],
    role: str | None,
    spec: Specification,
    notes: list[str],
) -> Specification:
    values = frame[column].astype(float)
    present = values.dropna().unique().tolist()
    suspects = [
        c for c in present if _MEANS_MISSING.search(labels.get(c, "")) and c not in spec.real_values
    ]
    if role and (asked := [code for code in suspects if code not in spec.missing_codes]):
        raise InputError(
            f"Column “{column}” holds {asked[0]:g}, labelled “{labels[asked[0]]}”, in "
            f"{plural(int((values == asked[0]).sum()), 'row')}, but the file does not declare it "
            "missing. List it under missing codes if it means “missing”, or under real values if "
            "not.",
            "missing_codes",
            asked[0],
        )
    absent = values.isin([*suspects, *(c for c in spec.missing_codes if not isinstance(c, str))])
    named = sum(code in labels for code in present if code not in suspects)
    codes = set(values[~absent].dropna())
    if role == "effect" and len(codes) == 2 and codes <= set(labels):
        return _apply_two_labels(frame, column, values.mask(absent), labels, spec)
    used = {code: labels[code] for code in codes if code in labels}
    if role == "eq5d" and codes <= {1, 2, 3, 4, 5} and not contradict_codes(used):
        frame[column] = values.mask(absent)
        return spec
    if role in _NUMBERS or (role != "arm" and 2 * named < len(present) - len(suspects)):
        frame[column] = values if role else values.mask(absent)
        return spec
    names = value_names(values[~absent], labels)
    frame[column] = values.map(names).astype("category")
    if role != "arm":
        if role not in (None, "eq5d", "only") and len(names) > 2:
            notes.append(f"“{column}” has value labels, so it was treated as categories.")
        return spec
    known = {fold(label_of(code)): name for code, name in names.items()} | {
        fold(n): n for n in names.values()
    }
    control, treatment = (
        arm and known.get(fold(label_of(arm)), arm) for arm in (spec.control, spec.treatment)
    )
    return replace(
        spec,
        control=control or (None if treatment else default_control(names, labels)),
        treatment=treatment,
    )


def _apply_two_labels(
    frame: pd.DataFrame,
    column: str,
    values: "pd.Series[float]",
    labels: dict[float, str],
    spec: Specification,
) -> Specification:
    """Codes such as 1 for yes and 2 for no are no measurement, so their labels are read."""
    names = value_names(values, labels)
    if spec.good_outcome is None and set(names) == {0, 1} and fold(names[0]) != "yes":
        frame[column] = values
        return spec
    frame[column] = values.map(names)
    by_code = {label_of(code): name for code, name in names.items()}
    return replace(spec, good_outcome=by_code.get(label_of(spec.good_outcome), spec.good_outcome))
