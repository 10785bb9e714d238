"""Plots of a trial's data and of its imputations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from analysis._door import (
    ArmDescription,
    Imputed,
    LayoutChart,
    Missingness,
    SensitivityGrid,
    Trace,
    VisitRow,
)
from appraise._presentation.drawing import percent, plain_numbers
from appraise._presentation.palette import Palette
from appraise._presentation.units import fixed
from appraise._text import shortened, told_apart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELLED_ROWS, _MOST_LABELLED_COLUMNS = 30, 13


def distribution(
    figure: Figure, palette: Palette, arms: Sequence[ArmDescription], endpoint: str, label: str
) -> None:
    histogram, quantiles = figure.subplots(1, 2)
    for arm, colour, marker, dashes in zip(arms, palette.series, "os", ("-", "--"), strict=False):
        summary, name = arm.cost if endpoint == "cost" else arm.effect, shortened(arm.label, 24)
        histogram.stairs(summary.counts, summary.edges, color=colour, fill=True, alpha=0.18)
        histogram.stairs(
            summary.counts,
            summary.edges,
            color=colour,
            linestyle=dashes,
            linewidth=1.1,
            label=f"Arm {name}" if len(name) < 3 else name.lstrip("_"),
        )
        if summary.quantiles and summary.sd and summary.mean is not None:
            normal = np.array(summary.normal_quantiles)
            quantiles.plot(
                normal,
                summary.mean + summary.sd * normal,
                color=colour,
                linewidth=0.7,
                linestyle=dashes,
            )
            quantiles.plot(normal, summary.quantiles, marker, color=colour, markersize=2.6)
    histogram.set(xlabel=label, ylabel="Patients")
    histogram.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0, borderpad=0.1
    )
    quantiles.set(xlabel="Normal quantile", ylabel=label)
    for axes in (histogram, quantiles):
        plain_numbers(axes)


def utilities(
    figure: Figure, palette: Palette, visits: Sequence[VisitRow], arms: Sequence[str]
) -> None:
    axes, months = figure.subplots(), np.array([visit.month for visit in visits])
    for side, (name, style) in enumerate(zip(arms, ("o-", "s--"), strict=True)):
        means = [visit.arms[side] for visit in visits]
        # The arms stand a little apart, so that their intervals do not hide each other.
        places, colour = months + (side - 0.5) * np.ptp(months) / 90, palette.series[side]
        points = [mean.estimate for mean in means]
        axes.plot(places, points, style, color=colour, markersize=4, label=shortened(name, 30))
        axes.vlines(places, *np.array([mean.ci for mean in means]).T, color=colour, linewidth=1)
    axes.set(xlabel="Month", ylabel="Mean utility")
    axes.grid(axis="y")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0, borderpad=0.1)
    plain_numbers(axes, ticks=8)
    if len(months) <= _MOST_LABELLED_COLUMNS:
        axes.set_xticks(months)


def patterns(figure: Figure, palette: Palette, missing: Missingness) -> None:
    from matplotlib.colors import ListedColormap

    grid, bars = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    cells = np.array([pattern.missing for pattern in missing.patterns], dtype=float)
    colours = ListedColormap([palette.wash, palette.no])
    grid.pcolormesh(cells, cmap=colours, vmin=0, vmax=1, edgecolors=palette.paper, linewidth=1.5)
    for row, column in np.argwhere(cells):
        grid.text(column + 0.5, row + 0.5, "×", ha="center", va="center", color=palette.paper)
    names = told_apart(missing.variables, 22)
    is_crowded = len(names) * max(map(len, names)) > 55
    slant: dict[str, object] = (
        {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    )
    grid.set_xticks(np.arange(len(names)) + 0.5, names, color=palette.ink, **slant)
    grid.set(yticks=[], ylim=(len(cells), 0))
    grid.tick_params(length=0)
    counts = [sum(pattern.patients) for pattern in missing.patterns]
    drawn = bars.barh(np.arange(len(counts)) + 0.5, counts, 0.7, color=palette.accent)
    bars.bar_label(drawn, [f"{count:,}" for count in counts], padding=3, fontsize=8)
    bars.set(xticks=[], xlabel="Patients", xlim=(0, 1.25 * max(counts)))
    for axes in (grid, bars):
        axes.spines[:].set_visible(False)


def imputed_values(figure: Figure, palette: Palette, variable: Imputed) -> None:
    shown = [row for row in variable.clusters if row.observed_mean is not None]
    overall, *rest = np.atleast_1d(figure.subplots(1, 1 + bool(shown)))
    overall.stairs(
        variable.observed_shares,
        variable.edges,
        color=palette.yes,
        fill=True,
        alpha=0.3,
        label="Observed",
    )
    overall.stairs(
        variable.imputed_shares,
        variable.edges,
        color=palette.no,
        linewidth=1.3,
        label="Imputed",
    )
    overall.set(xlabel=shortened(variable.variable, 40), ylabel="Share of values")
    overall.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0, borderpad=0.1)
    plain_numbers(overall)
    overall.yaxis.set_major_formatter(percent)
    for axes in rest:
        for side, (marker, name) in enumerate(zip("os", ("Control", "Treatment"), strict=True)):
            points = np.array(
                [(r.observed_mean, r.imputed_mean) for r in shown if r.arm == side]
            ).reshape(-1, 2)
            axes.plot(*points.T, marker, color=palette.series[side], markersize=3.5, label=name)
        centre = variable.observed_mean
        axes.axline((centre, centre), slope=1, color=palette.muted, linewidth=0.6)
        axes.set(xlabel="Cluster's observed mean", ylabel="Its imputed mean")
        axes.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0, borderpad=0.1
        )
        plain_numbers(axes)


def traces(figure: Figure, palette: Palette, panels: Sequence[tuple[str, Trace]]) -> None:
    grid = figure.subplots(-(-len(panels) // 2), 2, squeeze=False).ravel()
    names = told_apart([trace.variable for _, trace in panels], 24)
    for axes, name, (arm, trace) in zip(grid, names, panels, strict=False):
        for chain, colour in zip(trace.chains, palette.series, strict=False):
            axes.plot(np.linspace(0, 1, len(chain)), chain, color=colour, linewidth=0.6)
        axes.set_title(
            f"{name}, {arm} (R-hat {fixed(trace.rhat, 3)})",
            fontsize=8,
        )
        axes.set_xticks([])
        plain_numbers(axes, x=False)
    for axes in grid[len(panels) :]:
        axes.set_visible(False)


def departures(
    figure: Figure, palette: Palette, grid: SensitivityGrid, what: str, labels: Sequence[str]
) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    axes, probability = figure.subplots(), np.array(grid.probability)
    colours = LinearSegmentedColormap.from_list(
        "decision", [palette.no, palette.paper, palette.yes]
    )
    axes.pcolormesh(
        probability, cmap=colours, vmin=-0.25, vmax=1.25, edgecolors=palette.paper, linewidth=1
    )
    for (row, column), value in np.ndenumerate(probability):
        text = fixed(100 * value, 0)
        if value < 0.005:
            text = "<1"
        elif value > 0.995:
            text = ">99"
        weight = "bold" if grid.inb[row][column] > 0 else "normal"
        axes.text(
            column + 0.5,
            row + 0.5,
            text,
            ha="center",
            va="center",
            fontsize=8 if len(labels) < 8 else 6,
            weight=weight,
        )
    places = np.arange(len(labels)) + 0.5
    axes.set_xticks(places, labels, rotation=45 if len(labels) > 6 else 0)
    axes.set_yticks(places, labels)
    axes.set(xlabel=f"Treatment's imputed {what}", ylabel=f"Control's imputed {what}")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def allocation(figure: Figure, palette: Palette, layout: LayoutChart) -> None:
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.patches import Patch

    axes, patients = figure.subplots(), np.array(layout.patients)
    columns = layout.periods
    if not columns:  # Each arm gets its own column.
        patients, columns = patients * np.eye(2, dtype=int), ["Control", "Treatment"]
    totals = patients.sum(2)
    treated = np.ma.masked_where(totals == 0, patients[..., 1] / np.maximum(totals, 1))
    colours = LinearSegmentedColormap.from_list("arms", [palette.line, palette.accent])
    roomy = len(patients) <= _MOST_LABELLED_ROWS
    axes.pcolormesh(
        treated,
        cmap=colours,
        vmin=0,
        vmax=1,
        edgecolors=palette.paper,
        linewidth=1 if roomy else 0.2,
    )
    if roomy and len(columns) <= _MOST_LABELLED_COLUMNS:
        for row, column in np.argwhere(totals):
            counts = zip("CT", patients[row, column], strict=True)
            axes.text(
                column + 0.5,
                row + 0.5,
                ", ".join(f"{arm} {count:,}" for arm, count in counts if count),
                ha="center",
                va="center_baseline",
                fontsize=7,
                color=palette.on_accent if treated[row, column] > 0.6 else palette.ink,
            )
    for axis, labels, most in (
        (axes.xaxis, columns, _MOST_LABELLED_COLUMNS),
        (axes.yaxis, layout.clusters, _MOST_LABELLED_ROWS),
    ):
        shown = np.arange(0, len(labels), -(-len(labels) // most))
        axis.set_ticks(shown + 0.5, [shortened(labels[place], 14) for place in shown], fontsize=7)
    if max(map(len, columns)) * min(len(columns), _MOST_LABELLED_COLUMNS) > 80:
        axes.tick_params("x", labelrotation=45)
    axes.set(xlabel=shortened(layout.period or "", 40), ylabel="Cluster", ylim=(len(patients), 0))
    keys = [
        Patch(color=palette.line, label="Control"),
        Patch(color=palette.accent, label="Treatment"),
    ]
    axes.legend(
        handles=keys,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=2,
        borderaxespad=0,
        borderpad=0.1,
    )
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
