"""The validation page's figures on censoring, reference-based imputation and time in a wedge."""

from functools import partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from analysis import analyse, frontier
from tests.hard_trials import (
    CENSORED,
    DROPOUT,
    censored_trial,
    dropout_trial,
    true_censored_benefit,
    true_gain,
)
from tests.pages import table
from tests.support import ROLES, trial

RUNS = 1000
WEDGE = {"method": "recommended", "design": "stepped-wedge", "period": "period"}


def censored(clusters, share, run):
    frame = censored_trial([clusters, run], clusters, share=share)
    found = analyse(frame, **ROLES | CENSORED).to_dict()["inb"]
    return [
        found["estimate"] - true_censored_benefit(),
        *np.subtract(found["ci"], true_censored_benefit()),
    ]


def reference_based(departure, run):
    found = analyse(dropout_trial([7, run]), **ROLES | DROPOUT, departure=departure, imputations=10)
    truth, inb = 20000 * true_gain(departure) - 600, found.to_dict()["inb"]
    return [inb["estimate"] - truth, *np.subtract(inb["ci"], truth)]


def wedge(clusters, by_subgroup, run):
    """Four steps, 15 patients a cell. The benefit builds up, or one subgroup has a trend."""
    random = np.random.default_rng([clusters, run])
    cluster, period = (grid.ravel() for grid in np.indices((clusters, 5, 15))[:2])
    exposure = np.maximum(period - cluster % 4, 0)
    arm, old = 1 * (exposure > 0), random.integers(2, size=len(cluster))
    shared = (
        random.normal(0, 0.02, clusters)[cluster]
        + random.normal(0, 0.01, (clusters, 5))[cluster, period]
    )
    gain = 0.03 * arm + 0.02 * old * period if by_subgroup else 0.02 * exposure
    frame = pd.DataFrame({"practice": cluster, "period": period, "arm": arm, "old": old})
    frame["qaly"] = 0.6 + 0.01 * period + gain + shared + random.normal(0, 0.1, len(arm))
    frame["cost"] = random.gamma(4, 250, len(arm)) + 200 * arm
    options = {"subgroup": "old"} if by_subgroup else {"exposure": "varying"}
    found = analyse(frame, **ROLES, **WEDGE, **options).to_dict()
    inb = (found["subgroups"][1] if by_subgroup else found)["inb"]
    truth = 400 if by_subgroup else 600
    return [inb["estimate"] - truth, *np.subtract(inb["ci"], truth)]


def summary(one_run):
    errors, lower, upper = np.array(Parallel(-1)(delayed(one_run)(run) for run in range(RUNS))).T
    bias = f"{errors.mean():.0f} ± {errors.std() / RUNS**0.5:.0f}".replace("-", "−")
    return [bias, f"{errors.std():,.0f}", f"{((lower < 0) & (upper > 0)).mean():.3f}"]


def two_arm_gap(run):
    frame, options = trial(run, clusters=3 + run % 12), ROLES | {"method": "recommended"}
    treated = next(arm for arm in frontier(frame, **options)["arms"] if arm["name"] == "1")
    return abs(
        treated["probability_best"]
        - analyse(frame, **options).to_dict()["probability_cost_effective"]
    )


def section(simulations):
    planned = {
        f"{share:.0%} censored, {clusters} clusters an arm": partial(censored, clusters, share)
        for clusters in (10, 25)
        for share in (0.25, 0.5)
    }
    planned["Jump to reference, when it is true"] = partial(reference_based, "jump-to-reference")
    planned["Copy increments, when it is true"] = partial(reference_based, "copy-increments")
    for clusters in (12, 24):
        planned[f"Wedge of {clusters} clusters, benefit free to build up"] = partial(
            wedge, clusters, False
        )
        planned[f"Wedge of {clusters} clusters, subgroup with its own trend"] = partial(
            wedge, clusters, True
        )
    rows = [
        (name, *simulations.saved(name, partial(summary, job))) for name, job in planned.items()
    ]
    gap = simulations.saved("two arms", lambda: max(map(two_arm_gap, range(200))))
    return {
        "table": table(("Trial", "Bias", "SD", "Coverage"), rows),
        "gap": f"{gap:.3f}",
        "runs": f"{RUNS:,}",
    }
