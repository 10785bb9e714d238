"""Reading XML with entities off, and record by record so that one fault loses only one."""

import re
from collections.abc import Callable, Mapping
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from appraise._errors import InputError
from appraise._references.record import Fields, Read, picked
from appraise._text import printable


def parsed(piece: str) -> Element | None:
    """The piece as XML, without namespaces. A bare & or an entity of HTML's is taken as text."""
    piece = re.sub(r"(</?)[\w.-]+:", r"\1", printable(piece))
    piece = re.sub(
        r"""(<\w[^<>]*>)""", lambda tag: re.sub(r"(?<=\s)\w+:(?=[\w-]+=)", "x-", tag[0]), piece
    )
    piece = re.sub(r"&(?!(?:amp|lt|gt|quot|apos);)", "&amp;", piece)
    try:
        return fromstring(piece, forbid_dtd=True)
    except (ParseError, DefusedXmlException):
        return None


def refuse_entities(text: str, name: str) -> None:
    if "<!ENTITY" in text:
        raise InputError(f"“{name}” defines XML entities, which are never read. Export it again.")


def text_of(element: Element) -> str:
    return "".join(element.itertext()).strip()


def at_paths(record: Element, paths: Mapping[str, str]) -> Fields:
    """`paths` gives each field's, the preferred one first."""
    names = {name: listed.split() for name, listed in paths.items()}
    found = {
        p: list(map(text_of, record.findall(p))) for choices in names.values() for p in choices
    }
    return picked(found, names)


def reader(tags: str, fields_of: Callable[[Element], Fields]) -> Callable[[str, Read, int], None]:
    def read_records(text: str, read: Read, first_line: int) -> None:
        refuse_entities(text, read.name)
        starts = list(re.finditer(rf"<({tags})[\s>]", text))
        ends = [*(start.start() for start in starts[1:]), len(text)]
        for start, end in zip(starts, ends, strict=False):
            piece, closing, after = text[start.start() : end].partition(f"</{start[1]}>")
            if (record := parsed(piece + closing)) is None:
                read.skipped.append((read.position(), "its XML is broken or cut short"))
            else:
                read.add(read.position(), fields_of(record))
            if stray := re.sub(r"<[^<>]*>", "", after).strip():
                read.unplaced.append((first_line + text.count("\n", 0, end - len(after)), stray))

    return read_records
