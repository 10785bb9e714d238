"""A scenario that resembles a real trial: its cluster sizes, ICCs, skewness and correlation."""

import numpy as np

from analysis._common import AnalysisError
from analysis._description._endpoints import iccs
from analysis._numerics.linear import correlation
from analysis._simulation.scenario import Scenario
from analysis._trial import Trial

_METHODS = ("mlm", "sur", "tsb", "cluster-bootstrap", "net-benefit", "ols")
_SKEWED = 0.5
_REPLICATES = 1000


def scenario_like(trial: Trial, wtp: float) -> Scenario:
    """Complete data without covariates, so it judges the estimators and not the imputation."""
    if not trial.clustered:
        raise AnalysisError("Choose a cluster column to simulate trials like this one.", "cluster")
    y = trial.observed
    means = np.array([np.nanmean(y[trial.arm == side], 0) for side in (0, 1)])
    errors = y - means[trial.arm]
    sds = np.nanstd(errors, 0)
    if not np.isfinite(means).all() or not sds.all():
        raise AnalysisError(
            "Cost and effect must both vary to simulate trials like this one.", "cost"
        )
    skewness = float(np.nanmean((errors[:, 0] / sds[0]) ** 3))
    icc = [min((row or {"estimate": 0})["estimate"], 0.9) for row in (iccs(trial) or {}).values()]
    within = sds * np.sqrt(1 - np.array(icc))
    # A Gamma's skewness is twice its variation. The level of costs affects no interval's coverage.
    variation = float(np.clip(skewness / 2, 0.01, 10)) if skewness > _SKEWED else 0.2
    linked = float(np.clip(correlation(*errors.T) or 0, -0.65, 0.65))
    return Scenario.from_dict(
        {
            "about": "Trials like this one",
            "sizes": [trial.arm_sizes(side).tolist() for side in (0, 1)],
            "icc_cost": icc[0],
            "icc_effect": icc[1],
            "skewed": skewness > _SKEWED,
            "cost_variation": variation,
            "control_cost": float(within[0] / variation),
            "cost_increment": 0,
            "effect_increment": 0,
            "effect_sd": float(within[1] * (1 - linked**2) ** 0.5),
            "correlation_patients": linked / (1 - linked**2) ** 0.5,
            "wtp": wtp,
            "analyses": {
                method: {"method": method, "replicates": _REPLICATES} for method in _METHODS
            },
        }
    )
