"""Zotero RDF, in which a record may refer to its journal, notes and files."""

from xml.etree.ElementTree import Element

from appraise._errors import InputError
from appraise._references.formats.format import Format
from appraise._references.formats.markup import at_paths, parsed, refuse_entities, text_of
from appraise._references.record import Fields, Read

_PATHS = {
    "title": "title",
    "year": "date",
    "journal": "isPartOf/*/title presentedAt/*/title",
    "volume": "isPartOf/*/volume volume",
    "issue": "isPartOf/*/number number",
    "pages": "pages",
    "abstract": "abstract",
    "url": "identifier/URI/value",
    "type": "itemType",
    "keywords": "subject",
    "language": "language",
    "notes": "description Memo/value",
    "publisher": "publisher/*/name",
}
_PARTS = ("Attachment", "Memo", "Collection", "Journal", "Periodical", "Series")


def _name(person: Element) -> str:
    given = person.findtext("givenName") or person.findtext("givenname")
    return ", ".join(filter(None, (person.findtext("surname"), given)))


def _fields(item: Element, by_address: dict[str | None, Element]) -> Fields:
    files = []
    for link in list(item):
        if (address := link.get("x-resource")) and (target := by_address.get(address)) is not None:
            (link if link.tag == "isPartOf" else item).append(target)
            files += [
                part.get("x-resource", "") for part in target if part.tag in ("resource", "path")
            ]
    identifiers = list(
        map(text_of, item.findall("identifier") + item.findall("isPartOf/*/identifier"))
    )
    return at_paths(item, _PATHS) | {
        "authors": list(map(_name, item.findall("authors//Person")))
        or list(map(text_of, item.findall("creator"))),
        "doi": identifiers,
        "issn": [text[5:] for text in identifiers if text.startswith(("ISSN ", "ISBN "))],
        "files": files,
    }


def _read(text: str, read: Read, first_line: int) -> None:
    refuse_entities(text, read.name)
    if (root := parsed(text[text.find("<rdf:RDF") :])) is None:
        raise InputError(f"The XML of “{read.name}” is broken or cut short. Export it again.")
    by_address = {item.get("x-about"): item for item in root}
    referred = {link.get("x-resource") for link in root.findall("*/isPartOf")} - {None}
    for item in root:
        if item.tag not in _PARTS and item.get("x-about") not in referred:
            read.add(read.position(), _fields(item, by_address))


FORMAT = Format("Zotero RDF", _read, sign=r"<rdf:RDF\b", is_markup=True)
