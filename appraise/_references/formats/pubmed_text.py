"""PubMed's “Abstract (text)”: a citation, a title, the authors and the rest, in paragraphs."""

import re

from appraise._references.formats.citation import add_citation
from appraise._references.formats.format import Format, check_count
from appraise._references.names import split_authors
from appraise._references.record import Fields, Read

_NUMBERING = r"(?:\A\s*|\n\n\n|^PMID: .*\n\n)(\d+)[.:] "
_LAST_LINE = re.compile(r"^PMID: (\d+).*\n?", re.M)
_NOT_ABSTRACT = re.compile(
    r"Author information:|Collaborators:|(Comment|Erratum|Update|Retraction|Republished) "
    r"(in|on|of|for|from)\b|Copyright|©|\(c\)|DOI:|PMCID:|Conflict of interest|\[Article in "
)


def _read(text: str, read: Read, first_line: int) -> None:
    before, start, line = read.count, 0, first_line
    for end in _LAST_LINE.finditer(text):
        piece = text[start : end.start()]
        paragraphs = [" ".join(p.split()) for p in re.split(r"\n\s*\n", piece) if p.strip()]
        # A statement of interests follows the PMID of the record before.
        first = next((n for n, p in enumerate(paragraphs) if re.match(r"\d+[.:] ", p)), 0)
        read.add(read.position(line), _fields(paragraphs[first:]) | {"pmid": [end[1]]})
        start, line = end.end(), line + piece.count("\n") + 1
    if (rest := text[start:].strip()) and not _NOT_ABSTRACT.match(rest):
        read.unplaced += [
            (line + n, words) for n, words in enumerate(text[start:].split("\n")) if words
        ]
    check_count(read, read.count - before, text, _NUMBERING)


def _fields(paragraphs: list[str]) -> Fields:
    citation, title, *rest = [*paragraphs, "", ""]
    rest = [text for text in rest if text and not _NOT_ABSTRACT.match(text)]
    names = (
        rest.pop(0) if rest and re.match(r"[^.:]{2,60}? [A-Z]{1,4}[(,. ]|\[No a", rest[0]) else ""
    )
    fields = {
        "title": [title],
        "authors": [] if names.startswith("[") else split_authors(re.sub(r"\([\d#]+\)", "", names)),
        "abstract": rest,
        "doi": re.findall(r"(?i)\bdoi: (\S+)", " ".join([citation, *paragraphs[-1:]])),
        "source": ["PubMed"],
    }
    add_citation(fields, re.split(r" doi: | Epub | pii: ", re.sub(r"^\d+[.:] ", "", citation))[0])
    return fields


FORMAT = Format("PubMed abstracts", _read, sign=r"\A\s*\d+[.:] (?s:.*?)^PMID: \d")
