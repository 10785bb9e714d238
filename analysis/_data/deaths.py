"""What a death does to endpoints that are built from visits.

Utility falls in a straight line from the last visit alive to zero at death. The cost of the period
of death is an ordinary value. Every later utility and cost is zero, and is never imputed.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd

from analysis._common import AnalysisError, Array, counted, listed, quoted
from analysis._data.columns import Variable
from analysis._data.endpoints import Endpoint

_DAYS_OR_WEEKS = 3
"""Deaths this many times later than the last visit are probably not counted in months."""


@dataclass(frozen=True)
class Deaths:
    month: Variable
    """NaN for a patient who was alive at the end."""
    after: Mapping[str, Array]
    """For each part of an endpoint, the patients who were dead by then."""
    during: Mapping[str, Array]
    """For each part of the cost, the patients who died within its period."""
    interval: Array
    """Between which visits each patient died, from 1; or 0 if they outlived the last."""

    def take(self, rows: Array) -> Self:
        after = {part: dead[rows] for part, dead in self.after.items()}
        during = {part: dying[rows] for part, dying in self.during.items()}
        month, interval = self.month.take(rows), self.interval[rows]
        return replace(self, month=month, after=after, during=during, interval=interval)


def apply_deaths(
    month: Variable,
    endpoints: tuple[Endpoint, Endpoint],
    variables: dict[str, Variable],
    discount: float,
    row_names: pd.Index,
    notes: list[str],
) -> tuple[Deaths, tuple[Endpoint, Endpoint]]:
    """Sets the values after death to zero in `variables`, and adds to `notes`."""
    cost, effect = endpoints
    _require_months(month, row_names)
    ends = _cost_ends(cost, effect, month, variables, notes)
    effect_ends = {} if effect.is_area else _effect_ends(effect)
    if not effect.utility_months and not ends and not effect_ends:
        raise AnalysisError(
            "Deaths matter only to endpoints that are built from visits. Give the utilities or "
            "the cost parts with their months, or leave out the month of death.",
            "death_month",
        )
    after = {}
    if effect.utility_months:
        after = _utilities_after(effect, month, variables, row_names)
        alive = ~np.array(list(after.values()))
        shares = area_shares(np.array(effect.months), alive, month.values, discount)
        weights = np.zeros(alive.shape)
        weights[:-1] += shares[0]
        weights[1:] += shares[1]
        effect = replace(effect, own_weights=weights)
    starts, when = period_starts(ends) | period_starts(effect_ends), month.values.copy()
    for part, start in starts.items():
        # Whole months are often rounded down: a cost from the next period shows a death within it.
        when[(when == start) & (np.nan_to_num(variables[part].values) != 0)] += 1e-6
    for part, start in starts.items():
        dead, values = (when <= start) & (start > 0), variables[part].values
        if late := int((dead & (np.nan_to_num(values) != 0)).sum()):
            notes.append(
                f"“{part}” holds an amount for {counted(late, 'patient')} who had died by month "
                f"{start:g}, when its period starts. Such amounts were kept."
            )
        after[part] = dead
    for part, dead in after.items():
        values = variables[part].values
        variables[part] = replace(
            variables[part], values=np.where(dead & np.isnan(values), 0, values)
        )
    visits = np.array(sorted({*effect.months, *ends.values()} - {0}))
    died = when <= visits.max(initial=0)
    notes += _doubts(month, float(visits.max(initial=0)))
    interval = np.where(died, np.searchsorted(visits, when) + 1, 0)
    during = {part: (when <= end) & ~after[part] for part, end in ends.items()}
    return Deaths(month, after, during, interval), (cost, effect)


def _effect_ends(effect: Endpoint) -> dict[str, float]:
    if len(effect.parts) > 1 and not effect.months:
        raise AnalysisError(
            "Give the month in which each effect part's period ends, so that an effect after "
            "death is zero and not imputed.",
            "effect_months",
        )
    return dict(zip(effect.parts, effect.months, strict=False))


def _require_months(month: Variable, row_names: pd.Index) -> None:
    values = month.values
    if (negative := values < 0).any():
        raise AnalysisError(
            f"Row {row_names[int(negative.argmax())]} has a negative month of death in "
            f"“{month.name}”. Count months from randomisation, and leave it empty for the living.",
            "death_month",
        )
    distinct = set(values[~np.isnan(values)].tolist())
    is_indicator = distinct in ({0, 1}, {1, 2}) and np.isnan(values).mean() < 0.5
    if is_indicator or (distinct == {1} and (values == 1).sum() > 3):
        raise AnalysisError(
            f"“{month.name}” seems to say whether a patient died, not when. Give a column of the "
            "month of death, counted from randomisation and empty for the living.",
            "death_month",
        )


def _doubts(month: Variable, last: float) -> list[str]:
    given = month.values[~np.isnan(month.values)]
    if len(given) == len(month.values):
        return [
            f"“{month.name}” is filled in for every patient, so all are taken to have died in that "
            "month. If it is the time last seen, empty it for those who were alive."
        ]
    if len(given) and np.median(given) > _DAYS_OR_WEEKS * last / 2:
        return [
            f"Most values of “{month.name}” are well after the last visit, at month {last:g}. "
            "Check that they are months, and not weeks, days or years of the calendar."
        ]
    if len(given) >= 8 and given.max() <= last / 10:
        return [
            f"Every death in “{month.name}” is by month {given.max():g} of {last:g}. Check that "
            "these are months, and not years."
        ]
    return []


def _utilities_after(
    effect: Endpoint, month: Variable, variables: Mapping[str, Variable], row_names: pd.Index
) -> dict[str, Array]:
    """A patient who died in the month of a visit was alive at it, if they gave a utility."""
    after = {}
    for part, visit in zip(effect.parts, effect.utility_months, strict=True):
        values = variables[part].values
        answered = np.nan_to_num(values) != 0
        if (wrong := answered & (month.values < visit)).any():
            row = int(wrong.argmax())
            raise AnalysisError(
                f"The patient in row {row_names[row]} died in month {month.values[row]:g}, but has "
                f"a “{part}” of {values[row]:g} at month {visit:g} "
                f"({counted(int(wrong.sum()), 'such patient')} in all). Correct one of them. "
                f"“{month.name}” must count months, and be empty for the living.",
                "death_month",
            )
        after[part] = (month.values <= visit) & ~answered
    return after


def area_shares(visits: Array, alive: Array, death: Array, discount: float) -> Array:
    """The weights in discounted years of the utilities at the start and at the end of each interval
    between visits, as (2, intervals, patients). `alive` is (visits, patients).

    From visit a the line runs to e, the next visit or else the death. A stretch of it with length
    L and middle m adds L(e - m)/(e - a) to the earlier utility's weight, and the rest to the later.
    """
    years, weights = visits / 12, np.zeros((2, *alive[1:].shape))
    for index, (start, following) in enumerate(pairwise(years)):
        end = np.where(alive[index + 1], following, np.fmax(death / 12, start))
        for year in range(math.floor(start), math.ceil(following)):
            low, high = np.clip(year, start, end), np.clip(year + 1, start, end)
            length = (high - low) / (1 + discount / 100) ** year
            later_share = ((low + high) / 2 - start) / np.maximum(end - start, 1e-12)
            weights[0, index] += length * (1 - later_share)
            weights[1, index] += length * later_share
    return np.asarray(weights * [alive[:-1], alive[1:]])


def _stem_and_visit(name: str) -> tuple[str, str]:
    """“gp_6m” as “gp_” and “6”; “gp_final” as “gp_” and “final”."""
    found = re.fullmatch(r"(.*?)(\d+(?:\.\d+)?)\D*", name) or re.fullmatch(r"(.*_)(.+)", name)
    return (found[1], found[2].casefold()) if found else (name, "")


def _cost_ends(
    cost: Endpoint,
    effect: Endpoint,
    month: Variable,
    variables: Mapping[str, Variable],
    notes: list[str],
) -> dict[str, float]:
    """The month in which each cost part's period ends: given, or that of the like-named utility."""
    if cost.months:
        return dict(zip(cost.parts, cost.months, strict=True))
    if len(cost.parts) == 1:
        return {}
    visits = {
        _stem_and_visit(p)[1]: m for p, m in zip(effect.parts, effect.utility_months, strict=False)
    }
    ends = {
        p: visits[visit] for p in cost.parts if (visit := _stem_and_visit(p)[1]) in visits and visit
    }
    dead = ~np.isnan(month.values)
    if unclear := [
        p for p in cost.parts if p not in ends and np.isnan(variables[p].values[dead]).any()
    ]:
        raise AnalysisError(
            f"Some patients who died lack {quoted(unclear)}. Give the month in which each cost "
            "part's period ends, so that a cost after death is zero and not imputed.",
            "cost_months",
        )
    if ends:
        notes.append(
            f"Going by the utilities' names, the periods of {quoted(ends)} end at months "
            f"{listed(f'{end:g}' for end in ends.values())}."
        )
    return ends


def period_starts(ends: Mapping[str, float]) -> dict[str, float]:
    """A period starts where the last of its series ended. Parts of no series make one together."""
    stems = {part: _stem_and_visit(part)[0] for part in ends}
    times = Counter(stems.values())
    series = {part: stem for part, stem in stems.items() if times[stem] > 1}
    starts = {}
    for part, end in ends.items():
        others = [ends[other] for other in ends if series.get(other) == series.get(part)]
        starts[part] = max((other for other in others if other < end), default=0)
    return starts
