"""A review's rows in memory, found by key or by the record under which they are filed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from typing import Any

from db._models import Attachment
from db._schema import KINDS, Key, R, Row
from db._versions import versions_of


class Mirror:
    """Rows that are gone show only in `stored`, `gone`, `with_gone` and `everything`."""

    def __init__(self) -> None:
        self._rows: dict[type[Row], dict[Key, Any]] = {kind: {} for kind in KINDS.values()}
        self._gone: dict[type[Row], dict[Key, Any]] = {kind: {} for kind in KINDS.values()}
        self._by_paper: dict[type[Row], dict[str | None, dict[Key, Any]]] = {
            kind: defaultdict(dict) for kind in KINDS.values() if "paper" in kind.references
        }
        self.on_write: Callable[[Row], None] = lambda row: None
        """Told of each row that is replaced or added, so that what follows from it is dropped."""

    def all(self, kind: type[R]) -> Collection[R]:
        return self._rows[kind].values()

    def get(self, kind: type[R], *key: Any) -> R | None:
        return self._rows[kind].get(key)

    def filed_under(self, kind: type[R], record: str | None) -> Collection[R]:
        return self._by_paper[kind].get(record, {}).values()

    def records_with(self, kind: type[Row]) -> set[str]:
        return {record for record, rows in self._by_paper[kind].items() if record and rows}

    def stored(self, kind: type[R], key: Key) -> R | None:
        return self._rows[kind].get(key) or self._gone[kind].get(key)

    def gone(self, kind: type[R]) -> Collection[R]:
        return self._gone[kind].values()

    def with_gone(self, kind: type[R]) -> list[R]:
        return [*self._rows[kind].values(), *self._gone[kind].values()]

    def everything(self) -> Iterator[Row]:
        """Every row, with each kind after those that it refers to."""
        for kind in KINDS.values():
            yield from self.with_gone(kind)

    def documents_in_use(self) -> set[str]:
        return {v.document for row in self.all(Attachment) for v in versions_of(row) if v.document}

    def fill(self, kind: type[Row], rows: list[Any]) -> None:
        """Adds all the rows of a kind that had none."""
        self._rows[kind] = {row.key: row for row in rows if not row.gone}
        self._gone[kind] = {row.key: row for row in rows if row.gone}
        if (index := self._by_paper.get(kind)) is not None:
            for key, row in self._rows[kind].items():
                index[row.paper][key] = row

    def write(self, kind: type[Row], key: Key, row: Any) -> None:
        """Replace the row at this key; None leaves no trace of it."""
        rows, index = self._rows[kind], self._by_paper.get(kind)
        was_gone = self._gone[kind].pop(key, None)
        if row is not None and row.gone:
            self._gone[kind][key], was_gone, row = row, row, None
        if was_gone is not None:
            self.on_write(was_gone)
        if (old := rows.get(key)) is not None:
            if index is not None and (row is None or row.paper != old.paper):
                del index[old.paper][key]
            if row is None:
                del rows[key]
            self.on_write(old)
        if row is not None:
            rows[key] = row
            if index is not None:
                index[row.paper][key] = row
            self.on_write(row)
