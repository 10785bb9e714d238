"""A named group, pooled as published and as corrected."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis._door import Group, Pool, Pooled, Synthesis
from appraise._presentation.blocks import (
    Block,
    Cell,
    Mark,
    Notes,
    Paragraph,
    Plot,
    Plots,
    ReportTable,
    Rows,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.synthesis import plots
from appraise._presentation.synthesis.common import name_cell, papers_of, units_in, whose_prices
from appraise._presentation.synthesis.dominance import point_of
from appraise._presentation.units import (
    Units,
    between,
    chance,
    number,
    per_cent,
)
from appraise._text import plural, series, shortened

_ROWS_IN_A_PLOT = 26
NET_BENEFIT = "Net benefit, 95% interval"


def pooled_sentence(found: Synthesis, pool: Pool) -> str:
    units = units_of_pool(found, pool)
    published, corrected = (way.inb for way in pool.pooled)
    text = (
        f"Over {len(pool.entries):,} trials, the pooled net benefit at {units.threshold(pool.wtp)} "
        f"is {units.money(corrected.estimate, corrected.se)} (95% interval "
        f"{between(corrected.ci, corrected.se, units.prefix)})"
    )
    if any(entry.corrected != entry.published for entry in pool.entries):
        text += (
            f" once corrected, against {units.money(published.estimate, corrected.se)} "
            f"({between(published.ci, corrected.se, units.prefix)})"
        )
    unknown = sum(bool(entry.finding.unscored) for entry in pool.entries)
    caveat = (
        f" For {plural(unknown, 'trial')}, it is not known whether clustering was allowed for in "
        "full."
    )
    left_out = sum(len(group.left_out) for group in found.groups if group.pool is pool)
    omission = f" The pool leaves out {plural(left_out, 'further result')} of this group."
    reanalysed = sum(bool(entry.finding.reanalysed) for entry in pool.entries)
    source = f" The corrected pool includes {plural(reanalysed, 'reanalysis', 'reanalyses')}."
    notes = source * bool(reanalysed) + caveat * bool(unknown) + omission * bool(left_out)
    return f"{text} as published.{notes}"


def _figures(found: Synthesis, pool: Pool, units: Units) -> ReportTable:
    def column(pooled: Pooled) -> list[str]:
        return [
            units.with_interval(pooled.inb),
            chance(pooled.probability_cost_effective),
            between(pooled.prediction, pooled.inb.se),
            number(pooled.tau, pooled.inb.se),
            per_cent(pooled.i2),
        ]

    names = [
        NET_BENEFIT,
        "Probability cost-effective",
        "95% prediction interval for a new setting",
        "SD between trials (τ)",
        "Share of variance between trials (I²)",
    ]
    columns, note = list(map(column, pool.pooled)), f"In {whose_prices(found)}."
    if pool.joint:
        names += ["Incremental cost (SE)", f"{units.effect_axis} (SE)"]
        for cells, (mean, covariance) in zip(columns, pool.joint, strict=True):
            pairs = zip(mean, np.sqrt(np.diag(covariance)), strict=True)
            cells += [f"{number(m, se)} ({number(se, se)})" for m, se in pairs]
        note += (
            f" The last two rows come from a bivariate model{_of_some(pool)}, and need not give "
            "exactly the first."
        )
    if not any(entry.finding.reanalysed for entry in pool.entries):
        note += " Correction changes the pooled estimate only through the trials' weights."
    rows = list(zip(names, *columns, strict=True))
    return ReportTable("Pooled by random effects", ["", *plots.WAYS], rows, note=note)


def _of_some(pool: Pool) -> str:
    count = len(pool.with_both_errors)
    return (
        f" of the {count:,} trials that give both increments' errors"
        if count < len(pool.entries)
        else ""
    )


def _alone(found: Synthesis, group: Group) -> list[Block]:
    is_turned = bool(group.alone.effect) and any(e.finding.lower_is_better for e in group.members)
    units = replace(units_in(found, group.unit), lower_is_better=is_turned)
    names = units.labelled("Incremental cost"), units.effect_axis
    rows: Rows = [
        [
            name,
            Cell(f"{len(alone.entries):,}", papers=papers_of(alone.entries)),
            *(
                Cell(units.with_interval(way.inb), [f"I² {per_cent(way.i2)}"])
                for way in alone.pooled
            ),
        ]
        for name, alone in zip(names, group.alone, strict=True)
        if alone
    ]
    note = (
        "Each is pooled by random effects, from every trial that gives its error, with a 95% "
        "interval."
    )
    header = ["", "Trials", *plots.WAYS]
    return [ReportTable("Cost alone and effect alone", header, rows, note=note)] if rows else []


def _forests(pool: Pool, units: Units) -> list[Block]:
    rows = [
        plots.ForestRow(shortened(entry.finding.study, 34), first, second)
        for entry, first, second in zip(pool.entries, *pool.net_benefits, strict=True)
    ]
    ends = [end for row in rows for figure in row[1:] for end in figure.ci or ()]
    ends += [0, *(end for way in pool.pooled for end in way.prediction)]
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
    thresholds = np.linspace(0, 2.5 * pool.wtp or 50_000, 51)
    entries = [pool.entries[place] for place in pool.with_both_errors]
    points = list(filter(None, map(point_of, entries)))
    point = Plot(
        "The pooled point",
        "With its 95% region: solid once corrected, dotted as published. Dots are trials.",
        drawing(plots.pooled_point, points, pool.joint, pool.wtp, units),
        marks=[
            Mark(effect.estimate, cost.estimate, entry.finding.paper, entry.finding.study)
            for entry, (cost, effect) in zip(entries, points, strict=True)
            if entry.finding.paper
        ],
    )
    curves = pool.acceptability(thresholds)
    curve = Plot(
        "Pooled acceptability curve",
        f"The probability that the mean net benefit{_of_some(pool)} is above zero.",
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


class PooledParts(NamedTuple):
    sentence: str
    main: list[Block]
    notes: list[str]
    further: list[Block]


def pooled_parts(found: Synthesis, group: Group, worded: Callable[[str], str] = str) -> PooledParts:
    """`worded` rewrites each note."""
    rows: Rows = [[name_cell(entry), worded(why)] for entry, why in group.left_out]
    left_out = (
        [ReportTable("Left out of the pool", ["Result", "Why"], rows, 2, (36, 64))] if rows else []
    )
    notes = list(map(worded, group.notes))
    if (pool := group.pool) is None:
        return PooledParts(" ".join(notes), _alone(found, group), [], [*left_out])
    units = units_of_pool(found, pool)
    notes += _differences(pool)
    published, corrected = (way.inb.se or 0 for way in pool.pooled)
    if corrected < 0.95 * published:
        notes.append(
            "The corrected interval is the narrower. With their errors widened, the trials agree "
            "better, so less of their spread is put down to real differences between them."
        )
    main = [*_forests(pool, units), _figures(found, pool, units)]
    further = [*_alone(found, group), *left_out, *([_curves(pool, units)] if pool.joint else [])]
    return PooledParts(pooled_sentence(found, pool), main, notes, further)


def pooled_blocks(
    found: Synthesis, group: Group, worded: Callable[[str], str] = str
) -> list[Block]:
    parts = pooled_parts(found, group, worded)
    notes = [*map(worded, found.cautions()), *parts.notes] if group.pool else []
    cautions = [Notes("Points to note", notes)] if notes else []
    return [Paragraph(parts.sentence, "lead"), *parts.main, *cautions, *parts.further]


def units_of_pool(found: Synthesis, pool: Pool) -> Units:
    turned = any(entry.finding.lower_is_better for entry in pool.entries)
    return replace(units_in(found, pool.unit), lower_is_better=turned)
