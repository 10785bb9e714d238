"""A paper's list of results. All reviewers share it, so that they extract the same ones."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.foundation.filing import MAIN, NAME, REMOVED, SAME_AS
from appraise._review.foundation.names import GROUP
from appraise._review.foundation.result_names import FIRST, removal_of
from appraise._review.naming import Naming, checked_name, put_pairing, put_renamed
from appraise._review.records.papers import fact, put_fact
from appraise._text import tidy
from db._door import Change, Fact, PoolingGroup, ResultDetail, new_id

MOST_RESULTS = 100
REANALYSIS, FACTOR = "reanalysis", "factor"
DETAILS = {
    NAME: "name",
    SAME_AS: "pairing",
    REMOVED: "removal",
    GROUP: "pooling group",
    REANALYSIS: "reanalysis that stands in",
    FACTOR: "conversion factor",
}


@dataclass(frozen=True)
class PaperResult:
    paper: str
    id: str
    name: str
    is_main: bool = False
    group: str = ""
    """The name of its pooling group."""
    reanalysis: str = ""
    """The saved analysis that stands in for it."""
    factor: Any = field(default=None, hash=False)
    """A typed conversion: its value, and the country and year that it converts to."""


def detail_of(review: Review, paper: str, result: str, detail: str) -> Any:
    row = review.row(ResultDetail, paper, result, detail)
    return row and row.value


def results_of(review: Review, paper: str) -> list[PaperResult]:
    """A paper's results. The main one comes first."""

    def listed() -> list[PaperResult]:
        names = review.result_names(paper)
        first, main = names.lead(FIRST), names.lead(fact(review, paper, MAIN) or "")
        kept = [r for r in names.leads() if not set(names.members(r)) <= set(names.retired)]
        kept.sort(key=lambda r: (r != main, r != first, names.name(r).casefold(), r))
        return [
            PaperResult(
                paper,
                result,
                names.name(result),
                is_main=not place,
                group=review.names(GROUP).name(detail_of(review, paper, result, GROUP) or ""),
                reanalysis=detail_of(review, paper, result, REANALYSIS) or "",
                factor=detail_of(review, paper, result, FACTOR),
            )
            for place, result in enumerate(kept or [first])
        ]

    return review.cache.of_paper(paper, ("results", paper), listed)


def has_two_main_results(review: Review, paper: str) -> bool:
    """Whether two copies each chose another."""
    names, row = review.result_names(paper), review.row(Fact, paper, MAIN)
    return len({names.lead(version.value) for version in review.differing(row)} if row else ()) > 1


def name_of_result(review: Review, paper: str, result: str) -> str:
    return review.result_names(paper).name(result) or "A result"


def put_detail(
    review: Review, change: Change, paper: str, result: str, detail: str, value: Any
) -> None:
    if (value or None) != detail_of(review, paper, result, detail):
        change.put(ResultDetail(paper, result, detail, value or None))


def result_naming(review: Review, paper: str) -> Naming:
    def put(detail: str, change: Change, result: str, value: str | None) -> None:
        change.put(ResultDetail(paper, result, detail, value))

    in_use = [result.id for result in results_of(review, paper)]
    names = review.result_names(paper)
    return Naming("result", names, in_use, partial(put, NAME), partial(put, SAME_AS), paper)


def put_result(review: Review, change: Change, paper: str, name: str) -> str:
    name = checked_name("result", name)
    if review.result_names(paper).named(name):
        raise InputError(f"This paper already has a result called “{name}”.")
    if len(results_of(review, paper)) >= MOST_RESULTS:
        raise InputError(f"A paper can have up to {MOST_RESULTS} results.")
    change.put(ResultDetail(paper, result := new_id(), NAME, name))
    return result


def add_result(review: Review, paper: str, name: str) -> str:
    with review.change(f"Added the result “{tidy(name)}”", paper) as change:
        return put_result(review, change, paper, name)


def put_group(review: Review, change: Change, result: PaperResult, name: str) -> None:
    """Puts a result in a pooling group, as part of a change.

    The group of this name is added if it is new. An empty name takes the result out of any.
    """
    group = review.names(GROUP).named(name) if (name := tidy(name)) else None
    if name and group is None:
        change.put(PoolingGroup(group := f"{GROUP} {new_id()}", checked_name("group", name)))
    put_detail(review, change, result.paper, result.id, GROUP, group)


def group_naming(review: Review) -> Naming:
    def put_name(change: Change, identifier: str, name: str) -> None:
        change.put(PoolingGroup(identifier, name))

    names, papers = review.names(GROUP), review.papers_with(ResultDetail)
    used = {result.group for paper in papers for result in results_of(review, paper)}
    in_use = [group for group in names.leads() if names.name(group) in used]
    return Naming("group", names, in_use, put_name, partial(put_pairing, GROUP))


def edit_result(
    review: Review, result: PaperResult, name: str, is_main: bool, group: str, reanalysis: str
) -> None:
    paper = result.paper
    with review.change(f"Edited the result “{tidy(name)}”", paper) as change:
        if tidy(name) != result.name:
            put_renamed(result_naming(review, paper), change, result.id, name)
        if tidy(group) != result.group:
            put_group(review, change, result, group)
        put_detail(review, change, paper, result.id, REANALYSIS, reanalysis)
        if is_main and not result.is_main:
            put_fact(review, change, paper, MAIN, result.id)


def put_removal(review: Review, change: Change, paper: str, result: str) -> None:
    """Ids that are one are linked, so that they all return if any does."""
    names, records = review.result_names(paper), review.records_of(paper)
    for member in names.members(result):
        if member != result and member not in names.links:
            change.put(ResultDetail(paper, member, SAME_AS, result))
        change.put(ResultDetail(paper, member, REMOVED, removal_of(review.store, records, member)))


def remove_result(review: Review, result: PaperResult) -> None:
    """Removes a result. It returns if someone has meanwhile worked on it in another copy."""
    if len(results_of(review, result.paper)) < 2:
        raise InputError("A paper keeps one result. Leave its fields empty if it has none.")
    with review.change(f"Removed the result “{result.name}”", result.paper) as change:
        put_removal(review, change, result.paper, result.id)
