"""The extraction form: its default fields with their roles, and a review's changes to them.

Each changed field is a setting of its own, so two people's changes merge. A field is only ever
hidden, and what was extracted for it stays.
"""

import json
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any, Literal

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.foundation.names import ADDED_FIELD, FIELD, FIELD_SETTING
from appraise._review.naming import Naming, put_pairing
from appraise._text import name_key, plural, simplified, tidy
from db._door import Change, Extracted, Fact, Pairing, Setting, ValueSettlement, new_id

TEXT, NUMBER, CHOICE, SEVERAL = "text", "number", "choice", "several"
KINDS = {TEXT: "Text", NUMBER: "A number", CHOICE: "One choice", SEVERAL: "Several choices"}
WHOLE, YEAR, P_VALUE = "whole", "year", "p"
"""Kinds of number that only built-in fields have."""
FIGURE = " figure"
"""After a figure's name, the question to which its parts are the answer."""
MOST_FIELDS = 500
_VALUES = (Extracted, Fact, ValueSettlement)
_EDITABLE = ("label", "section", "choices", "guidance", "place", "hidden")
_STORED = ("name", "of_result", "kind", "key", *_EDITABLE)


@dataclass(frozen=True, kw_only=True)
class Field:
    name: str
    """Its id."""
    label: str
    section: str
    of_result: bool = False
    kind: str = TEXT
    choices: Sequence[str] = ()
    between: Sequence[float] = (-1e14, 1e14)
    guidance: str = ""
    place: float = 0
    hidden: bool = False
    key: str = ""
    """Its name in exports, if that is not its id."""
    needed: bool = False
    """Whether the synthesis reads it."""
    overrides: str = ""
    """The study's field in whose place a result's value goes."""
    figure: str = ""
    """The figure of which it is a part. Reviewers agree, or differ, on a figure as a whole."""
    part: Literal["", "amount", "scale", "direction"] = ""
    """An amount is read in its figure's scale and direction."""
    spelling: Literal["", "country", "currency", "unit"] = ""
    """The vocabulary in which different words can mean the same."""
    shared_by_arms: bool = False
    """Whether a further comparison with the same control starts with its value."""
    category: bool = False
    """Whether results can be put in subgroups by it, as they can by any choice."""
    percent: bool = False
    money: bool = False
    """Whether 1,234 is thousands in it."""
    within: Sequence[str] = ()
    """The fields in whose box it is typed and shown, as an interval is beside its estimate."""
    way: str = ""
    """The way of reporting for which it is shown. With none, it always is."""
    example: str = ""
    headings: Sequence[str] = ()
    """What else a sheet may call its column."""
    sheet_column: int = 0
    """Its fixed place in the exported sheet of papers, whose columns programs may count."""

    @property
    def is_number(self) -> bool:
        return self.kind in (NUMBER, WHOLE, YEAR, P_VALUE)

    @property
    def exported_as(self) -> str:
        return self.key or self.name


def _frozen(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(v) if isinstance(v, list) else v for key, v in values.items()}


def _defaults(data: Mapping[str, Any]) -> dict[str, Field]:
    found: dict[str, Field] = {}
    for level in ("study", "result"):
        for section, fields in data[level].items():
            for name, values in fields.items():
                where = {"section": section, "of_result": level == "result", "place": len(found)}
                is_needed = {"needed": "figure" in values}
                found[name] = Field(name=name, **_frozen(where | is_needed | values))
    return found


_DATA = tomllib.loads(files(__package__).joinpath("fields.toml").read_text("utf-8"))
BUILT_IN = _defaults(_DATA)
FIGURES: Mapping[str, str] = _DATA["figures"]
WAYS: Mapping[str, str] = _DATA["ways"]
"""The label of each figure, and of each way of reporting that can be ticked."""


def in_export_order(form: Mapping[str, Field]) -> list[Field]:
    places = {name: place for place, name in enumerate(_DATA["exported_first"])}
    return sorted(form.values(), key=lambda field: places.get(field.name, len(places)))


def _stored_field(values: Mapping[str, Any]) -> Field:
    """A built-in field keeps its roles, and the choices that the synthesis reads."""
    if (usual := BUILT_IN.get(values["name"])) is None:
        return Field(**_frozen({name: values[name] for name in _STORED if name in values}))
    changed = replace(usual, **_frozen({name: values[name] for name in _EDITABLE}))
    return replace(changed, choices=usual.choices) if usual.needed else changed


def _every_field(review: Review) -> dict[str, Field]:
    rows = [row for row in review.store.with_gone(Setting) if row.name.startswith(FIELD_SETTING)]
    stored = {row.value["name"]: (_stored_field(row.value), row.gone) for row in rows}
    found = dict(BUILT_IN)
    for name, (field, is_undone) in sorted(stored.items()):
        if not is_undone:
            found[name] = field
        elif name not in BUILT_IN and count_filled(review, name):
            found[name] = field  # Another copy has used it.
    return found


