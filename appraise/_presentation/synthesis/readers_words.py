"""The synthesis's notes without their advice, which is for the reviewer and stays in the window."""

import re

_ADVICE = re.compile(
    r"(Check|Give|Say|Choose|Settle|Change|Type|Leave out) .*|If .*, (say|give) .*|.*▸.*", re.S
)
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])(?![^“]*”)")


def for_readers(note: str) -> str:
    first, *rest = _SENTENCE_END.split(note)
    kept = (sentence for sentence in rest if not _ADVICE.fullmatch(sentence))
    return " ".join([first, *kept]).replace(" until you say", "")


def has_advice(note: str) -> bool:
    return for_readers(note) != note
