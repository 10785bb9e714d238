"""The edge at which frozen dataclasses become JSON, and come back from it."""

from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

Json = dict[str, Any]
T = TypeVar("T")


def to_json(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: to_json(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    return value


def from_json(kind: type[T], record: Any) -> T | None:
    """A key that an earlier version did not save takes its field's default."""
    from cattrs import Converter  # Only a saved analysis needs it.

    if record is None:
        return None
    return Converter(detailed_validation=False).structure(record, kind)
