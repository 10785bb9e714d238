"""A reference in the Vancouver style."""

import re

from appraise._review.foundation.paper import Paper

_MOST_AUTHORS = 6


def _author(name: str) -> str:
    """“Smith, Ann B.” is “Smith AB”. A name with no comma is left as it is."""
    family, _, given = (part.strip() for part in name.partition(","))
    words = re.findall(r"[^\W\d_]+", given.partition(",")[0])
    initials = "".join(w if w.isupper() and len(w) < 4 else w[0].upper() for w in words)
    return f"{family} {initials}".strip()


def vancouver(paper: Paper) -> str:
    authors = [_author(name) for name in paper.authors.split(";") if name.strip()]
    names = ", ".join(authors[:_MOST_AUTHORS] + ["et al"] * (len(authors) > _MOST_AUTHORS))
    place = paper.volume + (f"({paper.issue})" if paper.issue else "")
    when = ";".join(filter(None, [str(paper.year or ""), place]))
    when = ":".join(filter(None, [when, paper.pages]))
    parts = filter(None, (names, paper.title or "Untitled", paper.journal, when))
    text = " ".join(part if part[-1] in ".?!" else f"{part}." for part in parts)
    return f"{text} doi:{paper.doi}" if paper.doi else text
