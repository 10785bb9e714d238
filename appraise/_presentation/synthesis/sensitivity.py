"""How a pooled result depends on assumptions, subgroups and single trials."""

from typing import Literal

from analysis._door import CORRELATIONS, ENOUGH_FOR_EGGER, POOLED_ICCS, Both, Pool, Synthesis
from appraise._presentation.blocks import (
    Block,
    Cell,
    Mark,
    Paragraph,
    Plot,
    Plots,
    ReportTable,
    Rows,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.synthesis import plots
from appraise._presentation.synthesis.common import name_cell, papers_of
from appraise._presentation.synthesis.pooling import NET_BENEFIT, units_of_pool
from appraise._presentation.units import NOT_AVAILABLE, Units, chance, p_value, per_cent
from appraise._text import plural

_VARIED: list[tuple[Literal["icc", "correlation"], str, str, tuple[float, ...]]] = [
    ("icc", "Assumed ICC", "ICC", POOLED_ICCS),
    ("correlation", "Assumed correlation of cost and effect", "correlation", CORRELATIONS),
]


def _both(both: Both | None, units: Units) -> list[str]:
    return [units.with_interval(way.inb) for way in both] if both else [NOT_AVAILABLE] * 2


def _subgroups(pool: Pool, category: str, units: Units) -> list[Block]:
    name = category if category[:2].isupper() or category.endswith(" score") else category.lower()
    if len(groups := pool.by(category)) < 2:
        words = (
            f"{category} is not known for any trial."
            if "" in groups
            else f"The trials do not differ in {name}."
        )
        return [Paragraph(words, "small")]
    rows: Rows = [
        [
            value or "Not known",
            Cell(f"{len(entries):,}", papers=papers_of(entries)),
            *_both(both, units),
        ]
        for value, (entries, both) in groups.items()
    ]
    note = f"{NET_BENEFIT}. Each subgroup is pooled alone, and a single trial is not pooled."
    blocks: list[Block] = [ReportTable(f"By {name}", ["", "Trials", *plots.WAYS], rows, note=note)]
    if len(groups) > 2:  # With two, each is what is left without the other.
        rests: Rows = [
            [value or "Not known", f"{count:,}", *_both(both, units)]
            for value, (count, both) in pool.without(category).items()
        ]
        header = ["Without", "Trials left", *plots.WAYS]
        blocks.append(ReportTable(f"Leaving out by {name}", header, rests, note=f"{NET_BENEFIT}."))
    return blocks


def asymmetry(pool: Pool) -> str:
    published, corrected = pool.egger
    if len(pool.entries) < ENOUGH_FOR_EGGER:
        return f"Egger's test of asymmetry needs {ENOUGH_FOR_EGGER} trials."
    if not (published and corrected):
        return "Egger's test of asymmetry needs trials whose errors differ."
    first, second = (p_value(test.p) for test in (corrected, published))
    return (
        f"In Egger's test of asymmetry, p is {first} once corrected and {second} as published. "
        "Asymmetry can come from real differences between small and large trials, as well as from "
        "unpublished ones."
    )


def funnel_plot(pool: Pool, units: Units) -> Plots:
    studies = pool.net_benefits.corrected
    plot = Plot(
        "Funnel plot",
        "Corrected net benefits. The triangle would hold 95% of trials if they shared one true "
        f"value. {asymmetry(pool)}",
        drawing(plots.funnel, studies, pool.pooled.corrected, units),
        marks=[
            Mark(study.estimate, study.se or 0, entry.finding.paper, entry.finding.study)
            for entry, study in zip(pool.entries, studies, strict=True)
            if entry.finding.paper
        ],
    )
    return Plots([plot])


def _assumptions(pool: Pool, units: Units) -> ReportTable:
    rows: Rows = []
    for name, words, mark, values in _VARIED:
        count = sum(mark in e.assumed and not e.finding.reanalysed for e in pool.entries)
        used = getattr(pool.assumed, name)
        rows.append([f"{words}: applies to {plural(count, 'trial')}"])
        tried = sorted({*values, used}) if count else [used]
        rows += [
            [
                Cell(f"{value:g}".replace("-", "−"), strong=value == used),
                units.with_interval(pooled.inb),
                chance(pooled.probability_cost_effective),
                per_cent(pooled.i2),
            ]
            for value, pooled in zip(tried, pool.assuming(name, tried), strict=True)
        ]
    note = "The corrected result. The value in use is in bold. A paper's own figures are kept."
    header = ["", NET_BENEFIT, "Cost-effective", "I²"]
    return ReportTable("Under other assumptions", header, rows, note=note)


def sensitivity_blocks(found: Synthesis, pool: Pool, category: str) -> list[Block]:
    units = units_of_pool(found, pool)
    blocks = [_assumptions(pool, units), *_subgroups(pool, category, units)]
    rows: Rows = [
        [name_cell(entry), *_both(both, units)]
        for entry, both in zip(pool.entries, pool.leaving_one_out(), strict=False)
    ]
    if rows:
        blocks.append(funnel_plot(pool, units))
        header = ["Without", *plots.WAYS]
        blocks.append(ReportTable("Leaving out one trial", header, rows, note=f"{NET_BENEFIT}."))
    return blocks
