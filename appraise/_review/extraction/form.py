"""The extraction form: its default fields, and a review's changes to them.

Each changed field is a setting of its own, so two people's changes merge. A field is only ever
hidden, and what was extracted for it stays.
"""

import tomllib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from importlib.resources import files
from typing import Any

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._text import simplified, tidy
from db._door import Setting

TEXT, NUMBER, CHOICE, SEVERAL = "text", "number", "choice", "several"
KINDS = {TEXT: "Text", NUMBER: "A number", CHOICE: "One choice", SEVERAL: "Several choices"}
WHOLE, YEAR, P_VALUE = "whole", "year", "p"
"""Kinds of number that only built-in fields have."""
SETTING = "field "
FIXED_CHOICES = ("better", "effect_scale", "dominance", "cluster_sizes")
"""The synthesis reads these fields' choices by their words."""
MOST_FIELDS = 500


@dataclass(frozen=True, kw_only=True)
class Field:
    name: str
    label: str
    section: str
    of_result: bool = False
    kind: str = TEXT
    choices: Sequence[str] = ()
    between: Sequence[float] = (-1e14, 1e14)
    guidance: str = ""
    place: float = 0
    hidden: bool = False

    @property
    def is_number(self) -> bool:
        return self.kind in (NUMBER, WHOLE, YEAR, P_VALUE)


def _field(values: dict[str, Any]) -> Field:
    tuples: dict[str, Any] = {key: tuple(v) for key, v in values.items() if isinstance(v, list)}
    return Field(**values | tuples)


def _defaults() -> dict[str, Field]:
    found: dict[str, Field] = {}
    data = tomllib.loads(files(__package__).joinpath("fields.toml").read_text("utf-8"))
    for level, sections in data.items():
        for section, fields in sections.items():
            for name, own in fields.items():
                where = {"section": section, "of_result": level == "result", "place": len(found)}
                found[name] = _field(own | where | {"name": name})
    return found


BUILT_IN = _defaults()


def form_of(review: Review) -> dict[str, Field]:
    """Every field by name, hidden ones too, in order and with each section's together."""

    def read() -> dict[str, Field]:
        own = (_field(s.value) for s in review.store.all(Setting) if s.name.startswith(SETTING))
        fields = list((BUILT_IN | {field.name: field for field in own}).values())
        fields.sort(key=lambda field: (field.of_result, field.place, field.name))
        sections = list(dict.fromkeys((field.of_result, field.section) for field in fields))
        fields.sort(key=lambda field: sections.index((field.of_result, field.section)))
        return {field.name: field for field in fields}

    return review.derived("form", (Setting,), read)


def shown_fields(review: Review, of_result: bool | None = None) -> list[Field]:
    fields = (field for field in form_of(review).values() if not field.hidden)
    return [field for field in fields if of_result in (None, field.of_result)]


def _checked(field: Field) -> Field:
    choices = tuple(dict.fromkeys(filter(None, map(tidy, field.choices))))
    label, section = tidy(field.label), tidy(field.section) or "Other"
    if not label:
        raise InputError("Every field needs a name.")
    if field.kind in (CHOICE, SEVERAL) and not choices:
        raise InputError(f"“{label}” needs its choices, one on each line.")
    if field.kind == SEVERAL and any(";" in choice for choice in choices):
        raise InputError(f"A choice of “{label}” cannot hold a semicolon.")
    name = field.name or "own_" + (simplified(label) or label).replace(" ", "_")
    return replace(field, name=name, label=label, section=section, choices=choices)


def save_form(review: Review, fields: Sequence[Field]) -> None:
    """A field with no name is new. It is named by its label, so two copies name it alike."""
    if len(fields) > MOST_FIELDS:
        raise InputError(f"A form can have up to {MOST_FIELDS} fields.")
    before, checked = form_of(review), list(map(_checked, fields))
    seen: set[str] = set()
    for field in checked:
        if seen & (keys := {f"label {field.label.casefold()}", field.name}):
            raise InputError(f"There is or was another field called “{field.label}”.")
        seen |= keys
    with review.change("Changed the extraction form") as change:
        for field in checked:
            if field != before.get(field.name):
                stored = {
                    k: list(v) if isinstance(v, tuple) else v for k, v in asdict(field).items()
                }
                change.put(Setting(SETTING + field.name, stored))
