"""On a synthetic trial of about 2,800 patients in 100 practices, with 30 items of resource use and
three visits' utilities, a tenth of them missing, and 50 imputations. Times are medians of three, on one
core. The last column compares each job with the ordinary analysis of the same trial."""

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
    counts[frame.mo_12.isna()] = np.nan
    return frame.assign(**dict(zip(ITEMS, counts.T, strict=True)))


def rows():
    frame, spec = with_items(50), Specification.from_dict(OPTIONS)
    opened = partial(Analysis, frame)
    plain = median(lambda: opened(spec).analyse(with_tables=False), 3)
    yield f"The analysis of {len(frame):,} patients", duration(plain), ""
    changes = scenarios_from(CHANGES)
    for name, job in (
        ("With its tables", lambda: opened(spec).analyse()),
        ("With ten scenarios", lambda: run_scenarios(opened(spec), spec, changes, opened, quiet)),
    ):
        seconds = median(job, 3)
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
