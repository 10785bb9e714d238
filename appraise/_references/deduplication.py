"""Finding duplicates among many records, in time that grows about as the records do."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations, product

import numpy as np
from numpy.typing import NDArray

from appraise._references.comparison import (
    Sameness,
    compare,
    incompatible,
    same_pages,
    worth_comparing,
)
from appraise._references.grouping import APART, DOUBTFUL, SAME, Groups
from appraise._references.record import Record
from appraise._references.traits import Traits

Link = tuple[int, int, str]
"""A later record's position, an earlier one's, and the reason."""

_NEIGHBOURS = 25
"""Records that share a key are sorted by title, and each is compared with this many before it."""

_MOST_REMEMBERED = 50_000
_traits_of = lru_cache(maxsize=_MOST_REMEMBERED)(Traits.of)
"""Remembered, so that adding one paper to a large review is quick."""


def _keys(traits: Traits) -> Iterator[Hashable]:
    """Records are compared only if they share one of these. Any one field may be wrong."""
    if traits.doi:
        yield "doi", traits.doi
    if traits.number[1]:
        yield traits.number
    if letters := traits.letters:
        yield "title", letters
        yield "start", letters[:30]
        yield "end", letters[-30:]
    if traits.page and traits.volume:
        yield "place", traits.volume, traits.page
    if traits.authors:
        yield "author", traits.authors[0], traits.year
        if len(traits.authors) > 1:
            yield "team", *sorted(traits.authors[:3])


def _candidates(traits: Sequence[Traits], searched: Sequence[int]) -> NDArray[np.int64]:
    """The pairs to compare, as (pairs, 2) positions in order, with the later record first."""
    blocks: dict[Hashable, list[int]] = defaultdict(list)
    by_title = [(record.letters, record.authors, record.page) for record in traits]
    for position in sorted(range(len(traits)), key=by_title.__getitem__):
        for key in _keys(traits[position]):
            blocks[key].append(position)
    shared = [block for block in blocks.values() if len(block) > 1]
    members = np.fromiter(chain.from_iterable(shared), np.int64)
    block_of = np.repeat(np.arange(len(shared)), list(map(len, shared)))
    bits, codes = np.array(searched, np.int64), []
    for gap in range(1, _NEIGHBOURS + 1):
        together = np.flatnonzero(block_of[gap:] == block_of[:-gap])
        first, second = members[together], members[together + gap]
        code = np.maximum(first, second) * len(traits) + np.minimum(first, second)
        codes.append(code[bits[first] & bits[second] == 0])
    in_order = np.sort(np.concatenate(codes))
    return np.column_stack(np.divmod(in_order[np.diff(in_order, prepend=-1) > 0], len(traits)))


def find_matches(
    records: Sequence[Record], searched: Sequence[int], same: Iterable[tuple[int, int]] = ()
) -> list[tuple[int, int, str, str]]:
    """A later record's position, an earlier one's, the verdict on the two, and its reason.

    Records whose `searched` share a bit have been compared before, and `same` is what that found.
    A verdict depends on its two records alone, so copies of a review can pool theirs.
    """
    traits = list(map(_traits_of if len(records) <= _MOST_REMEMBERED else Traits.of, records))
    found, chains, joined = [], Groups[int](), set()
    chains.join(same)
    for later, earlier in worth_comparing(traits, _candidates(traits, searched)):
        verdict, reason = compare(traits[later], traits[earlier])
        if verdict is Sameness.SURE:
            found.append((later, earlier, SAME, reason))
            chains.join([(later, earlier)])
            joined.add(later)
        elif verdict is Sameness.DOUBTFUL:
            found.append((later, earlier, DOUBTFUL, reason))
    # A record without a DOI must not become a bridge between two that have different ones.
    for linked in {chains.of(n)[0]: chains.of(n) for n in joined}.values():
        alike: dict[Traits, list[int]] = defaultdict(list)
        for position in linked:
            alike[traits[position]].append(position)
        for first, second in combinations(alike, 2):
            if _kept_apart(first, second):
                pairs = product(alike[first], alike[second])
                found += [(max(pair), min(pair), APART, "") for pair in pairs]
    return found


def find_duplicates(records: Sequence[Record]) -> tuple[list[Link], list[Link]]:
    """Each sure duplicate among these records with its group's first, and the doubtful pairs."""
    matches, groups = find_matches(records, [0] * len(records)), Groups[int]()
    groups.keep_apart((a, b) for a, b, verdict, _ in matches if verdict == APART)
    groups.join((a, b) for a, b, verdict, _ in matches if verdict == SAME)
    first = {position: min(group) for position, group in groups.members.items()}
    reasons = {n: why for a, b, verdict, why in matches if verdict == SAME for n in (a, b)}
    doubts = {
        (max(pair), min(pair)): why
        for a, b, verdict, why in matches
        if verdict != APART and len(pair := {first.get(a, a), first.get(b, b)}) == 2
    }
    merges = [(n, first[n], reasons[n]) for n in sorted(first) if first[n] != n]
    return merges, [(*pair, why) for pair, why in sorted(doubts.items())]


def _kept_apart(a: Traits, b: Traits) -> bool:
    elsewhere = bool(a.volume and b.volume and a.volume != b.volume) or same_pages(a, b) is False
    return (elsewhere or incompatible(a, b) is not None) and compare(a, b)[0] is not Sameness.SURE
