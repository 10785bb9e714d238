"""How many patients gave their utility and their costs at each visit."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from analysis._common import ENDPOINTS
from analysis._data.endpoints import Endpoint
from analysis._data.trial import Trial
from analysis._data.visits import visit_of

_UNITS = {"m": "Month", "w": "Week", "y": "Year"}


@dataclass(frozen=True)
class Completeness:
    endpoint: str
    visit: str
    observed: list[int]
    """In each arm, the patients who gave all of that visit's values."""
    expected: list[int]
    """In each arm, the patients who could have."""


def month_label(month: float) -> str:
    return f"Month {month:g}" if month else "Baseline"


def _visits(endpoint: Endpoint) -> dict[str, list[str]]:
    """The parts of each visit, earliest first. Without months, names tell the visits apart."""
    found: dict[tuple[float, str], list[str]] = defaultdict(list)
    for place, part in enumerate(endpoint.parts):
        if not endpoint.weights[place]:
            continue
        if endpoint.months:
            key = endpoint.months[place], month_label(endpoint.months[place])
        elif visit := visit_of(part):
            label = f"{_UNITS.get(visit.unit, 'Visit')} {visit.number}"
            key = visit.number, label if visit.number else "Baseline"
        else:
            key = np.inf, "No set visit"
        found[key].append(part)
    return {label: parts for (_, label), parts in sorted(found.items())}


def completeness(trial: Trial) -> list[Completeness]:
    rows = []
    for name, endpoint in zip(ENDPOINTS, trial.endpoints, strict=True):
        visits = _visits(endpoint)
        for label, parts in visits.items() if len(visits) > 1 else ():
            expected = ~np.all([trial.past_the_end(part) for part in parts], 0)
            observed = expected & ~trial.lacks(tuple(parts))
            counts = (np.bincount(trial.arm[r], minlength=2).tolist() for r in (observed, expected))
            rows.append(Completeness(name, label, *counts))
    return rows
