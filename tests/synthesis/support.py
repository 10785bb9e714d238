from functools import cache

import numpy as np
import pandas as pd

from analysis._door import Assumptions, finding_of, work_out
from tests.support import DATA, SHARED

SHEETS = DATA / "synthesis"
PRICES = SHARED / "prices" / "prices.csv"


@cache
def real_prices():
    return pd.read_csv(PRICES)


def studies(count=6, seed=1, **changes):
    """In one currency, with clustering ignored."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "study": [f"Fictional {n}" for n in range(count)],
            "cost": random.normal(300, 250, count).round(),
            "cost_se": random.uniform(50, 200, count).round(),
            "effect": random.normal(0.04, 0.025, count).round(4),
            "effect_se": random.uniform(0.005, 0.02, count).round(4),
            "clusters": random.integers(8, 40, count),
            "patients": random.integers(400, 2000, count),
            "clustering_cost": "no",
            "clustering_effect": "no",
        }
    )
    return frame.assign(**changes)


IGNORED = {"clustering_cost": "no", "clustering_effect": "no", "clusters": 20, "patients": 1000}


def entry(**values):
    """One result in pounds of 2020, whose analyses ignored clustering unless it says otherwise."""
    usual = IGNORED | {"unit": "QALY", "currency": "GBP", "price_year": 2020}
    return work_out(finding_of("Fictional", usual | values), Assumptions(), {})
