"""PubMed's own format, which ERIC uses too."""

from appraise._references.formats.format import Format
from appraise._references.formats.tagged import Tagged, Tags
from appraise._references.record import Fields


def _amend(fields: Fields, tags: Tags) -> None:
    if "PMID" in tags:  # NLM owns most of PubMed, but not all.
        fields["source"] = ["PubMed"]


_TAGGED = Tagged(
    r"([A-Z][A-Z0-9]{1,3}) {0,2}-(?: |$|(?<=PMID-))(.*)",
    {
        "title": "TI BTI TT",
        "authors": "FAU AU CN",
        "year": "DP",
        "journal": "JT TA BTI",
        "volume": "VI",
        "issue": "IP",
        "pages": "PG",
        "doi": "AID LID",
        "abstract": "AB OAB",
        "source": "OWN",
        "type": "PT",
        "keywords": "MH OT",
        "pmid": "PMID",
        "accession": "OID",
        "issn": "IS ISSN",
        "language": "LA",
        "notes": "GN",
        "publisher": "PB",
    },
    once=("PMID", "OWN"),
    exact=r"^[A-Z][A-Z0-9 ]{3}-",
    source="PubMed",
    amend=_amend,
)
FORMAT = Format("PubMed", _TAGGED.read, r"PMID- ?\d|OWN - ", r"^TI  - ")
