"""A paper: a group of records, shown with the best field of each and corrections on top."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from operator import attrgetter

from appraise._references.grouping import APART, SAME, Groups
from db._door import Deletion, Judgement, Match, Store, StoredRecord


@dataclass(frozen=True, slots=True)
class Paper:
    """A paper's details, from the record that stands for it. A duplicate has its own fields."""

    id: str
    position: int
    """Its number, which follows the order of import."""
    title: str
    year: int | None = None
    authors: str = ""
    """Separated by semicolons."""
    journal: str = ""
    volume: str = ""
    issue: str = ""
    pages: str = ""
    doi: str = ""
    abstract: str = ""
    url: str = ""
    source: str = ""
    """The database that was searched. Empty for a paper that was added directly."""


FIELDS = tuple(field.name for field in fields(Paper))[2:]
GROUPING = (StoredRecord, Deletion, Match, Judgement)
"""The kinds of row that decide which records are one paper."""
_fields_of = attrgetter(*FIELDS)
in_order = attrgetter("added", "position", "id")


def group_records(store: Store, records: Mapping[str, StoredRecord]) -> dict[str, list[str]]:
    """The records of each paper that has several, by each of them. The first stands for the paper.

    People's judgements come first, and then matches in the order of import. The result depends
    only on the rows, so every copy that holds them agrees.
    """
    twins = defaultdict(list)
    for record in records.values():
        twins[record.identity].append(record.id)

    def pairs(rows: Sequence[Match | Judgement]) -> list[tuple[str, str]]:
        live = [(r.first, r.second) for r in rows if r.first in records and r.second in records]
        return sorted(live, key=lambda p: sorted((in_order(records[r]) for r in p), reverse=True))

    groups, judgements, matches = Groups[str](), store.all(Judgement), store.all(Match)
    groups.join(pair for same in twins.values() if len(same) > 1 for pair in pairwise(same))
    groups.keep_apart(pairs([row for row in judgements if not row.same]))
    groups.join(pairs([row for row in judgements if row.same]))
    groups.keep_apart(pairs([row for row in matches if row.verdict == APART]))
    groups.join(pairs([row for row in matches if row.verdict == SAME]))
    for group in {id(group): group for group in groups.members.values()}.values():
        group.sort(key=lambda r: (not records[r].leads, in_order(records[r])))
    return groups.members


def shown(record: StoredRecord, position: int, changes: Mapping[str, object]) -> Paper:
    if not changes:
        return Paper(record.id, position, *_fields_of(record))
    return Paper(
        record.id, position, **{**dict(zip(FIELDS, _fields_of(record), strict=True)), **changes}
    )


def best_fields(records: Sequence[StoredRecord]) -> dict[str, object]:
    """The first that has each; but the fullest abstract, and a title that is not in capitals."""
    best = {
        name: value
        for record in reversed(records)
        for name, value in zip(FIELDS, _fields_of(record), strict=True)
        if value and name != "source"
    }
    best["abstract"] = max((record.abstract for record in records), key=len)
    titles = [record.title for record in records if record.title and not record.title.isupper()]
    return best | {"title": titles[0]} if titles else best
