"""The short notation in which the data files give phrases to look for.

Phrases are parted by commas. In one, * allows any ending, # is a number, ¤ is a sum of money, and …
is a few words. British spellings match American ones in -ise and -yse.
"""

import re
from functools import cache

_SIGNS = {
    "#": r"\d[\d.,]*",
    "¤": r"(?:[£$€¥]|\b(?:us|eur|gbp|aud|usd|euros?))\W{0,2}\d",
    "…": r".{0,50}?",
}


def phrases_in(group: str) -> list[str]:
    return [phrase.strip() for phrase in group.split(",") if phrase.strip(" *\n")]


@cache
def pattern_of(group: str) -> re.Pattern[str]:
    """A final * allows any ending, and a phrase in capitals must match in capitals."""

    def word(text: str) -> str:
        plain = re.sub(r"(?<=[iy])s(?=e|at|ing)", "[sz]", re.escape(text.removesuffix("*")))
        return _SIGNS.get(text) or plain + (r"\w*" if text.endswith("*") else "")

    def phrase(wording: str) -> str:
        body = r"[\s‐‑–-]*".join(map(word, re.split(r"[\s-]+", wording)))
        ending = r"s?(?![^\W\d⁰¹²³⁴-⁹])" if wording[-1].isalpha() else ""
        return (f"(?-i:{body})" if wording.isupper() else body) + ending

    return re.compile(
        rf"(?<![^\W\d])(?:{'|'.join(map(phrase, phrases_in(group))) or '(?!)'})", re.I
    )
