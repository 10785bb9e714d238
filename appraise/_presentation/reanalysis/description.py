"""A trial's data before any model: sizes, distributions, balance and missing values."""

import math

from analysis._door import Balance, Description, LayoutChart, Odds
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
from appraise._presentation.reanalysis import data_plots
from appraise._presentation.units import (
    NOT_AVAILABLE,
    Units,
    arm_name,
    fixed,
    number,
    per_cent,
    share,
)
from appraise._text import plural, series

_ENDPOINTS = {"cost": "Cost", "effect": "Effect"}
_MOST_PAIRWISE = 8


def _arm_headers(description: Description) -> list[str]:
    control, treatment = (arm_name(arm.label) for arm in description.arms)
    return [f"Control ({control})", f"Treatment ({treatment})"]


def recommendation_blocks(description: Description) -> list[Block]:
    blocks: list[Block] = [
        Notes("The recommended analysis", description.recommendation.reasons, caution=False)
    ]
    return (
        [*blocks, Notes("On reading the data", description.warnings)]
        if description.warnings
        else blocks
    )


def _arms(description: Description, units: Units) -> ReportTable:
    arms = description.arms
    rows: Rows = [["Patients", *(f"{arm.patients:,}" for arm in arms)]]
    if sizes := [arm.clusters for arm in arms if arm.clusters]:
        rows += [
            ["Clusters", *(f"{s.count:,}" for s in sizes)],
            [
                "Cluster size: mean (range)",
                *(f"{fixed(s.mean_size, 1)} ({s.smallest:,} to {s.largest:,})" for s in sizes),
            ],
            ["Variation in size (SD ÷ mean)", *(fixed(s.variation) for s in sizes)],
        ]
    notes = []
    for name, label in _ENDPOINTS.items():
        summaries = [arm.cost if name == "cost" else arm.effect for arm in arms]
        scale = max(e.sd or 0 for e in summaries) / 10
        rows += [
            [units.labelled(label) if name == "cost" else label],
            ["Observed", *(f"{e.observed:,}" for e in summaries)],
            ["Mean (SD)", *(f"{number(e.mean, scale)} ({number(e.sd, scale)})" for e in summaries)],
            ["Skewness", *(fixed(e.skewness, 1) for e in summaries)],
            ["Zero", *(share(e.zeros, e.observed) for e in summaries)],
        ]
        if any(e.negative for e in summaries):
            rows.append(["Negative", *(share(e.negative, e.observed) for e in summaries)])
        if icc := (description.icc or {}).get(name):
            notes.append(
                f"ICC of {name}s: {fixed(icc.estimate, 3)} (95% interval {fixed(icc.ci[0], 3)} to "
                f"{fixed(icc.ci[1], 3)})."
            )
    note = (
        " ".join([*notes, "Both are from analysis of variance on the observed values."])
        if notes
        else ""
    )
    return ReportTable("The two arms", ["", *_arm_headers(description)], rows, note=note)


def _balance(description: Description) -> list[Block]:
    def summary(row: Balance, side: int) -> str:
        scale = max(row.sds) / 3
        return (
            per_cent(row.means[side])
            if row.share
            else f"{number(row.means[side], scale)} ({number(row.sds[side], scale)})"
        )

    rows: Rows = [
        [
            row.term + (" †" if row.cluster_level else ""),
            summary(row, 0),
            summary(row, 1),
            Cell(
                ("▲ " if row.imbalanced else "")
                + (f"{fixed(row.difference, 0)}%" if row.difference is not None else "total"),
                tone="no" if row.imbalanced else "",
            ),
            *(" / ".join(map(fixed, row.correlations[name])) for name in _ENDPOINTS),
        ]
        for row in description.balance
    ]
    note = (
        "Means (SD) or shares. ▲ marks a standardised difference above 10%. Correlations are for "
        "control / treatment. † Measured on the cluster. The file does not say which columns are "
        "baseline ones, so pass over any that are not."
    )
    header = ["", "Control", "Treatment", "Difference", "With cost", "With effect"]
    return [ReportTable("Balance between the arms", header, rows, note=note)] if rows else []


def trial_blocks(description: Description, units: Units) -> list[Block]:
    words = (
        "Left, a histogram for each arm. Right, quantiles against Normal ones, in groups of "
        "patients: a curve shows skew."
    )
    plots = [
        Plots(
            [
                Plot(
                    f"Distribution of {name}s",
                    words,
                    drawing(
                        data_plots.distribution,
                        arms=description.arms,
                        endpoint=name,
                        label=label,
                    ),
                    2.2,
                )
            ]
        )
        for name, label in (("cost", units.labelled("Cost")), ("effect", "Effect"))
    ]
    layout = [layout_plot(description.layout)] if description.layout else []
    arms = _arms(description, units)
    return [Heading("The trial's data"), *layout, arms, *plots, *_balance(description)]


