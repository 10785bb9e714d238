"""Reading a file of references. Its format is told from its content, since extensions mislead."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from appraise._errors import InputError
from appraise._files import read_bytes
from appraise._readers.compressed import unpacked
from appraise._readers.delimited import Delimited, unquoted
from appraise._readers.grid import grid_of
from appraise._readers.text import decode, find_encoding
from appraise._readers.web_tables import is_web_table
from appraise._readers.workbook import is_workbook
from appraise._references.formats import FORMATS, tables
from appraise._references.formats.columns import is_title
from appraise._references.formats.format import Format
from appraise._references.record import Read
from appraise._text import plural, series, shortened

MOST_MEGABYTES = 300
_MOST_ROWS = 200_000
_RECOGNISED_WITHIN = 300_000
_START = "|".join(f"(?P<f{n}>{f.start})" for n, f in enumerate(FORMATS) if f.start)
# A pattern that begins with a line break is found far quicker than one that begins with ^.
_FIRST_START, _LATER_START = (re.compile(f"{a}(?={_START})", re.M) for a in ("", "\n"))
_SURE_STARTS = (b"\nTY  - ", b"\nPMID- ", b"\n%0 ", b"\nPT J", b"\n@article{")


@dataclass(frozen=True)
class Search:
    """A file of search results, and how to read it."""

    path: Path
    source: str = ""
    encoding: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """Of a table: fields, each with the column that holds it."""
    date: str = ""
    strategy: str = ""
    route: str | None = None
    is_again: bool = False
    """The search was run before, so what it found then is not counted twice, even if it changed."""
    decisions: str | None = None
    """How to take any decisions in it: one of `carried.READINGS`. By default, as its name says."""
    platform: str = ""
    limits: str = ""
    identified: int | None = None
    """How many records the search found, if duplicates were removed before the file was made."""


def look_at(search: Search) -> Read:
    """A table whose titles could not be found gives its header, and no records."""
    name, chosen = search.path.name, dict(search.columns)
    content = unpacked(read_bytes(search.path, MOST_MEGABYTES), name, MOST_MEGABYTES)
    read = Read(name)
    if is_workbook(content) or is_web_table(content):
        _read_table(content, read, chosen, search.encoding)
    else:
        text, notes = decode(content, name, search.encoding)
        read.guessed_encoding = find_encoding(content, name)[0] if notes else None
        read.notes += notes
        del content  # A large file would otherwise be held several times over.
        if "\r" in text:
            text = re.sub(r"\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
            text = text.replace("\r", "\n")
        _read_text(text, read, chosen)
    read.notes += _remarks(read)
    return read


def at_least(path: Path) -> int:
    """How many records a file surely holds, by a glance at the tags that begin them."""
    content = read_bytes(path, MOST_MEGABYTES)
    starts = (start for start in _SURE_STARTS if start in content[:_RECOGNISED_WITHIN])
    return sum(content.count(start) + content.startswith(start[1:]) for start in starts)


def read_references(path: Path) -> Read:
    return required(look_at(Search(path)))


def required(read: Read) -> Read:
    if read.header and "title" not in read.columns:
        raise InputError(
            f"“{read.name}” is not an export that Appraise knows. If it is a table of references, "
            f"say which of its columns holds the titles: {series(read.header, 12, 'or')}.",
            "column",
        )
    if not read.count:
        raise InputError(f"“{read.name}” holds no references.")
    return read


def _remarks(read: Read) -> Iterator[str]:
    if len(kinds := list(dict.fromkeys(read.formats))) > 1:
        yield f"“{read.name}” mixes {series(kinds)}. Each part was read as its own format."
    if read.untitled:
        yield f"In “{read.name}”, these have no title: {series(read.untitled, 5)}."
    if read.unplaced:
        number, line = read.unplaced[0]
        yield (
            f"In “{read.name}”, {plural(len(read.unplaced), 'line')} belonged to no record. The "
            f"first is line {number}: “{shortened(' '.join(line.split()), 60)}”."
        )


def _read_table(
    content: bytes, read: Read, chosen: Mapping[str, str], encoding: str | None
) -> None:
    grid = grid_of(
        content,
        read.name,
        _MOST_ROWS,
        of_prose=True,
        usual_sheet="Papers",
        encoding=encoding,
        lenient=True,
    )
    read.formats.append("a table")
    tables.read_table(grid, read, chosen)


def _read_text(text: str, read: Read, chosen: Mapping[str, str]) -> None:
    for form, start, end in _parts(text):
        part, line = text[start:end], 1 + text.count("\n", 0, start)
        if form:
            read.formats.append(form.name)
            form.read(part, read, line)
        elif is_title(unquoted((lines := part.strip().split("\n"))[0].strip())):
            read.formats.append("a list of titles")
            for number, title in enumerate(lines[1:], 2):
                if title.strip():
                    read.add(f"row {number}", {"title": [unquoted(title.strip())]})
        else:
            rows = Delimited(part.encode(), read.name, "utf-8", lenient=True)
            if tables.is_by_field(list(islice(rows.rows(), 200))):
                read.formats.append("a table with a row for each field")
                tables.read_by_field(rows.rows(), read)
            else:
                _read_table(part.encode(), read, chosen, "utf-8")


def _parts(text: str) -> Iterator[tuple[Format | None, int, int]]:
    """Each run of one format, which is None for a table."""
    top = text[:_RECOGNISED_WITHIN]
    signed = (form for form in FORMATS if form.sign and re.search(form.sign, top, re.M))
    if re.match(r"\s*(<[?!a-zA-Z]|[\[{])", top) and (form := next(signed, None)) and form.is_markup:
        yield form, 0, len(text)
        return
    is_table = any(map(is_title, re.split(r"[,;\t|]", top.lstrip().partition("\n")[0])))
    current, start, quotes, counted = None, 0, 0, 0
    for match in chain(filter(None, [_FIRST_START.match(text)]), _LATER_START.finditer(text)):
        form, place = FORMATS[int(str(match.lastgroup)[1:])], match.end()
        if current is None and is_table:
            quotes, counted = quotes + text.count('"', counted, place), place
            if quotes % 2:
                continue  # It is quoted in a cell.
        if form is current or (current and current.is_within(text, place)):
            continue
        if current or is_table:
            yield current, start, place
            start = place
        current = form
    if current is None and not is_table:
        signed = (f for f in FORMATS if f.sign and not f.is_markup and re.search(f.sign, top, re.M))
        current = next(signed, None)
    yield current, start, len(text)
