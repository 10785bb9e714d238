"""All of a trial's arms: their table, the plane with its frontier, and the chance of being best."""

from analysis._door import ON_FRONTIER, ArmStanding, Frontier, is_alarm
from appraise._presentation.blocks import (
    Block,
    Cell,
    Notes,
    Paragraph,
    Plot,
    Plots,
    ReportTable,
    Tiles,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import frontier_plots
from appraise._presentation.reanalysis.follow_up import follow_up_blocks
from appraise._presentation.reanalysis.result import choices_in_words, information_tiles
from appraise._presentation.units import Units, arm_name, between, chance, number
from appraise._text import series


def _sentence(found: Frontier, units: Units) -> str:
    decision, names = found.decision, [arm_name(arm.label) for arm in found.arms]
    best, chances = int(decision.best[0]), decision.probabilities[0]
    words = (
        f"At {units.threshold(found.spec.wtp)}, {names[best]} has the highest net benefit of the "
        f"{len(names)} arms, and the probability that it is the best is {chance(chances[best])}."
    )
    if chances[likeliest := int(chances.argmax())] > chances[best]:
        words += f" That of {names[likeliest]} is higher, at {chance(chances[likeliest])}."
    return words


def _standing(standing: ArmStanding, names: list[str], before: int | None, units: Units) -> Cell:
    if standing.status != ON_FRONTIER:
        is_mix = len(standing.beaten_by) > 1
        by = series(names[side] for side in standing.beaten_by)
        return Cell("Extendedly dominated" if is_mix else "Dominated", [f"by {by}"])
    if standing.icer is None or before is None:
        return Cell("The cheapest")
    return Cell(units.money(standing.icer), [f"over {names[before]}"], strong=True)


def _table(found: Frontier, units: Units) -> ReportTable:
    spec, names = found.spec, [arm_name(arm.label) for arm in found.arms]
    figures = [mean.figures(spec.wtp) for mean in found.means]
    costs = [each.cost for each in figures]
    effects = [each.effect.negated() if spec.lower_is_better else each.effect for each in figures]
    scales = [max(mean.se or 0 for mean in means) for means in (costs, effects)]
    rows, before = [], None
    for standing in found.standings:
        side, arm = standing.side, found.arms[standing.side]
        size = f"{arm.patients:,} patients" + (
            f" in {arm.clusters:,} clusters" if arm.clusters else ""
        )
        means = [
            Cell(number(mean.estimate, scale), [between(mean.ci, scale)])
            for mean, scale in zip((costs[side], effects[side]), scales, strict=True)
        ]
        name = Cell(names[side], [size], strong=side == found.decision.best[0])
        probability = Cell(chance(found.decision.probabilities[0, side]))
        rows.append([name, *means, _standing(standing, names, before, units), probability])
        before = side if standing.status == ON_FRONTIER else before
    effect = "Effect" if units.effect == Units.effect else units.effects
    note = (
        f"{' '.join(choices_in_words(spec))} Dominance is judged on the means alone. An arm is "
        "extendedly dominated when a mix of two others gives more for the money."
    )
    header = ["Arm", units.labelled("Cost"), effect[0].upper() + effect[1:], "ICER", "Best"]
    return ReportTable("The arms in order of effect, with 95% intervals", header, rows, note=note)


def frontier_blocks(found: Frontier, notes: list[str], title: str) -> list[Block]:
    """The text, tables and plots that compare three or more arms.

    `notes` are shown under `title`, apart from any that put the result in doubt.
    """
    spec, units = found.spec, Units.of(found.spec)
    alarms, others = list(filter(is_alarm, found.warnings)), [n for n in notes if not is_alarm(n)]
    best, evpi = int(found.decision.best[0]), float(found.decision.evpi[0])
    first = (
        "Best",
        chance(found.decision.probabilities[0, best]),
        f"that it is {arm_name(found.arms[best].label)}",
    )
    plots = [
        Plot(
            "Cost-effectiveness plane",
            "Each arm's means. The line is the frontier, and hollow points lie off it.",
            drawing(frontier_plots.plane, found, units),
            2.9,
        ),
        Plot(
            "Acceptability curves and their frontier",
            "The probability that each arm is the best. The broad line follows the arm with the "
            "highest net benefit, which need not be the likeliest.",
            drawing(frontier_plots.acceptability, found, units),
            2.9,
        ),
        Plot(
            "Value of information",
            "What it would be worth, per patient, to remove all uncertainty (EVPI).",
            drawing(frontier_plots.information, found, units),
            2.1,
        ),
    ]
    return [
        Paragraph(_sentence(found, units), "lead"),
        *([Notes("Before you use this result", alarms)] if alarms else []),
        _table(found, units),
        Tiles([first, *information_tiles(evpi, max(evpi, 0.1) / 3, spec)]),
        *([Notes(title, others)] if others else []),
        *(Plots([plot]) for plot in plots),
        *follow_up_blocks(found.follow_up, found.arms),
    ]
