"""Ovid's tagged text, as exported for EndNote, Citavi or Reprint/Medlars."""

import re

from appraise._references.formats.citation import add_citation
from appraise._references.formats.format import Format
from appraise._references.formats.tagged import Tagged, Tags
from appraise._references.record import Fields

_ENDING = re.compile(
    r"(\. ?\[(References|Article|Review|Miscellaneous|Report)\]| ?\[\d+ refs\])*\.?$"
)


def amend(fields: Fields, tags: Tags) -> None:
    add_citation(fields, " ".join(fields.pop("citation", ())))
    # Names may share a line, and be followed by a role or the number of an address.
    names = re.split(r";|\n|(?<=[\w.])  +(?=\w\w)", ";".join(fields.get("authors", ())))
    fields["authors"] = [re.sub(r"\s*\[.*\]|(?<=\D)[\d, *+]+$", "", name) for name in names]
    fields["title"] = [_ENDING.sub("", t.strip()) for t in fields.get("title", ())]
    fields["keywords"] = re.split(r"[;\n]", ";".join(fields.get("keywords", ())))
    fields["source"] = [re.sub(r"\s*(<|\(R\)).*|^Ovid ", "", fields["source"][0]).strip()]
    if fields["source"][0].startswith("MEDLINE"):
        fields.setdefault("pmid", fields.get("accession", []))


_TAGGED = Tagged(
    r" ?([A-Z][A-Z0-9]) {1,2}-(?: |$)(.*)",
    {
        "title": "TI",
        "authors": "FA AU",
        "year": "YR DP",
        "journal": "JN",
        "citation": "SO",
        "volume": "VO",
        "issue": "IP",
        "pages": "PG",
        "doi": "DO DI",
        "abstract": "AB",
        "url": "UR",
        "source": "DB",
        "type": "PT",
        "keywords": "MH KW ID",
        "pmid": "PM",
        "accession": "UI AN",
        "issn": "IS",
        "language": "LG",
        "notes": "NT",
        "publisher": "PB PU",
    },
    once=("VN",),
    numbering=r"^ ?<(\d+)\.? ?>",
    exact=r"^ ?[A-Z][A-Z0-9]  -",
    amend=amend,
)
_START = r" ?(?:<\d+\.? ?> *\n+ ?(?!TY)[A-Z]{2} {1,2}- |VN {1,2}- Ovid)"
FORMAT = Format("Ovid tagged text", _TAGGED.read, _START)
