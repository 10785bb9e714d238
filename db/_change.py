"""One change to a review: the rows before it, and what the history will say."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from db._documents import Document
from db._mirror import Mirror
from db._models import Match, new_id
from db._schema import KINDS, Place, Row
from db._versions import succeeding, versions_of, with_rivals

Entry = Mapping[str, str | None]
"""A line of the history, by the columns of its table."""


@dataclass(frozen=True)
class Private:
    """Whose work a line of the history would give away, and which part of it."""

    owner: str
    topic: str


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


@dataclass
class Change:
    """One step of work. Its writes show in the mirror at once, and reach the file all or none."""

    mirror: Mirror
    who: str
    what: str
    paper: str | None = None
    private: Private | None = None
    before: dict[Place, Row | None] = field(default_factory=dict)
    documents: dict[str, Document] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    brought: list[Entry] = field(default_factory=list)
    """The lines of another copy's history that a merge adds."""
    withdrawn: list[Entry] = field(default_factory=list)
    """The lines that undoing a merge takes out again."""
    is_merge: bool = False
    """Undoing a merge is no edit: it leaves no trace, so that the merge can be made again."""
    prefix: str = ""
    """It goes before `what` where the change undoes or redoes another."""
    filed: Callable[[Row], Row] = lambda row: row
    """Chooses among a paper's records for a row that is put."""

    def put(self, row: Row) -> None:
        """Write a new version of a row, which supersedes all that this copy has of it."""
        row = self.filed(row)
        row = replace(row, gone=False) if row.gone else row
        old = self.mirror.stored(type(row), row.key)
        if old is None or old.gone or old.rivals or (row, row.overrides) != (old, old.overrides):
            self.adopt(succeeding(row, old))

    def adopt(self, row: Row) -> None:
        """Write a row as it is, with its own versions."""
        self._write((type(row), row.key), row)

    def delete(self, row: Row) -> None:
        """Marks a row as deleted. Merging passes this on to other copies."""
        old = self.mirror.stored(type(row), row.key)
        self.adopt(succeeding(replace(row.emptied(), gone=True), old))

    def erase(self, row: Row) -> None:
        """Removes a row as if this copy had never had it."""
        self._write((type(row), row.key), None)

    def _write(self, place: Place, row: Row | None) -> None:
        kind, key = place
        self.before.setdefault(place, self.mirror.stored(kind, key))
        self.mirror.write(kind, key, row)

    def reverse(self, last: "Change") -> None:
        for (kind, key), row in last.before.items():
            present = self.mirror.stored(kind, key)
            if last.is_merge:
                self._write((kind, key), row)
            elif kind is Match:
                continue
            elif row is not None:
                self.adopt(with_rivals([succeeding(v, v, present) for v in versions_of(row)]))
            elif present is not None:
                self.delete(present)
        if last.is_merge:
            self.brought, self.withdrawn = last.withdrawn, last.brought
            self._erase_orphans()

    def _erase_orphans(self) -> None:
        """What undone edits left behind may refer to rows that the merge had brought."""
        for row in list(self.mirror.everything()):
            for column, target in row.references.items():
                wanted = getattr(row, column)
                if wanted and target in KINDS and not self.mirror.stored(KINDS[target], (wanted,)):
                    self.erase(row)

    def add_document(self, document: Document) -> str:
        self.documents[document.digest] = document
        return document.digest

    def log(self, what: str, paper: str | None = None, private: Private | None = None) -> None:
        entry = {"id": new_id(), "at": now(), "who": self.who, "what": what, "paper": paper}
        owner, topic = (private.owner, private.topic) if private else (None, None)
        self.entries.append(entry | {"owner": owner, "topic": topic})

    def abandon(self) -> None:
        for (kind, key), row in self.before.items():
            self.mirror.write(kind, key, row)
        self.before.clear()
        self.documents.clear()
