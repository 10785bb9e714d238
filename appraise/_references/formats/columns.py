"""What the databases, registers and screening tools call their columns."""

import re
from collections.abc import Mapping, Sequence

from appraise._references.names import split_authors
from appraise._references.record import Fields, picked
from appraise._text import from_spreadsheet_text, simplified

NAMES = {
    "title": (
        "title; article title; document title; primary title; item title; ti; title primary; "
        "study title; public title; scientific title; brief title; display name; paper title; "
        "t1; titel; titre; titulo "
    ),
    "authors": (
        "authors; author; author names; author full names; author s; au; authors primary; first "
        "authors; contributors; authorships author display name; authorships raw author name; "
        "creators; sponsor; primary sponsor; sponsor collaborators "
    ),
    "year": (
        "year; publication year; published year; pub year; py; yr; date; publication date; pub "
        "date; year published; date published; cover date; first posted; date registration; "
        "date of registration; start date "
    ),
    "journal": (
        "journal; source title; journal book; publication title; secondary title; so; "
        "periodical full; journal name; journal title; primary location source display name; "
        "pubtitle; publication; venue; source "
    ),
    "volume": "volume; vl; journal volume; vol; biblio volume",
    "issue": "issue; number; is; journal issue; issue number; biblio issue",
    "pages": (
        "pages; page start; first page; start page; bp; pagination; biblio first page; art no; "
        "article number "
    ),
    "last_page": "page end; last page; end page; ep; other pages; biblio last page",
    "doi": "doi; di; do; item doi; digital object identifier; doi link",
    "abstract": (
        "abstract; abstract note; ab; notes abstract; brief summary; plain english summary; "
        "summary "
    ),
    "url": "url; link; embase link; study url; web address; plink; document url; links",
    "source": "long db name",
    "type": (
        "document type; item type; publication type; reference type; content type; type of "
        "reference; doc types; dt; type "
    ),
    "keywords": (
        "keywords; author keywords; index keywords; keywords plus; manual tags; mesh terms; "
        "subjects; subject terms; de; conditions "
    ),
    "pmid": "pmid; pubmed id; medline pmid; ids pmid; pm",
    "accession": (
        "accession number; nct number; trial id; isrctn; eid; embase accession id; ut unique "
        "wos id; ut; an; central id "
    ),
    "issn": "issn; issns; sn; isbn; issn isbn",
    "language": "language; language of original document; article language; la",
    "notes": "notes; note; extra",
    "files": "file attachments; files",
    "publisher": "publisher; pu",
}
"""For each field, the preferred one first."""
_SOURCES = {
    "eid": "Scopus",
    "embaseaccessionid": "Embase",
    "nihmsid": "PubMed",
    "utuniquewosid": "Web of Science",
    "ut": "Web of Science",
    "nctnumber": "ClinicalTrials.gov",
    "sourceregister": "WHO ICTRP",
    "isrctn": "ISRCTN",
    "centralid": "Cochrane CENTRAL",
}


_WHOLE_NUMBERS = {"volume", "issue", "pages", "last_page", "pmid"}
_CITATIONS = (
    re.compile(
        r"(?P<journal>.+?) \((?P<year>\d{4})\)(?: (?P<volume>\d[\w-]*)(?::(?P<issue>[^(.]*[^(. ]))?"
        r"[^(]*?)?(?: \((?P<pages>[^()]+)\))?(?: Article Number: .*?)?"
        r"(?:\. Date of Publication|\.?$)"
    ),
    re.compile(
        r"(?P<journal>.+?)\. (?:Conference: .*\. )?(?P<volume>\d[\w-]*) ?"
        r"(?:\((?P<issue>[^()]*)\) )?"
        r"\((?:pp (?P<pages>[^()]+)|no pagination)\), (?P<year>\d{4})\."
    ),
)


def _squeezed(name: str) -> str:
    return simplified(name).replace(" ", "")


_SQUEEZED = {field: list(map(_squeezed, names.split(";"))) for field, names in NAMES.items()}


def is_title(name: str) -> bool:
    return len(name) < 40 and _squeezed(name) in _SQUEEZED["title"]


def matched(header: Sequence[str]) -> dict[str, list[str]]:
    by_squeezed = {_squeezed(column): column for column in header}
    return {
        field: [by_squeezed[n] for n in names if n in by_squeezed]
        for field, names in _SQUEEZED.items()
    }


def source_of(header: Sequence[str]) -> str:
    squeezed = set(map(_squeezed, header))
    return next((source for name, source in _SOURCES.items() if name in squeezed), "")


def _citation_in(source: str) -> dict[str, str]:
    """Embase's Source: “Age and Ageing (2014) 43:2 (101-109). Date of Publication: Mar 2014”, or
    through Ovid, “Age and Ageing. 43(2) (pp 101-109), 2014. Date of Publication: …”."""
    if "(" not in source:
        return {}
    found = next(filter(None, (pattern.match(source) for pattern in _CITATIONS)), None)
    return {name: text for name, text in found.groupdict().items() if text} if found else {}


def from_cells(cells: Mapping[str, str], columns: Mapping[str, Sequence[str]]) -> Fields:
    used = (name for names in columns.values() for name in names if cells.get(name))
    fields = picked({name: [from_spreadsheet_text(cells[name])] for name in used}, columns)
    fields["authors"] = split_authors("".join(fields.get("authors", ())))
    for name in fields.keys() & _WHOLE_NUMBERS:  # pandas writes them as 12.0.
        if fields[name][0].endswith(".0"):
            fields[name] = [re.sub(r"^(\d+)\.0$", r"\1", text) for text in fields[name]]
    for name, text in _citation_in("".join(fields.get("journal", ()))).items():
        if name == "journal" or not fields.get(name):
            fields[name] = [text]
    fields["keywords"] = ";".join(fields.get("keywords", ())).replace("|", ";").split(";")
    return fields
