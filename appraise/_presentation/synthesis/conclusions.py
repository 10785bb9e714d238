"""Which conclusions survive, which could not be tested, and what needs a look."""

from collections.abc import Callable, Iterable

from analysis._door import Entry, Quantity, Synthesis, side
from appraise._presentation.blocks import Block, Cell, Notes, Paragraph, ReportTable, Rows
from appraise._presentation.synthesis.common import (
    exactly,
    figure_cell,
    name_cell,
    names_cell,
    papers_units,
    threshold_of,
    units_of,
    whose_prices,
)
from appraise._presentation.synthesis.headline import opening
from appraise._presentation.synthesis.plots import WAYS
from appraise._presentation.synthesis.readers_words import for_readers
from appraise._presentation.units import NOT_AVAILABLE, Units, chance
from appraise._text import series

VERDICTS = {
    "survives": "Survives",
    "lost": "Lost",
    "was-unclear": "Inconclusive as published",
    "not-tested": "Not tested",
}


def verdict_cell(entry: Entry) -> Cell:
    words, published = VERDICTS[entry.verdict], entry.net_benefits.published
    if entry.verdict == "was-unclear":
        return Cell("Inconclusive", ["as published"], "neutral")
    if entry.verdict == "not-tested":
        return Cell(words, tone="neutral")
    which = "above zero" if side(published) == 1 else "below zero"
    if entry.verdict == "survives":
        return Cell(f"✓\xa0{words}", [which], "yes", strong=True)
    few = ["by its few", "clusters alone"] if entry.tipping_icc == 0 else []
    return Cell(f"✕\xa0{words}", [f"was {which}", *few], "no", strong=True)


def treatment_of(entry: Entry) -> str:
    """What was done to the result, and what was assumed for that."""
    finding, way = entry.finding, entry.published
    widened = [name for name, is_ignored in finding.ignored._asdict().items() if is_ignored]
    if finding.reanalysed:
        done = "Reanalysed"
    elif not (way and any(q and q.se for q in (way.cost, way.effect, way.net_benefit))):
        done = "No uncertainty to correct"
    elif not finding.is_clustered:
        done = "Individuals were randomised"
    elif widened and entry.corrected in (None, way):
        done = "Not corrected"
    elif widened:
        design = finding.design.kind + ("" if finding.design.has_periods else " trial")
        done = f"{series(widened).capitalize()} corrected as a {design}"
    else:
        done = "Its scoring is not finished" if finding.unscored else "Allowed for clustering"
    return f"{done}; {series(entry.assumed)} assumed" if entry.assumed else done


def _papers_probability(entry: Entry) -> list[str]:
    finding = entry.finding
    if finding.probability is None or finding.threshold is None:
        return []
    threshold = exactly(finding.threshold, papers_units(finding).prefix)
    return [f"The paper gives {100 * finding.probability:g}% at {threshold}"]


def _net_benefit(entry: Entry, is_corrected: bool, units: Units) -> Cell:
    way = entry.corrected if is_corrected else entry.published
    figure: Quantity | None = entry.net_benefits[is_corrected]
    if not (way and figure and entry.wtp is not None):
        return Cell(NOT_AVAILABLE)
    more = [] if (probability := way.probability(entry.wtp)) is None else [chance(probability)]
    if figure is way.net_benefit and not is_corrected:
        more.append(
            "from its probability"
            if entry.is_approximate
            else "the paper's own"
            if entry.finding.net_benefit.shown_level == 95
            else "made 95%"
        )
    return figure_cell(figure, units.prefix, more)


def survival_blocks(found: Synthesis) -> list[Block]:
    shown = [entry for entry in found.entries if entry.net_benefits.published]
    main, rows = set(map(id, found.main)), Rows()
    thresholds = {threshold_of(found, entry) for entry in shown}
    for entry in shown:
        details = [treatment_of(entry), *_papers_probability(entry)]
        if entry.factor is None:
            details.append("In its own money, not converted")
        if id(entry) not in main:
            details.append("Not its trial's main result")
        if len(thresholds) > 1:
            details.append(f"At {threshold_of(found, entry)}")
        ways = (_net_benefit(entry, way, units_of(found, entry)) for way in (False, True))
        has_tipped = entry.tipping_icc is not None and side(entry.net_benefits.published)
        tipping = f"{entry.tipping_icc:.2g}" if has_tipped else NOT_AVAILABLE
        rows.append([name_cell(entry, details), *ways, tipping, verdict_cell(entry)])
    at = f" at {thresholds.pop()}" if len(thresholds) == 1 else ""
    note = (
        f"Incremental net benefit{at}, in {whose_prices(found)}, with its 95% interval and the "
        "probability of being cost-effective. Unless it is marked as the paper's own, we worked it "
        "out from the paper's increments. The tipping ICC is that of the corrected endpoints from "
        "which the interval includes zero. Only each trial's main result is counted."
    )
    if any(entry.factor not in (None, 1) for entry in shown):
        note += (
            " “As published” has the paper's own errors, but its cost is converted, so the paper "
            "itself may conclude otherwise."
        )
    header = ["Result", *WAYS, "Tipping ICC", "Conclusion"]
    widths = (35, 19, 19, 10, 17)
    return [ReportTable("Which conclusions survive", header, rows, 1, widths, note)] if rows else []


def _reasons(
    caption: str, found: Synthesis, lines_of: Callable[[Entry], Iterable[str]]
) -> list[Block]:
    """A table with each note once, beside every result of which it is true."""
    named: dict[str, list[Entry]] = {}
    for entry in found.entries:
        for line in filter(None, lines_of(entry)):
            named.setdefault(line, []).append(entry)
    rows: Rows = [[names_cell(entries), line] for line, entries in named.items()]
    return [ReportTable(caption, ["Result", "Note"], rows, 2, (36, 64))] if rows else []


def remarks_on(entry: Entry) -> list[str]:
    """All that needs a look, but for the reason why it is not tested."""
    return [*(line for line in entry.lacks if line not in entry.untested), *entry.notes]


def conclusion_blocks(found: Synthesis, companions: int = 0) -> list[Block]:
    cautions = [*found.cautions(), *found.notes]
    return [
        Paragraph(opening(found, companions), "lead"),
        *([Notes("Check these first", cautions)] if cautions else []),
        *survival_blocks(found),
        *_reasons("Not tested", found, lambda entry: [entry.untested]),
        *_reasons("Points to check", found, remarks_on),
    ]


def readers_notes(found: Synthesis) -> list[Block]:
    """What a reader must know of single results."""
    return [
        *_reasons("Results that were not tested", found, lambda e: [for_readers(e.untested)]),
        *_reasons("Notes on single results", found, lambda e: map(for_readers, remarks_on(e))),
    ]


def readers_cautions(found: Synthesis) -> list[Block]:
    cautions = map(for_readers, [*found.cautions(), *found.notes])
    return [Paragraph(text)] if (text := " ".join(cautions)) else []
