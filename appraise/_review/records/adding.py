"""Making records, and searching them for duplicates. Importing and merging both come here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, fields
from datetime import datetime, timedelta

from appraise._references.grouping import SAME
from appraise._references.record import Record
from appraise._review.core import Review
from appraise._review.foundation.deletions import work_under
from appraise._review.foundation.paper import in_order
from db._door import Attachment, Change, Identities, Match, StoredRecord, now

_FIELDS = [field.name for field in fields(Record)]


class NewRecords:
    """Records to be added to a review in one step, after all that it holds."""

    def __init__(self, review: Review) -> None:
        self.records: list[StoredRecord] = []
        held = review.records().values()
        self._held = {record.identity: record.id for record in held}
        self._position = review.next_position()
        self._added = now()
        if (last := max((record.added for record in held), default="")) >= self._added:
            later = datetime.fromisoformat(last) + timedelta(milliseconds=1)  # Clocks differ.
            self._added = later.isoformat(timespec="milliseconds")

    def found(self, records: Iterable[Record], source: str, role: str = "") -> list[str]:
        """Adds those of one search's records that are not held, and returns the ids of all."""
        identities, ids = Identities(), []
        for record in records:
            # A file of decisions must not stand in for a search of the same name.
            identity = identities.next_for(vars(record) | {"source": f"{source} {role}".strip()})
            if identity not in self._held:
                self._add(identity, record, source, role)
            ids.append(self._held[identity])
        return ids

    def typed(self, record: Record, source: str = "") -> StoredRecord:
        """Adds it even if one just like it is held."""
        identities, values = Identities(), asdict(record) | {"source": source}
        while (identity := identities.next_for(values)) in self._held:
            pass
        return self._add(identity, record, source)

    def _add(self, identity: str, record: Record, source: str, role: str = "") -> StoredRecord:
        position = self._position + len(self.records)
        self._held[identity] = identity
        self.records.append(
            StoredRecord(
                identity, identity, self._added, position, source=source, role=role, **vars(record)
            )
        )
        return self.records[-1]


def search(
    review: Review, records: Sequence[StoredRecord], searched: Callable[[str], int]
) -> list[Match]:
    """Matches among these. Two whose `searched` share a bit have been compared before."""
    from appraise._references.deduplication import find_matches

    records = sorted(records, key=in_order)
    place = {record.id: number for number, record in enumerate(records)}
    same = [
        (place[match.first], place[match.second])
        for match in review.store.all(Match)
        if match.verdict == SAME and match.first in place and match.second in place
    ]
    read = [Record(*(getattr(record, name) for name in _FIELDS)) for record in records]
    found = []
    for later, earlier, verdict, reason in find_matches(
        read, [searched(r.id) for r in records], same
    ):
        first, second = sorted((records[later].id, records[earlier].id))
        found.append(Match(first, second, verdict, reason))
    return found


def matches_for(review: Review, new: Sequence[StoredRecord]) -> list[Match]:
    unsearched = {record.id for record in new}
    held = [record for record in review.records().values() if record.id not in unsearched]
    return search(review, [*held, *new], lambda record: int(record not in unsearched))


def put_matches(change: Change, matches: Iterable[Match]) -> None:
    for match in matches:
        if change.mirror.get(Match, *match.key) is None:
            change.adopt(match)


def put_new(review: Review, change: Change, new: Sequence[StoredRecord]) -> int:
    """A record that was deleted returns with everyone's work. Returns how many had any."""
    store = review.store
    again = [record.id for record in new if store.stored(StoredRecord, record.key)]
    held = store.documents_held() if again else {}
    for row in [row for record in again for row in store.filed_under(Attachment, record)]:
        if row.document and not held.get(row.document):  # It left the file with its paper.
            change.delete(row)
    for record in new:
        change.put(record)
    return sum(any(True for _ in work_under(store, record)) for record in again)


def put_records(review: Review, change: Change, new: Sequence[StoredRecord]) -> None:
    put_new(review, change, new)
    if new:
        put_matches(change, matches_for(review, new))
