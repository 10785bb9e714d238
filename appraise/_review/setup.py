"""A review's settings, reviewers and choice of checklists."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from appraise._checklists import CRT, Checklist, built_in, read_checklist
from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.naming import reviewer_for
from appraise._review.screening.criteria import put_criteria
from db._door import Change, Criterion, Setting, StoredChecklist


def set_up(
    review: Review,
    checklists: Sequence[Checklist] | None = None,
    criteria: Sequence[Criterion] | None = None,
    **settings: Any,
) -> None:
    """Change settings, criteria and which checklists are in use, in one step."""
    checklists = review.checklists() if checklists is None else checklists
    names, before = [checklist.name for checklist in checklists], review.settings()
    if CRT not in names:
        raise InputError("The cluster-trial checklist is always in use.")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Only one version of “{twice[0]}” can be in use at a time.")
    with review.change("Changed the review's settings") as change:
        for name, value in settings.items():
            if (tuple(value) if isinstance(value, list) else value) != getattr(before, name):
                change.put(Setting(name, value))
        if criteria is not None:
            put_criteria(review, change, criteria)
        for checklist in review.checklists():
            if checklist.name not in names:
                _put_active(review, change, checklist.name, None)
        for checklist in checklists:
            put_in_use(review, change, checklist)


def add_reviewer(review: Review, name: str) -> str:
    with review.change(f"Added the reviewer {name}") as change:
        return reviewer_for(review, change, name)


def available_checklists(review: Review) -> list[Checklist]:
    stored = [checklist for checklist, _ in review.stored_checklists()]
    return stored + [c for c in built_in().values() if review.checklist(c.name, c.version) is None]


def _put_active(review: Review, change: Change, name: str, version: str | None) -> None:
    """Puts one version of a checklist in use, or none.

    Only a row that changes is written, since that also ends a choice between two edits.
    """
    held = [checklist for checklist, _ in review.stored_checklists() if checklist.name == name]
    for checklist in held:
        row = review.store.stored(StoredChecklist, (name, checklist.version))
        if row and row.active != (is_wanted := row.version == version):
            change.put(replace(row, definition=checklist.definition, active=is_wanted))


def put_in_use(review: Review, change: Change, checklist: Checklist) -> None:
    """Puts a checklist in use. Answers stay with the version that they were given under."""
    _put_active(review, change, checklist.name, checklist.version)
    if review.checklist(checklist.name, checklist.version) is None:
        change.put(StoredChecklist(checklist.name, checklist.version, checklist.definition, True))


def own_checklist(review: Review, path: Path) -> Checklist:
    checklist = read_checklist(path)
    if checklist.name in (*built_in(), "papers", "trials", "screening"):
        raise InputError(
            f"In “{path.name}”, the name “{checklist.name}” is taken by Appraise itself. Choose "
            "another."
        )
    stored = review.checklist(checklist.name, checklist.version)
    if stored is not None and stored != checklist:
        raise InputError(
            f"The review already holds a different version “{checklist.version}” of "
            f"“{checklist.name}”. Give “{path.name}” a new version, so that earlier answers keep "
            "their wording."
        )
    return checklist
