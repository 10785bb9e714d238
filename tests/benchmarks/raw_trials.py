"""On a synthetic trial in 100 practices, with 30 items of resource use, three visits' utilities
of which a tenth are missing, and 50 imputations, on one core. The ratios compare each job with the
ordinary analysis. Where the items have gaps too, imputing takes much longer and the ratios fall."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from analysis._door import Analysis, Specification, run_scenarios, scenarios_from
from tests.benchmarks.timing import command, duration, median
from tests.support import RAW, ROLES, quiet, raw_trial

TITLE = "From raw data"
HEADER = ("Job", "Time", "Ratio")
ITEMS = [f"item_{letter}{other}" for letter in "abcde" for other in "abcdef"]
PRICES = "; ".join(f"{item}={10 + 7 * n}:Kind {n % 5}" for n, item in enumerate(ITEMS))
OPTIONS = ROLES | RAW | {"cost_parts": ITEMS, "unit_cost_table": PRICES, "adjust": ["utility_0"]}
CHANGES = {f"Price {n}": {"unit_cost": {ITEMS[n]: 500}} for n in range(5)}
CHANGES |= {f"Kind {n}": {"cost_categories": [f"Kind {n}"]} for n in range(5)}


def with_items(clusters):
    frame, random = raw_trial(1, clusters, 22, missing=0.1), np.random.default_rng(2)
    counts = random.poisson(frame.mo_0.to_numpy()[:, None], (len(frame), len(ITEMS))).astype(float)
    return frame.assign(**dict(zip(ITEMS, counts.T, strict=True)))


def rows():
    frame, spec = with_items(50), Specification.from_dict(OPTIONS)
    opened = partial(Analysis, frame)
    plain = median(lambda: opened(spec).analyse(with_tables=False), 1)
    yield f"The analysis of {len(frame):,} patients", duration(plain), ""
    changes = scenarios_from(CHANGES)
    for name, job in (
        ("With its tables", lambda: opened(spec).analyse()),
        ("With ten scenarios", lambda: run_scenarios(opened(spec), spec, changes, opened, quiet)),
    ):
        seconds = median(job, 1)
        yield name, duration(seconds), f"{seconds / plain:.2f}"
    with tempfile.TemporaryDirectory() as folder:
        with_items(500).to_csv(path := Path(folder) / "large.csv", index=False)
        given = {
            name: ",".join(map(str, v)) if isinstance(v, list) else v
            for name, v in OPTIONS.items()
            if v
        }
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
        seconds, megabytes = command("analyse", path, *flags)
    yield (
        "The command, with tables, on ten times the patients",
        f"{duration(seconds)}, {megabytes:.0f} MB",
        "",
    )
