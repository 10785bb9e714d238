"""A paper's list of results. All reviewers share it, so that they extract the same ones."""

from dataclasses import dataclass, field
from typing import Any

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.records.papers import fact, put_fact
from appraise._text import simplified, tidy
from db._door import Change, Fact, named_id

FIRST = "1"
"""Every paper starts with this result."""
MAIN = "main_result"
MOST_RESULTS = 100
PROPERTIES = {
    "name": "name",
    "removed": "removal",
    "group": "pooling group",
    "reanalysis": "reanalysis that stands in",
    "factor": "conversion factor",
}


@dataclass(frozen=True)
class Result:
    paper: str
    id: str
    name: str
    is_main: bool = False
    group: str = ""
    reanalysis: str = ""
    """The saved analysis that stands in for it."""
    factor: Any = field(default=None, hash=False)
    """A typed conversion: its value, and the country and year that it converts to."""


def _properties(review: Review, paper: str) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {FIRST: {"name": "Main result"}}
    for row in review.rows(Fact, paper):
        if row.name.startswith("result ") and row.value is not None:
            _, result, name = row.name.split()
            found.setdefault(result, {})[name] = row.value
    return found


def results_of(review: Review, paper: str) -> list[Result]:
    """The main one comes first."""

    def listed() -> list[Result]:
        held = _properties(review, paper)
        kept = [r for r, own in held.items() if "name" in own and not own.get("removed")] or [FIRST]
        main = fact(review, paper, MAIN)
        kept.sort(key=lambda r: (r != main, r != FIRST, held[r]["name"].casefold(), r))
        return [
            Result(
                paper,
                r,
                is_main=r == kept[0],
                **{n: v for n, v in held[r].items() if n != "removed"},
            )
            for r in kept
        ]

    return review.derived_of(paper, ("results", paper), listed)


def name_of_result(review: Review, paper: str, result: str) -> str:
    return str(_properties(review, paper).get(result, {}).get("name", "A result"))


def put_property(review: Review, change: Change, result: Result, name: str, value: Any) -> None:
    put_fact(review, change, result.paper, f"result {result.id} {name}", value or None)


def _free_name(review: Review, paper: str, name: str, own: str = "") -> str:
    if not 0 < len(name := tidy(name)) <= 200:
        raise InputError("Name the result in up to 200 characters.")
    if any(r.name.casefold() == name.casefold() and r.id != own for r in results_of(review, paper)):
        raise InputError(f"This paper already has a result called “{name}”.")
    return name


def put_result(review: Review, change: Change, paper: str, name: str) -> Result:
    """Its id comes from its name, so two copies that add it add the same one."""
    name, taken = _free_name(review, paper, name), {own.id for own in results_of(review, paper)}
    if len(taken) >= MOST_RESULTS:
        raise InputError(f"A paper can have up to {MOST_RESULTS} results.")
    identifier = named_id("result", simplified(name) or name)
    while identifier in taken:  # By one that has since been renamed.
        identifier = named_id("result", identifier)
    result = Result(paper, identifier, name)
    put_property(review, change, result, "name", name)
    put_property(review, change, result, "removed", None)
    return result


def add_result(review: Review, paper: str, name: str) -> str:
    with review.change(f"Added the result “{tidy(name)}”", paper) as change:
        return put_result(review, change, paper, name).id


def edit_result(
    review: Review, result: Result, name: str, is_main: bool, group: str, reanalysis: str
) -> None:
    name = _free_name(review, result.paper, name, result.id)
    with review.change(f"Edited the result “{name}”", result.paper) as change:
        for key, value in (("name", name), ("group", tidy(group)), ("reanalysis", reanalysis)):
            if value != getattr(result, key):
                put_property(review, change, result, key, value)
        if is_main and not result.is_main:
            put_fact(review, change, result.paper, MAIN, result.id)


def remove_result(review: Review, result: Result) -> None:
    if len(results_of(review, result.paper)) < 2:
        raise InputError("A paper keeps one result. Leave its fields empty if it has none.")
    with review.change(f"Removed the result “{result.name}”", result.paper) as change:
        put_property(review, change, result, "removed", True)
