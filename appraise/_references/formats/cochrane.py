"""The Cochrane Library's plain text."""

import re

from appraise._references.formats.format import Format
from appraise._references.formats.tagged import Tagged, Tags
from appraise._references.record import Fields


def _amend(fields: Fields, tags: Tags) -> None:
    fields["keywords"] = ";".join(fields.get("keywords", ())).split(";")
    fields["pmid"] = re.findall(r"PUBMED (\d+)", " ".join(fields.get("pmid", ())))


_TAGGED = Tagged(
    r"(ID|AU|TI|SO|YR|VL|NO|PG|PM|PT|XR|KY|CC|DOI|AB|US|EM|PB|SN|DE|LA): ?(.*)",
    {
        "title": "TI",
        "authors": "AU",
        "year": "YR",
        "journal": "SO",
        "volume": "VL",
        "issue": "NO",
        "pages": "PG",
        "doi": "DOI",
        "abstract": "AB",
        "url": "US",
        "type": "PT",
        "keywords": "KY",
        "pmid": "PM",
        "accession": "ID",
        "issn": "SN",
        "language": "LA",
        "publisher": "PB",
    },
    once=("ID",),
    numbering=r"^Record #(\d+)",
    source="Cochrane CENTRAL",
    amend=_amend,
)
FORMAT = Format("Cochrane text", _TAGGED.read, r"Record #\d+ of \d+ *\n+(?:ID|AU|TI): ")
