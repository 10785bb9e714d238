"""How well each method did on simulated trials."""

import textwrap
from collections.abc import Mapping

from analysis._door import ESTIMATORS, Measure, Scenario, Simulation
from appraise._presentation.blocks import (
    Block,
    Cell,
    Heading,
    Notes,
    Paragraph,
    Plot,
    Plots,
    ReportTable,
    Rows,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import decision_plots
from appraise._presentation.units import (
    NOT_AVAILABLE,
    fixed,
    number,
    per_cent,
)


def simulation_blocks(found: Simulation, labels: Mapping[str, str] | None = None) -> list[Block]:
    def measure(values: Measure, scale: float | None = None) -> Cell:
        value, error = values.value, values.mc_error
        if scale is None:
            return Cell(per_cent(value, 1), [f"± {per_cent(error, 1)}"])
        return Cell(number(value, scale), [f"± {number(error, error)}"])

    rows: Rows = []
    points, failures = [], []
    for result in found.results:
        label, inb = (labels or {}).get(result.label, result.label), result.inb
        failures += [
            f"{label}, {count:,} times: {reason}" for reason, count in result.failures.items()
        ]
        if inb is None:
            rows.append([label, *[NOT_AVAILABLE] * 6, f"{result.failed:,}"])
            continue
        scale = inb.sd.value / 10
        shares = [
            measure(estimate)
            for estimate in (inb.coverage, inb.lower_tail_error, inb.upper_tail_error)
        ]
        rows.append(
            [
                label,
                measure(inb.bias, scale),
                measure(inb.rmse, scale),
                *shares,
                measure(inb.width, scale),
                f"{result.failed:,}",
            ]
        )
        points.append((textwrap.fill(label, 34), inb.coverage.value))
    note = (
        f"{found.runs:,} simulated trials, seed {found.seed}. ± is the Monte Carlo error. A "
        "failed fit counts as an interval that missed. The tails are the shares of intervals "
        "wholly above and below the truth."
    )
    words = (
        "A sound method lies in the shaded band, from 93% to 97%. A cross marks one that is "
        "clearly too confident."
    )
    header = ["", "Bias", "rMSE", "Coverage", "Lower tail", "Upper tail", "Width", "Failed"]
    plot = Plots(
        [
            Plot(
                "Coverage of each method",
                words,
                drawing(decision_plots.coverage, rows=points, runs=found.runs),
                0.7 + 0.3 * len(points),
            )
        ]
    )
    blocks: list[Block] = [plot] if points else []
    blocks.append(ReportTable("Estimating the net benefit", header, rows, note=note))
    if failures:
        blocks.append(Notes("Fits that failed", failures))
    return blocks


def _spread(scenario: Scenario) -> str:
    if scenario.treatment_icc_cost is None:
        return (
            f"its ICCs ({fixed(scenario.icc_cost, 3)} for costs and "
            f"{fixed(scenario.icc_effect, 3)} for effects)"
        )
    return (
        f"each arm's own SDs and ICCs (control and treatment: {fixed(scenario.icc_cost, 3)} and "
        f"{fixed(scenario.treatment_icc_cost, 3)} for costs, {fixed(scenario.icc_effect, 3)} and "
        f"{fixed(scenario.treatment_icc_effect, 3)} for effects)"
    )


def reliability_blocks(found: Simulation) -> list[Block]:
    scenario = found.scenario
    costs = "skewed (Gamma)" if scenario.skewed else "Normal"
    return [
        Heading("How reliable each method is for a trial like this"),
        Paragraph(
            f"Trials were simulated with this one's clusters, {_spread(scenario)} and {costs} "
            "costs, but with no missing values or covariates, and a benefit that is unrelated to a "
            f"cluster's size. The threshold was {scenario.wtp:,.10g}."
        ),
        *simulation_blocks(
            found, {name: estimator.label for name, estimator in ESTIMATORS.items()}
        ),
    ]
