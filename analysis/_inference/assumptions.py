"""The result under each assumption about dropouts' utilities, beside missing at random."""

from dataclasses import dataclass, replace

import numpy as np

from analysis._common import Progress, stage
from analysis._data.specification import Specification
from analysis._inference.fitting import estimate
from analysis._missing.base import Completed
from analysis._missing.reference_based import AT_RANDOM, COPY, JUMP, departed, dropouts
from analysis._models.censored import censoring_weights
from analysis._models.estimate import Figures

_SCALES = ((1.0, 0.95), (1.0, 0.9), (0.9, 1.0), (0.9, 0.9))


@dataclass(frozen=True)
class Assumption:
    departure: str
    utility_scales: list[float]
    costs_depart: bool
    figures: Figures
    months: list[float]
    paths: list[list[float]]
    """Each arm's mean utility at each visit, control first."""
    dropouts: int
    """The treated patients who missed every visit after some point."""


def at_random(spec: Specification) -> Specification:
    return replace(spec, departure=AT_RANDOM, utility_scales=(), costs_depart=False)


def side_by_side(
    completed: Completed, spec: Specification, asked: Specification, progress: Progress
) -> list[Assumption]:
    """The result under each assumption about dropouts.

    `completed` and `spec` are those of missing at random. The user's own assumption is added.
    """
    trial, effect = completed.trial, completed.trial.endpoints[1]
    if not effect.is_area or not trial.lacks(effect.parts).any():
        return []
    ways = [] if spec.period else [replace(spec, departure=way) for way in (JUMP, COPY)]
    ways = [spec, *ways, *(replace(spec, utility_scales=scales) for scales in _SCALES)]
    ways = list(dict.fromkeys([*ways, replace(asked, fit=spec.fit)]))
    count, found = int(dropouts(trial, effect.parts).any(0).sum()), []
    for done, way in enumerate(ways):
        sets = departed(completed, way)
        result = estimate(sets, way, stage(progress, done / len(ways), (done + 1) / len(ways)))[0]
        figures = result.figures(spec.wtp)
        rows = (list(way.utility_scales), way.costs_depart, figures, list(effect.months))
        found.append(Assumption(way.departure, *rows, _paths(sets), count))
    return found


def _paths(completed: Completed) -> list[list[float]]:
    """The dead count as zero, and the censored are weighted for."""
    trial, paths = completed.trial, []
    for part, month in zip(trial.endpoints[1].parts, trial.endpoints[1].months, strict=True):
        values = trial.values[part].copy()
        if part in completed.fills:
            values[np.isnan(values)] = completed.fills[part].mean(0)
        weights = censoring_weights(trial, month) if trial.censoring else np.ones(len(values))
        paths.append(np.bincount(trial.arm, weights * values) / np.bincount(trial.arm, weights))
    return np.transpose(paths).tolist()  # type: ignore[no-any-return]
