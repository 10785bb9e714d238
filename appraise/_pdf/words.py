"""Joining the words that a line's end has split, and keeping the hyphens that are real."""

import re
from collections import Counter

_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)?")
_ENDINGS = {"able", "less", "ally", "ion", "age", "ages", "ate", "ant", "ants", "led", "son", "her"}
_STARTS = {
    "self",
    "non",
    "follow",
    "cost",
    "well",
    "long",
    "short",
    "two",
    "three",
    "six",
    "quality",
}


class Vocabulary:
    """The document's own words are the dictionary."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def learn(self, line: str, starts_whole: bool, ends_whole: bool) -> None:
        words = _WORD.findall(line.lower())
        self._counts.update(words[0 if starts_whole else 1 : None if ends_whole else -1])

    def joint(self, line: str, following: str) -> str:
        """What stands between these, where the first had a hyphen at its end."""
        left, right = re.split(r"[\W\d_]", line[-40:])[-1], re.split(r"[\W\d_]", following)[0]
        first, second, counts = left.lower(), right.lower(), self._counts
        if not first or not second or (right[0].isupper() and not left.isupper()):
            return "-"
        whole, hyphenated = counts[first + second], counts[f"{first}-{second}"]
        if whole or hyphenated:
            return "-" if hyphenated > whole else ""
        if second in ("and", "or") and counts[first]:
            return "- "
        is_in_compound = line[: len(line) - len(first)].endswith("-")
        are_words = (
            counts[first]
            and counts[second]
            and (is_in_compound or min(len(first), len(second)) > 2)
        )
        is_compound = are_words or (first in _STARTS and len(second) > 3) or second == "based"
        return "-" if is_compound and second not in _ENDINGS else ""
