"""Who was censored, and the curves of survival and of follow-up."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from analysis._door import Arm, FollowUp
from appraise._presentation.blocks import Block, Plot, Plots, ReportTable
from appraise._presentation.drawing import drawing, percent, plain_numbers
from appraise._presentation.palette import Palette
from appraise._presentation.reanalysis.decision_plots import line_style
from appraise._presentation.units import arm_name, fixed, share
from appraise._text import told_apart

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def curves(figure: Figure, palette: Palette, found: FollowUp, names: Sequence[str]) -> None:
    left, right = figure.subplots(1, 2)
    for side, (arm, name) in enumerate(zip(found.arms, told_apart(names, 22), strict=True)):
        style = line_style(palette, side)
        left.step(
            found.months, arm.alive, where="post", label=name.lstrip("_"), clip_on=False, **style
        )
        right.step(found.months, arm.followed, where="post", clip_on=False, **style)
    for axes, label in ((left, "Alive"), (right, "Still followed, if alive")):
        axes.set(xlabel="Month", ylabel=label, ylim=(0, 1), xlim=(0, found.months[-1]))
        axes.grid(axis="y")
        plain_numbers(axes, ticks=6)
        axes.yaxis.set_major_formatter(percent)
    figure.legend(loc="outside upper left", ncols=4, handlelength=2.6)


def follow_up_blocks(found: FollowUp | None, arms: Sequence[Arm]) -> list[Block]:
    if found is None:
        return []
    names = [arm_name(arm.label) for arm in arms]
    rows = [
        [
            name,
            f"{arm.patients:,}",
            share(arm.died or 0, arm.patients),
            share(followed.censored, arm.patients),
            fixed(followed.largest_weight, 1),
        ]
        for name, arm, followed in zip(names, arms, found.arms, strict=True)
    ]
    table = ReportTable(
        f"Follow-up to month {found.months[-1]:g}",
        ["", "Patients", "Died", "Censored", "Largest weight"],
        rows,
        note="A weight is the number of patients for whom one complete patient stands.",
    )
    plot = Plot(
        "Survival and follow-up",
        "Kaplan–Meier curves by arm: of death on the left, and of censoring on the right.",
        drawing(curves, found, names),
    )
    return [table, Plots([plot])]
