"""Which scenarios are simulated, how often, and with which analyses."""

import json
import sys
from pathlib import Path

from analysis import simulate
from analysis._simulation.scenarios import SCENARIOS

RESULTS = Path(__file__).parents[2] / "build" / "validation"
ONE_WAY = (
    "few-clusters",
    "small-clusters",
    "unequal-clusters",
    "high-icc-cost",
    "high-icc-effect",
    "skewed-costs",
    "patient-correlation",
    "cluster-correlation",
)
WITH_BOOTSTRAP = ("S5", "S6", "S7", "S8")
OF_THE_THESIS = [
    name
    for name in SCENARIOS
    if name in ("base", "final", *ONE_WAY) or name.startswith(("multi-", "base-", "final-", "S"))
]


def thesis_analyses(name):
    if name in ONE_WAY:
        return ["mlm", "sur", "thesis-gee", "tsb", "thesis-mlm"]
    slow = ()
    if name.startswith("S") and name != "S5":
        slow = ("thesis-tsb",) if name in WITH_BOOTSTRAP else ("thesis-tsb", "tsb")
    return [label for label in SCENARIOS[name].analyses if label not in (*slow, "recommended")]


class Simulations:
    """Finished ones are saved, so that a run can be resumed."""

    def __init__(self, resume):
        self._resume, self._done = resume, set()
        RESULTS.mkdir(parents=True, exist_ok=True)

    def saved(self, key, compute):
        path = RESULTS / f"{key}.json"
        if not (path.exists() and (self._resume or key in self._done)):
            print(f"Simulating {key}", file=sys.stderr, flush=True)
            path.write_text(json.dumps(compute()))
        self._done.add(key)
        return json.loads(path.read_text())

    def __call__(self, name, labels, runs=2000):
        """A scenario's results, by analysis."""
        key = " ".join([name, str(runs), *labels])
        found = self.saved(key, lambda: simulate(name, runs=runs, methods=labels))
        return {row["label"]: row for row in found["results"]}
