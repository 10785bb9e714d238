"""One result's published figures, corrected for clustering over a range of ICCs."""

import numpy as np

from analysis._door import (
    APPROXIMATION,
    ICCS,
    Assumptions,
    Entry,
    Increment,
    Published,
    at_icc,
    design_assumptions,
    side,
    sign_of,
)
from appraise._presentation.blocks import (
    Block,
    Cell,
    Notes,
    Paragraph,
    Plot,
    Plots,
    ReportTable,
    Rows,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import decision_plots
from appraise._presentation.units import Units, between, chance, fixed


def _widened(entry: Entry) -> list[str]:
    return [name for name, is_ignored in entry.finding.ignored._asdict().items() if is_ignored]


def tipping_sentence(entry: Entry, units: Units) -> str:
    """A sentence on the ICC at which a result's interval for net benefit first includes zero."""
    inb, tipping = entry.net_benefits.published, entry.tipping_icc
    assert inb
    start = (
        f"At {units.threshold(entry.wtp or 0)} the published figures give a net benefit "
        f"of {units.money(inb.estimate, inb.se)} (95% interval "
        f"{between(inb.ci, inb.se, units.prefix)})"
    )
    if entry.finding.reanalysed:
        return f"{start}. The corrected result is from a reanalysis of the patients' data."
    if not entry.finding.is_clustered:
        return f"{start}. Individuals were randomised, so there is nothing to correct."
    if all(entry.finding.allowed):
        return f"{start}. Its analyses allowed for clustering, so there is nothing to correct."
    if not side(inb):
        return f"{start}, which includes zero even before allowing for clustering."
    if entry.untested or not entry.corrected:
        return f"{start}."
    if tipping is None:
        return f"{start}, and no ICC would make the interval include zero."
    if tipping == 0:
        return f"{start}, but with so few clusters the interval includes zero even at an ICC of 0."
    return (
        f"{start}; once clustering is allowed for, the interval includes zero if the ICC is "
        f"{tipping:#.3g} or more."
    )


def _method(entry: Entry, assumed: Assumptions) -> str:
    finding, way = entry.finding, entry.published
    assert way
    cv = assumed.size_variation if finding.size_variation is None else finding.size_variation
    words = (
        f"For {finding.patients:,.0f} patients in {finding.clusters:,.0f} clusters whose sizes "
        f"vary by {cv:g} (SD ÷ mean)"
    )
    if way.has_both_errors:
        words += f", with a correlation of {fixed(way.correlation)} between the increments"
    source = (
        f"of a {finding.design.kind}"
        if finding.design.has_periods
        else "(Eldridge and colleagues, 2006)"
    )
    return (
        f"{words}. The variance of the {' and of the '.join(_widened(entry))} is multiplied by the "
        f"design effect {source}, and intervals use t on the clusters less two."
    )


def blocks_by_icc(entry: Entry, assumed: Assumptions, units: Units) -> list[Block]:
    """A result over a range of ICCs. Empty unless its net benefit has an interval to correct."""
    (published, corrected), wtp = entry.net_benefits, entry.wtp
    if wtp is None or not (entry.published and corrected and corrected.se and _widened(entry)):
        return []
    if published == corrected or not (published and published.se):
        return []

    def cells(way: Increment) -> list[str]:
        inb = way.inb(wtp)
        return [units.with_interval(inb) if inb else "", chance(way.probability(wtp))]

    rows: Rows = [[Cell("As published", strong=True), "", *cells(entry.published)]]
    for icc in ICCS:
        design_effect, way = at_icc(entry, assumed, icc)
        rows.append([f"ICC {icc:g}", fixed(design_effect), *cells(way)])
    iccs = ICCS[-1] * np.linspace(0, 1, 41) ** 2
    ways = [at_icc(entry, assumed, icc)[1] for icc in iccs]
    curves = [inb for way in ways if (inb := way.inb(wtp))], [w.probability(wtp) or 0 for w in ways]
    plot = Plot(
        "How the conclusion depends on the ICC",
        "Left, the net benefit with its 95% interval. Right, the probability of being "
        "cost-effective.",
        drawing(decision_plots.by_icc, iccs, *curves, units),
        2.3,
    )
    header = [
        "",
        "Design effect",
        f"{units.labelled('Net benefit')}, 95% interval",
        "Cost-effective",
    ]
    return [
        Plots([plot]),
        ReportTable("Corrected for clustering", header, rows, note=_method(entry, assumed)),
    ]


def correction_blocks(published: Published) -> list[Block]:
    entry, units = published.entry(), Units(sign_of(published.currency or ""))
    lead = Paragraph(tipping_sentence(entry, units), "lead")
    if not (blocks := blocks_by_icc(entry, published.assumed, units)):
        return [lead, *([Notes("Points to note", entry.notes)] if entry.notes else [])]
    only = f"It applies only if the analysis of {' and '.join(_widened(entry))} ignored clustering."
    notes = [*entry.notes, *design_assumptions(entry), APPROXIMATION, only]
    return [lead, *blocks, Notes("Points to note", notes)]
