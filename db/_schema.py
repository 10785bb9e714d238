"""How a frozen dataclass becomes a table."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, ClassVar, Self, TypeVar, get_args

from sqlalchemy import JSON, Boolean, Column, ForeignKey, Integer, MetaData, Table, Text

METADATA = MetaData()
KINDS: dict[str, type["Row"]] = {}
"""Every kind of row by its table's name, each after those that it refers to."""

_TYPES = {str: Text, int: Integer, bool: Boolean}
Key = tuple[Any, ...]


@dataclass(frozen=True, slots=True)
class Row:
    table: ClassVar[Table]
    column_names: ClassVar[list[str]]
    key_names: ClassVar[list[str]]
    references: ClassVar[dict[str, str]]
    """For each column that holds another row's `id`, that row's table."""
    key_of: ClassVar[Callable[[Any], Any]]
    incidental: ClassVar[tuple[str, ...]] = ()
    """Columns in which two versions may differ with nothing for a person to choose."""
    earliest: ClassVar[tuple[str, ...]] = ()
    """Incidental columns that take the least values of any version, even a superseded one."""
    is_shared: ClassVar[bool] = False
    """Whether every reviewer may see it at once. Any other row stays out of a sent copy."""

    versions: str = field(default="", compare=False, kw_only=True)
    """A mark for each edit that led to this version. By them, a merge tells an older copy of a
    row from one that was changed separately."""
    gone: bool = field(default=False, compare=False, kw_only=True)
    """Deleted or undone. The row stays unseen, or an older copy would bring it back."""
    rivals: str = field(default="", compare=False, kw_only=True)
    """JSON: other versions, made in copies that had not seen this one."""
    overrides: str = field(default="", compare=False, kw_only=True)
    """Digests of the values, filed under the paper's other records, that this one replaces."""

    @property
    def is_blank(self) -> bool:
        """Whether it says nothing, and so gives way to any rival without a choice."""
        return getattr(self, "value", "") is None

    @property
    def is_provisional(self) -> bool:
        """Whether it only holds a place, and so gives way to a rival that says more."""
        return False

    @property
    def cited_documents(self) -> list[str]:
        """The PDFs in which it marks evidence."""
        return []

    def emptied(self) -> Self:
        """What is kept of it once it is gone."""
        return self

    @property
    def key(self) -> Key:
        key = type(self).key_of(self)
        return key if isinstance(key, tuple) else (key,)

    def values(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.column_names}


R = TypeVar("R", bound=Row)
Place = tuple[type[Row], Key]
BOOKKEEPING = ("versions", "gone", "rivals", "overrides")


def table(name: str, key: str, **references: str) -> Callable[[type[R]], type[R]]:
    def register(kind: type[R]) -> type[R]:
        columns: list[Column[Any]] = []
        for column in sorted(fields(kind), key=lambda column: column.kw_only is True):
            base, *others = get_args(column.type) or (column.type,)
            target = references.get(column.name)
            columns.append(
                Column(
                    column.name,
                    _TYPES.get(base, JSON),
                    *([ForeignKey(f"{target}.id")] if target else []),
                    primary_key=column.name in key.split(),
                    nullable=type(None) in others,
                )
            )
        kind.table, kind.references = Table(name, METADATA, *columns), references
        kind.column_names = [column.name for column in columns]
        kind.key_names = key.split()
        kind.key_of = attrgetter(*key.split())
        KINDS[name] = kind
        return kind

    return register
