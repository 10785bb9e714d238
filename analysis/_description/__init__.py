"""What a trial's data look like before any model is fitted."""

from dataclasses import dataclass

from analysis._common import LayoutChart, Progress
from analysis._data.layout import Layout
from analysis._data.trial import Trial
from analysis._description.balance import Balance, balance
from analysis._description.endpoints import ArmDescription, Icc, arms, iccs
from analysis._description.missingness import Missingness, missingness
from analysis._description.recommendation import Recommendation, recommendation


@dataclass(frozen=True, kw_only=True)
class Description:
    patients: int
    clusters: int | None
    design: str = "parallel"
    layout: LayoutChart | None = None
    arms: list[ArmDescription]
    icc: dict[str, Icc | None] | None
    balance: list[Balance]
    missing: Missingness
    recommendation: Recommendation
    warnings: list[str]


def describe_trial(trial: Trial, warnings: list[str], progress: Progress) -> Description:
    each_arm, rows, missing = arms(trial), balance(trial), missingness(trial, progress)
    layout = None
    if trial.crossed:
        layout = Layout.of(trial.arm, trial.cluster, trial.cluster_labels, trial.period).chart()
    return Description(
        patients=trial.patients,
        clusters=len(trial.sizes) if trial.clustered else None,
        design=trial.design,
        layout=layout,
        arms=each_arm,
        icc=iccs(trial),
        balance=rows,
        missing=missing,
        recommendation=recommendation(trial, each_arm, missing, rows),
        warnings=warnings,
    )
