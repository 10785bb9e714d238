"""Where two people's work cannot both stand. Both are kept until someone chooses."""

from dataclasses import dataclass

from appraise._review.core import Review
from appraise._review.sharing.wording import is_hidden, subject_of, value_of
from db._door import KINDS, Decision, Row, content

_CHOSEN_IN_SCREENING = (Decision,)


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


def all_conflicts(review: Review) -> list[Conflict]:
    found, groups = {}, review.groups()
    for kind in KINDS.values():
        for row in review.store.all(kind):
            may_differ = row.rivals or getattr(row, "paper", None) in groups
            if may_differ and len(versions := review.differing(row)) > 1:
                found[Conflict(versions).identity] = Conflict(versions)
    return [found[identity] for identity in sorted(found, key=repr)]


def open_conflicts(review: Review) -> list[Conflict]:
    """Those for the reviewer at work to settle under Consensus."""
    return [
        conflict
        for conflict in all_conflicts(review)
        if not isinstance(first := conflict.versions[0], _CHOSEN_IN_SCREENING)
        and not is_hidden(review, first)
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
        change.put(row)
