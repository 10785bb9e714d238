"""The stopping rule of Callaghan and Müller-Hansen (Systematic Reviews 2020;9:273).

With r included so far, recall is below the target t if m = ⌊r/t⌋ + 1 - r more remain. Take the last
i records read, with k included, as a random sample from themselves and the unread. The rule's p is
the least, over i, of the chance that so few were drawn from k + m. Ranked reading draws the
relevant sooner than chance, which makes it cautious.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaln

TARGET_PER_CENT = 95


def _log_choose(n: ArrayLike, k: ArrayLike) -> NDArray[np.float64]:
    """Minus infinity where k is outside 0 to n."""
    return np.asarray(
        gammaln(np.add(n, 1)) - gammaln(np.add(k, 1)) - gammaln(np.subtract(n, k) + 1)
    )


def stopping_p(read: Sequence[bool] | NDArray[np.bool_], total: int) -> float:
    """`read` says whether each record was included, in the order of reading."""
    places = np.flatnonzero(read)
    found, unread = len(places), total - len(read)
    missed = 100 * found // TARGET_PER_CENT + 1 - found
    if unread < missed:
        return 0.0
    # For each k, the longest run that holds k has the least p. These are [k, 1].
    drawn = (len(read) - 1 - np.append(places[::-1], -1))[:, None]
    relevant, left = np.arange(found + 1)[:, None] + missed, np.arange(missed)
    ways = _log_choose(unread, left) + _log_choose(drawn, relevant - left)
    fewer_left = np.exp(ways - _log_choose(unread + drawn, relevant)).sum(1)
    return float(np.clip(1 - fewer_left.max(), 0, 1))
