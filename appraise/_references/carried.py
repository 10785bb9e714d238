"""The screening decisions, tags and notes that Rayyan, ASReview and Covidence write in exports."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from appraise._references.record import Record, details_in

NONE = "none"
COVIDENCE, ELSEWHERE = "Covidence", "another program"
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
_VOTES |= {"true": "include", "false": "exclude"}
_PART = "RAYYAN-[A-Z-]+|USER-NOTES"
_RAYYAN = re.compile(rf"({_PART}): *(.*?)(?= *\|? *(?:{_PART}):|$)")
_PAIR = re.compile(r'"([^"]+)" *(?:=>|:) *(?:"?(\w+)"?|\[(.*?)\](?=[,}]))')
_COVIDENCE_LIST = re.compile(rf"review_\d+_({'|'.join(LISTS)}|screen)_", re.I)


@dataclass(frozen=True)
class Carried:
    votes: dict[str, str] = field(default_factory=dict)
    """By reviewer. One that the file does not name has an empty name."""
    reasons: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)
    tool: str = ""

    @property
    def pending(self) -> str:
        """The status of a study that was excluded only because it cannot be assessed yet.

        Other tools must exclude a study that is ongoing or awaits classification.
        """
        words = " ".join(self.reasons).casefold()
        if re.fullmatch(r"ongoing( study| trial)?", words):
            return "ongoing"
        return "awaiting-classification" * bool(re.fullmatch(r"(study )?awaiting \w+", words))

    @property
    def is_copy(self) -> bool:
        """Whether it was put aside as a duplicate, which says nothing of the paper."""
        return any(re.match(r"(a |exact )?duplicat", reason, re.I) for reason in self.reasons)


def usual_reading(file_name: str) -> str:
    found = _COVIDENCE_LIST.search(file_name)
    return found[1].lower() if found and found[1].lower() in LISTS else "abstract"


def tool_of(file_name: str, header: Sequence[str]) -> str:
    """The program that wrote a list with no decisions inside it."""
    return COVIDENCE if _COVIDENCE_LIST.search(file_name) or "Covidence #" in header else ELSEWHERE


def carried_in(record: Record) -> Carried | None:
    if not re.search('RAYYAN-|ASReview_|Labelled_|Exclusion reason:|"tags"', record.details):
        return None
    details = details_in(record.details)
    notes = details.get("notes", [])
    parts = {name: text for note in notes for name, text in _RAYYAN.findall(note)}
    votes = {
        name: _VOTES[vote.lower()]
        for name, vote, _ in _PAIR.findall(parts.get("RAYYAN-INCLUSION", ""))
        if vote.lower() in _VOTES
    }
    said = {
        name: texts.strip('"').replace('", "', " ")
        for name, _, texts in _PAIR.findall(parts.get("USER-NOTES", ""))
    }
    tool, screener = "Rayyan" if parts else "", "".join(details.get("screener", ()))
    if label := re.search(r"(ASReview|Labelled)_(ir)?relevant", " ".join(notes)):
        votes[screener] = "exclude" if label[2] else "include"
        tool = "ASReview" if label[1] == "ASReview" else ELSEWHERE
        said[screener] = " ".join(details.get("screener's note", ()))
    covidence = re.search(r"Exclusion reason: *([^;]+)", " ".join(notes))
    reasons = [covidence[1]] if covidence else parts.get("RAYYAN-EXCLUSION-REASONS", "").split(",")
    tags = re.split(r"[,;]", ",".join([parts.get("RAYYAN-LABELS", ""), *details.get("tags", [])]))
    return Carried(
        votes,
        sorted({reason.strip() for reason in reasons} - {""}, key=str.casefold),
        [tag.strip() for tag in tags if tag.strip()],
        said,
        COVIDENCE if covidence else tool,
    )
