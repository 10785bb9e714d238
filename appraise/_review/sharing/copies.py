"""Copies for co-reviewers, the conflicts that a merge leaves, and a paper's history."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from appraise._errors import InputError
from appraise._review.appraisal.scoring import is_blind
from appraise._review.core import COPY_FOR, Review
from appraise._review.records.papers import label
from appraise._review.screening.decisions import Status, status
from appraise._review.setup import add_reviewer
from appraise._text import shortened, simplified
from db._door import KINDS, Answer, Conflict, Consensus, Paper, Quote, Row, Setting, lock, new_file

_PRIVATE = (Answer, Quote, Consensus)


def _require_other_file(review: Review, path: Path) -> None:
    if path.exists():
        if review.path.exists() and path.samefile(review.path):
            raise InputError("That is the review itself. Give the copy another name.")
        lock(path).release()


def save_copy(review: Review, path: Path, replacing: bool = False) -> None:
    _require_other_file(review, path)
    with new_file(path, replacing) as draft:
        review.store.copy_to(draft)


def require_recipient(review: Review, name: str) -> None:
    if not simplified(name) or (review.me and review.reviewer_named(name) == review.me):
        raise InputError("Give your co-reviewer's name, which cannot be your own.", "reviewer")


def send_copy(review: Review, path: Path, name: str, replacing: bool = False) -> None:
    """A copy with no answers, notes, quotes or consensus but the recipient's own."""
    _require_other_file(review, path)
    require_recipient(review, name)
    with new_file(path, replacing) as draft:
        review.store.copy_to(draft)
        with Review(draft, locked=False) as copy:
            copy.me = review.me
            recipient = add_reviewer(copy, name)
            with copy.change(f"Made a copy for {copy.name_of(recipient)}") as change:
                for row in [row for kind in _PRIVATE for row in copy.store.all(kind)]:
                    if isinstance(row, Consensus) or row.values()["reviewer"] != recipient:
                        change.delete(row)
                change.put(Setting(COPY_FOR, name))
                for conflict in list(copy.store.all(Conflict)):
                    change.delete(conflict)
            copy.store.forget_history_of_answers(except_of=recipient)


def their_row(conflict: Conflict) -> Row:
    return KINDS[conflict.kind](**conflict.theirs)


def open_conflicts(review: Review) -> list[Conflict]:
    return sorted(
        (c for c in review.store.all(Conflict) if not c.resolved),
        key=lambda c: (c.paper or "", c.kind, c.id),
    )


def describe_conflict(review: Review, conflict: Conflict) -> tuple[str, str, str]:
    """What was changed in both copies, then this copy's value and the other's."""
    theirs = their_row(conflict)
    own = review.store.get(type(theirs), *theirs.key)
    ours: Mapping[str, Any] = own.values() if own else {}

    def worded(column: str, value: Any) -> str:
        target = theirs.references.get(column)
        if value and (row := review.store.get(KINDS[target], value) if target in KINDS else None):
            return label(row) if isinstance(row, Paper) else str(row.values()["name"])
        if isinstance(value, list):
            return "; ".join(map(str, value))
        return "nothing" if value in (None, "") else str(value)

    keys = [c.name for c in theirs.table.primary_key if c.name not in ("id", "paper", "version")]
    hidden = ("versions", "seen", "document", "record", "boxes")
    differing = [
        n for n, v in conflict.theirs.items() if n not in hidden and v != ours.get(n)
    ] or list(conflict.theirs)[-2:-1]
    subject = [label(review.paper(conflict.paper))] if conflict.paper else []
    subject.append(
        " ".join(
            [
                conflict.kind.capitalize(),
                *(worded(k, conflict.theirs[k]).replace("_", " ") for k in keys),
            ]
        )
    )
    first, second = (
        "\n".join(
            f"{n.capitalize()}: {shortened(worded(n, values.get(n)), 600)}" for n in differing
        )
        for values in (ours, conflict.theirs)
    )
    return " · ".join(subject), first, second


def resolve_conflict(review: Review, conflict: Conflict, take_theirs: bool) -> None:
    theirs = their_row(conflict)
    own = review.store.get(type(theirs), *theirs.key)
    for column, target in theirs.references.items():
        value = getattr(theirs, column)
        if (
            take_theirs
            and value
            and target in KINDS
            and review.store.get(KINDS[target], value) is None
        ):
            raise InputError(f"Their value refers to a {target} that has been deleted here.")
    with review.change(
        f"Kept {'their' if take_theirs else 'this copy’s'} value after a merge", conflict.paper
    ) as change:
        if chosen := theirs if take_theirs else own:
            change.put(chosen, also_after=theirs)
        change.put(replace(conflict, resolved=True))


def visible_history(review: Review, paper: str) -> list[Mapping[str, Any]]:
    """Without the entries that would give away an answer or a decision that is still hidden."""
    blind = is_blind(review, paper)
    screening = status(review, paper) in (Status.TO_SCREEN, Status.TO_READ)
    return [
        entry
        for entry in review.store.history(paper)
        if not (blind and entry["owner"] not in (None, review.me))
        and not (screening and "Screened the" in entry["what"] and entry["who"] != review.who)
    ]
