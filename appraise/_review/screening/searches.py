"""Each search's date and strategy, and the route by which its records came."""

import re
from dataclasses import dataclass
from datetime import date

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.records.papers import INCLUDED_DIRECTLY, put_fact
from appraise._text import printable
from db._door import Change, Setting

DATABASE, REGISTER, OTHER, PREVIOUS = "database", "register", "other", "previous"
ROUTES = {
    DATABASE: "A database",
    REGISTER: "A register of trials",
    OTHER: "Another method, such as citations or websites",
    PREVIOUS: "Included in the review's previous version",
}
ADDED_DIRECTLY = "Added directly"
_ROUTE, _SEARCH = "route of ", "search of "
_REGISTERS = re.compile(
    r"clinicaltrials|ictrp|isrctn|anzctr|eudract|\bctis\b|chictr|\bdrks\b", re.I
)
_MOST_CHARACTERS = 100_000


@dataclass(frozen=True)
class Run:
    source: str
    date: str
    """As 2026-01-31, or empty."""
    strategy: str


def usual_route(source: str) -> str:
    return REGISTER if _REGISTERS.search(source) else DATABASE


def route_of(review: Review, source: str) -> str:
    row = review.store.get(Setting, _ROUTE + source)
    if not row and source == ADDED_DIRECTLY and any(paper.source for paper in review.papers()):
        return OTHER  # Beside the searches, so not from one.
    return str(row.value) if row else usual_route(source)


def runs_of(review: Review, source: str) -> list[Run]:
    start = f"{_SEARCH}{source} on "
    rows = (row for row in review.store.all(Setting) if row.value is not None)
    own = (row for row in rows if re.fullmatch(rf"{re.escape(start)}[\d-]*", row.name))
    return sorted(
        (Run(source, row.name.removeprefix(start), row.value) for row in own),
        key=lambda run: run.date,
    )


def checked(run: Run) -> Run:
    if len(run.strategy) > _MOST_CHARACTERS:
        raise InputError(f"A strategy holds up to {_MOST_CHARACTERS:,} characters.")
    try:
        day = date.fromisoformat(run.date.strip()).isoformat() if run.date.strip() else ""
    except ValueError as error:
        raise InputError(f"Give the date as year-month-day, not “{run.date}”.", "date") from error
    return Run(run.source, day, printable(run.strategy).strip())


def put_search(review: Review, change: Change, run: Run, route: str | None) -> None:
    """What an earlier version of the review included is included without screening."""
    run = checked(run)
    if run.strategy or (run.date and run.date not in (r.date for r in runs_of(review, run.source))):
        change.put(Setting(f"{_SEARCH}{run.source} on {run.date}", run.strategy))
    if route and route != route_of(review, run.source):
        change.put(Setting(_ROUTE + run.source, route))
    if route_of(review, run.source) == PREVIOUS:
        for paper in [p for p in review.papers() if (p.source or ADDED_DIRECTLY) == run.source]:
            put_fact(review, change, review.paper_of(paper.id), INCLUDED_DIRECTLY, True)


def edit_search(review: Review, old: Run, new: Run, route: str) -> None:
    with review.change(f"Described the search of {new.source}") as change:
        if old in runs_of(review, old.source) and checked(new) != old:
            change.put(Setting(f"{_SEARCH}{old.source} on {old.date}", None))
        put_search(review, change, new, route)
