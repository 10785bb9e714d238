"""A named group, pooled as published and as corrected, with its sensitivity analyses."""

from collections import Counter
from dataclasses import replace

import numpy as np

from analysis._door import CORRELATIONS, POOLED_ICCS, Array, Both, Group, Pool, Pooled, Synthesis
from appraise._presentation.blocks import (
    Block,
    Cell,
    Mark,
    Notes,
    Paragraph,
    Plot,
    Plots,
    Rows,
    Table,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.synthesis import plots
from appraise._presentation.synthesis.common import name_cell, papers_of, units_in, whose_prices
from appraise._presentation.units import (
    NOT_AVAILABLE,
    Units,
    between,
    chance,
    number,
    per_cent,
)
from appraise._text import plural, series, shortened

_ROWS_IN_A_PLOT = 26
_NET_BENEFIT = "Net benefit, 95% interval"


def _sentence(pool: Pool, units: Units) -> str:
    published, corrected = (own.inb for own in pool.pooled)
    return (
        f"Over {len(pool.entries):,} trials, the pooled net benefit at {units.threshold(pool.wtp)} "
        f"is {units.money(corrected.estimate, corrected.se)} (95% interval "
        f"{between(corrected.ci, corrected.se, units.prefix)}) once corrected, against "
        f"{units.money(published.estimate, corrected.se)} "
        f"({between(published.ci, corrected.se, units.prefix)}) as published."
    )


def _figures(found: Synthesis, pool: Pool, units: Units) -> Table:
    def column(own: Pooled, mean: Array, covariance: Array) -> list[str]:
        errors = np.sqrt(np.diag(covariance))
        return [
            units.with_interval(own.inb),
            chance(own.probability_cost_effective),
            between(own.prediction, own.inb.se),
            number(own.tau, own.inb.se),
            per_cent(own.i2),
            *(f"{number(m, se)} ({number(se, se)})" for m, se in zip(mean, errors, strict=True)),
        ]

    names = [
        _NET_BENEFIT,
        "Probability cost-effective",
        "95% prediction interval for a new setting",
        "SD between trials (τ)",
        "Share of variance between trials (I²)",
        "Incremental cost (SE)",
        f"{units.effect_axis} (SE)",
    ]
    columns = (column(own, *joint) for own, joint in zip(pool.pooled, pool.joint, strict=True))
    note = (
        f"In {whose_prices(found)}. The last two rows come from a bivariate model, and need not "
        "give exactly the first. Correction tends to move single trials more than their mean."
    )
    rows = list(zip(names, *columns, strict=True))
    return Table("Pooled by random effects", ["", *plots.WAYS], rows, note=note)


def _forests(pool: Pool, units: Units) -> list[Block]:
    rows = [
        plots.Row(shortened(entry.finding.study, 34), first.inb(pool.wtp), second.inb(pool.wtp))
        for entry, first, second in zip(pool.entries, *pool.studies, strict=True)
    ]
    ends = [end for row in rows for own in row[1:] for end in own.ci or ()]
    ends += [0, *(end for own in pool.pooled for end in own.prediction)]
    margin = 0.04 * (max(ends) - min(ends))
    limits, parts = (min(ends) - margin, max(ends) + margin), -(-len(rows) // _ROWS_IN_A_PLOT)
    blocks: list[Block] = []
    for part in range(parts):
        span = slice(len(rows) * part // parts, len(rows) * (part + 1) // parts)
        pooled = pool.pooled if part == parts - 1 else None
        words = "Net benefit with its 95% interval. Each trial's figures are the corrected ones."
        plot = Plot(
            f"Forest plot ({part + 1} of {parts})" if parts > 1 else "Forest plot",
            words + (" Dotted lines are prediction intervals." if pooled else ""),
            drawing(plots.forest, rows[span], pooled, limits, units),
            0.8 + 0.25 * (len(rows[span]) + len(pooled or ())),
            marks=[
                Mark(None, place, entry.finding.paper, entry.finding.study)
                for place, entry in enumerate(pool.entries[span])
                if entry.finding.paper
            ],
        )
        blocks.append(Plots([plot]))
    return blocks


def _curves(pool: Pool, units: Units) -> Plots:
    thresholds, corrected = np.linspace(0, 2.5 * pool.wtp or 50_000, 51), pool.studies[1]
    point = Plot(
        "The pooled point",
        "With its 95% region: solid once corrected, dotted as published. Dots are trials.",
        drawing(plots.pooled_point, corrected, pool.joint, pool.wtp, units),
        marks=[
            Mark(own.effect, own.cost, entry.finding.paper, entry.finding.study)
            for entry, own in zip(pool.entries, corrected, strict=True)
            if entry.finding.paper
        ],
    )
    curves = pool.acceptability(thresholds)
    curve = Plot(
        "Pooled acceptability curve",
        "The probability that the mean net benefit is above zero.",
        drawing(plots.acceptability, thresholds, curves, pool.wtp, units),
    )
    return Plots([point, curve])


def _differences(pool: Pool) -> list[str]:
    lines = []
    for name in ("Perspective", "Horizon"):
        counts = Counter(e.finding.categories.get(name) or "not extracted" for e in pool.entries)
        if len(counts) > 1:
            each = (f"{value} ({count:,})" for value, count in counts.most_common())
            lines.append(f"The trials differ in {name.lower()}: {series(each)}.")
    return lines


def pooled_blocks(found: Synthesis, group: Group) -> list[Block]:
    rows: Rows = [[name_cell(entry), why] for entry, why in group.left_out]
    left_out = [Table("Left out of the pool", ["Result", "Why"], rows, 2, (36, 64))] if rows else []
    if (pool := group.pool) is None:
        return [Paragraph(" ".join(group.notes), "lead"), *left_out]
    units = _units(found, pool)
    notes = [*filter(None, [found.threshold_caution()]), *group.notes, *_differences(pool)]
    published, corrected = (own.inb.se or 0 for own in pool.pooled)
    if corrected < 0.95 * published:
        notes.append(
            "The corrected interval is the narrower. With their errors widened, the trials agree "
            "better, so less of their spread is put down to real differences between them."
        )
    return [
        Paragraph(_sentence(pool, units), "lead"),
        *_forests(pool, units),
        _figures(found, pool, units),
        *([Notes("Bear in mind", notes)] if notes else []),
        *left_out,
        _curves(pool, units),
    ]


def _units(found: Synthesis, pool: Pool) -> Units:
    turned = any(entry.finding.lower_is_better for entry in pool.entries)
    return replace(units_in(found, pool.unit), lower_is_better=turned)


def _both(both: Both | None, units: Units) -> list[str]:
    return [units.with_interval(own.inb) for own in both] if both else [NOT_AVAILABLE] * 2


def _subgroups(pool: Pool, category: str, units: Units) -> list[Block]:
    if len(groups := pool.by(category)) < 2:
        return [Paragraph(f"The trials do not differ in {category.lower()}.", "small")]
    rows: Rows = [
        [value or "Not known", Cell(f"{len(own):,}", papers=papers_of(own)), *_both(both, units)]
        for value, (own, both) in groups.items()
    ]
    note = f"{_NET_BENEFIT}. Each subgroup is pooled alone, and a single trial is not pooled."
    return [Table(f"By {category.lower()}", ["", "Trials", *plots.WAYS], rows, note=note)]


def _assumptions(pool: Pool, units: Units) -> Table:
    rows: Rows = []
    for name, words, mark, values in (
        ("icc", "Assumed ICC", "ICC", POOLED_ICCS),
        ("correlation", "Assumed correlation of cost and effect", "correlation", CORRELATIONS),
    ):
        count, used = sum(mark in e.assumed for e in pool.entries), getattr(pool.assumed, name)
        rows.append([f"{words}: applies to {plural(count, 'trial')}"])
        tried = sorted({*values, used}) if count else [used]
        rows += [
            [
                Cell(f"{value:g}".replace("-", "−"), strong=value == used),
                units.with_interval(own.inb),
                chance(own.probability_cost_effective),
                per_cent(own.i2),
            ]
            for value, own in zip(tried, pool.assuming(name, tried), strict=True)
        ]
    note = "The corrected result. The value in use is in bold. A paper's own figures are kept."
    header = ["", _NET_BENEFIT, "Cost-effective", "I²"]
    return Table("Under other assumptions", header, rows, note=note)


def sensitivity_blocks(found: Synthesis, pool: Pool, category: str) -> list[Block]:
    units = _units(found, pool)
    blocks = [_assumptions(pool, units), *_subgroups(pool, category, units)]
    rows: Rows = [
        [name_cell(entry), *_both(both, units)]
        for entry, both in zip(pool.entries, pool.leaving_one_out(), strict=False)
    ]
    if rows:
        header = ["Without", *plots.WAYS]
        blocks.append(Table("Leaving out one trial", header, rows, note=f"{_NET_BENEFIT}."))
    return blocks
