"""Copies for co-reviewers, and a paper's history."""

from pathlib import Path

from appraise._errors import InputError
from appraise._review.appraisal.scoring import is_blind
from appraise._review.core import COPY_FOR, Review
from appraise._review.extraction.entries import is_extraction_blind
from appraise._review.screening.decisions import Status, status
from appraise._review.setup import add_reviewer
from appraise._text import simplified
from db._door import Agreed, Answer, Consensus, Entry, Extracted, Quote, Setting, lock, new_file

_PRIVATE = (Answer, Quote, Consensus, Extracted, Agreed)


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
    """A copy with no answers, notes, quotes, values or consensus but the recipient's own."""
    _require_other_file(review, path)
    require_recipient(review, name)
    with new_file(path, replacing) as draft:
        review.store.copy_to(draft)
        with Review(draft, locked=False) as copy:
            copy.me = review.me
            recipient = add_reviewer(copy, name)
            with copy.change(f"Made a copy for {copy.name_of(recipient)}") as change:
                for row in [row for kind in _PRIVATE for row in copy.store.with_gone(kind)]:
                    if isinstance(row, Consensus | Agreed) or row.values()["reviewer"] != recipient:
                        change.erase(row)
                change.put(Setting(COPY_FOR, name))
            copy.store.forget_history_of_answers(except_of=recipient)


def visible_history(review: Review, paper: str) -> list[Entry]:
    """Without the entries that would give away an answer or a decision that is still hidden."""
    blind = is_blind(review, paper) or is_extraction_blind(review, paper)
    screening = status(review, paper) in (Status.TO_SCREEN, Status.TO_READ)
    entries = [
        entry for record in review.records_of(paper) for entry in review.store.history(record)
    ]
    return [
        entry
        for entry in sorted(entries, key=lambda entry: str(entry["at"]), reverse=True)
        if not (blind and entry["owner"] not in (None, review.me))
        and not (screening and "Screened the" in str(entry["what"]) and entry["who"] != review.who)
    ]
