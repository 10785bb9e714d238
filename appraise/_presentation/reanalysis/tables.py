"""The tables of a trial's paper: costs by item, utility by visit, and each visit's completeness."""

from collections.abc import Callable

from analysis._door import CostRow, Outcome, Quantity, Tables, month_label
from appraise._presentation.blocks import Block, Cell, Paragraph, Plot, Plots, ReportTable, Rows
from appraise._presentation.drawing import drawing
from appraise._presentation.reanalysis import data_plots
from appraise._presentation.units import Units, arm_name, number, per_cent
from appraise._text import series


def _arms(outcome: Outcome) -> list[str]:
    names = [arm_name(arm.label) for arm in outcome.arms]
    return [name[0].upper() + name[1:] for name in names]


def _how(outcome: Outcome, ways: tuple[str, ...]) -> str:
    spec = outcome.spec
    among = " over the imputations" if outcome.rubin else ""
    among += ", weighted for censoring" if outcome.follow_up else ""
    covariates = [*dict.fromkeys(spec.adjust + ways), *(["period"] if spec.period else [])]
    adjusted = f", adjusted for {series(covariates)}" if covariates else ""
    errors = ", with errors by cluster" if spec.cluster else ""
    return (
        f"The arms' columns are plain means per patient{among}. Differences are "
        f"{arm_name(outcome.arms[1].label)} minus {arm_name(outcome.arms[0].label)}"
        f"{adjusted}{errors}."
    )


def _cost_rows(tables: Tables, line: Callable[[CostRow, str, bool], list[Cell | str]]) -> Rows:
    rows: Rows = []
    for category in tables.categories:
        items = [part for part in tables.parts if part.category == category.name]
        rows += [[category.name], *(line(item, item.name, False) for item in items)]
        if len(items) > 1:
            rows.append(line(category, "Subtotal", True))
    if rest := [line(part, part.name, False) for part in tables.parts if not part.category]:
        rows += [["Other"], *rest] if rows else rest
    return rows


def _cost_table(outcome: Outcome, tables: Tables, total: CostRow) -> ReportTable:
    spec, units = outcome.spec, Units.of(outcome.spec)
    is_priced = any(part.unit_cost is not None for part in tables.parts)
    # Every row gets the same decimals, so that they can be seen to add up.
    scale = (total.difference.se or 0) / 10 if (total.difference.se or 0) < 100 else 10

    def line(row: CostRow, name: str, strong: bool) -> list[Cell | str]:
        cells = [name]
        if is_priced:
            cells.append("" if row.unit_cost is None else f"{row.unit_cost:,.10g}")
            most = max(use.quantity or 0 for use in row.arms)
            cells += [
                "" if use.quantity is None else number(use.quantity, min(most, 10) / 10 or 1)
                for use in row.arms
            ]
        cells += [number(use.cost, scale) for use in row.arms]
        is_fixed = (row.difference.se or 0) < 1e-6 * scale
        difference = Quantity(row.difference.estimate) if is_fixed else row.difference
        cells.append(units.with_interval(difference, scale))
        return [Cell(text, strong=strong) for text in cells]

    arms = _arms(outcome)
    header = ["Item", "Unit cost", *(f"Use: {arm}" for arm in arms)] if is_priced else ["Item"]
    header += [*(f"Cost: {arm}" for arm in arms), "Difference (95% interval)"]
    note = _how(outcome, spec.adjust_cost)
    if spec.discount_cost:
        note += (
            f" Costs are discounted at {spec.discount_cost:g}% a year{'; use is not' * is_priced}."
        )
    if total.difference != outcome.figures.cost:
        note += (
            " These differences come from least squares, so that they add up. The total therefore "
            "differs from the chosen method's incremental cost."
        )
    prices = [units.currency, spec.price_year and f"{spec.price_year} prices"]
    money = f" ({', '.join(filter(None, prices))})" if any(prices) else ""
    return ReportTable(
        f"{'Resource use and cost' if is_priced else 'Cost'} by item{money}",
        header,
        [*_cost_rows(tables, line), line(total, total.name, True)],
        widths=(19, 9, 12, 12, 12, 12, 24) if is_priced else (),
        note=note,
    )


def _utility_blocks(outcome: Outcome, tables: Tables) -> list[Block]:
    units, arms = Units.of(outcome.spec), _arms(outcome)
    rows: Rows = [
        [
            month_label(visit.month),
            *(units.with_interval(mean, 0.01) for mean in visit.arms),
            units.with_interval(visit.difference, 0.01) if visit.difference else "Adjusted for",
        ]
        for visit in tables.utilities
    ]
    note = _how(outcome, outcome.spec.adjust_effect)
    if any(arm.died for arm in outcome.arms):
        note += " Patients who had died count as zero."
    caption = "Utility by visit, with 95% intervals"
    plot = Plot(
        "Utility over time",
        "Each arm's mean utility at each visit, with its 95% interval.",
        drawing(data_plots.utilities, tables.utilities, arms),
        2.3,
    )
    return [ReportTable(caption, ["Visit", *arms, "Difference"], rows, note=note), Plots([plot])]


def _completeness(outcome: Outcome, tables: Tables) -> ReportTable:
    rows: Rows = []
    for endpoint, title in (
        ("effect", "Effect" if outcome.spec.effect_parts else "Utility"),
        ("cost", "Every part of the cost"),
    ):
        if visits := [row for row in tables.completeness if row.endpoint == endpoint]:
            rows.append([title])
        for row in visits:
            counts = zip(row.observed, row.expected, strict=True)
            shares = (
                f"{seen:,} of {n:,} ({per_cent(seen / n if n else None)})" for seen, n in counts
            )
            rows.append([row.visit, *shares])
    ends = [
        word
        for word, given in (
            ("died", outcome.spec.death_month),
            ("been censored", outcome.follow_up),
        )
        if given
    ]
    note = f"Of the patients who had not {' or '.join(ends)} before." if ends else ""
    return ReportTable(
        "Patients with complete data at each visit", ["Visit", *_arms(outcome)], rows, note=note
    )


def table_blocks(outcome: Outcome) -> list[Block]:
    if (tables := outcome.tables) is None:
        return []
    blocks: list[Block] = []
    if tables.total_cost:
        blocks.append(_cost_table(outcome, tables, tables.total_cost))
    if tables.utilities:
        blocks += _utility_blocks(outcome, tables)
    lacking = [
        name
        for name, wanted, made in (
            ("costs by item", outcome.spec.cost_parts, tables.parts),
            ("utility by visit", outcome.spec.utilities, tables.utilities),
        )
        if wanted and not made
    ]
    if lacking:
        words = f"There is no table of {' or of '.join(lacking)}, since gaps were left in the data."
        blocks.append(Paragraph(f"{words} Multiple imputation gives one.", "small"))
    has_gaps = any(row.observed != row.expected for row in tables.completeness)
    return [*blocks, _completeness(outcome, tables)] if has_gaps else blocks
