"""Pictures of a distribution that give away no patient's own value, since they are saved."""

import math

import numpy as np
from scipy.special import ndtri

from analysis._common import Array

SMALLEST_GROUP = 5
_BINS = 32
_MOST_GROUPS = 200


def round_edges(values: Array) -> Array:
    """Histogram edges at round numbers, so that the ends are not the extreme patients."""
    low, high = (float(values.min()), float(values.max())) if values.size else (0, 1)
    width = (high - low or abs(high) or 1) / _BINS
    unit = 10.0 ** math.floor(math.log10(width))
    step = next(unit * times for times in (1, 2, 2.5, 5, 10, 20) if unit * times >= width)
    return step * np.arange(math.floor(low / step - 1e-9), math.floor(high / step + 1e-9) + 2)


def grouped_quantiles(values: Array) -> tuple[list[float], list[float]]:
    """Normal scores and ordered values for a Q–Q plot, each averaged over five patients or more."""
    if not (count := min(len(values) // SMALLEST_GROUP, _MOST_GROUPS)):
        return [], []
    scores = ndtri((np.arange(len(values)) + 0.5) / len(values))
    normal, observed = (
        [float(group.mean()) for group in np.array_split(ordered, count)]
        for ordered in (scores, np.sort(values))
    )
    return normal, observed
