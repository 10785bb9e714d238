"""Reading a checklist file, with errors that name the item and the key."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from appraise._checklists.model import Checklist, Item
from appraise._errors import InputError
from appraise._files import read_bytes
from appraise._readers.text import decode
from appraise._text import series, simplified, tidy

_MOST_ITEMS = 200
_MOST_OPTIONS = 9
_KINDS: dict[Any, str] = {
    str: "text in quotes",
    bool: "true or false",
    list: "a list of texts",
    float: "a number",
}
_CHECKLIST_KEYS = {
    "name": str,
    "version": str,
    "title": str,
    "short": str,
    "source": str,
    "scored": bool,
    "method_label": str,
    "caution": str,
    "revision": float,
    "options": list,
}
_ITEM_KEYS = {
    "id": str,
    "topic": str,
    "question": str,
    "guidance": str,
    "points": float,
    "optional": bool,
    "options": list,
    "implies": list,
    "methods": list,
    "phrases": list,
    "meaning": str,
    "key": str,
}


def read_checklist(path: Path) -> Checklist:
    text, guessed = decode(read_bytes(path, 2), path.name)
    if guessed:  # Its wording is kept for good, so a guess will not do.
        raise InputError(f"“{path.name}” does not say its encoding. Save it as UTF-8.")
    try:
        return from_definition(_parsed(re.sub(r"\r\n?", "\n", text)))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"“{path.name}” is not a checklist file in TOML: {error}.") from error
    except InputError as error:
        raise InputError(f"In “{path.name}”, {error}") from error


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # A word processor curls the quotation marks. Those within a text stay as they are.
        straight = re.sub(r"(?m)([=\[,]\s*|^\s*)[“”„]", r'\1"', text)
        return tomllib.loads(re.sub(r'(?m)[“”](?=\s*(\]|,\s*("|\]|$)|#|$))', '"', straight))


def from_definition(definition: Mapping[str, Any]) -> Checklist:
    tables = definition.get("items")
    if not isinstance(tables, list) or not 0 < len(tables) <= _MOST_ITEMS:
        raise InputError(f"there must be from 1 to {_MOST_ITEMS} items, each under [[items]].")
    rest = {key: value for key, value in definition.items() if key != "items"}
    head = _checked(rest, _CHECKLIST_KEYS, ("name", "version", "title"), "the checklist")
    if not re.fullmatch(r"[a-z][a-z0-9_-]{0,29}", head["name"]):
        raise InputError(
            "“name” must be one short lower-case word, since it heads columns of scores."
        )
    options = head.get("options", ("yes", "no"))
    items = tuple(_item(table, number, options) for number, table in enumerate(tables, 1))
    _check_links(items)
    return Checklist(
        name=head["name"],
        version=head["version"],
        title=head["title"],
        short=head.get("short", head["name"]),
        source=head.get("source", ""),
        scored=head.get("scored", True),
        method_label=head.get("method_label", "Method that earned it"),
        items=items,
        definition=definition,
        revision=int(head.get("revision", 0)),
        caution=head.get("caution", ""),
    )


def _checked(
    table: Any, keys: Mapping[str, object], required: tuple[str, ...], where: str
) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError(f"{where} must be a table of keys under [[items]].")
    found: dict[str, object] = {}
    for key, value in table.items():
        if (kind := keys.get(key)) is None:
            raise InputError(
                f"{where} has an unknown key “{key}”. The keys are {series(keys, 20)}."
            )
        if type(value) is int and kind in (str, float):
            value = kind(value)
        if type(value) is not kind or (
            kind is list and not all(isinstance(v, str) and v.strip() for v in value)
        ):
            raise InputError(f"“{key}” of {where} must be {_KINDS[kind]}.")
        if kind is list:
            value = tuple(map(tidy, value))
        elif kind is str:
            value = tidy(value)
        found[key] = value
    if absent := [key for key in required if not found.get(key)]:
        raise InputError(f"{where} needs “{absent[0]}”.")
    return found


def _item(table: Any, number: int, options: tuple[str, ...]) -> Item:
    where = f"item {number}"
    values = _checked(table, _ITEM_KEYS, ("id", "question"), where)
    options = tuple(
        simplified(option).replace(" ", "-") for option in values.get("options", options)
    )
    if not 2 <= len(set(options)) == len(options) <= _MOST_OPTIONS or not all(options):
        raise InputError(
            f"{where} needs from 2 to {_MOST_OPTIONS} different options, in words or digits."
        )
    if not re.fullmatch(r"[a-z0-9][a-z0-9_.-]{0,29}", values["id"]):
        raise InputError(f"“id” of {where} must be lower-case letters or digits, such as “2a”.")
    if not 0 <= values.get("points", 1) <= 1000:
        raise InputError(f"“points” of {where} must be from 0 to 1,000.")
    return Item(**{"topic": values["question"], **values, "options": options})


def _check_links(items: tuple[Item, ...]) -> None:
    ids = [item.id for item in items]
    if all(item.optional for item in items):
        raise InputError("at least one item must not be optional.")
    for item in items:
        if ids.count(item.id) > 1:
            raise InputError(f"two items have the id “{item.id}”.")
        for target in item.implies:
            if target not in ids or items[ids.index(target)].implies:
                raise InputError(
                    f"item “{item.id}” implies “{target}”, which must be another item, and one "
                    "that implies nothing itself."
                )
