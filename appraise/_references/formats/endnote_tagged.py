"""EndNote's tagged text, also called Refer."""

import re

from appraise._references.formats.format import Format
from appraise._references.formats.tagged import Tagged, Tags
from appraise._references.record import Fields


def _amend(fields: Fields, tags: Tags) -> None:
    fields["keywords"] = re.split(r"[;\n]", ";".join(fields.get("keywords", ())))


_TAGGED = Tagged(
    r"%(\S)(?: |$)(.*)",
    {
        "title": "T",
        "authors": "A",
        "year": "D 8",
        "journal": "J B",
        "volume": "V",
        "issue": "N",
        "pages": "P",
        "doi": "R U",
        "abstract": "X",
        "url": "U",
        "source": "~ W",
        "type": "0",
        "keywords": "K",
        "accession": "M",
        "issn": "@",
        "language": "G",
        "notes": "Z",
        "files": ">",
        "publisher": "I",
    },
    once=("0", "T"),
    amend=_amend,
)
FORMAT = Format("EndNote tagged text", _TAGGED.read, r"%0 [A-Z]", r"^%[0T] \S")
