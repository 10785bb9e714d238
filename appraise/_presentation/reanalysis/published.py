"""A paper's published figures, corrected for clustering."""

from collections.abc import Sequence

import numpy as np

from analysis._door import ICCS, Correction, Figures, Published, sign_of
from appraise._presentation.blocks import Block, Cell, Notes, Paragraph, Plot, Plots, Rows, Table
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import decision_plots
from appraise._presentation.units import Units, between, chance, fixed


def _as_published(found: Correction, units: Units) -> str:
    inb = found.published.inb
    return (
        f"At {units.threshold(found.wtp)} the published figures give a net benefit of "
        f"{units.money(inb.estimate, inb.se)} (95% interval "
        f"{between(inb.ci, inb.se, units.prefix)})"
    )


def _sentence(found: Correction, units: Units) -> str:
    inb, tipping, start = found.published.inb, found.tipping_icc, _as_published(found, units)
    if inb.ci and inb.ci[0] <= 0 <= inb.ci[1]:
        return f"{start}, which includes zero even before allowing for clustering."
    if tipping is None:
        return f"{start}, and no ICC would make the interval include zero."
    if tipping == 0:
        return f"{start}, but with so few clusters the interval includes zero even at an ICC of 0."
    return (
        f"{start}; once clustering is allowed for, the interval includes zero if the ICC is "
        f"{tipping:#.3g} or more."
    )


def correction_blocks(
    published: Published, unit: str = "", notes: Sequence[str] = ()
) -> list[Block]:
    found = published.correction()
    units = Units(sign_of(published.currency or ""), unit or Units.effect)
    names = [n for n, widen in zip(("cost", "effect"), published.widened, strict=True) if widen]
    if not names:
        left = "Its analyses allowed for clustering, so there is nothing to correct."
        return [Paragraph(f"{_as_published(found, units)}. {left}", "lead")]

    def cells(figures: Figures) -> list[str]:
        return [units.with_interval(figures.inb), chance(figures.probability_cost_effective)]

    rows: Rows = [[Cell("As published", strong=True), "", *cells(found.published)]]
    rows += [
        [f"ICC {row.icc:g}", fixed(row.design_effect), *cells(row.figures)]
        for row in found.corrected
    ]
    iccs = ICCS[-1] * np.linspace(0, 1, 41) ** 2
    curve = [published.corrected(icc).figures(published.wtp) for icc in iccs]
    note = (
        f"For {published.patients:,} patients in {published.clusters:,} clusters whose sizes vary "
        f"by {published.size_variation:g} (SD ÷ mean), with a correlation of "
        f"{fixed(published.correlation)} between the increments. The variance of the "
        f"{' and of the '.join(names)} is multiplied by the design effect (Eldridge and "
        "colleagues, 2006), and intervals use t on the clusters less two."
    )
    words = (
        "Left, the net benefit with its 95% interval. Right, the probability of being "
        "cost-effective."
    )
    return [
        Paragraph(_sentence(found, units), "lead"),
        Plots(
            [
                Plot(
                    "How the conclusion depends on the ICC",
                    words,
                    drawing(decision_plots.by_icc, iccs=iccs, figures=curve, units=units),
                    2.3,
                )
            ]
        ),
        Table(
            "Corrected for clustering",
            [
                "",
                "Design effect",
                units.labelled("Net benefit") + ", 95% interval",
                "Cost-effective",
            ],
            rows,
            note=note,
        ),
        Notes(
            "Bear in mind",
            [
                *found.warnings,
                *notes,
                f"It applies only if the analysis of {' and '.join(names)} ignored clustering.",
            ],
        ),
    ]
