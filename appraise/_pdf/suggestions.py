"""The sentences that probably bear on an item. This points; it never answers."""

import math
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from rapidfuzz import fuzz

from appraise._pdf.layout import Kind
from appraise._pdf.phrases import pattern_of, phrases_in
from appraise._pdf.search import folded
from appraise._pdf.sections import END_MATTER, REFERENCES
from appraise._pdf.sentences import is_whole
from appraise._pdf.text import PaperText, Sentence

MOST_SUGGESTIONS = 5
_MOST_MATCHES = 300
"""Of one phrase. A long report may use it thousands of times."""
_SHORTEST, _LONGEST = 3, 130
_LEAST_SCORE = 2.6


@dataclass(frozen=True)
class Cues:
    """A sentence needs a phrase from `needs`. Each group that it has adds its weight, once."""

    needs: Sequence[tuple[float, str]]
    helps: Sequence[tuple[float, str]] = ()
    sections: Mapping[str, float] = field(default_factory=dict)
    headings: str = ""
    """Phrases that make the sentences under a heading likelier."""
    least: float = 0.1
    """A sentence that scores less is not worth showing."""
    absent: Sequence[str] = ()
    """Some phrases, and what to say if the paper has none of them."""


@dataclass(frozen=True)
class Suggestion:
    source: PaperText
    sentence: Sentence
    score: float

    @property
    def span(self) -> tuple[int, int]:
        return self.sentence.start, self.sentence.end

    @property
    def text(self) -> str:
        return self.source.words([self.span])

    @property
    def page(self) -> int:
        return self.source.page_of(self.sentence.start)


@cache
def _built_in() -> dict[str, Cues]:
    """The shipped cues for each item.

    They are kept apart from the checklists, whose wording is fixed once it is in a review.
    """
    data = tomllib.loads(files(__package__).joinpath("cues.toml").read_text("utf-8"))
    shared = data.pop("shared")

    def groups(given: list[list[float | str]]) -> list[tuple[float, str]]:
        return [(float(weight), str(phrases).format_map(shared)) for weight, phrases in given]

    return {
        f"{checklist}.{item}": Cues(
            groups(definition["needs"]),
            groups(definition.get("helps", [])),
            definition["sections"],
            definition.get("headings", ""),
            _LEAST_SCORE,
            [words.format_map(shared) for words in definition.get("absent", ())],
        )
        for checklist, items in data.items()
        for item, definition in items.items()
    }


def cues_for(checklist: str, item: str, phrases: Sequence[str]) -> Cues:
    """A longer phrase says more than a single word."""
    weighted = [(1 + 0.5 * phrase.count(" "), phrase.replace(",", " ")) for phrase in phrases]
    return _built_in().get(f"{checklist}.{item}") or Cues(weighted)


def _candidates(text: PaperText, cues: Cues) -> Iterator[Sentence]:
    """The sentences that may hold a cue.

    By each phrase's longest stretch of plain letters, which is far quicker than its pattern.
    """
    prose, seen = folded(text.prose), set()
    for phrase in (phrase for _, group in cues.needs for phrase in phrases_in(group)):
        stretches = re.split(r"[\W_]+|(?<=[iy])s(?=e|at|ing)", folded(phrase))
        wanted, place = max(stretches, key=len), -1
        for _ in range(_MOST_MATCHES if wanted else 0):
            if (place := prose.find(wanted, place + 1)) < 0:
                break
            if (sentence := text.sentence_at(place)).start not in seen:
                seen.add(sentence.start)
                yield sentence


def _score(text: PaperText, sentence: Sentence, cues: Cues) -> float:
    if sentence.kind not in (Kind.BODY, Kind.NOTE) or sentence.section == REFERENCES:
        return 0
    words = text.prose[sentence.start : sentence.end]
    needed = sum(weight for weight, group in cues.needs if pattern_of(group).search(words))
    if not needed or not _SHORTEST <= words.count(" ") <= _LONGEST or not is_whole(words):
        return 0
    score = needed + sum(weight for weight, group in cues.helps if pattern_of(group).search(words))
    if len(sentence.heading) < 80 and pattern_of(cues.headings).search(sentence.heading):
        score += 1
    usual = 0.5 if sentence.section == END_MATTER else 1
    weight = cues.sections.get(sentence.section, usual) * (0.7 if sentence.kind is Kind.NOTE else 1)
    # A long sentence holds more phrases by chance.
    return score * weight / (1 + 0.1 * math.log(max(len(words) / 200, 1)))


def suggest(
    texts: Sequence[PaperText], cues: Cues, most: int = MOST_SUGGESTIONS
) -> list[Suggestion]:
    """Whole sentences from all of a paper's documents, best first, and none twice."""
    scored = [
        Suggestion(text, sentence, score)
        for text in texts
        for sentence in sorted(_candidates(text, cues), key=lambda sentence: sentence.start)
        if (score := _score(text, sentence, cues)) >= cues.least
    ]
    best: list[Suggestion] = []
    for found in sorted(scored, key=lambda suggestion: -suggestion.score):
        if len(best) == most:
            break
        if all(fuzz.token_set_ratio(found.text, other.text) < 92 for other in best):
            best.append(found)
    return best


def absence_message(texts: Sequence[PaperText], cues: Cues) -> str:
    """The cue's message, if the paper has text but none of its phrases outside the references."""
    if not cues.absent or all(text.lack_of_text for text in texts):
        return ""
    phrases, message = cues.absent
    for text in texts:
        for sentence in _candidates(text, Cues([(1, phrases)])):
            is_there = pattern_of(phrases).search(text.prose[sentence.start : sentence.end])
            if is_there and sentence.section != REFERENCES:
                return ""
    return message
