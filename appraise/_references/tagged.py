"""Formats with a tag at the start of each line: RIS, MEDLINE, Web of Science and EndNote's own.

They are read here, and not by a library, because the libraries drop records without saying so.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from appraise._references.record import Read, find_doi

Tags = dict[str, list[str]]


@dataclass(frozen=True)
class Format:
    line: re.Pattern[str]
    recognised_by: re.Pattern[str]
    once: tuple[str, ...]
    """Tags that a record has only once, so that a second one begins the next record."""
    fields: dict[str, str]
    """For each field its tags, the preferred one first."""
    source: str = ""
    end: str | None = None
    """The closing tag. Without one, an empty line followed by a tag closes a record."""
    outside: tuple[str, ...] = ()


FORMATS = (
    Format(
        re.compile(r"(?:\s+(?=[A-Z][A-Z0-9]  -))?([A-Z][A-Z0-9]) {1,2}-(?:\s+|$)(.*)"),
        re.compile(r"^\s*(TY {1,2}- |ER {1,2}-)", re.M),
        once=("TY",),
        end="ER",
        fields={
            "title": "TI T1 CT BT ST",
            "authors": "AU A1",
            "year": "PY Y1 DA Y2",
            "journal": "JF T2 JO JA J2 JI",
            "volume": "VL",
            "issue": "IS",
            "pages": "SP C7",
            "last_page": "EP",
            "doi": "DO DI L3 M3 L2 UR",
            "abstract": "AB N2",
            "url": "UR L2",
            "source": "DB DP",
        },
    ),
    Format(
        re.compile(r"([A-Z][A-Z0-9]{1,3}) {0,2}-(?: |$)(.*)"),
        re.compile(r"^(PMID- |OWN - |TI  - )", re.M),
        once=("PMID", "OWN"),
        source="PubMed",
        fields={
            "title": "TI BTI TT",
            "authors": "FAU AU CN",
            "year": "DP",
            "journal": "JT TA BTI",
            "volume": "VI",
            "issue": "IP",
            "pages": "PG",
            "doi": "AID LID",
            "abstract": "AB OAB",
            "source": "OWN",
        },
    ),
    Format(
        re.compile(r"([A-Z][A-Z0-9])(?: |$)(.*)"),
        re.compile(r"^(FN (Clarivate|Thomson|ISI)|PT [JBSPC]\s*$)", re.M),
        once=("PT",),
        end="ER",
        outside=("FN", "VR", "EF"),
        source="Web of Science",
        fields={
            "title": "TI",
            "authors": "AF AU CA",
            "year": "PY EA PD",
            "journal": "SO",
            "volume": "VL",
            "issue": "IS",
            "pages": "BP AR",
            "last_page": "EP",
            "doi": "DI",
            "abstract": "AB",
        },
    ),
    Format(
        re.compile(r"%(\S)(?: |$)(.*)"),
        re.compile(r"^%[0T] \S", re.M),
        once=("0", "T"),
        fields={
            "title": "T",
            "authors": "A",
            "year": "D 8",
            "journal": "J B",
            "volume": "V",
            "issue": "N",
            "pages": "P",
            "doi": "R U",
            "abstract": "X",
            "url": "U",
            "source": "~ W",
        },
    ),
)
_BETWEEN_RECORDS = re.compile(r"\d+\.|Link to .*|Record #\d+ of \d+|(Provider|Content|Database):.*")


def _records(text: str, form: Format) -> Iterator[tuple[int, Tags]]:
    tags: Tags = {}
    first, last, after_gap = 0, None, False
    for number, line in enumerate(text.split("\n"), 1):
        match = form.line.match(line.rstrip())
        tag = match[1] if match else None
        closes = tag is not None and (
            tag == form.end or (tag in form.once and tag in tags) or (after_gap and not form.end)
        )
        if closes and tags:
            yield first, tags
            tags, last = {}, None
        after_gap = not line.strip()
        if match and tag not in (form.end, *form.outside):
            first = first if tags else number
            last = tags.setdefault(match[1], [])
            last.append(match[2])
        elif (
            last is not None
            and not match
            and line.strip()
            and not _BETWEEN_RECORDS.fullmatch(line.rstrip())
        ):
            last[-1] += "\n" + line.strip()
    if tags:
        yield first, tags


def read_tagged(text: str, form: Format) -> Read:
    read, sources = Read(), Counter[str]()
    # A word processor turns a tag's spaces and hyphen into others.
    text = re.sub(r"(?m)^([A-Z][A-Z0-9]{1,3} {0,2})[–—](?= )", r"\1-", text.replace("\xa0", " "))
    # Files joined end to end can lose the line break between them.
    text = re.sub(r"(?m)^ER  - ?(?=TY  - )", "ER  - \n", text)
    for count, (line, tags) in enumerate(_records(text, form), 1):
        found = {
            name: [
                values
                for tag in order.split()
                if (values := [v for v in tags.get(tag, ()) if v.strip()])
            ]
            for name, order in form.fields.items()
        }
        fields = {name: values[0][0] for name, values in found.items() if values}
        fields["abstract"] = " ".join(found["abstract"][0]) if found["abstract"] else ""
        fields["year"] = " ".join(values[0] for values in found["year"])
        candidates = (
            v
            for values in found["doi"]
            for v in values
            if re.match(r"(?!https?://(?!(dx\.|www\.)?doi\.org/))", v)
        )
        fields["doi"] = next(filter(None, map(find_doi, candidates)), "")
        authors = found["authors"][0] if found["authors"] else []
        if form.end:  # In these formats a further line is a further author.
            authors = [name for value in authors for name in value.split("\n")]
        read.add(f"record {count} (line {line})", fields, authors)
        sources[_source(fields.get("source", ""), tags) or form.source] += 1
    read.source = next(iter(sources), "") if len(sources) == 1 else _shared_source(sources)
    return read


def _source(named: str, tags: Tags) -> str:
    accession = "".join(tags.get("AN", ()))
    if accession.startswith(("WOS:", "CN-")):
        return "Web of Science" if accession.startswith("WOS:") else "Cochrane CENTRAL"
    name = re.sub(r"\s*<.*", "", named.split("\n")[0]).strip()
    # EBSCO gives a lower-case code for the database, and NLM owns most of PubMed.
    if name.islower():
        return "".join(tags.get("DP", ())).strip()
    return "" if "PMID" in tags else name


def _shared_source(sources: Counter[str]) -> str:
    """Embase labels some of its records Medline; a mixed library is named after its file."""
    return "Embase" if {name.casefold() for name in sources} == {"embase", "medline"} else ""
