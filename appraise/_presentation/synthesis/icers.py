"""Every result's ICER in the one currency, against its threshold."""

from analysis._door import Entry, Synthesis
from appraise._presentation.blocks import Block, Mark, Paragraph, Plot, Plots
from appraise._presentation.drawing import drawing
from appraise._presentation.synthesis import icer_plot
from appraise._presentation.synthesis.common import units_in, whose_prices
from appraise._presentation.synthesis.icer_plot import IcerLine, Section
from appraise._presentation.units import number
from appraise._text import plural, series, shortened

_LINES_IN_A_PLOT = 26


def _saves_money(entry: Entry) -> bool:
    """Whether it is cheaper and worse, so that its ICER is a saving for each unit lost."""
    return entry.cell(False, False) == (-1, -1)


def _is_plotted(entry: Entry) -> bool:
    return bool(entry.dominance or (entry.factor and entry.icer is not None and entry.icer > 0))


def _line(entry: Entry) -> IcerLine:
    name = shortened(entry.finding.study, 30)
    if entry.dominance:
        ours = " (ours)" if entry.finding.dominance != entry.dominance else ""
        return IcerLine(name, None, entry.dominance + ours)
    words = number(entry.icer) + (" (ours)" if entry.finding.icer is None else "")
    return IcerLine(name, entry.icer, words, _saves_money(entry))


def converted_icer(found: Synthesis, entry: Entry) -> str:
    if entry.dominance or not entry.factor or entry.icer is None:
        is_ours = entry.dominance not in ("", entry.finding.dominance)
        return entry.dominance + " (ours)" * is_ours
    units = units_in(found, entry.finding.unit)
    ours = " (ours)" if entry.finding.icer is None else ""
    saved, lost = (" saved", " lost") if _saves_money(entry) else ("", "")
    return f"{units.money(entry.icer)}{saved} per {units.effect}{lost}{ours}"


def _against_thresholds(found: Synthesis, main: list[Entry]) -> str:
    counts = dict.fromkeys(
        (
            *("dominant", "cost-effective at the threshold", "not cost-effective at the threshold"),
            *("dominated", "in a unit that has no threshold"),
        ),
        0,
    )
    for entry in main:
        wtp = found.assumed.thresholds.get(entry.finding.unit)
        if entry.dominance:
            counts[entry.dominance.lower()] += 1
        elif wtp is None or entry.icer is None:
            counts["in a unit that has no threshold"] += 1
        elif entry.icer == wtp or (entry.icer < wtp) != _saves_money(entry):
            counts["cost-effective at the threshold"] += 1
        else:
            counts["not cost-effective at the threshold"] += 1
    parts = [f"{n:,} {'is' if n == 1 else 'are'} {words}" for words, n in counts.items() if n]
    return (
        f"For {len(main):,} of {plural(len(found.main), 'trial')}, the dominance or an ICER in "
        "this "
        f"currency is known. By point estimates alone, {series(parts, 5)}."
    )


def _plot(found: Synthesis, entries: list[Entry], limits: tuple[float, float], part: str) -> Plots:
    by_unit: dict[str, list[Entry]] = {}
    for entry in entries:
        by_unit.setdefault(entry.finding.unit, []).append(entry)
    sections, marks, place = [], [], 0
    for unit, members in by_unit.items():
        title = shortened(f"Per {units_in(found, unit).effect}", 32)
        sections.append(
            Section(title, found.assumed.thresholds.get(unit), list(map(_line, members)))
        )
        marks += [
            Mark(None, place + n, entry.finding.paper, entry.finding.study)
            for n, entry in enumerate(members, 1)
            if entry.finding.paper
        ]
        place += len(members) + 1
    words = (
        f"In {whose_prices(found)}, on a logarithmic scale. A dashed line is the threshold. "
        "Whatever is marked as ours comes from the estimates, however uncertain they are."
    )
    if any(map(_saves_money, entries)):
        words += (
            " A hollow point is a treatment that costs less and does worse, so it is "
            "cost-effective above the threshold."
        )
    if any(not e.dominance and None in e.cell(False, False) for e in entries):
        words += " An ICER given alone is taken as a cost for a gain."
    draw = drawing(icer_plot.icers, sections, limits, units_in(found))
    return Plots([Plot(f"ICERs{part}", words, draw, 0.85 + 0.22 * place, marks=marks)])


def icer_blocks(found: Synthesis) -> list[Block]:
    units = list(dict.fromkeys(entry.finding.unit for entry in found.entries))

    def order(entry: Entry) -> tuple[int, int, float]:
        rank = {"Dominant": 0, "": 1, "Dominated": 2}[entry.dominance]
        return units.index(entry.finding.unit), rank, entry.icer or 0

    shown = sorted(filter(_is_plotted, found.entries), key=order)
    absent = [e.finding.study for e in found.entries if e.published and not _is_plotted(e)]
    why = "for want of the dominance or of an ICER in this currency"
    left_out = f"The plot leaves out {series(absent, len(absent))}, {why}."
    blocks: list[Block] = [Paragraph(left_out, "small")] if absent else []
    if not shown:
        return blocks
    values = [entry.icer for entry in shown if entry.icer and not entry.dominance]
    values += filter(None, (found.assumed.thresholds.get(entry.finding.unit) for entry in shown))
    limits, parts = icer_plot.limits_for(values), -(-len(shown) // _LINES_IN_A_PLOT)
    plots = [
        _plot(
            found,
            shown[len(shown) * part // parts : len(shown) * (part + 1) // parts],
            limits,
            f" ({part + 1} of {parts})" if parts > 1 else "",
        )
        for part in range(parts)
    ]
    main = list(filter(_is_plotted, found.main))
    lead = [Paragraph(_against_thresholds(found, main))] if main else []
    return [*lead, *plots, *blocks]
