"""EBSCO's XML: the older, nested form, and the newer, whose elements are its CSV's columns."""

from xml.etree.ElementTree import Element

from appraise._references.formats.columns import from_cells, matched
from appraise._references.formats.format import Format
from appraise._references.formats.markup import at_paths, reader, text_of
from appraise._references.record import Fields

_PATHS = {
    "title": ".//atl .//btl",
    "authors": ".//aug/au",
    "year": ".//pubinfo/dt",
    "journal": ".//jtl",
    "volume": ".//vid",
    "issue": ".//iid",
    "pages": ".//ppf",
    "doi": ".//ui[@type='doi']",
    "abstract": ".//ab",
    "url": ".//plink .//url",
    "type": ".//doctype .//pubtype",
    "keywords": ".//su .//subj .//keyword",
    "pmid": ".//ui[@type='pmid']",
    "issn": ".//issn",
    "language": ".//language",
    "publisher": ".//pub",
}


def _fields(record: Element) -> Fields:
    if (header := record.find("header")) is None:
        cells = {part.tag: "; ".join(map(text_of, part)) or text_of(part) for part in record}
        return from_cells(cells, matched(list(cells)))
    fields = at_paths(record, _PATHS)
    years = [date.get("year", "") for date in record.findall(".//pubinfo/dt")]
    return fields | {
        "year": years + fields.get("year", []),
        "accession": [header.get("uiTerm", "")],
        "source": [header.get("longDbName", "")],
    }


_SIGN = r"<rec[\s>](?s:.*?)<controlInfo|<record[\s>](?s:.*?)<title>"
FORMAT = Format("EBSCO XML", reader("rec|record", _fields), sign=_SIGN, is_markup=True)
