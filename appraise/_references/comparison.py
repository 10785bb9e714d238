"""Whether two records are one paper: surely, perhaps, or not.

A conference abstract and the article that followed it often share a title and authors, so a title
alone is never enough: where the paper appeared must agree too, or at least not disagree.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import fuzz, process

from appraise._references.traits import SMALL_WORDS, Traits
from appraise._text import series


class Sameness(Enum):
    DIFFERENT = 0
    DOUBTFUL = 1
    SURE = 2


def swaps_a_word(a: Traits, b: Traits) -> bool:
    """Whether one title has a word in the place of another's.

    As “in men” and “in women” do. A misspelling, or a word that is only added, does not.
    """
    first, second = (set(x.title.split()) - SMALL_WORDS for x in (a, b))

    def unmatched(words: set[str], other: Traits, others: set[str]) -> bool:
        return any(
            all(fuzz.ratio(word, o) < 80 for o in others)
            and (len(word) < 6 or word not in other.letters)
            for word in words
        )

    return (
        a.letters != b.letters
        and unmatched(first - second, b, second - first)
        and unmatched(second - first, a, first - second)
    )


def same_pages(a: Traits, b: Traits) -> bool | None:
    """Whether two records have the same pages, or None if that cannot be told.

    A slip in the first page is forgiven if the issue and the last page agree.

    Pages counted from 1, as before print or beside an article's number, say nothing of others.
    """
    if a.last_page and a.issue and (a.last_page, a.issue) == (b.last_page, b.issue):
        return True
    for one, other in ((a, b), (b, a)):
        is_own_count = one.page == "1" and one.last_page and not (one.volume and other.last_page)
        is_shifted = not one.volume and (one.issue, one.page) == (other.volume, other.issue)
        if one.page != other.page and (is_own_count or is_shifted):
            return None
    return _same(a.page, b.page)


def _same_issue(a: Traits, b: Traits) -> bool | None:
    return _same(a.issue, b.issue) if a.volume and b.volume else None


def _fill_the_same_pages(a: Traits, b: Traits) -> bool:
    """Several pages of one volume, which no second paper can share."""
    is_long = a.last_page and a.page and 2 <= int(a.last_page[:9]) - int(a.page[:9]) < 60
    place = (a.volume, a.page, a.last_page) == (b.volume, b.page, b.last_page)
    return bool(a.volume and is_long and place and (a.page != "1" or a.issue == b.issue != ""))


def _overlap(a: Traits, b: Traits) -> bool:
    """Whether they have a page in common, as when one is out by a page or two."""
    if not (a.page and b.page) or "1" in (a.page, b.page):
        return False
    ends = (int((traits.last_page or traits.page)[:9]) for traits in (a, b))
    return max(int(a.page[:9]), int(b.page[:9])) <= min(ends)


def _same(first: object, second: object) -> bool | None:
    """Whether two values are equal, or None where either is unknown."""
    return first == second if first and second else None


def _same_authors(a: Traits, b: Traits) -> bool | None:
    if not a.authors or not b.authors:
        return None
    shorter, longer = sorted((a.authors[:30], b.authors[:30]), key=len)
    others = b.names if shorter == a.authors[:30] else a.names
    shared = sum(
        name in longer
        or name in others
        or process.extractOne(name, longer, scorer=fuzz.ratio, score_cutoff=80) is not None
        for name in shorter
    )
    return shared >= 0.6 * len(shorter)


def _same_journal(first: tuple[str, ...], second: tuple[str, ...]) -> bool | None:
    """Allowing for abbreviations, acronyms and subtitles."""
    if not first or not second:
        return None
    shorter, longer = sorted((first, second), key=len)
    if all(
        a.startswith(b) or b.startswith(a) or fuzz.ratio(a, b) >= 80 or _contracts(a, b)
        for a, b in zip(shorter, longer, strict=False)
    ):
        return True
    return "".join(shorter) == "".join(word[0] for word in longer) or set(shorter) <= set(longer)


def _contracts(first: str, second: str) -> bool:
    """Whether one word is a contraction of the other, as “natl” is of “national”."""
    short, long = sorted((first, second), key=len)
    rest = iter(long)
    return short[:2] == long[:2] and all(letter in rest for letter in short)


def incompatible(a: Traits, b: Traits) -> str | None:
    """Why these must never be merged without a person, whatever else agrees."""
    if _same(a.doi, b.doi) is False:
        return "the DOIs differ"
    if a.number[0] == b.number[0] and a.number != b.number:
        return f"their {a.number[0]} numbers differ"
    few, many = sorted((set(a.numbers), set(b.numbers)), key=len)
    has_subtitle = few <= many and _fill_the_same_pages(a, b)
    if (
        a.title
        and b.title
        and a.numbers != b.numbers
        and a.letters != b.letters
        and not has_subtitle
    ):
        return "the titles hold different numbers"
    printed_together = a.page and (a.volume, a.page, a.authors[:1]) == (
        b.volume,
        b.page,
        b.authors[:1],
    )
    if a.title and b.title and a.notices != b.notices and not printed_together:
        return "one may be a protocol, a comment or a correction"
    return None


@dataclass(frozen=True, slots=True)
class _Likeness:
    """How alike two records are.

    Each field agrees or not, or is None where either record lacks it.
    """

    title: float
    """From 0 to 100."""
    contained: bool
    """One title lies within the other."""
    length: int
    authors: bool | None
    year: bool | None
    years_apart: int
    journal: bool | None
    volume: bool | None
    issue: bool | None
    pages: bool | None
    doi: bool | None

    @property
    def same_place(self) -> bool:
        return bool(self.volume and self.pages) and (self.years_apart <= 1 or bool(self.journal))

    @property
    def fields(self) -> dict[str, bool | None]:
        names = ("authors", "year", "journal", "volume", "pages")
        return {name: getattr(self, name) for name in names} | {"DOI": self.doi}


def _sure_by_doi(a: Traits, b: Traits, like: _Likeness) -> bool:
    """Whether two records with one DOI are certainly the same paper.

    All the abstracts of a supplement may share its DOI, so the DOI alone is not enough.
    """
    if not (a.title and b.title):
        return bool(like.authors) and like.pages is not False
    if like.authors is False:
        return like.title >= 97 and like.length >= 40 and like.pages is not False
    if like.pages is False:
        return like.title >= 97
    return like.title >= 85 or like.contained or bool(like.authors and _fill_the_same_pages(a, b))


def _sure_by_place(a: Traits, b: Traits, like: _Likeness) -> bool:
    """The volume and the page agree."""
    if like.title >= 95:
        return bool(like.authors or like.journal) and (
            like.authors is not False or like.length >= 40
        )
    if like.authors and like.journal is not False and a.title and b.title:
        # A title may be translated. But some journals number each issue's pages from 1.
        restarts = like.issue is False and like.title < 50
        return like.title >= 88 or like.contained or (_fill_the_same_pages(a, b) and not restarts)
    is_close = like.title >= 85 or like.contained
    return is_close and bool(like.authors or like.journal) and _fill_the_same_pages(a, b)


def _sure_by_the_rest(a: Traits, b: Traits, like: _Likeness) -> bool:
    """Nothing says that they appeared in different places, or one slip does against much else."""
    place = (like.journal, like.volume, like.pages, like.issue)
    agreeing = sum(map(bool, (like.year, *place[:3])))
    if like.years_apart > 1 or (like.length < 25 and agreeing < 3):
        return False
    if False not in place:
        if not like.authors:
            needed = 2 if like.authors is None else 3
            return (
                like.title >= 98 and like.length >= 50 and agreeing >= needed and bool(like.journal)
            )
        if like.title < 95:
            return (like.title >= 88 or like.contained) and bool(like.pages and like.journal)
        return agreeing >= (1 if like.title == 100 else 2)
    if not (like.title >= 98 and like.length >= 40 and like.authors and like.year):
        return False
    if like.journal is False:  # Journals change their names, and meetings stand in for them.
        return bool(like.volume) and False not in place[1:]
    if like.volume is False:
        return bool(like.journal and like.pages)
    is_placed = like.journal and like.volume and a.authors[0] == b.authors[0]
    if like.pages is False:
        return bool(is_placed and (like.issue or _overlap(a, b)))
    # Only the issue differs. A meeting's abstract seldom has just the authors of its article.
    return bool(is_placed) and len(a.authors) == len(b.authors) > 1


def _is_doubtful(like: _Likeness) -> bool:
    is_near = like.years_apart <= 1
    is_similar = (like.title >= 80 or like.contained) and like.length >= 12
    return bool(
        like.doi
        or (like.same_place and (like.authors or like.title >= 85))
        or (like.pages and like.year and like.journal and like.authors)
        or (like.title >= 90 and like.length >= 25 and is_near)
        or (is_similar and like.authors is not False and is_near)
        or (like.title >= 95 and like.authors and like.years_apart <= 2)
    )


_PAIRS_AT_ONCE = 500_000
_CONTAINED_NEEDS = 170
"""A partial ratio of 92 needs 85% of the shorter title in common, which the ratio shows cheaply."""


def _likeness(a: Traits, b: Traits) -> _Likeness | None:
    """How alike two records are, or None for most pairs, which a glance tells apart."""
    title = fuzz.ratio(a.letters, b.letters) if a.title and b.title else 0
    volume, pages, doi = _same(a.volume, b.volume), same_pages(a, b), _same(a.doi, b.doi)
    length = min(len(a.letters), len(b.letters))
    contained = (
        length >= 25
        and title > 35
        and title * (len(a.letters) + len(b.letters)) >= _CONTAINED_NEEDS * length
        and fuzz.partial_ratio(a.letters, b.letters, score_cutoff=92) > 0
    )
    if title < 75 and not contained and not doi and not (pages and volume is not False):
        return None
    return _Likeness(
        title=title,
        contained=contained,
        length=length,
        authors=_same_authors(a, b),
        year=_same(a.year, b.year),
        years_apart=abs(a.year - b.year) if a.year and b.year else 0,
        journal=_same_journal(a.journal, b.journal),
        volume=volume,
        issue=_same_issue(a, b),
        pages=pages,
        doi=doi,
    )


def _codes(values: Sequence[object]) -> NDArray[np.int32]:
    """A number for each value, which equal values share. It is 0 for an unknown one."""
    codes = {value: code for code, value in enumerate(values, 1) if value}
    return np.array([codes.get(value, 0) for value in values], np.int32)


def worth_comparing(traits: Sequence[Traits], pairs: NDArray[np.int64]) -> Iterator[list[int]]:
    """The pairs, without most of those that `_likeness` tells apart. It tests many at once."""
    if not len(pairs):
        return
    fields = ((t.year, t.doi, t.number[1], t.page, t.last_page) for t in traits)
    years, dois, *places = map(_codes, zip(*fields, strict=True))
    letters = np.array([record.letters for record in traits], object)
    lengths = np.array([len(record.letters) for record in traits])
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        first, second = pairs[start : start + _PAIRS_AT_ONCE].T
        # Two with different DOIs are at most doubtful, and only with one year and one title.
        differ = (dois[first] != dois[second]) & (dois[first] > 0) & (dois[second] > 0)
        kept = ~differ | (years[first] == years[second])
        first, second, differ = first[kept], second[kept], differ[kept]
        title = process.cpdist(letters[first], letters[second], scorer=fuzz.ratio, dtype=np.float64)
        both, shorter = (
            lengths[first] + lengths[second],
            np.minimum(lengths[first], lengths[second]),
        )
        wanted = (title >= 75) | (title * both >= _CONTAINED_NEEDS * shorter)
        for codes in (dois, *places):
            wanted |= (codes[first] == codes[second]) & (codes[first] > 0)
        wanted &= ~differ | (title >= 95)
        yield from np.column_stack([first, second])[wanted].tolist()


def _reason(like: _Likeness) -> str:
    words = [f"same {name}" for name, same in like.fields.items() if same]
    if like.title >= 75 or like.contained:
        words.insert(0, "same title" if like.title == 100 else "similar title")
    return (reason := series(words))[:1].upper() + reason[1:]


def compare(a: Traits, b: Traits) -> tuple[Sameness, str]:
    if a.number[1] and a.number == b.number and not incompatible(a, b):
        return Sameness.SURE, f"Same {a.number[0]} number"
    if (like := _likeness(a, b)) is None:
        return Sameness.DIFFERENT, ""
    if like.doi:
        sure = _sure_by_doi(a, b, like)
    elif like.same_place:
        sure = _sure_by_place(a, b, like)
    else:
        sure = _sure_by_the_rest(a, b, like)
    obstacle = incompatible(a, b)
    if sure and not obstacle:
        is_reworded = _fill_the_same_pages(a, b) and like.authors and (like.doi or like.title < 88)
        if is_reworded or not swaps_a_word(a, b):
            return Sameness.SURE, _reason(like)
        obstacle = "a word differs"
    is_twin = like.title >= 95 and like.year and like.authors
    if not (sure or _is_doubtful(like)) or (like.doi is False and not is_twin):
        return Sameness.DIFFERENT, ""
    differing = [name for name, same in like.fields.items() if same is False]
    but = f"different {series(differing)}" if differing else "too little else to go on"
    return Sameness.DOUBTFUL, f"{_reason(like)}, but {obstacle or but}"
