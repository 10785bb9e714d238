"""Agreement among reviewers: Cohen's kappa with its interval, and Gwet's AC1."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import NormalDist

UNDEFINED = "undefined"
_Z = NormalDist().inv_cdf(0.975)
_HALVINGS = 40

Ratings = Sequence[Sequence[str]]
"""Of one paper: for each item, the reviewers' answers in the order of their names."""
Pair = tuple[str, str]


@dataclass(frozen=True)
class Agreement:
    n: int
    observed: float | None = None
    kappa: float | str | None = None
    kappa_ci: list[float] | None = None
    ac1: float | None = None


def agreement(papers: Sequence[Ratings], options: int) -> Agreement:
    """κ = (observed - chance)/(1 - chance) over every pair who answered an item, and AC1 likewise.

    AC1's chance is Σp(1 - p)/(options - 1), where `options` answers were possible.
    statsmodels has no AC1, and would add a second of importing to the Summary view.
    """
    by_paper = [[pair for item in paper for pair in combinations(item, 2)] for paper in papers]
    pairs = [pair for paper_pairs in by_paper for pair in paper_pairs]
    if not (count := len(pairs)):
        return Agreement(0)
    first, second = (Counter(side) for side in zip(*pairs, strict=True))
    shares = {a: (first[a] + second[a]) / (2 * count) for a in sorted({*first, *second})}
    observed = sum(a == b for a, b in pairs) / count
    chance_ac1 = sum(share * (1 - share) for share in shares.values()) / (options - 1)
    figures = Agreement(count, observed, UNDEFINED, ac1=(observed - chance_ac1) / (1 - chance_ac1))
    if len(shares) == 1:
        return figures
    chance = sum(first[answer] * second[answer] for answer in shares) / count**2
    kappa = (observed - chance) / (1 - chance)

    def influence(pair: Pair) -> float:
        return (pair[0] == pair[1]) - (1 - kappa) * (shares[pair[0]] + shares[pair[1]])

    sizes = [len(item) * (len(item) - 1) // 2 for paper in papers for item in paper]
    overlap = sum(size**2 for size in sizes) / count
    clustering = _design_effect(
        [list(map(influence, paper_pairs)) for paper_pairs in by_paper if paper_pairs]
    )
    worth = count / max(overlap, clustering)
    return replace(figures, kappa=kappa, kappa_ci=_interval(kappa, list(shares.values()), worth))


def _design_effect(papers: Sequence[Sequence[float]]) -> float:
    """How far a paper's pairs go together: Σ(each paper's sum)²/Σ(each value)², about the mean."""
    values = [value for paper in papers for value in paper]
    mean = sum(values) / len(values)
    apart = sum((value - mean) ** 2 for value in values)
    together = sum((sum(paper) - mean * len(paper)) ** 2 for paper in papers)
    # Where all pairs are alike nothing can be learnt of it, so each paper counts once.
    return together / apart if apart > 1e-12 else len(values) / len(papers)


def _interval(kappa: float, shares: Sequence[float], count: float) -> list[float]:
    """Every k with (κ - k)² ≤ z²·V(k)/count, as Wilson's is for a share (Lee and Tu 1994).

    V is Fleiss, Cohen and Everitt's (1969) variance, where answers i and j meet with probability
    (1 - k)·p_i·p_j + k·p_i·[i = j]. Below 0 those may not be probabilities, so V(0) stands in.
    The upper limit has room for half a disagreement more, or it would be too low when they are few.
    """
    chance = sum(share**2 for share in shares)

    def variance(k: float) -> float:
        square = sum(
            ((1 - k) * p * q + k * p * (i == j)) * ((i == j) - (1 - k) * (p + q)) ** 2
            for i, p in enumerate(shares)
            for j, q in enumerate(shares)
        )
        return (square - (k - chance * (1 - k)) ** 2) / (1 - chance) ** 2

    def fits(k: float) -> bool:
        gap = max(kappa - k, k - kappa - 0.5 / (count * (1 - chance)), 0)
        return gap**2 <= _Z**2 * max(variance(max(k, 0)), 0) / count

    return [_edge(fits, kappa, end) for end in (-1, 1)]


def _edge(fits: Callable[[float], bool], inside: float, outside: float) -> float:
    if fits(outside):
        return outside
    for _ in range(_HALVINGS):
        if fits(middle := (inside + outside) / 2):
            inside = middle
        else:
            outside = middle
    return inside
