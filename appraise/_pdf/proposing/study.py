"""A paper's likeliest currency, price year, perspective and other facts of the study."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from analysis._door import AnalysisError, countries, country_code, currency_code
from appraise._pdf.layout import Kind
from appraise._pdf.proposing.proposal import Proposal, Proposals
from appraise._pdf.proposing.rules import StudyRule, Wording, rules
from appraise._pdf.sections import REFERENCES
from appraise._pdf.text import PaperText, Sentence, Span

MOST_VALUES = 4
_UNITS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_NUMBERS = {word: n for n, word in enumerate(_UNITS.split(), 1)}
_NUMBERS |= {word: 10 * n for n, word in enumerate(_TENS.split(), 2)}
_DOLLARS = ("USD", "AUD", "CAD", "NZD", "international dollars")
_OTHER_COUNTRIES = "UK|England|Scotland|Wales|USA|US|Korea|Turkey|Hong Kong"


@dataclass(frozen=True)
class _Mention:
    value: str
    score: float
    sentence: Sentence
    span: Span
    is_sum: bool
    """Whether it adds up two arms."""


def _count(text: str) -> int:
    words = re.findall(r"[a-z]+", text.lower())
    total = 0 if words else int(re.sub(r"\D", "", text))
    thousands = 0
    for word in words:
        if word == "thousand":
            thousands, total = 1000 * total, 0
        total = 100 * total if word == "hundred" else total + _NUMBERS.get(word, 0)
    return thousands + total


def _horizon(count: str, unit: str) -> str:
    length, unit = float(count) if "." in count else _count(count), unit.lower()
    if unit == "year" and length <= 2:
        length, unit = 12 * length, "month"
    return f"{length:g} {unit}{'s' * (length != 1)}"


def _value(name: str, wording: Wording, match: re.Match[str]) -> str:
    groups = {key: text for key, text in match.groupdict().items() if text}
    if wording.value:
        return wording.value
    if "unit" in groups:
        return _horizon(groups["count"], groups["unit"])
    if "count" in groups:
        return str(_count(groups["count"]) + _count(groups.get("more", "0")))
    if name == "currency":
        return currency_code(groups["value"])
    if name == "country":
        return countries()[country_code(groups["value"])]
    years = re.fullmatch(
        r"(\d{4}) ?[/–-] ?(?:\d\d)?(\d\d)", text := groups["value"].replace("·", ".")
    )
    if years and (int(years[1]) + 1) % 100 != int(years[2]):
        return ""
    return f"{years[1]}/{years[2]}" if years else text


@cache
def _country_wording() -> Wording:
    names = "|".join(map(re.escape, sorted(countries().values(), key=len, reverse=True)))
    return Wording(
        1, re.compile(rf"\b(?P<value>{names}|{_OTHER_COUNTRIES})\b(?! ?\$| dollars?\b|\)|;)"), ""
    )


def _mentions(text: PaperText, name: str, rule: StudyRule) -> Iterator[_Mention]:
    for wording in [*rule.wordings, *([_country_wording()] if name == "country" else [])]:
        for match in wording.pattern.finditer(text.prose):
            sentence = text.sentence_at(match.start())
            if sentence.kind is Kind.RUNNING or sentence.section == REFERENCES:
                continue
            try:
                value = _value(name, wording, match)
            except AnalysisError:
                continue
            words = text.prose[sentence.start : sentence.end]
            near = text.prose[
                max(match.start() - 40, sentence.start) : min(match.end() + 40, sentence.end)
            ]
            places = {"around": words, "near": near, "heading": sentence.heading[:100]}
            score = wording.weight + sum(cue.weight_in(places) for cue in rule.helps)
            weights = {**rules().study_sections, **rule.sections}
            if value and score > 0 and not (value.isdigit() and int(value) < rule.smallest):
                yield _Mention(
                    value,
                    score * weights.get(sentence.section, 0.3),
                    sentence,
                    match.span(),
                    "more" in match.groupdict(),
                )


def _reconciled(mentions: list[_Mention]) -> list[_Mention]:
    """The mentions, corrected in the light of each other.

    A bare $ is the dollar that the paper names, and one arm's size is not the trial's.
    """
    named = (one.value for one in mentions if one.value in _DOLLARS)
    dollar, sums = next(named, "USD"), [one.span for one in mentions if one.is_sum]
    return [
        replace(one, value=dollar) if one.value == "$" else one
        for one in mentions
        if one.is_sum or not any(start <= one.span[0] < end for start, end in sums)
    ]


def _proposals(text: PaperText, name: str, rule: StudyRule) -> list[Proposal]:
    best: dict[str, dict[int, _Mention]] = defaultdict(dict)
    for mention in _reconciled(sorted(_mentions(text, name, rule), key=lambda one: -one.score)):
        best[mention.value].setdefault(mention.sentence.start, mention)
    totals = {
        value: sum(one.score * rule.fading**place for place, one in enumerate(mentions.values()))
        for value, mentions in best.items()
    }
    likely = sorted((v for v in totals if totals[v] >= rule.least), key=lambda v: -totals[v])
    return [
        _proposal(text, name, next(iter(best[value].values()))) for value in likely[:MOST_VALUES]
    ]


def _proposal(text: PaperText, name: str, mention: _Mention) -> Proposal:
    (start, end), sentence = mention.span, mention.sentence
    span = sentence.start, max(sentence.end, end)
    if span[1] - span[0] > 600:  # A table's text has no sentences.
        span = max(span[0], start - 100), min(span[1], end + 100)
    while text.prose[end : end + 1].isalnum() or re.match(r"[.,]\d", text.prose[end : end + 2]):
        end += 1
    before, after = text.prose[span[0] : start].split()[-6:], text.prose[end : span[1]].split()[:6]
    is_number = re.fullmatch(r"\d+(\.\d+)?", mention.value)
    number = float(mention.value) if is_number else None
    return Proposal(
        value=mention.value if number is None else number if number % 1 else int(number),
        values={name: mention.value},
        text=text.words([span]),
        boxes=text.boxes([span]),
        figure_boxes=text.boxes([(start, end)]),
        where=f"…{' '.join([*before, text.words([(start, end)]), *after])}…",
    )


def study_proposals(text: PaperText) -> Proposals:
    return {name: _proposals(text, name, rule) for name, rule in rules().study.items()}
