"""Things that have an id and a name, and which of them are one.

Two are one if their names differ only in case and spacing, or if a person has joined them. Their
rows are never rewritten, so work that is still being done under either id finds its place.
"""

from collections.abc import Collection, Mapping

from appraise._references.grouping import Groups
from appraise._text import name_key
from db._door import NamedTrial, Pairing, PoolingGroup, ResultDetail, Reviewer, Setting, Store

REVIEWER, TRIAL, GROUP, REASON, FIELD = "reviewer", "trial", "group", "reason", "field"
FIELD_SETTING = "field "
"""With a field's id, the name of the setting that describes it."""
ADDED_FIELD = "own_"
"""The start of the id of a field that a team added."""


class Names:
    def __init__(
        self, names: Mapping[str, str], links: Mapping[str, str], retired: Collection[str] = ()
    ) -> None:
        """`names` are by id, and `links` lead from a joined id to the one whose name is kept.

        The name of a `retired` id is free for another.
        """
        self.names, self.retired = names, retired
        self.links = {one: other for one, other in links.items() if {one, other} <= names.keys()}
        self._by_key: dict[str, str] = {}
        groups, order = Groups[str](), {one: place for place, one in enumerate(names)}
        in_use = [one for one in names if one not in retired]
        groups.join((self._by_key.setdefault(name_key(names[one]), one), one) for one in in_use)
        groups.join(self.links.items())
        self._members = {
            one: sorted(members, key=lambda member: (member in self.links, order[member]))
            for one, members in groups.members.items()
        }
        self.aliases = {one: ids[0] for one, ids in self._members.items() if one != ids[0]}
        """For each id that does not lead its group, the one that does."""

    def lead(self, identifier: str) -> str:
        return self.aliases.get(identifier, identifier)

    def leads(self) -> list[str]:
        return [one for one in self.names if one not in self.aliases]

    def members(self, identifier: str) -> list[str]:
        """The ids that are one with this, the lead first."""
        return self._members.get(identifier) or [identifier]

    def name(self, identifier: str) -> str:
        return self.names.get(self.lead(identifier), "")

    def named(self, name: str) -> str | None:
        found = self._by_key.get(name_key(name))
        return found and self.lead(found)


def links_of(store: Store, kind: str) -> dict[str, str]:
    return {row.id: row.value for row in store.all(Pairing) if row.kind == kind and row.value}


def _names(store: Store, kind: str, names: Mapping[str, str]) -> Names:
    return Names(dict(sorted(names.items())), links_of(store, kind))


# Rows whose adding was undone are counted too, since another copy may have used them.
def reviewer_names(store: Store) -> Names:
    return _names(store, REVIEWER, {row.id: row.name for row in store.with_gone(Reviewer)})


def trial_names(store: Store) -> Names:
    return _names(store, TRIAL, {row.id: row.name for row in store.with_gone(NamedTrial)})


def group_names(store: Store) -> Names:
    used = {row.value for row in store.all(ResultDetail) if row.detail == GROUP and row.value}
    rows = (row for row in store.with_gone(PoolingGroup) if not row.gone or row.id in used)
    # An undone renaming of an older group leaves the name that is its id.
    named = {row.id: row.name for row in rows if not row.gone or row.id.startswith(f"{GROUP} ")}
    return _names(store, GROUP, {group: group for group in used} | named)


def added_field_names(store: Store) -> Names:
    start = FIELD_SETTING + ADDED_FIELD
    fields = [row.value for row in store.all(Setting) if row.name.startswith(start)]
    labels = dict(sorted((field["name"], field["label"]) for field in fields))
    of_study = {name_key(field["label"]) for field in fields if not field["of_result"]}
    # A field of each result is never one with a field of the study, whatever its label.
    apart = [f["name"] for f in fields if f["of_result"] and name_key(f["label"]) in of_study]
    return Names(labels, links_of(store, FIELD), apart)