def layout_plot(layout: LayoutChart) -> Plots:
    by = "period" if layout.period else "arm"
    words = "Each row is a cluster. A box shows its patients in control (C) or treatment (T)."
    if hidden := layout.clusters_not_shown:
        words += f" {plural(hidden, 'more cluster')} lie between those shown."
    height = min(0.8 + 0.17 * len(layout.clusters), 4.6)
    return Plots(
        [Plot(f"Clusters by {by}", words, drawing(data_plots.allocation, layout=layout), height)]
    )


def _odds(fit: Odds | None) -> Cell:
    if fit is None:
        return Cell(NOT_AVAILABLE)
    return Cell(
        f"{fixed(fit.odds_ratio, 2)} ({fixed(fit.ci[0], 2)} to {fixed(fit.ci[1], 2)})",
        strong=fit.p < 0.05,
    )


def _predictors(description: Description) -> list[Block]:
    models, clustered = description.missing.models, bool(description.clusters)
    tables: list[Block] = []
    for endpoint in _ENDPOINTS:
        rows: Rows = []
        for side, title in enumerate(_arm_headers(description)):
            arm_models = [m for m in models if (m.endpoint, m.arm) == (endpoint, side)]
            if arm_models:
                rows.append([title])
            rows += [
                [
                    m.term + (" (per SD)" if m.per_sd else ""),
                    _odds(m.single_level),
                    *([_odds(m.multilevel)] if clustered else []),
                ]
                for m in arm_models
            ]
        header = [
            "Predictor",
            *(
                ["Without a cluster effect", "With a cluster effect"]
                if clustered
                else ["Odds ratio"]
            ),
        ]
        note = (
            "Odds ratios with 95% intervals, one predictor at a time, and a category against all "
            "others. Bold ones exclude 1; a dash means too few missing values to tell."
        )
        if rows:
            tables.append(
                ReportTable(f"What predicts a missing {endpoint}", header, rows, note=note)
            )
    return tables


def missing_blocks(description: Description) -> list[Block]:
    missing, arms = description.missing, description.arms
    if not any(map(sum, missing.counts)):
        return [Heading("Missing values"), Paragraph("No value that the analysis uses is missing.")]
    names = missing.variables
    counts = [
        *zip(names, missing.counts, strict=True),
        ("Any value that the analysis needs", missing.incomplete),
    ]
    rows = [
        [name, *(share(n, arm.patients) for n, arm in zip(arm_counts, arms, strict=True))]
        for name, arm_counts in counts
    ]
    empty = [
        f"No {endpoint} was observed in {plural(len(labels), f'{side} cluster')} "
        f"({series(labels, 12)})."
        for endpoint, sides in (missing.empty_clusters or {}).items()
        for side, labels in zip(("control", "treatment"), sides, strict=True)
        if labels
    ]
    others = missing.patients_in_other_patterns
    words = "Each row is a pattern, and a cross is a missing value."
    if others:
        words += f" Rarer patterns hold {plural(others, 'patient')}."
    blocks: list[Block] = [
        Heading("Missing values"),
        ReportTable(
            "Patients with a value missing",
            ["", *_arm_headers(description)],
            rows,
            note=" ".join(empty),
        ),
        Plots(
            [
                Plot(
                    "Patterns of missing values",
                    words,
                    drawing(data_plots.patterns, missing=missing),
                    0.8 + 0.22 * len(missing.patterns),
                )
            ]
        ),
    ]
    width = math.ceil(len(names) / math.ceil(len(names) / _MOST_PAIRWISE))
    for first in range(0, len(names), width):
        part = slice(first, first + width)
        pairs = [
            [name, *(f"{n:,}" for n in row[part])]
            for name, row in zip(names, missing.observed_together, strict=True)
        ]
        blocks.append(
            ReportTable("Patients with both of two values observed", ["", *names[part]], pairs)
        )
    blocks += _predictors(description)
    if suggested := missing.suggested_auxiliaries:
        blocks.append(
            Notes(
                "Columns that would help the imputation",
                [f"“{s.variable}” {s.reason}." for s in suggested],
                caution=False,
            )
        )
    return blocks + [Paragraph(note, "small") for note in missing.notes]
