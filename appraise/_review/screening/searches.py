"""Each search's date and strategy, and the route by which its records came."""

import re
from dataclasses import astuple, dataclass
from datetime import date

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.records.papers import INCLUDED_DIRECTLY, put_fact
from appraise._text import printable, tidy
from db._door import Change, Setting

DATABASE, REGISTER, OTHER, PREVIOUS = "database", "register", "other", "previous"
ROUTES = {
    DATABASE: "A database",
    REGISTER: "A register of trials",
    OTHER: "Another method, such as citations or websites",
    PREVIOUS: "Included in the review's previous version",
}
ADDED_DIRECTLY = "Added directly"
_ROUTE, _SEARCH, _FOUND = "route of ", "search of ", "records found by "
_DETAILS = ("platform", "limits")
_MOST_RECORDS = 100_000_000
_REGISTERS = re.compile(
    r"clinicaltrials|ictrp|isrctn|anzctr|eudract|\bctis\b|chictr|\bdrks\b", re.I
)
_MOST_CHARACTERS = 100_000


@dataclass(frozen=True)
class SearchRun:
    source: str
    date: str
    """As 2026-01-31, or empty."""
    strategy: str
    platform: str = ""
    limits: str = ""
    """With any filters."""


@dataclass(frozen=True)
class Removed:
    """Records that a source gave, and that were removed before its file was made."""

    duplicates: int = 0
    automation: int = 0
    other: int = 0

    @property
    def total(self) -> int:
        return self.duplicates + self.automation + self.other


def usual_route(source: str) -> str:
    return REGISTER if _REGISTERS.search(source) else DATABASE


def route_of(review: Review, source: str) -> str:
    row = review.store.get(Setting, _ROUTE + source)
    if not row and source == ADDED_DIRECTLY and any(paper.source for paper in review.papers()):
        return OTHER  # Beside the searches, so not from one.
    return str(row.value) if row else usual_route(source)


def runs_of(review: Review, source: str) -> list[SearchRun]:
    start = f"{_SEARCH}{source} on "
    rows = (row for row in review.store.all(Setting) if row.value is not None)
    of_source = (row for row in rows if re.fullmatch(rf"{re.escape(start)}[\d-]*", row.name))
    runs = []
    for row in of_source:
        details = (review.store.get(Setting, f"{detail} of the {row.name}") for detail in _DETAILS)
        texts = ((detail and detail.value) or "" for detail in details)
        runs.append(SearchRun(source, row.name.removeprefix(start), row.value, *texts))
    return sorted(runs, key=lambda run: run.date)


def has_strategy(review: Review, source: str) -> bool:
    """Whether every run has its strategy. Only databases and registers need one."""
    runs = runs_of(review, source)
    is_searched = route_of(review, source) in (DATABASE, REGISTER)
    return not is_searched or bool(runs and all(run.strategy for run in runs))


def removed_elsewhere(review: Review) -> dict[str, Removed]:
    """The records of each source that were removed before its import, also if it has no file.

    What is stored is the number found, so further files of one search never add to it.
    """
    removed = {}
    for row in (r for r in review.store.all(Setting) if r.name.startswith(_FOUND) and r.value):
        source, (found, automation, other) = row.name.removeprefix(_FOUND), row.value
        duplicates = found - count_imported(review, source) - automation - other
        removed[source] = Removed(max(duplicates, 0), automation, other)
    return dict(sorted(removed.items()))


def count_imported(review: Review, source: str) -> int:
    papers = (paper for paper in review.papers() if (paper.source or ADDED_DIRECTLY) == source)
    return sum(not review.record(paper.id).role for paper in papers)


def put_removed(review: Review, change: Change, source: str, removed: Removed) -> None:
    if min(astuple(removed)) < 0 or removed.total > _MOST_RECORDS:
        raise InputError(
            f"The number of records that {source} found must be at least those imported from it "
            f"and those removed for other reasons, and at most {_MOST_RECORDS:,}.",
            "identified",
        )
    found = count_imported(review, source) + removed.total
    change.put(Setting(_FOUND + source, [found, removed.automation, removed.other]))


def checked(run: SearchRun) -> SearchRun:
    if len(run.strategy + run.platform + run.limits) > _MOST_CHARACTERS:
        raise InputError(f"A strategy holds up to {_MOST_CHARACTERS:,} characters.")
    try:
        day = date.fromisoformat(run.date.strip()).isoformat() if run.date.strip() else ""
    except ValueError as error:
        raise InputError(f"Give the date as year-month-day, not “{run.date}”.", "date") from error
    return SearchRun(
        run.source, day, printable(run.strategy).strip(), tidy(run.platform), tidy(run.limits)
    )


def put_search(review: Review, change: Change, run: SearchRun, route: str | None) -> None:
    """What an earlier version of the review included is included without screening."""
    run = checked(run)
    name, details = f"{_SEARCH}{run.source} on {run.date}", {d: getattr(run, d) for d in _DETAILS}
    is_new = run.date not in (known.date for known in runs_of(review, run.source))
    if run.strategy or (is_new and (run.date or any(details.values()))):
        change.put(Setting(name, run.strategy))
    for detail, text in details.items():
        if text:
            change.put(Setting(f"{detail} of the {name}", text))
    if route and route != route_of(review, run.source):
        change.put(Setting(_ROUTE + run.source, route))
    if route_of(review, run.source) == PREVIOUS:
        for paper in [p for p in review.papers() if (p.source or ADDED_DIRECTLY) == run.source]:
            put_fact(review, change, review.paper_of(paper.id), INCLUDED_DIRECTLY, True)


def edit_search(
    review: Review, old: SearchRun, new: SearchRun, route: str, removed: Removed | None = None
) -> None:
    """Rewrites a search's details, or adds a search of which there is no file."""
    with review.change(f"Described the search of {new.source}") as change:
        if old in runs_of(review, old.source) and checked(new) != old:
            name = f"{_SEARCH}{old.source} on {old.date}"
            for part in (name, *(f"{d} of the {name}" for d in _DETAILS if getattr(old, d))):
                change.put(Setting(part, None))
        put_search(review, change, new, route)
        if removed is not None:
            put_removed(review, change, new.source, removed)


def drop_search(review: Review, source: str) -> None:
    """Removes a search that has no records."""
    with review.change(f"Removed the search of {source}") as change:
        change.put(Setting(_FOUND + source, None))
