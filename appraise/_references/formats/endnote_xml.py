"""EndNote XML."""

from xml.etree.ElementTree import Element

from appraise._references.formats.format import Format
from appraise._references.formats.markup import at_paths, reader
from appraise._references.record import Fields

_PATHS = {
    "title": "titles/title",
    "authors": "contributors/authors/author",
    "year": "dates/year dates/pub-dates/date",
    "journal": "titles/secondary-title periodical/full-title",
    "volume": "volume",
    "issue": "number",
    "pages": "pages",
    "doi": "electronic-resource-num",
    "abstract": "abstract",
    "url": "urls/related-urls/url urls/web-urls/url",
    "keywords": "keywords/keyword",
    "accession": "accession-num",
    "issn": "isbn",
    "language": "language",
    "notes": "notes research-notes",
    "files": "urls/pdf-urls/url",
    "publisher": "publisher",
}


def _fields(record: Element) -> Fields:
    kinds = [kind.get("name", "") for kind in record.findall("ref-type")]
    return at_paths(record, _PATHS) | {"type": kinds}


_SIGN = r"<record[\s>](?s:.*?)<(?:titles|ref-type|rec-number)[\s>]"
FORMAT = Format("EndNote XML", reader("record", _fields), sign=_SIGN, is_markup=True)
