"""Scenarios side by side: their table, their net benefits and their acceptability curves."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace

from analysis._door import (
    ESTIMATORS,
    STRATEGIES,
    NamedChange,
    ScenarioResult,
    Specification,
    built_in,
    is_other_outcome,
    unit_costs_from,
)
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
from appraise._presentation.reanalysis import decision_plots
from appraise._presentation.reanalysis.result import icer_in_words, increment_cells
from appraise._presentation.units import DEPARTURES, Units, chance
from appraise._text import plural, series, told_apart

_MOST_CURVES = 12
_WORDS = {
    "cost": "the cost is {}",
    "effect": "the outcome is {}",
    "cost_categories": "only the costs of {}",
    "cost_parts": "the cost is from {}",
    "only": "only patients with {}",
    "discount_cost": "costs discounted at {}%",
    "discount_effect": "effects discounted at {}%",
    "wtp": "a threshold of {}",
    "lower_is_better": "lower is better",
    "higher_is_better": "higher is better",
    "effect_name": "",
    "utility_scales": "imputed utilities multiplied by {} (control and treatment)",
    "costs_depart": "costs too",
    "adjust": "adjusted for {}",
}


def _phrases(scenario: NamedChange) -> Iterator[str]:
    for option, value in scenario.changes.items():
        if option in ("unit_cost", "unit_cost_table"):
            yield series(f"{p.item} at {p.unit_cost:,.10g}" for p in unit_costs_from(value))
            continue
        value = getattr(Specification.from_dict({option: value}), option)
        if option in ("method", "missing"):
            label = (ESTIMATORS if option == "method" else STRATEGIES)[value].label
            yield label[0].lower() + label[1:]
        elif option == "departure":
            yield DEPARTURES[value].lower()
        elif option == "value_set" and (known := built_in(value)):
            yield f"the value set of {known.label}"
        elif value is not False:
            items = value if isinstance(value, tuple) else [value]
            text = series(f"{v:,.10g}" if isinstance(v, float) else str(v) for v in items)
            usual = f"{option.replace('_', ' ')}{'' if value is True else ' {}'}"
            yield _WORDS.get(option, usual).format(text or "nothing")


def changes_in_words(scenario: NamedChange) -> str:
    text = "; ".join(filter(None, _phrases(scenario)))
    return text[:1].upper() + text[1:]


def scenario_warnings(results: Sequence[ScenarioResult]) -> list[str]:
    """The scenarios' warnings that the base case does not have."""
    usual = set(results[0].outcome.warnings)
    return [
        f"{result.name}: {warning}"
        for result in results[1:]
        for warning in result.outcome.warnings
        if warning not in usual
    ]


def _row(result: ScenarioResult, base: ScenarioResult, units: Units) -> list[Cell | str]:
    outcome, figures = result.outcome, result.outcome.figures
    details = [changes_in_words(result.scenario)] if result is not base else []
    if outcome.patients != base.outcome.patients:
        details.append(plural(outcome.patients, "patient"))
    if is_other_outcome(base.outcome.spec, result.scenario):
        units = replace(Units.of(outcome.spec), currency=units.currency)
        details.append(
            f"The effect is {'the reduction ' * units.lower_is_better}in {units.effects}"
        )
    cost, effect, benefit = increment_cells(figures)
    icer, meaning = icer_in_words(outcome.estimate, units)
    is_usual = outcome.estimate.quadrant != "less costly, less effective"
    return [
        Cell(result.name, details, strong=result is base),
        cost,
        effect,
        Cell(icer, [] if is_usual else textwrap.wrap(meaning, 12)),
        benefit,
        chance(figures.probability_cost_effective),
    ]


def _lead(results: Sequence[ScenarioResult], units: Units) -> str:
    base, *others = results
    is_worth_it = base.outcome.figures.inb.estimate > 0
    turned = [r.name for r in others if (r.outcome.figures.inb.estimate > 0) != is_worth_it]
    start = (
        f"At {units.threshold(base.outcome.spec.wtp)}, the base case's net benefit is "
        f"{'positive' if is_worth_it else 'not positive'}."
    )
    if not turned:
        return f"{start} No scenario reverses that."
    names = series((f"“{name}”" for name in turned), 99)
    return (
        f"{start} That is reversed in {len(turned)} of {plural(len(others), 'scenario')}: {names}."
    )


def _plots(results: Sequence[ScenarioResult], units: Units) -> list[Block]:
    names = told_apart([result.name for result in results], 40)
    rows = [
        (name, r.outcome.figures.inb, r is results[0])
        for name, r in zip(names, results, strict=True)
    ]
    forest = Plot(
        "Net benefit in each scenario",
        "Each at its own threshold, with its 95% interval. The diamond is the base case.",
        drawing(decision_plots.forest, rows, units),
        0.7 + 0.24 * len(rows),
    )
    # A threshold alone changes no curve, and another outcome has other thresholds.
    curves = [
        (textwrap.fill(name, 24), result.outcome.estimate)
        for name, result in zip(names, results, strict=True)
        if result.outcome.estimate.covariance is not None
        and not is_other_outcome(results[0].outcome.spec, result.scenario)
        and set(result.scenario.changes) != {"wtp"}
    ]
    about = "The probability that the treatment is cost-effective, at each threshold."
    if len(curves) < len(results):
        about += (
            " A scenario has no curve if it changes only the threshold, has another outcome, or "
            "has no interval."
        )
    blocks: list[Block] = [Plots([forest])]
    for first in range(0, len(curves), _MOST_CURVES):
        some = curves[first : first + _MOST_CURVES]
        draw = drawing(decision_plots.several_curves, some, results[0].outcome.spec.wtp, units)
        blocks.append(Plots([Plot("Acceptability curves", about, draw, 2.9)]))
    return blocks


def scenario_blocks(results: Sequence[ScenarioResult], units: Units) -> list[Block]:
    rows: Rows = [_row(result, results[0], units) for result in results]
    header = ["Scenario", units.labelled("Cost"), "Effect", "ICER"]
    header += [units.labelled("Net benefit"), "Cost-effective"]
    usual = set(results[0].outcome.warnings)
    alarms = [
        f"{r.name}: {alarm}" for r in results for alarm in r.outcome.alarms if alarm not in usual
    ]
    return [
        Heading("Scenarios"),
        Paragraph(_lead(results, units)),
        *([Notes("Before you use these results", alarms)] if alarms else []),
        ReportTable(
            "Increments in each scenario, with 95% intervals",
            header,
            rows,
            widths=(26, 16, 17, 12, 17, 12),
        ),
        *_plots(results, units),
    ]
