"""Departures from missing at random, and where the decision changes."""

from analysis._door import Sensitivity
from appraise._presentation.blocks import Block, Heading, Notes, Paragraph, Plot, Plots
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import data_plots
from appraise._presentation.reanalysis.assumptions import assumption_blocks
from appraise._presentation.units import (
    Units,
    arm_name,
    number,
    per_cent,
)


def tipping_sentences(found: Sensitivity, units: Units) -> list[str]:
    sentences = []
    for point in found.tipping_points:
        arm, departure = arm_name(found.arms[point.arm]), point.departure
        start = f"the missing {point.endpoint}s in {arm}"
        if departure is None:
            high = point.searched[1]
            reach = (
                f"from nothing to {high:g} times"
                if point.endpoint == "cost"
                else f"up to {number(high)} above or below"
            )
            sentences.append(
                f"The decision stands even if {start} were anywhere {reach} those imputed."
            )
        elif point.endpoint == "cost":
            sentences.append(
                f"The decision changes if {start} were {per_cent(abs(departure - 1))} "
                f"{'higher' if departure > 1 else 'lower'} than imputed."
            )
        else:
            sentences.append(
                f"The decision changes if {start} were {number(abs(departure))} {units.effects} "
                f"{'higher' if departure > 0 else 'lower'} than imputed."
            )
    return sentences


def _departure(endpoint: str, size: float) -> str:
    if endpoint == "cost":
        return f"×{size:g}"
    return f"{size:+g}".replace("-", "−") if size else "0"


def sensitivity_blocks(found: Sensitivity, units: Units) -> list[Block]:
    verdict = "is" if found.inb > 0 else "is not"
    plots = []
    for endpoint, grid in found.maps.items():
        labels = [_departure(endpoint, size) for size in grid.departures]
        words = (
            "The probability of being cost-effective, in per cent; bold where the net benefit is "
            "positive."
        )
        title = "Imputed costs scaled" if endpoint == "cost" else "Imputed effects shifted"
        plots.append(
            Plot(
                title,
                words,
                drawing(data_plots.departures, grid=grid, what=f"{endpoint}s", labels=labels),
                2.7,
            )
        )
    return [
        Heading("If values are missing not at random"),
        Paragraph(
            "Imputation assumes that patients with missing values resemble similar patients "
            f"without. On that assumption, the treatment {verdict} cost-effective at "
            f"{units.threshold(found.wtp)} (net benefit {units.money(found.inb)})."
        ),
        *assumption_blocks(found.assumptions, found.arms, units),
        Notes(
            "Tipping points, changing one arm at a time",
            tipping_sentences(found, units),
            caution=False,
        ),
        Plots(plots),
    ]
