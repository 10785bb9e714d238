"""A review's settings, reviewers and choice of checklists."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from appraise._checklists import CRT, Checklist, built_in, read_checklist
from appraise._errors import InputError
from appraise._review.core import Review
from db._door import Change, Setting, StoredChecklist


def set_up(review: Review, checklists: Sequence[Checklist] | None = None, **settings: Any) -> None:
    """Change settings, and which checklists are in use, in one step."""
    checklists = review.checklists() if checklists is None else checklists
    names = [checklist.name for checklist in checklists]
    if CRT not in names:
        raise InputError("The cluster-trial checklist is always in use.")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Only one version of “{twice[0]}” can be in use at a time.")
    with review.change("Changed the review's settings") as change:
        for name, value in settings.items():
            if value != review.setting(name):
                change.put(Setting(name, value))
        for row in list(review.store.all(StoredChecklist)):
            if row.name not in names:
                change.put(replace(row, active=False))
        for checklist in checklists:
            put_in_use(review, change, checklist)


def add_reviewer(review: Review, name: str) -> str:
    with review.change(f"Added the reviewer {name}") as change:
        return review.reviewer_for(change, name)


def available_checklists(review: Review) -> list[Checklist]:
    stored = [checklist for checklist, _ in review.stored_checklists()]
    return stored + [c for c in built_in().values() if review.checklist(c.name, c.version) is None]


def put_in_use(review: Review, change: Change, checklist: Checklist) -> None:
    """One version is in use at a time. Answers stay with the version that they were given under."""
    for row in list(review.store.all(StoredChecklist)):
        if row.name == checklist.name:
            change.put(replace(row, active=row.version == checklist.version))
    if review.checklist(checklist.name, checklist.version) is None:
        change.put(StoredChecklist(checklist.name, checklist.version, checklist.definition, True))


def own_checklist(review: Review, path: Path) -> Checklist:
    checklist = read_checklist(path)
    if checklist.name in (*built_in(), "papers", "trials"):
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
