"""Ovid's citation text, in which each field has a heading and is indented below it."""

import re
from dataclasses import replace

from appraise._references.formats.format import Format
from appraise._references.formats.ovid_tagged import amend
from appraise._references.formats.tagged import Tagged
from appraise._references.record import Read

_HEADING = re.compile(r"^(?!<|Link to)([A-Z][^\n]{1,60}?) *\n+(?=[ \t]+\S)[ \t]+", re.M)


def _read(text: str, read: Read, first_line: int) -> None:
    def as_tag(heading: re.Match[str]) -> str:
        breaks = "\n" * heading[0].count("\n")  # So that lines keep their numbers.
        return f"{heading[1].replace(' ', '_')}\t:{breaks} "

    named = re.search(r"(?m)^Database: (.*)", text)
    head, mark, rest = re.split(r"(?m)^( *<\d+>)", text, maxsplit=1)
    tagged = replace(_TAGGED, source=named[1] if named else "")
    tagged.read(head + mark.strip() + _HEADING.sub(as_tag, rest), read, first_line)


_TAGGED = Tagged(
    r"([A-Z]\S+)\t:(.*)",
    {
        "title": "Chapter_Title Title",
        "authors": "Authors_Full_Name Authors Author",
        "year": "Year_of_Publication Publication_Date",
        "citation": "Source",
        "doi": "Digital_Object_Identifier DOI DOI_Number",
        "abstract": "Abstract",
        "url": "URL",
        "source": "Database",
        "type": "Publication_Type Document_Type",
        "keywords": "MeSH_Subject_Headings Subject_Headings Keyword Author_Keywords",
        "pmid": "PMID",
        "accession": "Unique_Identifier Accession_Number",
        "issn": "ISSN",
        "language": "Language",
        "publisher": "Publisher",
    },
    numbering=r"^ *<(\d+)>",
    amend=amend,
)
FORMAT = Format("Ovid citations", _read, r" *<\d+> *\n+[A-Z][a-zA-Z ]+\n+ +\S")
