"""Copies for co-reviewers, and a paper's history."""

from dataclasses import replace
from pathlib import Path

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.foundation.filing import REMOVED
from appraise._review.foundation.names import REVIEWER
from appraise._review.foundation.settings import COPY_FOR
from appraise._review.setup import add_reviewer
from appraise._review.sharing.visibility import may_be_sent
from appraise._text import simplified
from db._door import (
    Change,
    ResultDetail,
    Setting,
    lock,
    new_file,
)


def _require_other_file(review: Review, path: Path) -> None:
    if path.exists():
        if review.path.exists() and path.samefile(review.path):
            raise InputError("That is the review itself. Give the copy another name.")
        lock(path).release()


def save_copy(review: Review, path: Path, replacing: bool = False) -> None:
    _require_other_file(review, path)
    with new_file(path, replacing) as draft:
        review.store.copy_to(draft)
        with Review(draft, locked=False) as copy:
            copy.store.tidy()


def require_recipient(review: Review, name: str) -> None:
    if not simplified(name) or (review.me and review.reviewer_named(name) == review.me):
        raise InputError("Give your co-reviewer's name, which cannot be your own.", "reviewer")


def send_copy(review: Review, path: Path, name: str, replacing: bool = False) -> None:
    """Writes a copy of the review for a co-reviewer.

    A copy with nobody's answers, notes, quotes, values or settlements but the recipient's.
    """
    _require_other_file(review, path)
    require_recipient(review, name)
    with new_file(path, replacing) as draft:
        review.store.copy_to(draft)
        with Review(draft, locked=False) as copy:
            copy.me = review.me
            recipient = add_reviewer(copy, name)
            with copy.change(f"Made a copy for {copy.name_of(recipient)}") as change:
                copy.me = recipient
                _keep_what_returned(copy, change)
                for row in [row for row in copy.store.everything() if not may_be_sent(copy, row)]:
                    change.erase(row)
                change.put(Setting(COPY_FOR, name))
            copy.store.forget_history_of_answers(copy.names(REVIEWER).members(recipient))


def _keep_what_returned(copy: Review, change: Change) -> None:
    """Keeps in a sent copy whatever was deleted and has since come back.

    A deleted paper or result may be here only because of work that stays behind.
    """
    removals = [
        row
        for row in copy.every(ResultDetail)
        if row.detail == REMOVED and row.value
        if row.result not in copy.result_names(row.paper).retired
    ]
    for record in [record for record in copy.records().values() if record.gone]:
        change.put(record)
    for removal in removals:
        change.put(replace(removal, value=None))
