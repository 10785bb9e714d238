"""Agreement between two reviewers: Cohen's kappa with its interval, and Gwet's AC1."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

UNDEFINED = "undefined"


@dataclass(frozen=True)
class Agreement:
    n: int
    observed: float | None = None
    kappa: float | str | None = None
    kappa_ci: list[float] | None = None
    ac1: float | None = None


def agreement(pairs: Sequence[tuple[str, str]], options: int) -> Agreement:
    """κ = (observed - chance)/(1 - chance), and AC1 likewise.

    AC1's chance is Σp(1 - p)/(options - 1), where `options` answers were possible.
    statsmodels has no AC1, and would add a second of importing to the Summary view.
    """
    count = len(pairs)
    if not count:
        return Agreement(0)
    first, second = (Counter(side) for side in zip(*pairs, strict=True))
    used = sorted({*first, *second})
    observed = sum(a == b for a, b in pairs) / count
    shares = [(first[answer] + second[answer]) / (2 * count) for answer in used]
    chance_ac1 = sum(share * (1 - share) for share in shares) / (options - 1)
    figures = Agreement(
        n=(count),
        observed=(observed),
        kappa=(UNDEFINED),
        kappa_ci=(None),
        ac1=((observed - chance_ac1) / (1 - chance_ac1)),
    )
    if len(used) == 1:
        return figures
    chance = sum(first[answer] * second[answer] for answer in used) / count**2
    kappa = (observed - chance) / (1 - chance)
    # The large-sample variance of Fleiss, Cohen and Everitt (1969).
    spread = (
        sum(((a == b) - (second[a] + first[b]) / count * (1 - kappa)) ** 2 for a, b in pairs)
        / count
    )
    variance = (spread - (kappa - chance * (1 - kappa)) ** 2) / (count * (1 - chance) ** 2)
    reach = NormalDist().inv_cdf(0.975) * math.sqrt(max(variance, 0))
    return replace(figures, kappa=kappa, kappa_ci=[kappa - reach, kappa + reach])
