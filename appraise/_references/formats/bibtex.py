"""BibTeX, read so that a stray brace or a lost comma spoils at most one field."""

import re
from collections.abc import Iterator

from appraise._references.formats.format import Format
from appraise._references.record import Fields, Read, picked
from appraise._text import series

_ENTRY = re.compile(r"(?:^|(?<=[})]))[ \t,]*@[ \t]*([a-z]+)\s*[{(]", re.I | re.M)
_NAME = re.compile(r"[\s,]*(?:%.*\n[\s,]*)*([^\s=,{}\"#][^=,{}\"#\n]*?)\s*=\s*")
_NEXT_FIELD = re.compile(
    r'[}"]\s*(?:,\s*|\n\s*)(?=[A-Za-z][\w-]*\s*=\s*[{"\d])|,\s*\n\s*(?=[A-Za-z][\w-]*\s*=\s*[{"])'
)
_AFTER_VALUE = re.compile(r"[\s,]*(?:[})]\s*(?:\n|$)|$)")
_MARKS = re.compile(r'\\.|[{}"]', re.S)
_FIELDS = {
    "title": ("title",),
    "authors": ("author",),
    "year": ("year", "date"),
    "journal": ("journal", "journaltitle", "booktitle"),
    "volume": ("volume",),
    "issue": ("number", "issue"),
    "pages": ("pages", "art_number", "article-number"),
    "doi": ("doi",),
    "abstract": ("abstract",),
    "url": ("url",),
    "source": ("source",),
    "keywords": ("keywords", "author_keywords", "keywords-plus"),
    "pmid": ("pmid", "pubmed_id"),
    "accession": ("unique-id", "accession_number"),
    "issn": ("issn", "isbn"),
    "language": ("language", "langid"),
    "notes": ("note", "annote"),
    "files": ("file",),
    "publisher": ("publisher", "school", "institution"),
}


def _entries(text: str) -> Iterator[tuple[int, str, str]]:
    """Each entry's start, its kind, and what follows up to the next.

    One entry may quote another.
    """

    def open_braces(piece: str) -> int:
        return piece.count("{") - piece.count("}")

    starts = list(_ENTRY.finditer(text))
    ends = [start.start() for start in starts[1:]] + [len(text)] * 2
    place = 0
    while place < len(starts):
        start, end = starts[place], ends[place]
        if open_braces(text[start.start() : end]) > 1 and not open_braces(
            text[start.start() : ends[place + 1]]
        ):
            place += 1
        yield start.start(), start[1].lower(), text[start.end() : ends[place]]
        place += 1


def _closing(body: str, start: int) -> int | None:
    """Just after the brace or quotation mark that closes the one at `start`."""
    depth, quoted = 0, body[start] == '"'
    for mark in _MARKS.finditer(body, start + quoted):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if not depth and mark[0] == ('"' if quoted else "}"):
            return mark.end()
    return None


def _value(body: str, place: int, strings: dict[str, str]) -> tuple[str, int] | None:
    """A field's value, with where it ends. None if its braces or quotation marks do not match."""
    parts = []
    while True:
        if body[place : place + 1] in ("{", '"'):
            if (end := _closing(body, place)) is None:
                return None
            parts.append(body[place + 1 : end - 1])
        else:
            end = place + len(word := re.split(r"[,#}\n]", body[place : place + 500])[0])
            parts.append(strings.get(word.strip().lower(), word))
        if not (joined := re.compile(r"\s*#\s*").match(body, end)):
            break
        place = joined.end()
    value = "".join(parts)
    is_last = _AFTER_VALUE.match(body, end)
    has_run_on = is_last and not is_last[0].strip(" \n,") and _NEXT_FIELD.search(value + "}")
    return (value, end) if (is_last or _NAME.match(body, end)) and not has_run_on else None


def _values(body: str, strings: dict[str, str]) -> tuple[dict[str, str], list[str], str]:
    """The fields, the names of those that had to be mended, and the text that follows them."""
    first = re.search(r"(?:^|,|\n)\s*[A-Za-z][\w .-]*=", body)  # Scopus puts commas in its keys.
    values, mended, place = dict[str, str](), [], first.start() if first else len(body)
    while name := _NAME.match(body, place):
        if found := _value(body, name.end(), strings):
            value, place = found
        else:
            following = _NEXT_FIELD.search(body, name.end())
            end = following.start() if following else body.rfind("}")
            place = following.end() if following else len(body)
            value = body[name.end() : max(end, 0)].strip('{}", \n')
            mended.append(name[1])
        values.setdefault(name[1].lower(), value)
    return values, mended, body[place:]


def _fields(kind: str, values: dict[str, str]) -> Fields:
    from appraise._references.formats.latex import as_text

    fields = picked({name: [value] for name, value in values.items()}, _FIELDS)
    fields["authors"] = re.split(r"\s+and\s+(?![^{}]*\})", values.get("author", ""))
    words = ";".join(fields.get("keywords", ()))
    fields["keywords"] = words.split(";" if ";" in words else ",")
    for name, texts in fields.items():
        is_address = name in ("doi", "url", "files")
        fields[name] = [re.sub(r"[{}]", "", t) if is_address else as_text(t) for t in texts]
    if "WOS:" in values.get("unique-id", ""):
        fields["source"] = ["Web of Science"]
    return fields | {"type": [kind]}


def _read(text: str, read: Read, first_line: int) -> None:
    strings, mended, line, counted = dict[str, str](), [], first_line, 0
    for start, kind, body in _entries(text):
        line, counted = line + text.count("\n", counted, start), start
        if kind in ("comment", "preamble"):
            continue
        values, faulty, rest = _values(body, strings)
        if kind == "string":
            strings |= values
        elif faulty and not any(values.values()):
            read.skipped.append(
                (read.position(line), "its braces do not match, or it is cut short")
            )
        else:
            mended += [f"the {name} of {read.position(line)}" for name in faulty]
            read.add(read.position(line), _fields(kind, values))
            last = line + body.count("\n") - rest.count("\n")
            lines = enumerate(rest.split("\n"), last)
            read.unplaced += [
                (n, t) for n, t in lines if not re.match(r"[\s,})]*(%|$|Record #)", t)
            ]
    if mended:
        read.notes.append(
            f"In “{read.name}”, a brace or quotation mark is unmatched, so check "
            f"{series(mended, 5)}."
        )


FORMAT = Format("BibTeX", _read, r"[ \t]*@[ \t]*[A-Za-z]+\s*[{(](?=[^=]{0,300}=)")
