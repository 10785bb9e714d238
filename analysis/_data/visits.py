"""What columns' names say of the visit at which they were measured."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

_UNIT = r"months?|mths?|mo|m|weeks?|wks?|w|years?|yrs?|y"
_NUMBERED = r"visit|wave|time|fu|t|v"
_VISIT = (
    rf"(?:(?P<before>{_UNIT}|{_NUMBERED})[ _.]?)?(?P<number>\d+)(?:[ _.]?(?P<after>{_UNIT}))?"
    r"|(?P<start>baseline|base|bl|pre)"
)
_NAMES = [
    re.compile(pattern, re.I)
    for pattern in (
        rf"(?P<stem>.*?)(?:^|[ _.-]+)(?:{_VISIT})",
        rf"(?P<stem>.*\D)(?P<number>\d+)(?P<after>{_UNIT})?",
        rf"(?:{_VISIT})[ _.-]+(?P<stem>.+)",
    )
]
_MONTHS = {"m": 1.0, "w": 12 / 52, "y": 12.0}


@dataclass(frozen=True)
class Visit:
    stem: str
    """The column's name without its visit: “gp” of “gp_6m”."""
    number: int
    unit: str
    """“m”, “w” or “y”; “visit” if the visits are only counted; empty if the name does not say."""


def visit_of(name: str) -> Visit | None:
    for pattern in _NAMES:
        if match := pattern.fullmatch(name.strip()):
            found = match.groupdict()
            word = (found.get("after") or found.get("before") or "").lower()
            unit = "visit" if re.fullmatch(_NUMBERED, word) else word[:1]
            return Visit(found["stem"], int(found["number"] or 0), unit)
    return None


def stem_of(name: str) -> str:
    visit = visit_of(name)
    return visit.stem if visit and visit.stem else name


def is_at_baseline(name: str) -> bool:
    return (visit := visit_of(name)) is not None and visit.number == 0


def likely_months(names: Sequence[str]) -> list[float | None]:
    """Each column's month, for the user to confirm. 1, 2, 3 may count visits, so they give none."""
    visits = [visit_of(name) for name in names]
    bare = sorted({visit.number for visit in visits if visit and not visit.unit} - {0})
    are_counted = bare == list(range(1, len(bare) + 1))
    months: list[float | None] = []
    for visit in visits:
        if visit is None or (
            visit.number and (visit.unit == "visit" or (are_counted and not visit.unit))
        ):
            months.append(None)
        else:
            months.append(round(visit.number * _MONTHS.get(visit.unit, 1.0), 2))
    return months


def after_the_first_visit(names: Sequence[str]) -> set[str]:
    """The columns that repeat an earlier visit's measurement."""
    visits = {name: visit for name in names if (visit := visit_of(name))}
    times = Counter(visit.stem.casefold() for visit in visits.values())
    first: dict[str, int] = {}
    for visit in sorted(visits.values(), key=lambda visit: visit.number):
        first.setdefault(visit.stem.casefold(), visit.number)
    return {
        name
        for name, visit in visits.items()
        if visit.number > first[visit.stem.casefold()]
        or (visit.number and visit.unit in _MONTHS)
        or (visit.number > 2 and times[visit.stem.casefold()] > 1)
    }
