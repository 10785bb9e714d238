"""Models fitted in each arm, whose increments are the difference of two independent means."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis._models.dataset import Dataset
from analysis._models.distributions import Distribution
from analysis._models.estimate import Estimate
from analysis._models.mixed import Problem
from analysis._numerics.linear import independent_columns

ARMS = ("control", "treatment")


def arm_problem(dataset: Dataset, side: int) -> Problem:
    """One arm's data. Its intercepts are its means at the whole trial's mean covariates."""
    rows = dataset.trial.arm == side
    designs = []
    for columns, y in zip(dataset.columns, dataset.y[rows].T, strict=True):
        x = dataset.x[rows][:, columns[~dataset.matrix.by_arm[columns]]]
        designs.append(x[:, independent_columns(x[~np.isnan(y)])])
    cluster = dataset.trial.cluster[rows] - dataset.trial.cluster[rows][0]
    two_levels = cluster[-1] + 1 < len(cluster)
    return Problem(dataset.y[rows], designs, cluster if two_levels else None, np.ones((1, 1)))


def difference(arms: Sequence[Estimate], distribution: Distribution) -> Estimate:
    """The increments, from each arm's own fit, whose `delta` is its means."""
    control, treatment = arms
    assert control.covariance is not None
    model = {
        f"{name}_{side}": value
        for side, arm in zip(ARMS, arms, strict=True)
        for name, value in arm.model.items()
        if name != "aic"
    }
    if len(aics := [aic for arm in arms if (aic := arm.model.get("aic")) is not None]) == 2:
        model["aic"] = sum(aics)
    return Estimate(
        np.asarray(treatment.delta - control.delta),
        control.covariance + treatment.covariance,
        distribution,
        model,
        tuple(sorted({*control.notes, *treatment.notes})),
        tuple(replace(arm, model={}, notes=()) for arm in arms),
    )