def extraction_form(review: Review) -> dict[str, Field]:
    """Every field by name, hidden ones too, in order and with each section's together."""

    def read() -> dict[str, Field]:
        joined = review.names(FIELD).aliases
        every = _every_field(review)
        for other, lead in joined.items():  # Each copy's values must stay among the choices.
            if {other, lead} <= every.keys() and every[lead].kind in (CHOICE, SEVERAL):
                choices = dict.fromkeys([*every[lead].choices, *every[other].choices])
                every[lead] = replace(every[lead], choices=tuple(choices))
        fields = [field for field in every.values() if field.name not in joined]
        fields.sort(key=lambda field: (field.of_result, field.place, field.name))
        sections = list(dict.fromkeys((field.of_result, field.section) for field in fields))
        fields.sort(key=lambda field: sections.index((field.of_result, field.section)))
        taken: set[str] = set()
        found = {}
        for field in fields:
            if field.exported_as in taken:
                field = replace(field, key=f"{field.exported_as}_{field.name[-4:]}")
            taken.add(field.exported_as)
            # A field that the synthesis reads is never out of sight while it holds values.
            if field.hidden and field.needed and count_filled(review, field.name):
                field = replace(field, hidden=False)
            found[field.name] = field
        return found

    sources = (Setting, Pairing, *_VALUES) if _rests_on_values(review) else (Setting, Pairing)
    return review.cache.of_review("form", sources, read)


def _rests_on_values(review: Review) -> bool:
    def check() -> bool:
        rows = (r for r in review.store.with_gone(Setting) if r.name.startswith(FIELD_SETTING))
        return any(row.gone or row.value["hidden"] for row in rows)

    return review.cache.of_review("form rests on values", (Setting,), check)


def _settles(row: ValueSettlement, name: str) -> bool:
    is_part = name in BUILT_IN and row.field == BUILT_IN[name].figure + FIGURE
    return bool(row.value and (name in json.loads(row.value) if is_part else row.field == name))


def count_filled(review: Review, name: str) -> int:
    """The number of papers in which the field has a value."""
    records = {row.paper for row in review.store.all(Extracted) if row.field == name and row.value}
    records |= {r.paper for r in review.store.all(Fact) if r.name == name and r.value is not None}
    records |= {row.paper for row in review.store.all(ValueSettlement) if _settles(row, name)}
    return len({review.paper_of(record) for record in records if record in review.records()})


def shown_fields(review: Review, of_result: bool | None = None) -> list[Field]:
    fields = (field for field in extraction_form(review).values() if not field.hidden)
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
    if not field.name:
        key = ADDED_FIELD + (simplified(label) or label).replace(" ", "_")
        field = replace(field, name=ADDED_FIELD + new_id(), key=key)
    return replace(field, label=label, section=section, choices=choices)


def _put_field(change: Change, field: Field) -> None:
    values = {name: getattr(field, name) for name in _STORED}
    change.put(Setting(FIELD_SETTING + field.name, values | {"choices": list(field.choices)}))


def save_form(review: Review, fields: Sequence[Field]) -> None:
    """Saves the fields of the extraction form. A field with no name is new."""
    if len(fields) > MOST_FIELDS:
        raise InputError(f"A form can have up to {MOST_FIELDS} fields.")
    before = extraction_form(review)
    changed = [field for field in map(_checked, fields) if field != before.get(field.name)]
    labels = [name_key(f.label) for f in (before | {f.name: f for f in changed}).values()]
    for field in changed:
        is_relabelled = field.name not in before or field.label != before[field.name].label
        if is_relabelled and labels.count(name_key(field.label)) > 1:
            raise InputError(f"There is or was another field called “{field.label}”.")
        if field.hidden and field.needed and (count := count_filled(review, field.name)):
            raise InputError(
                f"“{field.label}” cannot be hidden. The synthesis reads it, and it has a value in "
                f"{plural(count, 'paper')}."
            )
    names, every = review.names(FIELD), _every_field(review)
    with review.change("Changed the extraction form") as change:
        for field in changed:
            for other in names.members(field.name)[1:]:
                if other in every and not set(every[other].choices) <= set(field.choices):
                    _put_field(change, replace(every[other], choices=field.choices))
                if other not in names.links:  # It was one with this only by its label.
                    put_pairing(FIELD, change, other, field.name)
            _put_field(change, field)


def field_naming(review: Review) -> Naming:
    """How the fields that the team added are renamed and joined."""
    every, names = _every_field(review), review.names(FIELD)

    def put_name(change: Change, identifier: str, label: str) -> None:
        if identifier in every:
            _put_field(change, replace(every[identifier], label=label))

    def put_link(change: Change, identifier: str, other: str | None) -> None:
        if other and every[identifier].of_result != every[other].of_result:
            raise InputError("A field of the study cannot be joined with a field of each result.")
        put_pairing(FIELD, change, identifier, other)

    in_use = [name for name in extraction_form(review) if name not in BUILT_IN]
    return Naming("field", names, in_use, put_name, put_link)
