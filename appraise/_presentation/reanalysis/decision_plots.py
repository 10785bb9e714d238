"""The cost-effectiveness plane, curves over the threshold, and the forest plot."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from analysis._door import Array, Estimate, Quantity, net_benefit_contrasts
from appraise._presentation.drawing import percent, plain_numbers
from appraise._presentation.palette import Palette
from appraise._presentation.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DOTS = 1000


def plane(figure: Figure, palette: Palette, estimate: Estimate, wtp: float, units: Units) -> None:
    axes, (cost, effect) = figure.subplots(), estimate.delta
    draws = getattr(estimate.distribution, "draws", None)
    if draws is not None:
        shown = draws[:: len(draws) // _MOST_DOTS + 1]
        axes.plot(
            shown[:, 1],
            shown[:, 0],
            ".",
            color=palette.accent,
            alpha=0.3,
            markersize=3,
            markeredgewidth=0,
        )
    elif estimate.covariance is not None:
        outline = _region(estimate)
        axes.fill(outline[:, 1], outline[:, 0], facecolor=palette.accent, alpha=0.16, linewidth=0)
        axes.plot(outline[:, 1], outline[:, 0], color=palette.accent, linewidth=1)
    axes.plot(effect, cost, "o", color=palette.ink, markersize=5)
    finish_plane(axes, palette, wtp, units)


def finish_plane(axes: Axes, palette: Palette, wtp: float | None, units: Units) -> None:
    axes.update_datalim([(0, 0)])
    axes.margins(0.12)
    axes.autoscale_view()
    left, right = axes.get_xlim()
    axes.set(xlim=(left, right), ylim=axes.get_ylim())
    axes.axhline(0, color=palette.muted, linewidth=0.6)
    axes.axvline(0, color=palette.muted, linewidth=0.6)
    if wtp is not None:
        costs, label = [wtp * left, wtp * right], units.threshold(wtp)
        axes.plot([left, right], costs, "--", color=palette.no, linewidth=1.1, label=label)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, borderpad=0.1)
    axes.set(xlabel=units.effect_axis, ylabel=units.labelled("Incremental cost"))
    plain_numbers(axes)


def _region(estimate: Estimate) -> Array:
    """The ellipse whose tangents are the INB's 95% limits, so that it agrees with the table."""
    assert estimate.covariance is not None
    factor = np.linalg.cholesky(estimate.covariance * (1 + 1e-9 * np.eye(2)))
    angles = np.linspace(0, 2 * np.pi, 181)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    contrasts = circle @ np.linalg.inv(factor)
    reach = estimate.intervals(contrasts)[:, 1] - contrasts @ estimate.delta
    return np.asarray(estimate.delta + reach[:, None] * circle @ factor.T)


def over_thresholds(
    figure: Figure, palette: Palette, wtp: float, units: Units
) -> tuple[Axes, Array, Array]:
    thresholds = np.linspace(0, 2.5 * wtp or 50_000, 126)
    axes = figure.subplots()
    axes.axvline(wtp, color=palette.no, linestyle="--", linewidth=1.1)
    axes.set(
        xlabel=textwrap.fill(units.labelled(f"Threshold per {units.effect}"), 44),
        xlim=(0, thresholds[-1]),
    )
    axes.grid(axis="y")
    plain_numbers(axes)
    return axes, thresholds, net_benefit_contrasts(thresholds)


def acceptability(
    figure: Figure, palette: Palette, estimate: Estimate, wtp: float, units: Units
) -> None:
    axes, thresholds, contrasts = over_thresholds(figure, palette, wtp, units)
    axes.plot(thresholds, estimate.probabilities(contrasts), color=palette.accent, clip_on=False)
    axes.plot(
        wtp,
        estimate.probabilities(net_benefit_contrasts(wtp))[0],
        "o",
        color=palette.ink,
        markersize=5,
        clip_on=False,
    )
    axes.set(ylim=(0, 1), ylabel="Probability cost-effective")
    axes.yaxis.set_major_formatter(percent)


class LineStyle(TypedDict):
    color: str
    linestyle: str


def line_style(palette: Palette, place: int) -> LineStyle:
    """A line's style. Twenty can be told apart, and neighbours without colour too."""
    dashes = ("-", "--", "-.", ":")[place % 4]
    return {"color": palette.series[place % len(palette.series)], "linestyle": dashes}


def finish_curves(axes: Axes, label: str) -> None:
    axes.set(ylim=(0, 1), ylabel=label)
    axes.yaxis.set_major_formatter(percent)
    axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5), handlelength=2.6)


