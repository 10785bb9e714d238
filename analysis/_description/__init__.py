"""What a trial's data look like before any model is fitted. Everything here is JSON."""

from typing import Any

from analysis._common import Progress
from analysis._data.layout import Layout
from analysis._data.trial import Trial
from analysis._description.balance import balance
from analysis._description.endpoints import arms, iccs
from analysis._description.missingness import missingness
from analysis._description.recommendation import recommendation


def describe_trial(trial: Trial, progress: Progress) -> dict[str, Any]:
    description = {
        "patients": trial.patients,
        "clusters": len(trial.sizes) if trial.clustered else None,
        "design": trial.design,
        "layout": _layout(trial),
        "arms": arms(trial),
        "icc": iccs(trial),
        "balance": balance(trial),
        "missing": missingness(trial, progress),
    }
    return description | {"recommendation": recommendation(trial, description)}


def _layout(trial: Trial) -> dict[str, Any] | None:
    if not trial.crossed:
        return None
    return Layout.of(trial.arm, trial.cluster, trial.cluster_labels, trial.period).to_dict()
