"""EPPI-Reviewer's JSON. Its codes are not read."""

import json
import re

from appraise._errors import InputError
from appraise._references.formats.format import Format
from appraise._references.record import Read, picked

_KEYS = {
    "title": ["Title"],
    "authors": ["Authors"],
    "year": ["Year"],
    "journal": ["ParentTitle"],
    "volume": ["Volume"],
    "issue": ["Issue"],
    "pages": ["Pages"],
    "doi": ["DOI"],
    "abstract": ["Abstract"],
    "url": ["URL"],
    "type": ["TypeName"],
    "issn": ["StandardNumber"],
    "publisher": ["Publisher"],
}


def _with_comma(name: str) -> str:
    """EPPI-Reviewer puts the family name first, with nothing after it."""
    return name if "," in name else re.sub(r"^((?:[a-z]+ )*\S+) ", r"\1, ", name.strip())


def _read(text: str, read: Read, first_line: int) -> None:
    try:
        items = list(json.loads(text, strict=False)["References"])
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(
            f"“{read.name}” is broken or cut short. Export it from EPPI-Reviewer again."
        ) from error
    for item in (item if isinstance(item, dict) else {} for item in items):
        fields = picked({key: [str(value)] for key, value in item.items() if value}, _KEYS)
        fields["authors"] = list(map(_with_comma, "".join(fields.get("authors", ())).split(";")))
        read.add(read.position(), fields)
    if any(isinstance(item, dict) and item.get("Codes") for item in items):
        read.notes.append(
            f"The codes in “{read.name}”, with any decisions among them, were not read."
        )


FORMAT = Format(
    "EPPI-Reviewer's JSON", _read, sign=r'\A\s*\{\s*"(CodeSets|References)"', is_markup=True
)
