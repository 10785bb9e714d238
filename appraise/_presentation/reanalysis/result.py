"""One analysis: a plain sentence, the table, the advice, and the plots."""

from collections.abc import Iterator

from analysis._door import (
    DESIGNS,
    ESTIMATORS,
    STRATEGIES,
    Estimate,
    Figures,
    Increments,
    Outcome,
    Specification,
    population_evpi,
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
    Tiles,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import decision_plots
from appraise._presentation.reanalysis.follow_up import follow_up_blocks
from appraise._presentation.reanalysis.tables import table_blocks
from appraise._presentation.units import (
    DEPARTURES,
    NOT_AVAILABLE,
    Units,
    arm_name,
    at_its_level,
    between,
    chance,
    fixed,
    number,
    p_value,
)
from appraise._text import plural, series

_QUADRANTS = {
    "dominant": ("Dominant", "Cheaper and more effective"),
    "dominated": ("Dominated", "Dearer and less effective"),
    "equally effective": ("None", "The arms are equally effective"),
}
_WHOSE = {
    "patient": ("per patient", "These are the average patient's increments."),
    "cluster": (
        "per patient in the average cluster",
        "These are the average cluster's increments: small and large clusters count alike.",
    ),
    "between": (
        "per patient, weighing clusters by their precision",
        "This model's increments lie between the average patient's and the average cluster's.",
    ),
}
"""For each estimand: how the opening sentence puts it, and what it means."""
_MODEL_FIGURES = {
    "icc_cost": "ICC of costs",
    "icc_effect": "ICC of effects",
    "cell_icc_cost": "ICC of costs within a cluster's period, arm or subgroup",
    "cell_icc_effect": "ICC of effects within a cluster's period, arm or subgroup",
    "icc_net_benefit": "ICC of net benefit",
    "correlation_patients": "Correlation of cost and effect among patients",
    "correlation_clusters": "Correlation of cost and effect among clusters",
    "correlation_residuals": "Correlation of the residuals",
    "correlation_increments": "Correlation of the increments, pooled",
    "cost_variation": "Coefficient of variation of costs",
    "replicate_mean_cost": "Mean incremental cost of the replicates",
    "replicate_mean_effect": "Mean incremental effect of the replicates",
    "aic": "AIC, by maximum likelihood",
    "rhat": "R-hat",
    "effective_draws": "Effective sample size",
}


def comparison_of(outcome: Outcome) -> str:
    control, treatment = (arm_name(arm.label) for arm in outcome.arms)
    return f"{treatment} minus {control}"


def sentence(outcome: Outcome, figures: Figures) -> str:
    units, cost, effect = Units.of(outcome.spec), figures.cost, figures.effect
    control, treatment = (arm_name(arm.label) for arm in outcome.arms)
    money = f"{units.money(abs(cost.estimate), cost.se)} {'more' if cost.estimate >= 0 else 'less'}"
    more = (effect.estimate >= 0) != units.lower_is_better
    gain = (
        f"{number(abs(effect.estimate), effect.se)} {'more' if more else 'fewer'} {units.effects}"
    )
    probability = figures.probability_cost_effective
    verdict = (
        f"its net benefit is {units.money(figures.inb.estimate)}, of unknown certainty"
        if probability is None
        else f"the probability that it is cost-effective is {chance(probability)}"
    )
    return (
        f"Compared with {control}, {treatment} costs {money} and gives {gain} "
        f"{_WHOSE[outcome.estimand][0]}; at {units.threshold(outcome.spec.wtp)}, {verdict}."
    )


def icer_in_words(estimate: Estimate, units: Units) -> tuple[str, str]:
    if estimate.quadrant in _QUADRANTS:
        return _QUADRANTS[estimate.quadrant]
    gained = estimate.delta[1] > 0
    better, worse = ("avoided", "added") if units.lower_is_better else ("gained", "lost")
    way = f"per {units.effect} {better}" if gained else f"saved per {units.effect} {worse}"
    return units.money(abs(estimate.icer or 0)), way


def icer_interval(estimate: Estimate, units: Units) -> str:
    """The ICER's interval in terms of thresholds, since a ratio's negative limit means nothing
    alone.
    """
    if (interval := estimate.icer_interval()) is None:
        return ""
    start = "Fieller's 95% interval for the ICER"
    limits = [limit for limit in interval.limits or () if limit > 0]
    first, *second = [units.money(limit) for limit in limits] or [""]
    if interval.kind == "unbounded":
        return (
            f"{start} is unbounded: at no threshold does the net benefit differ clearly from zero."
        )
    if interval.kind == "between":
        if second:
            return f"{start} runs from {first} to {second[0]}."
        if first:
            return f"{start} runs from dominance of one arm to {first}."
        return f"{start} lies wholly where one arm is both cheaper and more effective."
    if second:
        return f"{start} is unbounded: it holds every threshold below {first} or above {second[0]}."
    return f"{start} is unbounded: it holds every threshold{f' above {first}' if first else ''}."


def _analysed(outcome: Outcome, figures: Figures) -> str:
    spec = outcome.spec
    clusters = f" in {plural(outcome.clusters, 'cluster')}" if outcome.clusters else ""
    strategy = at_its_level(STRATEGIES[spec.missing].label, spec)
    if spec.design != "parallel":
        clusters += f" of a {DESIGNS[spec.design]}"
    sentences = [f"{plural(outcome.patients, 'patient')}{clusters}."]
    if figures.covariance is not None:
        sentences.append(f"{at_its_level(ESTIMATORS[spec.method].label, spec)}.")
    if outcome.incomplete:
        sentences.append(f"Missing values: {strategy[0].lower()}{strategy[1:]}.")
    elif not outcome.follow_up:
        sentences.append("Nothing was missing.")
    if outcome.follow_up:
        censored = sum(arm.censored for arm in outcome.follow_up.arms)
        sentences.append(f"Weighted for the {plural(censored, 'patient')} who were censored.")
    if outcome.dropouts:
        sentences.append(f"Dropouts: {DEPARTURES[spec.departure].lower()}.")
    if spec.cluster is None:
        sentences.append("With no clusters, the models have one level.")
    return " ".join([*sentences, *choices_in_words(spec), _WHOSE[outcome.estimand][1]])


def choices_in_words(spec: Specification) -> Iterator[str]:
    if spec.cost_parts:
        counted = spec.cost_categories or spec.cost_parts
        yield f"Cost is from {series(counted)}."
    if months := spec.utility_months:
        yield f"QALYs cover months {months[0]:g} to {months[-1]:g}."
    if spec.effect_months:
        yield f"The effect runs to month {max(spec.effect_months):g}."
    if spec.utility_scales:
        yield "Imputed utilities were multiplied by {:g} (control) and {:g} (treatment).".format(
            *spec.utility_scales
        )
    covariates = dict.fromkeys(spec.adjust + spec.adjust_cost + spec.adjust_effect)
    yield f"Adjusted for {series(covariates)}." if covariates else "Not adjusted."


def _means(outcome: Outcome, interval: str) -> list[Block]:
    if not (means := outcome.means):
        return []
    units = Units.of(outcome.spec)
    counts = ["Patients", "Died"] if outcome.spec.death_month else ["Patients"]
    # Both arms get the same decimals.
    scales = [max(figure.se or 0 for figure in column) for column in zip(*means, strict=True)]
    rows = [
        [
            arm_name(arm.label),
            *(f"{count:,}" for count in (arm.patients, arm.died) if count is not None),
            *map(units.with_interval, arm_means, scales),
        ]
        for arm, arm_means in zip(outcome.arms, means, strict=True)
    ]
    effect = "Effect" if units.effect == Units.effect else units.effects
    header = ["", *counts, units.labelled("Cost"), effect[0].upper() + effect[1:]]
    spec, note = outcome.spec, ""
    if spec.adjust or spec.adjust_cost or spec.adjust_effect or spec.period:
        held = "periods and any covariates" if spec.period else "covariates"
        note = f"From the model, with the {held} at their means over both arms."
    caption = f"Means by arm, with {interval}s" if means[0][0].ci else "Means by arm"
    return [ReportTable(caption, header, rows, note=note)]


def information_tiles(
    evpi: float | None, scale: float | None, spec: Specification
) -> list[tuple[str, str, str]]:
    units = Units.of(spec)
    tiles = [("EVPI", units.money(evpi, scale), "per patient, for perfect information")]
    if (whole := population_evpi(evpi, spec)) is not None:
        discounted = f", discounted at {spec.population_discount:g}%" * bool(
            spec.population_discount
        )
        people = (
            f"{spec.population:,.10g} patients a year for {plural(spec.population_years, 'year')}"
        )
        tiles.append(
            ("Population EVPI", units.money(round(float(f"{whole:.3g}")), 10), people + discounted)
        )
    return tiles


def headline(outcome: Outcome) -> list[Block]:
    figures, units = outcome.figures, Units.of(outcome.spec)
    inb, interval = (
        figures.inb,
        "95% credible interval" if outcome.spec.fit == "bayes" else "95% interval",
    )
    names = (
        units.labelled("Incremental cost"),
        units.effect_axis,
        units.labelled("Incremental net benefit"),
    )
    rows: Rows = [
        [
            Cell(name, strong=row is inb),
            Cell(number(row.estimate, row.se), strong=row is inb),
            number(row.se, row.se),
            between(row.ci, row.se),
            fixed(row.df, 1),
        ]
        for name, row in zip(names, (figures.cost, figures.effect, inb), strict=True)
    ]
    blocks: list[Block] = [Paragraph(sentence(outcome, figures), "lead")]
    if outcome.alarms:
        blocks.append(Notes("Before you use this result", outcome.alarms))
    blocks += [
        *_means(outcome, interval),
        ReportTable(
            f"Increments per patient: {comparison_of(outcome)}",
            ["", "Estimate", "Standard error", interval, "df"],
            rows,
            note=f"{_analysed(outcome, figures)} {icer_interval(outcome.estimate, units)}".strip(),
        ),
        Tiles(
            [
                (
                    "Cost-effective",
                    chance(figures.probability_cost_effective),
                    f"at {units.threshold(outcome.spec.wtp)}",
                ),
                ("ICER", *icer_in_words(outcome.estimate, units)),
                *information_tiles(figures.evpi, inb.se and inb.se / 3, outcome.spec),
            ]
        ),
    ]
    return blocks


def _usual_thresholds(wtp: float) -> list[float]:
    """The chosen one, with half of it and half as much again."""
    return [wtp / 2, wtp, 1.5 * wtp] if wtp else []


def threshold_blocks(outcome: Outcome) -> list[Block]:
    estimate, units, chosen = outcome.estimate, Units.of(outcome.spec), outcome.spec.wtp
    if estimate.covariance is None or not chosen:
        return []
    rows: Rows = []
    for wtp in _usual_thresholds(chosen):
        figures = estimate.figures(wtp)
        benefit = units.with_interval(figures.inb)
        cells = units.threshold(wtp), benefit, chance(figures.probability_cost_effective)
        rows.append([Cell(text, strong=wtp == chosen) for text in cells])
    header = ["Threshold", units.labelled("Net benefit") + ", 95% interval", "Cost-effective"]
    return [ReportTable("The decision at other thresholds", header, rows)]


def decision_blocks(outcome: Outcome) -> list[Block]:
    estimate, wtp, units = outcome.estimate, outcome.spec.wtp, Units.of(outcome.spec)
    spread = ""
    if hasattr(estimate.distribution, "draws"):
        spread = "The dots are draws from its distribution. "
    elif estimate.covariance is not None:
        spread = "The outline's tangents are 95% limits. "
    plane = Plot(
        "Cost-effectiveness plane",
        f"The point is the estimate. {spread}Below the dashed line, the treatment is "
        "cost-effective.",
        drawing(decision_plots.plane, estimate, wtp, units),
    )
    benefit = Plot(
        "Net benefit by threshold",
        "The incremental net benefit per patient, with any 95% interval shaded.",
        drawing(decision_plots.net_benefit, estimate, wtp, units),
    )
    if estimate.covariance is None:
        return [Plots([plane, benefit])]
    curve = Plot(
        "Acceptability curve",
        "The probability that the treatment is cost-effective, at each threshold.",
        drawing(decision_plots.acceptability, estimate, wtp, units),
    )
    value = Plot(
        "Value of information",
        "What it would be worth, per patient, to remove all uncertainty (EVPI).",
        drawing(decision_plots.information, estimate, wtp, units),
    )
    return [Plots([plane, curve]), Plots([benefit, value])]


def increment_cells(figures: Increments) -> list[Cell]:
    return [
        Cell(number(row.estimate, row.se), [between(row.ci, row.se)])
        for row in (figures.cost, figures.effect, figures.inb)
    ]


def increment_headings(units: Units) -> list[str]:
    return [units.labelled("Cost"), "Effect", units.labelled("Net benefit"), "Cost-effective"]


def check_blocks(outcome: Outcome, figures: Figures) -> list[Block]:
    if outcome.chosen:
        return [Notes("Why this method", [outcome.chosen], caution=False)]
    check = outcome.check.figures(outcome.spec.wtp) if outcome.check else None
    if check is None or check.inb == figures.inb:
        return []
    rows: Rows = [
        [name, *increment_cells(result), chance(result.probability_cost_effective)]
        for name, result in (("This result", figures), ("The check", check))
    ]
    note = (
        "The check is seemingly unrelated regressions with errors by cluster (CR2), on the same "
        "data and covariates. It assumes less than a model of the clusters does."
    )
    header = ["", *increment_headings(Units.of(outcome.spec))]
    return [ReportTable("A check by a second method, with 95% intervals", header, rows, note=note)]


def subgroup_blocks(outcome: Outcome) -> list[Block]:
    groups, wtp = outcome.subgroups, outcome.spec.wtp
    if not groups:
        return []
    rows: Rows = []
    for group in groups:
        figures = group.estimate.figures(wtp)
        probability = chance(figures.probability_cost_effective)
        rows.append([group.level, f"{group.patients:,}", *increment_cells(figures), probability])
    note = "From one model in which the subgroup interacts with arm."
    if tests := outcome.subgroup_p:
        if len(groups) == 2 and (gap := groups[1].against_others):
            difference = f"{groups[1].level} minus {groups[0].level}"
            rows.append([difference, "", *increment_cells(gap.increments(wtp)), ""])
        rows.append(["P for no difference", "", *map(p_value, tests.values()), ""])
        note += " Each is at its own mean covariates. The test allows for clustering"
        note += "." if len(groups) == 2 else ", and sets each against the rest (Bonferroni)."
    note += " Subgroups chosen after seeing the data only suggest questions."
    header = [str(outcome.spec.subgroup), "Patients", *increment_headings(Units.of(outcome.spec))]
    return [ReportTable("Increments by subgroup, with 95% intervals", header, rows, note=note)]


def model_blocks(outcome: Outcome) -> list[Block]:
    rows = []
    for name, value in outcome.estimate.model.items():
        stem, _, arm = name.rpartition("_")
        label = (
            f"{_MODEL_FIGURES[stem]}, {arm} arm"
            if arm in ("control", "treatment")
            else _MODEL_FIGURES[name]
        )
        places = {"aic": 1, "effective_draws": 0}.get(name, 3)
        rows.append(
            [label, number(value) if name.startswith("replicate") else fixed(value, places)]
        )
    note = ""
    if any(value == NOT_AVAILABLE for _, value in rows):
        note = "A correlation among clusters is undefined where a cluster variance is zero."
    return [ReportTable("The fitted model", ["", "Value"], rows, note=note)] if rows else []


def result_blocks(outcome: Outcome) -> list[Block]:
    """The result as the window shows it to whoever runs the analysis."""
    others = outcome.warnings[len(outcome.alarms) :]
    return [
        *headline(outcome),
        *([Notes("Points to note", others)] if others else []),
        *decision_blocks(outcome),
        *threshold_blocks(outcome),
        *follow_up_blocks(outcome.follow_up, outcome.arms),
        *table_blocks(outcome),
        *subgroup_blocks(outcome),
        *check_blocks(outcome, outcome.figures),
        *model_blocks(outcome),
    ]
