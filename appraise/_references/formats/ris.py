"""RIS. Tags that have no field here are kept under their own names."""

import re

from appraise._references.formats.format import Format
from appraise._references.formats.tagged import Tagged, Tags, one_author_a_line
from appraise._references.record import Fields, Read

_FIELDS = {
    "title": "TI T1 CT BT ST",
    "authors": "AU A1",
    "year": "PY Y1 DA",
    "journal": "JF T2 JO JA J2 JI",
    "volume": "VL",
    "issue": "IS",
    "pages": "SP C7",
    "last_page": "EP",
    "doi": "DO DI L3 M3 L2 UR",
    "abstract": "AB N2",
    "url": "UR L2",
    "source": "DB DP",
    "type": "TY",
    "keywords": "KW",
    "pmid": "PM",
    "accession": "AN",
    "issn": "SN",
    "language": "LA",
    "notes": "N1",
    "files": "L1",
    "publisher": "PB",
}
_ALSO_KEPT = ("M3", "DA", "ST", "J2")
_START, _END = re.compile(r"^\s*TY {1,2}- ", re.M), re.compile(r"^\s*ER {1,2}-", re.M)


def _amend(fields: Fields, tags: Tags) -> None:
    one_author_a_line(fields)
    fields["source"] = [source := _source(fields["source"][0], tags)]
    fields["keywords"] = [w for words in fields.get("keywords", ()) for w in words.split("\n")]
    if re.search("pubmed|medline", source, re.I):
        fields.setdefault("pmid", [n for n in fields.get("accession", ()) if n.isdigit()])
    fields |= {
        tag: values
        for tag, values in tags.items()
        if tag in _ALSO_KEPT or (tag not in _TAGGED.known and tag != "ID")
    }


def _source(named: str, tags: Tags) -> str:
    accession = "".join(tags.get("AN", ()))
    if accession.startswith(("WOS:", "CN-")):
        return "Web of Science" if accession.startswith("WOS:") else "Cochrane CENTRAL"
    name = re.sub(r"\s*<.*", "", named.split("\n")[0]).strip()
    # EBSCO gives a lower-case code for the database.
    return "".join(tags.get("DP", ())).strip() if name.islower() else name


def _read(text: str, read: Read, first_line: int) -> None:
    # Files joined end to end can lose the line break between them.
    _TAGGED.read(re.sub(r"\nER  - ?(?=TY  - )", "\nER  - \n", text), read, first_line)


def _is_within(text: str, place: int) -> bool:
    start, end = _START.search(text, place), _END.search(text, place)
    return end is not None and (start is None or end.start() < start.start())


_TAGGED = Tagged(
    r"(?:\s+(?=[A-Z][A-Z0-9]  -))?([A-Z][A-Z0-9]) {1,2}-(?:\s+|$)(.*)",
    _FIELDS,
    once=("TY",),
    end="ER",
    numbering=r"\n(\d+)\.\s*\nTY ",
    exact=r"^\s*[A-Z][A-Z0-9]  -",
    amend=_amend,
)
FORMAT = Format("RIS", _read, r"[ \t]*TY {1,2}- ", r"^\s*ER {1,2}-", is_within=_is_within)
