"""Authors' names, however a database lists them."""

import re
from functools import lru_cache

from appraise._text import simplified

_INITIALS = r"(?:[^\W\d_a-z]\.?[\s-]?){1,4}"
_QUOTED = r"""(?:'(?:[^'\\]|\\.)*'|"[^"]*")"""
_PARTICLES = {
    "van",
    "von",
    "de",
    "der",
    "den",
    "del",
    "della",
    "di",
    "da",
    "dos",
    "la",
    "le",
    "el",
    "al",
    "ter",
    "ten",
}
_SUFFIXES = {"jr", "sr", "ii", "iii", "2nd", "3rd"}


def split_authors(text: str) -> list[str]:
    """A list in one cell, separated by semicolons, bars, lines, “and”, or commas after initials.

    ASReview writes a list as Python prints it.
    """
    text = text.strip()
    if re.fullmatch(rf"\[(?:{_QUOTED},? ?)*\]", text):
        return [name[1:-1].replace("\\", "") for name in re.findall(_QUOTED, text)]
    if ";" in text or "|" in text:
        return re.split(r"[;|]", text)
    if len(lines := re.split(r"(?<!,)\s*[\r\n]+", text)) > 1 and " and " not in text:
        return [name for line in lines for name in split_authors(line)]
    if " and " in text:
        return text.split(" and ")
    parts = [part.strip() for part in text.split(",")]
    if len(parts) > 1 and all(re.fullmatch(_INITIALS, part) for part in parts[1::2]):
        return [", ".join(parts[i : i + 2]) for i in range(0, len(parts), 2)]
    if len(parts) == 2 and not re.search(rf" {_INITIALS}$", parts[0]):
        return [text]
    return [
        *parts[:-1],
        re.sub(
            r"(?<= [A-Z]{2})\.$|(?<= [A-Z])\.$" if "." not in text[:-1] else "^$", "", parts[-1]
        ),
    ]


@lru_cache(maxsize=100_000)
def _surname(name: str) -> str:
    family = name.partition(",")[0] if "," in name else re.sub(rf"\s{_INITIALS}$", "", name.strip())
    words = simplified(family.replace("'", "").replace("’", "")).split()
    words = [word for word in words if word not in _SUFFIXES]
    words = [word for word in words if word not in _PARTICLES] or words
    return words[-1] if words and words[-1] not in ("anonymous", "anon", "others") else ""


def surnames(authors: str) -> list[str]:
    """The last word of each family name, which survives most differences between databases."""
    return list(filter(None, map(_surname, authors.split(";"))))
