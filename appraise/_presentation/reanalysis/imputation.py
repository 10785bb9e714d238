"""Checks of the imputations."""

from analysis._door import Outcome
from appraise._presentation.blocks import (
    Block,
    Heading,
    Plot,
    Plots,
    ReportTable,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import data_plots
from appraise._presentation.units import (
    fixed,
    number,
    per_cent,
)
from appraise._text import shortened


def imputation_blocks(outcome: Outcome) -> list[Block]:
    blocks: list[Block] = []
    if (pooled := outcome.pooling) and (chains := outcome.chains):
        rows = [
            [
                label,
                per_cent(pooled.missing_information[name]),
                number(pooled.monte_carlo_error[name], pooled.monte_carlo_error[name]),
            ]
            for name, label in (("cost", "Cost"), ("effect", "Effect"), ("inb", "Net benefit"))
        ]
        note = (
            f"{pooled.imputations} imputations from {chains.chains} chains; "
            f"the largest R-hat is {fixed(pooled.rhat, 3)}. It should be below 1.05, and covers "
            "the cluster variances too. The Monte Carlo error is how far another seed would move "
            "the estimate."
        )
        blocks.append(
            ReportTable(
                "What the missing values cost",
                ["Increment", "Information missing", "Monte Carlo error"],
                rows,
                note=note,
            )
        )
    for variable in outcome.imputed:
        outside = variable.share_below_range + variable.share_above_range
        words = (
            f"{variable.observed:,} observed values (mean {number(variable.observed_mean)}) "
            f"and {variable.imputed:,} imputed (mean {number(variable.imputed_mean)}); "
            f"{per_cent(outside, 1) if outside else 'none'} of those lie outside the observed "
            "range."
        )
        if variable.clusters:
            words += " Clusters with fewer than five observed values are not drawn."
        blocks.append(
            Plots(
                [
                    Plot(
                        f"Observed and imputed {variable.variable}",
                        words,
                        drawing(data_plots.imputed_values, variable=variable),
                        2.2,
                    )
                ]
            )
        )
    runs = outcome.chains.runs if outcome.chains else []
    panels = [(_whose(run.arm), trace) for run in runs for trace in run.traces]
    for first in range(0, len(panels), 8):
        part = panels[first : first + 8]
        words = (
            "The mean imputed value, standardised, along each chain. Settled chains overlap and "
            "show no drift."
        )
        blocks.append(
            Plots(
                [
                    Plot(
                        "Traces of the chains",
                        words,
                        drawing(data_plots.traces, panels=part),
                        1.2 * -(-len(part) // 2),
                    )
                ]
            )
        )
    return [Heading("The imputations"), *blocks] if blocks else []


def _whose(arm: str | None) -> str:
    return "both arms" if arm is None else f"arm {shortened(arm, 24)}"
