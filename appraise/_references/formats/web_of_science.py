"""Web of Science's plain text."""

from appraise._references.formats.format import Format
from appraise._references.formats.tagged import Tagged, Tags, one_author_a_line
from appraise._references.record import Fields


def _amend(fields: Fields, tags: Tags) -> None:
    one_author_a_line(fields)
    fields["keywords"] = ";".join(fields.get("keywords", ())).split(";")


_TAGGED = Tagged(
    r"([A-Z][A-Z0-9])(?: |$)(.*)",
    {
        "title": "TI",
        "authors": "AF AU CA",
        "year": "PY EA PD",
        "journal": "SO",
        "volume": "VL",
        "issue": "IS",
        "pages": "BP AR",
        "last_page": "EP",
        "doi": "DI",
        "abstract": "AB",
        "type": "DT",
        "keywords": "DE ID",
        "pmid": "PM",
        "accession": "UT",
        "issn": "SN EI",
        "language": "LA",
        "publisher": "PU",
    },
    once=("PT",),
    end="ER",
    outside=("FN", "VR", "EF"),
    source="Web of Science",
    amend=_amend,
)
FORMAT = Format("Web of Science", _TAGGED.read, r"FN (?:Clarivate|Thomson|ISI)|PT [JBSPC] *$")
