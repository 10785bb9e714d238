"""Writing records as RIS."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from appraise._references.record import Fields
from appraise._text import tidy

_TAGS = {
    "TI": "title",
    "PY": "year",
    "JF": "journal",
    "VL": "volume",
    "IS": "issue",
    "DO": "doi",
    "AB": "abstract",
    "UR": "url",
    "DB": "source",
    "ID": "id",
    "N1": "note",
}
_DETAILS = {
    "keywords": "KW",
    "accession": "AN",
    "pmid": "PM",
    "issn": "SN",
    "language": "LA",
    "notes": "N1",
    "files": "L1",
    "links": "UR",
    "publisher": "PB",
}
_TYPES = {
    "THES": "thesis|dissertation",
    "CHAP": "chapter|section|incollection|inbook",
    "CONF": "conference|proceeding|congress|meeting",
    "RPRT": "report$",
    "BOOK": "^(edited )?book(, whole)?$",
    "ELEC": "^web|^online$",
}


def _type(kinds: list[str]) -> str:
    if kinds and re.fullmatch(r"[A-Z]{3,7}", kinds[0]) and kinds[0] not in ("ARTICLE", "REVIEW"):
        return kinds[0]
    first = "".join(kinds[:1]).lower().replace("case report", "")
    return next((code for code, words in _TYPES.items() if re.search(words, first)), "JOUR")


def _further(details: Fields) -> Iterable[tuple[str, str]]:
    """Tags that were read from RIS and have no field go back under their own names."""
    kinds = details.get("type", [])
    details = {
        "accession": details.get("pmid", []),
        "M3": kinds if kinds != [_type(kinds)] else [],
    } | details
    for name, values in details.items():
        if name != "type":
            yield from ((_DETAILS.get(name, name), value) for value in values)


def as_ris(records: Iterable[Mapping[str, Any]]) -> bytes:
    lines = []
    for record in records:
        first, _, last = record["pages"].partition("-")
        values = [
            ("TY", _type(record["details"].get("type", []))),
            *(("AU", name) for name in record["authors"].split(";")),
            *((tag, record.get(name)) for tag, name in _TAGS.items()),
            ("SP", first),
            ("EP", last),
            *_further(record["details"]),
        ]
        lines += [f"{tag}  - {tidy(value)}" for tag, value in values if value and tidy(value)]
        lines += ["ER  - ", ""]
    return "\r\n".join(lines).encode()
