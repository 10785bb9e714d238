"""Where two copies say different things. Both are kept until someone chooses."""

from dataclasses import dataclass, replace

from appraise._review.appraisal.scoring import is_blind
from appraise._review.core import Review
from appraise._review.extraction.entries import put_values, put_whole
from appraise._review.extraction.form import BUILT_IN
from appraise._review.extraction.questions import fields_of, is_figure, question_of
from appraise._review.extraction.results import has_two_main_results
from appraise._review.extraction.standing import is_extraction_blind
from appraise._review.foundation.checklists import united
from appraise._review.foundation.filing import MAIN
from appraise._review.records.documents import keep_for_its_evidence
from appraise._review.sharing.visibility import SETTLEMENTS, is_hidden
from appraise._review.sharing.wording import subject_of, value_of
from appraise._text import name_key
from db._door import (
    KINDS,
    Answer,
    Attachment,
    Decision,
    Deletion,
    Extracted,
    Fact,
    NamedTrial,
    ResultDetail,
    Reviewer,
    Row,
    StoredChecklist,
    WholeFigure,
    content,
    versions_of,
)


@dataclass(frozen=True)
class Conflict:
    versions: list[Row]
    """The one that is shown meanwhile comes first."""

    @property
    def paper(self) -> str | None:
        return getattr(self.versions[0], "paper", None)

    @property
    def identity(self) -> tuple[object, ...]:
        return self.versions[0].table.name, *sorted((v.key, content(v)) for v in self.versions)


def _needs_a_choice(review: Review, versions: list[Row]) -> bool:
    match first := versions[0]:
        case Deletion():
            return False
        case Reviewer() | NamedTrial():
            return len({name_key(getattr(version, "name", "")) for version in versions}) > 1
        case Fact() if first.name == MAIN:
            return has_two_main_results(review, first.paper)
        case ResultDetail() if first.detail == "removed":
            return False
        case Extracted() if is_figure(question := question_of(first.field)):
            whole = review.row(WholeFigure, first.paper, first.reviewer, first.result, question)
            return not (whole and len(review.differing(whole)) > 1)
    return not isinstance(first, SETTLEMENTS) or _differ_in_value(versions)


def _differ_in_value(versions: list[Row]) -> bool:
    return (
        len({repr(value) for v in versions if (value := getattr(v, "value", None)) is not None}) > 1
    )


def all_conflicts(review: Review) -> list[Conflict]:
    found = []
    for kind in KINDS.values():
        for row in review.contested(kind):
            if len(versions := review.differing(row)) > 1 and _needs_a_choice(review, versions):
                found.append(Conflict(versions))
    return sorted(found, key=lambda conflict: repr(conflict.identity))


def _is_listed_as_a_dispute(review: Review, conflict: Conflict) -> bool:
    """Whether a conflict between copies is shown among the disagreements already.

    Two answers by one reviewer are, once the paper's answers can be seen.
    """
    match first := conflict.versions[0]:
        case Answer():
            return _differ_in_value(conflict.versions) and not is_blind(review, first.paper)
        case Extracted() | WholeFigure():
            is_blind_to_me = is_extraction_blind(review, first.paper)
            return _differ_in_value(conflict.versions) and not is_blind_to_me
    return isinstance(first, (Decision, *SETTLEMENTS))


def open_conflicts(review: Review) -> list[Conflict]:
    """The conflicts for the reviewer at work to choose under Consensus ▸ Changed in both copies."""
    return [
        conflict
        for conflict in all_conflicts(review)
        if not (
            _is_listed_as_a_dispute(review, conflict) or is_hidden(review, conflict.versions[0])
        )
    ]


def describe_conflict(review: Review, conflict: Conflict) -> tuple[str, list[str]]:
    """What it is about, and what each version says."""
    versions = conflict.versions
    values = [value_of(review, row, versions[place - 1]) for place, row in enumerate(versions)]
    return subject_of(review, versions[0]), values


def resolve_conflict(review: Review, conflict: Conflict, chosen: int) -> None:
    row = conflict.versions[chosen]
    what = f"Chose between two versions of {subject_of(review, row).rpartition(' · ')[2]}"
    with review.change(what, conflict.paper) as change:
        if isinstance(row, StoredChecklist):  # Its wording is chosen. Every added item stays.
            stored = review.store.stored(StoredChecklist, row.key) or row
            row = replace(row, definition=united(row, versions_of(stored)))
        if isinstance(row, WholeFigure):
            names = (field.name for field in fields_of(BUILT_IN, row.figure))
            parts = {(row.result, name): row.value.get(name) for name in names}
            put_values(review, change, row.paper, row.reviewer, parts)
        change.put(row)
        if isinstance(row, Extracted) and is_figure(question := question_of(row.field)):
            put_whole(review, change, row.paper, row.reviewer, (row.result, question))
        for other in conflict.versions:
            if isinstance(other, Attachment) and other is not row:
                keep_for_its_evidence(review, change, other)
