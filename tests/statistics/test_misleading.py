"""Results that would mislead unless they were mended, or came with a warning."""

import numpy as np
import pandas as pd
from pytest import approx

from tests.support import figures


def test_matching_with_nothing_to_match_on_costs_no_precision():
    ratios = []
    for seed in range(8):
        random = np.random.default_rng(seed)
        frame = pd.DataFrame({"arm": np.arange(800) % 2, "cost": random.gamma(2, 500, 800)})
        frame["qaly"] = random.normal(0.7, 0.3, 800)
        frame.loc[random.random(800) < 0.45, ["cost", "qaly"]] = np.nan
        imputed, complete = (
            figures(frame, cluster=None, method="recommended", missing=way)["effect"]["se"]
            for way in ("multilevel-pmm", "complete-case")
        )
        ratios.append(imputed / complete)
    assert ratios == approx([1] * 8, abs=0.15)
