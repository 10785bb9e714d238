"""Renaming, joining and parting reviewers, trials, groups, fields, reasons and results."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from appraise._errors import InputError
from appraise._review.core import CONSENSUS, Review
from appraise._review.foundation.names import REVIEWER, TRIAL, Names
from appraise._text import name_key, simplified, tidy
from db._door import Change, NamedTrial, Pairing, Reviewer, new_id

MOST_NAME_CHARACTERS = 200


@dataclass(frozen=True)
class Naming:
    """One kind of named thing, and how its names and links are written."""

    noun: str
    names: Names
    in_use: list[str]
    """The ids that a person can choose among."""
    put_name: Callable[[Change, str, str], None]
    put_link: Callable[[Change, str, str | None], None]
    paper: str | None = None


def put_pairing(kind: str, change: Change, identifier: str, other: str | None) -> None:
    change.put(Pairing(kind, identifier, other))


def checked_name(noun: str, name: str) -> str:
    if not 0 < len(name := tidy(name)) <= MOST_NAME_CHARACTERS:
        raise InputError(f"Name the {noun} in up to {MOST_NAME_CHARACTERS} characters.")
    return name


def put_renamed(naming: Naming, change: Change, identifier: str, name: str) -> None:
    """Ids that were one only by their name are linked first, so that they stay one."""
    names, name = naming.names, checked_name(naming.noun, name)
    lead, *others = names.members(identifier)
    if (taken := names.named(name)) not in (None, lead):
        if taken in naming.in_use:
            raise InputError(
                f"There is already a {naming.noun} “{name}”. If they are the same, join them."
            )
        for unused in names.members(str(taken)):  # Or its old work would join this one's.
            naming.put_name(change, unused, f"{names.names[unused]} ({new_id()[:4]})")
    for other in others:
        if other not in names.links:
            naming.put_link(change, other, lead)
        if name_key(names.names[other]) == name_key(names.names[lead]):
            naming.put_name(change, other, name)
    naming.put_name(change, lead, name)


def rename(review: Review, naming: Naming, identifier: str, name: str) -> None:
    old = naming.names.name(identifier)
    with review.change(f"Renamed “{old}” as “{tidy(name)}”", naming.paper) as change:
        put_renamed(naming, change, identifier, name)


def join(review: Review, naming: Naming, identifier: str, kept: str) -> None:
    """Makes two reviewers, trials or other named things into one.

    The work under both counts as one's, under the name of `kept`.
    """
    names = naming.names
    if names.lead(identifier) == names.lead(kept):
        raise InputError(f"Choose another {naming.noun} to join it with.")
    what = f"Joined “{names.name(identifier)}” with “{names.name(kept)}”"
    with review.change(what, naming.paper) as change:
        for member in names.members(identifier):
            naming.put_link(change, member, names.lead(kept))


def part(review: Review, naming: Naming, identifier: str) -> None:
    """Parts joined things. Each gets back its own name and work, and like names are numbered."""
    names, taken = naming.names, set[str]()
    with review.change(f"Parted “{names.name(identifier)}”", naming.paper) as change:
        for place, member in enumerate(names.members(identifier), 1):
            if member in names.links:
                naming.put_link(change, member, None)
            if (key := name_key(names.names[member])) in taken:
                naming.put_name(change, member, f"{names.names[member]} ({place})")
            taken.add(key)


def _put_reviewer(change: Change, identifier: str, name: str) -> None:
    if simplified(name) in ("", CONSENSUS):
        raise InputError(f"A reviewer needs a name, and it cannot be “{CONSENSUS}”.", "reviewer")
    change.put(Reviewer(identifier, tidy(name)))


def reviewer_for(review: Review, change: Change, name: str) -> str:
    """The reviewer of this name, who is added if new."""
    if (known := review.reviewer_named(name)) is None:
        _put_reviewer(change, known := review.names(REVIEWER).named(name) or new_id(), name)
    return known


def reviewer_naming(review: Review) -> Naming:
    in_use = [reviewer.id for reviewer in review.reviewers()]
    links = partial(put_pairing, REVIEWER)
    return Naming("reviewer", review.names(REVIEWER), in_use, _put_reviewer, links)


def trial_naming(review: Review, in_use: list[str]) -> Naming:
    def put_name(change: Change, identifier: str, name: str) -> None:
        change.put(NamedTrial(identifier, name))

    return Naming("trial", review.names(TRIAL), in_use, put_name, partial(put_pairing, TRIAL))
