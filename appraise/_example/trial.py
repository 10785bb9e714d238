"""The example's synthetic trial."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis._door import SCENARIOS, simulate_trial

OPTIONS = {
    "cost": "cost",
    "effect": "qaly",
    "arm": "arm",
    "cluster": "practice",
    "currency": "£",
    "method": "recommended",
}


def synthetic_trial() -> pd.DataFrame:
    """Twelve unequal practices in each arm, skewed costs, and a sixth of each endpoint missing."""
    scenario = replace(
        SCENARIOS["missing"],
        clusters=12,
        size=25,
        effect_increment=0.045,
        cost_variation=0.8,
        missing_cost=0.16,
        missing_effect=0.16,
    )
    random = np.random.default_rng(3)
    frame, _ = simulate_trial(scenario, random)
    return pd.DataFrame(
        {
            "patient": np.arange(1, len(frame) + 1),
            "practice": frame["cluster"].map("P{:02}".format),
            "arm": frame["arm"].map({0: "usual care", 1: "nurse-led care"}),
            "cost": frame["cost"].round(2),
            "qaly": frame["effect"].round(4),
            "baseline_utility": (0.62 + 0.11 * frame["x"]).round(3),
            "age": random.integers(55, 90, len(frame)),
            "sex": random.choice(["female", "male"], len(frame)),
            "deprivation": (25 - 8 * frame["z"]).round(1),
        }
    )
