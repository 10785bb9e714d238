"""Finding the passages of a paper that probably bear on an item. This points; it never answers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice

_REFERENCES = re.compile(
    r"^[\d. \t]*(references?( list)?|bibliography|literature cited|works cited)[ \t:]*\r?$",
    re.I | re.M,
)
_AFTER_REFERENCES = re.compile(
    r"^[ \t]*(appendix|appendices|supplementary (material|methods))\b.{0,60}$", re.I | re.M
)
_SENTENCE_END = re.compile(r"[.?!](?=\s+[A-Z(\[]|\s*$)")
_HEADING = re.compile(r"^[\d. ]*[A-Z][\w-]*( [\w-]+){0,2} ?\r?$(?=\n[A-Z])", re.M)
_LINE_END_HYPHEN = "[\ufffe\x02\xad]"
_LIGATURES = {"ffi": "ﬃ", "ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ"}
_REACH = 260
_MOST_MATCHES = 25
"""Of one phrase. A long report may use it hundreds of times."""


@dataclass(frozen=True)
class Passage:
    page: int
    start: int
    end: int
    """Positions in the page's own text."""
    text: str


def readable(text: str) -> str:
    """A page's text as prose: split words joined, ligatures spelt out, and lines run together."""
    text = re.sub(rf"{_LINE_END_HYPHEN}\s*", "", text)
    for letters, ligature in _LIGATURES.items():
        text = text.replace(ligature, letters)
    return " ".join(text.split())


@cache
def pattern_of(phrase: str, whole_words: bool = True) -> re.Pattern[str]:
    """Matches across line ends and hyphens. A final * allows any ending; capitals must match."""
    split = rf"(?:{_LINE_END_HYPHEN}\s*|-\r?\n)?"

    def letters(word: str) -> str:
        pieces = re.findall("|".join(_LIGATURES) + "|.", word)
        return split.join(
            f"(?:{split.join(p)}|{_LIGATURES[p]})" if p in _LIGATURES else re.escape(p)
            for p in pieces
        )

    words = re.split(r"[\s-]+", phrase.strip().removesuffix("*") if whole_words else phrase.strip())
    body = "[\\s\ufffe\x02\xad‐‑–-]*".join(map(letters, words))
    if not whole_words:
        return re.compile(body, re.I)
    ending = "" if phrase.endswith("*") else r"s?\b"
    return re.compile(rf"(?<!\w){body}{ending}", re.NOFLAG if phrase.isupper() else re.I)


def _reference_list(pages: Sequence[str]) -> tuple[tuple[int, int], tuple[int, int]]:
    """Where it starts and ends, as (page, position). The last such heading is the real one."""
    nowhere = (len(pages), 0)
    starts = [
        (page, m.start()) for page, text in enumerate(pages) for m in _REFERENCES.finditer(text)
    ]
    if not starts:
        return nowhere, nowhere
    start = starts[-1]
    later = (
        (p, m.start())
        for p in range(start[0], len(pages))
        for m in _AFTER_REFERENCES.finditer(pages[p])
    )
    return start, next((place for place in later if place > start), nowhere)


class PaperText:
    def __init__(self) -> None:
        self.pages: list[str] = []
        self._letters: list[str] = []

    def add_page(self, text: str) -> None:
        self.pages.append(text)
        # A page can hold a phrase only if it holds its letters, which is far quicker to test.
        self._letters.append(_letters_of(text))

    @cached_property
    def _skipped(self) -> tuple[tuple[int, int], tuple[int, int]]:
        return _reference_list(self.pages)

    def matches(self, phrase: str, whole_words: bool = True) -> Iterator[tuple[int, int, int]]:
        """Page, start and end of each."""
        wanted = _letters_of(phrase)
        for page, text in enumerate(self.pages):
            if wanted and wanted in self._letters[page]:
                yield from (
                    (page, *m.span()) for m in pattern_of(phrase, whole_words).finditer(text)
                )

    def sentence_around(self, page: int, start: int, end: int) -> Passage:
        return self._passage(page, *_sentence(self.pages[page], start, end))

    def _passage(self, page: int, start: int, end: int) -> Passage:
        return Passage(page, start, end, readable(self.pages[page][start:end]))

    def passages(self, phrases: Sequence[str], most: int = 8) -> list[Passage]:
        """Sentences outside the reference list, those with most phrases first."""
        found: dict[tuple[int, int, int], set[str]] = {}
        for phrase in phrases:
            first, last = self._skipped
            outside = (match for match in self.matches(phrase) if not first <= match[:2] < last)
            for page, start, end in islice(outside, _MOST_MATCHES):
                found.setdefault((page, *_sentence(self.pages[page], start, end)), set()).add(
                    phrase
                )
        best = sorted(found, key=lambda place: (-len(found[place]), place))[:most]
        return [self._passage(*place) for place in best]


def _letters_of(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


def _sentence(text: str, start: int, end: int) -> tuple[int, int]:
    earliest = max(start - _REACH, 0)
    reach = end + 1  # A break is known by the capital after it.
    breaks = (m for kind in (_SENTENCE_END, _HEADING) for m in kind.finditer(text, earliest, reach))
    before = sorted(m.end() for m in breaks if m.end() <= start)
    after = _SENTENCE_END.search(text, end, end + _REACH)
    first = 0
    if before:
        first = before[-1]
    elif earliest:
        first = text.rfind(" ", 0, earliest) + 1
    first += len(text[first:start]) - len(text[first:start].lstrip())
    return first, after.end() if after else min(end + _REACH, len(text))
