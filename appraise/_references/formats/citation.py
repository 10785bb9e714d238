"""Taking apart a source that is given as one line, such as “Lancet. 12(3):101-9, 2014 Mar.”"""

import re

from appraise._references.record import Fields

_PAGES = r"(?P<pages>[A-Za-z]{0,3}\d[\w.]*?(?:-[A-Za-z]{0,3}\d+)?)(?=[\s.,;)]|$)"
_VOLUME = r"(?P<volume>\d+\w?)"
_ISSUE = r" ?(?:\((?P<issue>[^()]*(?:\([^()]*\))?)\))?"
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec|Spring|Summer|Fall|Winter)[a-z]*"
_PLACES = [
    re.compile(pattern)
    for pattern in (
        rf"[.,]? (?:{_MONTH}(?:/\w+)? )?\d{{4}}[\w /-]*; ?{_VOLUME}{_ISSUE}[\w ]*(?:: ?{_PAGES})?",
        rf"\. +{_VOLUME}{_ISSUE}[\w ]*: ?{_PAGES}",
        rf"\. +Vol\.? ?{_VOLUME}{_ISSUE}(?:.*?(?:pp\.|\d{{4}},) {_PAGES})?",
        rf"\. +{_VOLUME}{_ISSUE} \((?:pp {_PAGES}|no pagination)",
        rf"\. +{_VOLUME} ?\((?P<issue>[^()]*)\)",
    )
]


def add_citation(fields: Fields, line: str) -> None:
    """Fields that the record gives on their own are left as they are."""
    line = " ".join(line.split())
    place = next(filter(None, (pattern.search(line) for pattern in _PLACES)), None)
    journal = line[: place.start()] if place else re.split(r"\. +\(?\d|\.$", line)[0]
    parts = {"journal": re.split(r"\. ?Conference:", journal)[0]}
    for name, value in (parts | (place.groupdict() if place else {})).items():
        if value and not fields.get(name):
            fields[name] = [value]
    dates = line.replace(place["pages"], "") if place and place.groupdict().get("pages") else line
    years = re.findall(r"(?<![\w.(/-])(?:19|20)\d\d\b(?![(/])|(?<=\()(?:19|20)\d\d(?=\))", dates)
    fields.setdefault("year", []).extend(years if ";" in line else reversed(years))
