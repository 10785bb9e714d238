"""The validation page's figures on R, on the thesis's scenarios, and on duplicates."""

import json
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

from analysis._simulation.scenarios import SCENARIOS
from tests.pages import table
from tests.review.test_screening import duplicates_found
from tests.support import SHARED, gaps, stored_cases
from tests.validation import published
from tests.validation.plan import OF_THE_THESIS, WITH_BOOTSTRAP, thesis_analyses


def value(row, measure="coverage"):
    return row["inb"][measure]["value"]


def coverage(row):
    return f"{value(row):.3f}"


def bias(row):
    return f"{value(row, 'bias'):.1f} ± {row['inb']['bias']['mc_error']:.1f}".replace("-", "−")


def agreement(_):
    def largest_gap(case):
        command = [
            sys.executable,
            "-m",
            "appraise",
            "analyse",
            case["path"],
            *case["flags"].split(),
            "--json",
        ]
        return max(
            gaps(
                case, json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
            ).values()
        )

    cases = stored_cases() + [
        case for case in stored_cases(SHARED / "trials") if case["file"] == "pbs.csv"
    ]
    by_source = defaultdict(list)
    with ThreadPoolExecutor(2) as pool:
        for case, gap in zip(cases, pool.map(largest_gap, cases), strict=True):
            by_source[case["source"], case["tolerance"]].append(gap)
    rows = [
        (
            source,
            f"{sum(gap <= 1 for gap in found)} of {len(found)}",
            f"{tolerance:g}",
            f"{max(found):.0%}",
        )
        for (source, tolerance), found in by_source.items()
    ]
    header = "R's side", "Cases that agree", "Tolerance", "Largest share of it used"
    return {"against_r": table(header, rows)}


def main_scenarios(found):
    rows = [
        (
            f"`{name}`",
            words,
            f"{theirs[0]:.3f}",
            coverage(ours),
            f"{theirs[1]:.0f}",
            f"{value(ours, 'width'):.0f} ({value(ours, 'width') / theirs[1] - 1:+.1%})",
        )
        for name, figures in published.MAIN.items()
        for (label, words), theirs in zip(published.METHODS.items(), figures, strict=True)
        for ours in [found[name][label]]
    ]
    return table(("Scenario", "Method", "Coverage: thesis", "Ours", "Width: thesis", "Ours"), rows)


def one_way(found):
    rows = [
        (
            f"`{name}`",
            *(
                f"{theirs:.3f} / {coverage(found[name][label])}"
                for label, theirs in zip(("thesis-gee", "tsb", "thesis-mlm"), figures, strict=True)
            ),
        )
        for name, figures in published.ONE_WAY.items()
    ]
    return table(
        ("Scenario", "GEE: thesis / ours", "Two-stage bootstrap", "Multilevel model"), rows
    )


def covariates(found):
    rows = [
        (name, theirs[0], bias(found[name]["mlm-unadjusted"]), theirs[1], bias(found[name]["mlm"]))
        for name, theirs in published.BIAS.items()
    ]
    return table(("Scenario", "Unadjusted bias: thesis", "Ours", "Adjusted: thesis", "Ours"), rows)


def defaults(found):
    others = ("mlm", "sur", "tsb", "thesis-gee")
    rows = [
        (
            f"`{name}`",
            SCENARIOS[name].about,
            *(coverage(simulation[label]) if label in simulation else "" for label in others),
        )
        for name, simulation in found.items()
    ]
    return table(("Scenario", "What it is", "`mlm`", "`sur`", "`tsb`", "The thesis's GEE"), rows)


def duplicates(_):
    if not SHARED.is_dir():
        return {"duplicates": "The searches were not at hand for this run."}
    rows = [
        (name, f"{f['merged']:.3f}", f["wrong"], f"{f['with doubts']:.3f}")
        for name in ("stroke", "haematology")
        for f in [duplicates_found(name)]
    ]
    header = "Search", "Found unasked", "Wrong merges", "Found with the doubtful pairs"
    return {"duplicates": table(header, rows)}


def thesis_results(simulations):
    return {name: simulations(name, thesis_analyses(name)) for name in OF_THE_THESIS}


def beside_the_thesis(simulations):
    found = thesis_results(simulations)
    return {
        "main": main_scenarios(found),
        "rmse": {
            name: (theirs, round(value(found[name]["thesis-mlm"], "rmse")))
            for name, theirs in published.RMSE.items()
        },
        "one_way": one_way(found),
        "covariates": covariates(found),
        "main_effects": bias(found["S11"]["mlm-main-effects"]),
        "bootstrap": ", ".join(f"{coverage(found[n]['tsb'])} in {n}" for n in WITH_BOOTSTRAP),
        "thesis_errors": coverage(found["S5"]["thesis-tsb"]),
    }


def other_methods(simulations):
    found = thesis_results(simulations)
    covered = {
        (name, label): value(simulation[label])
        for name, simulation in found.items()
        for label in ("mlm", "sur")
    }
    return {
        "defaults": defaults(found),
        "scenarios": len(found),
        "lowest": f"{min(covered.values()):.3f}",
        "highest": f"{max(covered.values()):.3f}",
        "outside": [
            f"`{label}` in `{name}` ({share:.4f})"
            for (name, label), share in covered.items()
            if not 0.93 <= share <= 0.97
        ],
    }
