"""RefWorks' tagged text."""

from appraise._references.formats.format import Format
from appraise._references.formats.tagged import Tagged

_TAGS = (
    r"RT|SR|ID|A[1-6]|T[1-3]|J[FO]|YR|FD|VO|IS|[SO]P|K1|AB|NO|PB|PP|ED|U\d{1,2}|UL|SN|AV|AD|AN|LA"
    r"|CL|SF|OT|LK|DO|CN|DB|DS|IP|RD|ST|SL|LL|CR|WT|WV|WP|OL|PMID|PMCID"
)
_TAGGED = Tagged(
    rf"({_TAGS})(?: |$)(.*)",
    {
        "title": "T1",
        "authors": "A1",
        "year": "YR FD",
        "journal": "JF JO T2",
        "volume": "VO",
        "issue": "IS",
        "pages": "SP",
        "last_page": "OP",
        "doi": "DO",
        "abstract": "AB",
        "url": "UL LK",
        "source": "DB",
        "type": "RT",
        "keywords": "K1",
        "pmid": "PMID",
        "accession": "AN",
        "issn": "SN",
        "language": "LA",
        "notes": "NO",
        "publisher": "PB",
    },
    once=("RT",),
)
FORMAT = Format("RefWorks", _TAGGED.read, rf"RT [A-Z][\w ,/]+\n+(?:{_TAGS}) ")
