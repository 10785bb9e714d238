"""Replaying a finished screening, in which each label is learnt only when its record is shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from appraise._errors import InputError
from appraise._ranking import LEVEL
from appraise._ranking.features import Text
from appraise._ranking.ranker import Ranker
from appraise._ranking.stopping import stopping_p

_MOST_BEHIND = 5


@dataclass(frozen=True)
class Rehearsal:
    order: list[int]
    """Every row's number, from 1."""
    stop: int
    """How many had been shown when it advised stopping."""
    recall: float
    """At the stop."""
    loss: float | None
    """The mean share of the excluded shown before each included, without the first two."""

    def sentence(self) -> str:
        total = len(self.order)
        return (
            f"The rule advised stopping after {self.stop:,} of {total:,} records, which saves "
            f"{1 - self.stop / total:.0%} of the reading. By then {self.recall:.1%} of the "
            "included had been found."
        )


def rehearse(
    texts: Sequence[Text], labels: Sequence[bool], seed: int, progress: Callable[[float, str], None]
) -> Rehearsal:
    """The ranking follows an inclusion at once, and lags exclusions as the window's may."""
    wanted, total = np.array(labels, bool), len(labels)
    if wanted.all() or not wanted.any():
        raise InputError("A rehearsal needs an included record and an excluded one.", "labels")
    random = np.random.default_rng(seed)
    shown = [int(random.choice(np.flatnonzero(wanted == kind))) for kind in (True, False)]
    # A file's order can give its labels away, so it must not break ties.
    rows = random.permutation(total)
    ranker, wanted = Ranker([texts[row] for row in rows]), wanted[rows]
    shown = np.argsort(rows)[shown].tolist()
    while len(shown) < total:
        progress(len(shown) / total, "Screening")
        read = np.array(shown)
        order = ranker.order(read[wanted[read]].tolist(), read[~wanted[read]].tolist())
        for place in order[: min(1 + len(shown) // 100, _MOST_BEHIND)].tolist():
            shown.append(place)
            if wanted[place]:
                break
    seen = wanted[shown]
    stop = next(n for n in range(2, total + 1) if stopping_p(seen[:n], total) < LEVEL)
    rest = seen[2:]
    before = np.cumsum(~rest)[rest]
    loss = float(before.mean() / (~rest).sum()) if 0 < rest.sum() < len(rest) else None
    return Rehearsal((rows[shown] + 1).tolist(), stop, float(seen[:stop].sum() / seen.sum()), loss)
