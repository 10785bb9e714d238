"""The screening decisions, tags and notes that Rayyan, ASReview and Covidence write in exports."""

import re
from dataclasses import dataclass, field

from appraise._references.record import Record, details_in

NONE = "none"
LISTS = {
    "irrelevant": "All were excluded on their abstract",
    "select": "All passed on their abstract",
    "excluded": "All were excluded on their full text",
    "included": "All were included",
}
"""By Covidence's names for them. It exports a list at a time, with no decision inside."""
READINGS = {
    "abstract": "As the file says, on abstracts",
    "full-text": "As the file says, on full texts",
    **LISTS,
    NONE: "Leave them out",
}
_VOTES = {"included": "include", "excluded": "exclude", "maybe": "maybe"}
_PART = "RAYYAN-[A-Z-]+|USER-NOTES"
_RAYYAN = re.compile(rf"({_PART}): *(.*?)(?= *\|? *(?:{_PART}):|$)")
_PAIR = re.compile(r'"([^"]+)" *(?:=>|:) *(?:"(\w+)"|\[(.*?)\](?=[,}]))')
_COVIDENCE_LIST = re.compile(rf"review_\d+_({'|'.join(LISTS)})_", re.I)


@dataclass(frozen=True)
class Carried:
    votes: dict[str, str] = field(default_factory=dict)
    """By reviewer. ASReview names none, which is an empty name."""
    reason: str = ""
    tags: list[str] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)


def usual_reading(file_name: str) -> str:
    return found[1].lower() if (found := _COVIDENCE_LIST.search(file_name)) else "abstract"


def carried_in(record: Record) -> Carried | None:
    if not re.search('RAYYAN-|ASReview_|Exclusion reason:|"tags"', record.details):
        return None
    details = details_in(record.details)
    notes = details.get("notes", [])
    parts = {name: text for note in notes for name, text in _RAYYAN.findall(note)}
    votes = {
        name: _VOTES[vote.lower()]
        for name, vote, _ in _PAIR.findall(parts.get("RAYYAN-INCLUSION", ""))
        if vote.lower() in _VOTES
    }
    if label := re.search(r"ASReview_(ir)?relevant", " ".join(notes)):
        votes[""] = "exclude" if label[1] else "include"
    covidence = re.search(r"Exclusion reason: *([^;]+)", " ".join(notes))
    reason = covidence[1] if covidence else parts.get("RAYYAN-EXCLUSION-REASONS", "")
    tags = re.split(r"[,;]", ",".join([parts.get("RAYYAN-LABELS", ""), *details.get("tags", [])]))
    said = _PAIR.findall(parts.get("USER-NOTES", ""))
    return Carried(
        votes,
        reason.strip(),
        [tag.strip() for tag in tags if tag.strip()],
        {name: texts.strip('"').replace('", "', " ") for name, _, texts in said},
    )
