"""Follow-up that ended while the patient was alive, and the periods that it leaves unknown."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from analysis._common import PROBABLY_WRONG, AnalysisError, Array, counted, quoted
from analysis._data.columns import Variable
from analysis._data.deaths import Deaths, area_shares, period_starts
from analysis._data.endpoints import Endpoint
from analysis._data.specification import Specification


@dataclass(frozen=True)
class Period:
    """The share of an endpoint that is known once a patient has been followed to `end`."""

    end: float
    parts: tuple[str, ...]
    weights: Array
    """(parts, patients)"""

    def summed(self, values: Mapping[str, Array]) -> Array:
        return np.asarray((self.weights * [values[part] for part in self.parts]).sum(0))


@dataclass(frozen=True)
class Censoring:
    month: Variable
    """NaN for a patient who died first, or was followed to the end."""
    until: Array
    """The month of censoring or death, or infinity."""
    after: Mapping[str, Array]
    """For each part of an endpoint, the patients who were censored before it was known."""
    periods: tuple[tuple[Period, ...], ...]
    """Of the cost, and of the effect."""

    @property
    def is_censored(self) -> Array:
        return ~np.isnan(self.month.values)

    @property
    def horizon(self) -> float:
        return max(period.end for periods in self.periods for period in periods)

    def take(self, rows: Array) -> Self:
        return replace(
            self,
            month=self.month.take(rows),
            until=self.until[rows],
            after={part: unknown[rows] for part, unknown in self.after.items()},
            periods=tuple(
                tuple(replace(p, weights=p.weights[:, rows]) for p in periods)
                for periods in self.periods
            ),
        )


def require_periods(endpoints: tuple[Endpoint, Endpoint]) -> None:
    for name, endpoint in zip(("cost", "effect"), endpoints, strict=True):
        if not endpoint.months or endpoint.total:
            raise AnalysisError(
                f"With censoring, build the {name} from its periods alone, and give the month in "
                "which each ends. A total is too low for a patient whose follow-up ended early. If "
                "it is all you have, give it as one part that ends at the horizon.",
                f"{name}_parts",
            )


def _require_months(month: Variable, horizon: float, rows: pd.Index) -> None:
    given = month.values[~np.isnan(month.values)]
    if (given < 0).any():
        row = rows[month.values < 0][0]
        raise AnalysisError(f"Row {row} has a negative “{month.name}”.", "censored_month")
    if len(given) > 3 and set(given.tolist()) <= {0, 1} and horizon > 1:
        raise AnalysisError(
            f"“{month.name}” seems to say whether a patient was censored, not when. Give the month "
            "at which follow-up ended early, and leave it empty for the others.",
            "censored_month",
        )


def _periods(
    endpoint: Endpoint, deaths: Deaths | None, patients: int, discount: float
) -> tuple[Period, ...]:
    parts, months = endpoint.parts, np.array(endpoint.months)
    if endpoint.is_area:
        alive = np.array([~deaths.after[p] if deaths else np.ones(patients, bool) for p in parts])
        death = deaths.month.values if deaths else np.full(patients, np.nan)
        shares = area_shares(months, alive, death, discount)
        return tuple(
            Period(float(end), parts[place : place + 2], shares[:, place])
            for place, end in enumerate(months[1:])
        )
    weights = np.broadcast_to(endpoint.patient_weights, (len(parts), patients))
    counts = np.array(endpoint.weights) != 0
    return tuple(
        Period(float(end), tuple(np.array(parts)[chosen].tolist()), weights[chosen])
        for end in np.unique(months[counts])
        for chosen in [(months == end) & counts]
    )


def _on_later_values(
    name: str, when: Array, endpoints: tuple[Endpoint, Endpoint], variables: Mapping[str, Variable]
) -> list[str]:
    """Values from wholly after the month of censoring suggest that it is not in months."""
    has_later = np.zeros(len(when), dtype=bool)
    for endpoint in endpoints:
        starts = period_starts(dict(zip(endpoint.parts, endpoint.months, strict=True)))
        for part, end in zip(endpoint.parts, endpoint.months, strict=True):
            start = end - 1 if endpoint.is_area else starts[part]  # A visit may be a little early.
            has_later |= (when < start) & (np.nan_to_num(variables[part].values) != 0)
    if not (count := int(has_later.sum())):
        return []
    alarm = f"{PROBABLY_WRONG} " if 4 * count > np.count_nonzero(~np.isnan(when)) else ""
    return [
        f"{alarm}Values were recorded for {counted(count, 'patient')} after “{name}” says that "
        "their "
        "follow-up had ended, and were not used. Check the unit of that time."
    ]


def apply_censoring(
    month: Variable,
    endpoints: tuple[Endpoint, Endpoint],
    deaths: Deaths | None,
    variables: dict[str, Variable],
    spec: Specification,
    rows: pd.Index,
    notes: list[str],
) -> Censoring | None:
    """Sets each value from after censoring to zero in `variables`, where it will have no weight.

    None if nobody was censored before the horizon.
    """
    horizon = max(max(endpoint.months) for endpoint in endpoints)
    _require_months(month, horizon, rows)
    death = deaths.month.values if deaths else np.full(len(rows), np.nan)
    is_censored = (month.values < horizon) & ~(death <= month.values)
    if later := int((is_censored & ~np.isnan(death)).sum()):
        notes.append(
            f"{counted(later, 'patient')} died after their follow-up had ended, and count as "
            "censored when it did."
        )
    if not is_censored.any():
        notes.append(
            f"No “{month.name}” is before month {horizon:g}, so nobody was censored. Check that "
            "these are months, and not weeks or days."
        )
        return None
    when = np.where(is_censored, month.values, np.nan)
    after = {
        part: when < end
        for endpoint in endpoints
        for part, end in zip(endpoint.parts, endpoint.months, strict=True)
    }
    notes += _on_later_values(month.name, when, endpoints, variables)
    for part, unknown in after.items():
        values = np.where(unknown, 0, variables[part].values)
        variables[part] = replace(variables[part], values=values)
    until = np.fmin(when, np.where(np.isnan(death), np.inf, death))
    periods = tuple(_periods(e, deaths, len(rows), spec.discount_effect) for e in endpoints)
    return Censoring(replace(month, values=when), until, after, periods)


def require_followed(censoring: Censoring, arm: Array, labels: tuple[str, ...]) -> None:
    """Raises an error if an arm has nobody who was followed to the horizon.

    Weighting needs, in each arm, someone to stand for the patients who were censored.
    """
    for side, label in enumerate(labels):
        until, is_censored = censoring.until[arm == side], censoring.is_censored[arm == side]
        longest = until.max()
        if longest < censoring.horizon and is_censored[until == longest].any():
            late = [p for periods in censoring.periods for p in periods if p.end > longest]
            parts = dict.fromkeys(p.parts[-1] for p in late)
            raise AnalysisError(
                f"The horizon of month {censoring.horizon:g} is beyond the follow-up: nobody in "
                "arm "
                f"“{label}” was followed past month {longest:.4g}. Leave out {quoted(parts)}, or "
                "check the unit of time.",
                "cost_parts",
            )
