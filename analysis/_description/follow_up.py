"""Survival and follow-up by arm, in a trial with censoring."""

from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._data.trial import Trial
from analysis._models.censored import censoring_weights

_POINTS = 61
_LARGE_WEIGHT = 10


@dataclass(frozen=True)
class ArmFollowUp:
    censored: int
    largest_weight: float
    alive: list[float]
    followed: list[float]
    """Kaplan–Meier curves, of death and of censoring."""


@dataclass(frozen=True)
class FollowUp:
    months: list[float]
    """Evenly spaced up to the horizon, so that no patient's own time is kept."""
    arms: list[ArmFollowUp]


def _kaplan_meier(times: Array, is_event: Array, months: Array) -> list[float]:
    from statsmodels.duration.survfunc import SurvfuncRight

    if not is_event.any():
        return [1.0] * len(months)
    curve = SurvfuncRight(times, is_event.astype(int))
    found = np.append(1, curve.surv_prob)[np.searchsorted(curve.surv_times, months, "right")]
    return [float(share) for share in found]


def follow_up(trial: Trial) -> FollowUp | None:
    if (censoring := trial.censoring) is None:
        return None
    months = np.linspace(0, censoring.horizon, _POINTS)
    weights, arms = censoring_weights(trial, censoring.horizon), []
    for rows in (trial.arm == side for side in trial.sides):
        times, is_censored = (
            np.minimum(censoring.until[rows], 2 * months[-1]),
            censoring.is_censored[rows],
        )
        arms.append(
            ArmFollowUp(
                censored=int(is_censored.sum()),
                largest_weight=float(weights[rows].max()),
                alive=_kaplan_meier(times, ~is_censored & (times <= months[-1]), months),
                followed=_kaplan_meier(times, is_censored, months),
            )
        )
    return FollowUp(months.tolist(), arms)


def on_censoring(trial: Trial) -> list[str]:
    if (censoring := trial.censoring) is None:
        return []
    count, horizon = int(censoring.is_censored.sum()), censoring.horizon
    notes = [
        f"Follow-up ended before month {horizon:g} for {count:,} of {trial.patients:,} patients "
        f"({count / trial.patients:.0%}). Weighting for that assumes that, within an arm, when it "
        "ended had nothing to do with a patient's costs or health."
    ]
    if (largest := censoring_weights(trial, horizon).max()) > _LARGE_WEIGHT:
        notes.append(
            f"So few were followed to month {horizon:g} that one patient stands for as many as "
            f"{largest:.0f}, which makes the result unstable. Compare it with a shorter horizon."
        )
    return notes
