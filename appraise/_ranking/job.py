"""The window's ranking, as a job for a process that keeps its ranker between jobs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from appraise._ranking import LEVEL

if TYPE_CHECKING:
    from appraise._ranking.ranker import Ranker

_kept: dict[str, tuple[list[str], dict[str, int], "Ranker"]] = {}


@dataclass(frozen=True)
class RankingRequest:
    key: str
    """It changes whenever the records or the hint do."""
    texts: Mapping[str, tuple[str, str]] | None
    """By paper. They are sent only with the first request for a key."""
    hint: str
    read: Mapping[str, tuple[str, bool | None]]
    """By paper: when it was read, and whether it was included. None is a maybe."""
    unread: int


def in_order(read: Mapping[str, tuple[str, bool | None]]) -> list[bool]:
    """Whether each record was included, in the order of reading.

    To be cautious, a maybe counts as included, and of two at one time the included is later.
    """
    return [found for _, found in sorted((at, label is not False) for at, label in read.values())]


def rank(request: RankingRequest, _: object) -> tuple[list[str], bool] | None:
    """The order, and whether the rule allows stopping. None if it needs the texts again."""
    from appraise._ranking.ranker import Ranker
    from appraise._ranking.stopping import stopping_p

    if request.texts is not None:
        _kept.clear()
        papers = list(request.texts)
        places = {paper: place for place, paper in enumerate(papers)}
        _kept[request.key] = papers, places, Ranker(list(request.texts.values()), request.hint)
    if request.key not in _kept:
        return None
    papers, places, ranker = _kept[request.key]
    included, excluded = (
        [places[paper] for paper, (_, label) in request.read.items() if label is kind]
        for kind in (True, False)
    )
    p = stopping_p(in_order(request.read), len(request.read) + request.unread)
    return [papers[place] for place in ranker.order(included, excluded).tolist()], p < LEVEL
