"""The validation page's figures on the recommended analysis, and on trials unlike the thesis's."""

import numpy as np
from joblib import Parallel, delayed

from analysis import analyse
from analysis._simulation.generator import columns_of, simulate_trial
from analysis._simulation.scenarios import SCENARIOS
from tests.pages import table
from tests.validation.page import bias, coverage, value
from tests.validation.plan import OF_THE_THESIS

UNEQUAL = ("unequal-arms-sd", "unequal-arms-icc", "unequal-arms-mild", "unequal-arms-alike")
HARD = (*UNEQUAL, "informative-size", "one-huge-cluster", "deaths")
DESIGNS = ("wedge", "crossover", "multicentre")
WITH_GAPS = dict.fromkeys([*DESIGNS, "informative-size"], 400) | {"deaths": 100}
CHECKED_RUNS = 1000


def named(name):
    return f"`{name}`", SCENARIOS[name].about


def in_full(row):
    failed = f" ({row['failed']} failed)" if row["failed"] else ""
    return f"{bias(row)}; {coverage(row)}{failed}"


def recommended(simulations):
    found = {name: simulations(name, ["recommended"])["recommended"] for name in OF_THE_THESIS}
    cells = [f"`{name}`: {coverage(row)}" for name, row in found.items()]
    cells += [""] * (-len(cells) % 4)
    return {
        "scenarios": len(found),
        "lowest": f"{min(map(value, found.values())):.3f}",
        "highest": f"{max(map(value, found.values())):.3f}",
        "outside": [f"`{name}`" for name, row in found.items() if not 0.93 <= value(row) <= 0.97],
        "failed": sum(row["failed"] for row in found.values()),
        "wider": {
            name: f"{value(found[name], 'width') / value(simulation['mlm'], 'width') - 1:+.1%}"
            for name in ("base", "final", "base-3-high")
            for simulation in [simulations(name, ["mlm"])]
        },
        "table": table(("Coverage", "", "", ""), np.reshape(cells, (4, -1)).T.tolist()),
    }


def warnings_of(name, run):
    frame, _ = simulate_trial(SCENARIOS[name], np.random.default_rng([1, run]))
    said = " ".join(analyse(frame, **columns_of(SCENARIOS[name])).to_dict()["warnings"])
    return "by the check" in said, "the check's is" in said


def check_rates(name):
    found = np.array(Parallel(-1)(delayed(warnings_of)(name, run) for run in range(CHECKED_RUNS)))
    return [*found.mean(0).tolist(), float(found.any(1).mean())]


def unlike_the_thesis(simulations):
    rows = []
    for name in HARD:
        labels = ["recommended", "mlm", "mlm-by-arm"] if name in UNEQUAL else ["recommended", "mlm"]
        found = simulations(name, labels)
        by_arm = coverage(found["mlm-by-arm"]) if name in UNEQUAL else ""
        rows.append((*named(name), in_full(found["recommended"]), in_full(found["mlm"]), by_arm))
    rates = [
        (f"`{name}`", *(f"{share:.1%}" for share in shares))
        for name in ("final", *UNEQUAL, "informative-size")
        for shares in [simulations.saved(f"check {name}", lambda name=name: check_rates(name))]
    ]
    header = "Scenario", "What it is", "`recommended`: bias; coverage", "`mlm`", "Variances by arm"
    return {
        "table": table(header, rows),
        "checks": table(("Scenario", "Estimates differ", "Too narrow", "Either"), rates),
        "checked_runs": f"{CHECKED_RUNS:,}",
    }


def periods_and_centres(simulations):
    names = [f"{design}-{clusters}" for design in DESIGNS for clusters in (12, 30)]
    rows = []
    for name in (*names, "wedge-varied-benefit"):
        found = simulations(name, ["recommended", "mlm"], 2000 if name in names else 1000)
        widths = [value(row, "width") for row in found.values()]
        rows.append((*named(name), *map(in_full, found.values()), f"{widths[0] / widths[1]:.2f}"))
    header = "Scenario", "What it is", "`recommended`: bias; coverage", "`mlm`", "Ratio of widths"
    return {"table": table(header, rows)}


def missing_data(simulations):
    labels = ["recommended", "multilevel-pmm", "complete-case"]
    few = []
    for name in ("missing-6-low", "missing-6-high"):
        found = simulations(name, labels, 1000)
        few.append(
            (*named(name), *(f"{coverage(r)}; {value(r, 'width'):,.0f}" for r in found.values()))
        )
    planned = {f"{name}-missing": (runs, "mlm") for name, runs in WITH_GAPS.items()}
    planned |= dict.fromkeys(("missing", "missing-skewed", "missing-zeros"), (1000, labels[1]))
    planned["missing-whole-clusters"] = 400, labels[1]
    rows = []
    for name, (runs, multilevel) in planned.items():
        found = simulations(name, [labels[0], multilevel, labels[2]], runs)
        spread = f"{value(found['recommended'], 'sd'):.0f}"
        rows.append((*named(name), f"{runs:,}", spread, *map(in_full, found.values())))
    start, others = ("Scenario", "What it is"), ("`mlm`", "Complete cases")
    return {
        "table": table((*start, "Runs", "SD", "`recommended`: bias; coverage", *others), rows),
        "few": table((*start, "`recommended`: coverage; width", *others), few),
    }
