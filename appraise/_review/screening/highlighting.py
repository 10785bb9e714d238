"""Finding words for and against in an abstract, and its headings."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

_WORDS = (
    "background|introduction|context|importance|rationale|aims?|objectives?|purpose|design|"
    "study design|settings?|participants|patients|subjects|population|interventions?|materials|"
    "methods?|methodology|measurements|(?:main |primary )?outcomes?(?: measures?)?|measures|"
    "results|findings|limitations?|discussion|interpretation|conclusions?|relevance|funding|"
    "(?:trial )?registration"
)
_LETTER = r"[^\W\u3040-\u9fff]"
"""Chinese and Japanese have no gaps between words, so a phrase may start anywhere in them."""
_KNOWN = rf"(?=[A-Z])(?i:(?:{_WORDS})(?:(?:,| and| &|/) ?(?:{_WORDS}))*)"
_IN_CAPITALS = r"[A-ZÀ-Þ][A-ZÀ-Þ ,&/-]{5,45}"
_HEADING = re.compile(rf"(?:^|(?<=[.!?)\];])\s+)({_KNOWN}|{_IN_CAPITALS}) ?:\s")


def sections_in(abstract: str) -> list[tuple[str, str]]:
    """Each heading with its text. The first heading may be empty."""
    parts = ["", *_HEADING.split(abstract)]
    return [pair for pair in zip(parts[::2], parts[1::2], strict=True) if any(pair)]


@lru_cache(maxsize=4)
def _pattern(wanted: tuple[str, ...], unwanted: tuple[str, ...]) -> re.Pattern[str]:
    """A final * allows any ending, and a space matches a hyphen. The longest phrase wins."""

    def phrase(words: str) -> str:
        parts = re.split(r"[\s\-‐–]+", words.strip())
        return r"[\s\-‐‑–]+".join(re.escape(p.strip("*")) + r"\w*" * p.endswith("*") for p in parts)

    every = [
        (w, sign)
        for sign, words in (("f", wanted), ("a", unwanted))
        for w in words
        if w.strip("* -")
    ]
    every.sort(key=lambda pair: -len(pair[0]))
    groups = (f"(?P<{sign}{n}>{phrase(words)})" for n, (words, sign) in enumerate(every))
    return re.compile(rf"(?<!{_LETTER})(?:{'|'.join(groups) or '(?!)'})(?!{_LETTER})", re.I)


def pieces(
    text: str, wanted: Sequence[str], unwanted: Sequence[str]
) -> Iterator[tuple[str, bool | None]]:
    """The whole text, each piece with whether it speaks for the record, if it does either."""
    end = 0
    for match in _pattern(tuple(wanted), tuple(unwanted)).finditer(text):
        yield text[end : match.start()], None
        yield match[0], str(match.lastgroup).startswith("f")
        end = match.end()
    yield text[end:], None
