"""Units of effect as papers write them, and which way is better in each."""

import re

QALY = "QALY"
_HARMS = re.compile(
    r"\b(daly|yll|yld|fall|death|fatality|mortality|infection|case|episode|(re)?admission|"
    r"hospitali[sz]ation|fracture|stroke|ulcer|error|event|complication|relapse|exacerbation|"
    r"sick(ness)? (day|leave|absence)|injury|injuries|stillbirth|caries|lost|loss)s?\b",
    re.I,
)
_PREVENTED = re.compile(r"\b(averted|avoided|prevented|saved|reduced|reduction|free|fewer)\b", re.I)
_FOUND = re.compile(r"\b(detected|found|diagnosed|treated|cured|identified|healed|managed)\b", re.I)
_YEARS = re.compile(r"\b(qaly|daly|life year|ly|lyg)\b", re.I)
_IRREGULAR = {
    "lives": "life",
    "children": "child",
    "women": "woman",
    "men": "man",
    "people": "person",
}
_NO_PLURAL = re.compile(r".*(ss|us|is)|diabetes|measles|caries|rabies|scabies|herpes|series|.{,2}")
_PREPOSITION = re.compile(r" (?=(?:of|with|without|per|in|on|at|for|from|to) )")


def _singular(word: str) -> str:
    if word in _IRREGULAR:
        return _IRREGULAR[word]
    if not word.endswith("s") or (_NO_PLURAL.fullmatch(word) and not word[:-1].isupper()):
        return word
    return re.sub(r"(?<=ss|ch|sh)es$|s$", "", re.sub("ies$", "y", word))


def unit_named(text: str) -> str:
    """A unit's one spelling, for singular and plural.

    “QALYs” and “QALY gained” are one unit too.
    """
    plain = " ".join(re.sub(r"(?i)\blife-years?", "life year", text).split())
    plain = re.sub(r"(?i)\b(dalys?|disability.adjusted life.years?)\b", "DALY", plain)
    if re.fullmatch(r"(qaly|quality.adjusted life.year)s?( gained)?", plain, re.I):
        return QALY
    if re.fullmatch(r"DALY (averted|avoided)", plain, re.I):
        return "DALY averted"
    head, *rest = _PREPOSITION.split(
        plain if plain[:2].isupper() else plain[:1].lower() + plain[1:], 1
    )
    return " ".join([*map(_singular, head.split()), *rest])


def is_prevention(unit: str) -> bool:
    """Whether it counts harms that did not happen, so that more is better."""
    return bool(_PREVENTED.search(unit))


def is_harm(unit: str) -> bool:
    is_named = _HARMS.search(unit) and not re.search(r"weight|kg|\blbs?\b", unit, re.I)
    return bool(is_named) and not (is_prevention(unit) or _FOUND.search(unit))


def is_in_years(unit: str) -> bool:
    return bool(_YEARS.search(unit))
