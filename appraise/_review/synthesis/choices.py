"""The assumptions and prices of a review's synthesis. They are saved, so that reruns agree."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analysis._door import Assumptions, Prices, unit_named
from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.extraction.results import (
    FACTOR,
    PaperResult,
    group_naming,
    put_detail,
    put_group,
)
from appraise._review.foundation.settings import SYNTHESIS_SETTING
from appraise._review.naming import put_renamed
from appraise._review.screening.decisions import Status, to_appraise, with_status
from appraise._text import tidy
from db._door import Setting

PRICES, STUDY_TYPE = "prices", "Study type"
_THRESHOLD = "threshold per "


@dataclass(frozen=True)
class Display:
    """What a synthesis's report needs beside its figures."""

    source_of_prices: str = ""
    same_by_interval: bool = True
    subgroups: str = STUDY_TYPE
    companions: int = 0
    """How many included papers only add to another on the same trial."""


def choices_of(review: Review) -> dict[str, Any]:
    rows = (row for row in review.store.all(Setting) if row.name.startswith(SYNTHESIS_SETTING))
    return {
        row.name.removeprefix(SYNTHESIS_SETTING): row.value for row in rows if row.value is not None
    }


def _assumptions(chosen: Mapping[str, Any]) -> Assumptions:
    country, year = chosen.get("target") or (None, None)
    thresholds = dict(Assumptions().thresholds)
    named = {n.removeprefix(_THRESHOLD): v for n, v in chosen.items() if n.startswith(_THRESHOLD)}
    # Earlier releases kept a unit's plural apart. Its singular, which is written now, outranks it.
    for unit in sorted(named, key=lambda unit: (unit == unit_named(unit), unit)):
        if named[unit] is not None:
            thresholds[unit_named(unit)] = named[unit]
    names = ("icc", "size_variation", "correlation", "dollars", "pool_approximate")
    numbers = {name: chosen[name] for name in names if name in chosen}
    return Assumptions(country=country, year=year, thresholds=thresholds, **numbers)


def assumptions_of(review: Review) -> Assumptions:
    return _assumptions(choices_of(review))


def threshold_name(unit: str) -> str:
    return _THRESHOLD + unit


def _is_same_threshold(stored: str, name: str) -> bool:
    unit = stored.removeprefix(_THRESHOLD)
    return unit != stored and threshold_name(unit_named(unit)) == name


def choose(review: Review, name: str, value: Any) -> None:
    chosen = choices_of(review)
    spellings = [n for n in chosen if n != name and _is_same_threshold(n, name)]
    if value != chosen.get(name) or spellings:
        _assumptions(chosen | {name: value}).check()
        with review.change(f"Changed the synthesis's {name.replace('_', ' ')}") as change:
            change.put(Setting(SYNTHESIS_SETTING + name, value))
            for other in spellings:
                change.put(Setting(SYNTHESIS_SETTING + other, None))


def prices_in(review: Review) -> tuple[Prices, str]:
    """The table, and where it came from."""
    row = review.store.get(Setting, PRICES)
    return (row.value["table"], row.value["source"]) if row else ({}, "")


def display_of(review: Review) -> Display:
    chosen = choices_of(review)
    shown = {name: chosen[name] for name in ("same_by_interval", "subgroups") if name in chosen}
    companions = len(with_status(review, Status.INCLUDED)) - len(to_appraise(review))
    return Display(prices_in(review)[1], companions=companions, **shown)


def store_prices(review: Review, prices: Prices, source: str) -> None:
    with review.change("Stored a table of prices") as change:
        change.put(Setting(PRICES, {"source": source, "table": prices}))


def set_factor(review: Review, result: PaperResult, factor: float | None, to: Assumptions) -> None:
    """Stores a typed conversion factor. It holds only for the prices of `to`, so those are stored
    too.
    """
    if factor is not None and not to.country:
        raise InputError("Choose the country and year to convert to first.")
    if factor is not None and not 1e-12 <= factor <= 1e12:
        raise InputError("A conversion factor must be above zero.")
    with review.change(f"Set the conversion factor of “{result.name}”", result.paper) as change:
        stored = factor and [factor, to.country, to.year]
        put_detail(review, change, result.paper, result.id, FACTOR, stored)
        if factor and "target" not in choices_of(review):
            change.put(Setting(SYNTHESIS_SETTING + "target", [to.country, to.year]))


def set_group(review: Review, old: str, name: str, members: Mapping[PaperResult, bool]) -> None:
    """Saves a pooling group's name and its results.

    `members` says of each result whether it belongs. A new name renames the group.
    """
    if not (name := tidy(name)) and any(members.values()):
        raise InputError("Name the question that these results answer.")
    with review.change(f"Chose the results to pool as “{name}”") as change:
        naming = group_naming(review)
        if name and name != old and (group := naming.names.named(old)):
            put_renamed(naming, change, group, name)
        for result, belongs in members.items():
            if belongs or result.group == old:
                put_group(review, change, result, name if belongs else "")
