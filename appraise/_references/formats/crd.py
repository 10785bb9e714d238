"""The text export of the CRD's databases: NHS EED, DARE and HTA."""

from appraise._references.formats.format import Format
from appraise._references.formats.tagged import Tagged, Tags
from appraise._references.names import split_authors
from appraise._references.record import Fields


def _amend(fields: Fields, tags: Tags) -> None:
    fields["authors"] = [name for names in tags.get("AUT", ()) for name in split_authors(names)]
    # Its structured abstracts have a tag for each part.
    rest = [text for tag, texts in tags.items() if tag not in _TAGGED.known for text in texts]
    fields["notes"] = rest
    fields.setdefault("abstract", [text for text in rest if text.count(" ") > 8])


_TAGGED = Tagged(
    r"([A-Z]{3}): ?(.*)",
    {
        "title": "TTL",
        "authors": "AUT",
        "year": "XYR",
        "journal": "XSO",
        "volume": "XVL VOL",
        "pages": "XPG PAG",
        "doi": "DOI",
        "abstract": "ABS",
        "url": "URL",
        "source": "DBN",
        "keywords": "KWO",
        "accession": "XAC",
        "language": "XLA",
    },
    once=("TTL",),
    numbering=r"^Record #(\d+)",
    amend=_amend,
)
FORMAT = Format(
    "CRD text", _TAGGED.read, r"Record #\d+(?: of \d+)? *\n+(?!DOI)[A-Z]{3}: ", "^TTL: "
)