def several_curves(
    figure: Figure, palette: Palette, rows: Sequence[tuple[str, Estimate]], wtp: float, units: Units
) -> None:
    axes, thresholds, contrasts = over_thresholds(figure, palette, wtp, units)
    for place, (name, estimate) in enumerate(rows):
        curve = estimate.probabilities(contrasts)
        axes.plot(
            thresholds, curve, label=name.lstrip("_"), clip_on=False, **line_style(palette, place)
        )
    finish_curves(axes, "Probability cost-effective")


def net_benefit(
    figure: Figure, palette: Palette, estimate: Estimate, wtp: float, units: Units
) -> None:
    axes, thresholds, contrasts = over_thresholds(figure, palette, wtp, units)
    if estimate.covariance is not None:
        lower, upper = estimate.intervals(contrasts).T
        axes.fill_between(thresholds, lower, upper, color=palette.accent, alpha=0.16, linewidth=0)
    axes.plot(thresholds, contrasts @ estimate.delta, color=palette.accent)
    axes.axhline(0, color=palette.muted, linewidth=0.6)
    axes.set_ylabel(units.labelled("Net benefit"))


def information(
    figure: Figure, palette: Palette, estimate: Estimate, wtp: float, units: Units
) -> None:
    axes, thresholds, contrasts = over_thresholds(figure, palette, wtp, units)
    axes.plot(thresholds, estimate.evpi(contrasts), color=palette.accent)
    axes.set_ylabel(units.labelled("EVPI per patient"))
    axes.set_ylim(bottom=0)


def forest(
    figure: Figure, palette: Palette, rows: Sequence[tuple[str, Quantity, bool]], units: Units
) -> None:
    """Draws a forest plot of net benefits.

    Each row is a label, its INB, and whether it stands out, as a paper's own does.
    """
    axes = figure.subplots()
    for place, (_, inb, published) in enumerate(rows):
        colour = palette.no if published else palette.accent
        if inb.ci:
            axes.plot(inb.ci, [place, place], color=colour, solid_capstyle="butt")
        axes.plot(inb.estimate, place, "D" if published else "o", color=colour, markersize=5)
    axes.axvline(0, color=palette.muted, linewidth=0.8)
    axes.set_yticks(range(len(rows)), [label for label, _, _ in rows], color=palette.ink)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel=units.labelled("Incremental net benefit"))
    axes.grid(axis="x")
    plain_numbers(axes, y=False, ticks=6)


def by_icc(
    figure: Figure,
    palette: Palette,
    iccs: Array,
    benefits: Sequence[Quantity],
    probabilities: Sequence[float],
    units: Units,
) -> None:
    left, right = figure.subplots(1, 2)
    lower, upper = np.array([inb.ci for inb in benefits]).T
    left.fill_between(iccs, lower, upper, color=palette.accent, alpha=0.16, linewidth=0)
    left.plot(iccs, [inb.estimate for inb in benefits], color=palette.accent)
    left.axhline(0, color=palette.muted, linewidth=0.8)
    left.set_ylabel(units.labelled("Net benefit"))
    right.plot(iccs, probabilities, color=palette.accent, clip_on=False)
    for axes in (left, right):
        axes.set(xlabel="ICC", xlim=(0, iccs[-1]))
        axes.grid(axis="y")
        plain_numbers(axes)
    right.set(ylim=(0, 1), ylabel="Probability cost-effective")
    right.yaxis.set_major_formatter(percent)


def coverage(
    figure: Figure, palette: Palette, rows: Sequence[tuple[str, float]], runs: int
) -> None:
    from statsmodels.stats.proportion import proportion_confint

    axes = figure.subplots()
    axes.axvspan(0.93, 0.97, color=palette.accent, alpha=0.12, linewidth=0)
    axes.axvline(0.95, color=palette.muted, linewidth=0.8)
    for place, (_, value) in enumerate(rows):
        # Wilson's interval, which does not shrink to nothing at 100%.
        lower, upper = proportion_confint(runs * value, runs, method="wilson")
        colour, marker = (palette.no, "X") if upper < 0.94 else (palette.yes, "o")
        axes.plot([lower, upper], [place, place], color=colour, linewidth=1.2)
        axes.plot(value, place, color=colour, marker=marker, markersize=6, clip_on=False)
    axes.set_yticks(range(len(rows)), [label for label, _ in rows], color=palette.ink)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.set(
        ylim=(len(rows) - 0.5, -0.5), xlabel="Share of 95% intervals that held the true net benefit"
    )
    axes.set_xlim(min(axes.get_xlim()[0], 0.88), 1)
    plain_numbers(axes, y=False, ticks=7)
    axes.xaxis.set_major_formatter(lambda value, _: f"{100 * value:g}%")
