"""CSL JSON, as Zotero and Crossref write it."""

import json
from typing import Any

from appraise._errors import InputError
from appraise._references.formats.format import Format
from appraise._references.record import Read, picked

_KEYS = {
    "title": "title",
    "year": "issued published",
    "journal": "container-title",
    "volume": "volume",
    "issue": "issue",
    "pages": "page",
    "doi": "DOI",
    "abstract": "abstract",
    "url": "URL",
    "source": "source",
    "type": "type",
    "keywords": "keyword",
    "pmid": "PMID",
    "issn": "ISSN ISBN",
    "language": "language",
    "notes": "note",
    "publisher": "publisher",
}


def _texts(value: Any) -> list[str]:
    if isinstance(value, dict):  # A date.
        value = [value.get(key) for key in ("date-parts", "raw", "literal")]
    if isinstance(value, list):
        return [text for part in value for text in _texts(part)]
    return [] if value is None else [str(value)]


def _name(person: Any) -> str:
    if not isinstance(person, dict):
        return str(person)
    family = " ".join(_texts([person.get("non-dropping-particle"), person.get("family")]))
    whole = _texts([person.get("literal"), person.get("name")])
    return ", ".join(filter(None, [family, *_texts(person.get("given"))] if family else whole))


def _read(text: str, read: Read, first_line: int) -> None:
    items, decoder = list[Any](), json.JSONDecoder(strict=False)
    try:
        while text := text.strip():  # Several files may have been joined.
            value, end = decoder.raw_decode(text)
            value = value.get("items", [value]) if isinstance(value, dict) else value
            items, text = items + (value if isinstance(value, list) else [value]), text[end:]
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"The JSON of “{read.name}” is broken or cut short. Export it again."
        ) from error
    names = {name: keys.split() for name, keys in _KEYS.items()}
    for item in (item if isinstance(item, dict) else {} for item in items):
        authors = item.get("author") or []
        fields = picked({key: _texts(value) for key, value in item.items()}, names)
        fields["authors"] = list(map(_name, authors if isinstance(authors, list) else [authors]))
        read.add(read.position(), fields)


FORMAT = Format("CSL JSON", _read, sign=r'\A\s*\[?\s*\{\s*"', is_markup=True)
