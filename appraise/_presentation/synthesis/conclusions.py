"""Without pooling: which conclusions survive, the dominance matrix and the plane."""

from dataclasses import replace

from analysis._door import Entry, Increment, Synthesis, cell_of, side
from appraise._presentation.blocks import (
    Block,
    Cell,
    Mark,
    Notes,
    Paragraph,
    Plot,
    Plots,
    Rows,
    Table,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.synthesis import plots
from appraise._presentation.synthesis.common import (
    figure_cell,
    has_result,
    name_cell,
    papers_of,
    threshold_of,
    units_in,
    units_of,
    whose_prices,
)
from appraise._presentation.units import NOT_AVAILABLE, chance
from appraise._text import plural, series

_COSTS = {1: "Costs more", 0: "Costs the same", -1: "Costs less"}
_EFFECTS = {-1: "Does worse", 0: "Does the same", 1: "Does better"}


def sentence(found: Synthesis) -> str:
    judged, excluded, still = found.survival()
    if not judged:
        return "No result has all that is needed to test its conclusion yet."
    lost, whose = excluded - still, "whose interval for net benefit excluded zero as published"
    unknown = sum(entry.excludes_zero() is None and _was_clear(entry) for entry in found.main)
    end = f"; {plural(unknown, 'other')} could not be corrected." if unknown else "."
    if not excluded:
        return (
            f"Among {plural(judged, 'trial')} that could be tested, there is none {whose}, so "
            f"allowing for clustering overturns no conclusion{end}"
        )
    if excluded == 1:
        fate = "no longer does" if lost else "still does"
        return f"The one trial {whose} {fate} once clustering is allowed for{end}"
    fate = f"{lost:,} no longer {'does' if lost == 1 else 'do'}" if lost else "all still do"
    return f"Of the {excluded:,} trials {whose}, {fate} once clustering is allowed for{end}"


def _was_clear(entry: Entry) -> bool:
    return bool(entry.published and entry.wtp is not None and side(entry.published.inb(entry.wtp)))


def _verdict(entry: Entry) -> Cell:
    if (clear := entry.excludes_zero()) is None or not entry.published:
        return Cell("Not known" if _was_clear(entry) else NOT_AVAILABLE, tone="neutral")
    if not clear[0]:
        return Cell("Was unclear", tone="neutral")
    which = "above zero" if entry.published.inb(entry.wtp or 0).estimate > 0 else "below zero"
    words, tone = ("✓\xa0Survives", "yes") if clear[1] else ("✕\xa0Lost", "no")
    details = [which if clear[1] else f"was {which}"]
    if not clear[1] and entry.tipping_icc == 0:
        details.append("by its few clusters alone")
    return Cell(words, details, tone, strong=True)


def _treatment(entry: Entry) -> str:
    own = entry.finding
    answers = {"cost": own.allowed_for_cost, "effect": own.allowed_for_effect}
    if own.reanalysed:
        done = "Reanalysed"
    elif not (own.cost.error()[0] or own.effect.error()[0]):
        done = "No uncertainty to correct"
    elif widened := [name for name, allowed in answers.items() if allowed is False]:
        done = f"{series(widened).capitalize()} corrected" if entry.corrected else "Not corrected"
    else:
        done = "Its scoring is not finished" if own.unscored else "Allowed for clustering"
    return f"{done}; {series(entry.assumed)} assumed" if entry.assumed else done


def _survival(found: Synthesis, numbered: dict[int, Entry]) -> list[Block]:
    rows: Rows = []
    main = set(map(id, found.main))
    thresholds = {threshold_of(found, e) for e in numbered.values() if e.wtp is not None}
    for place, entry in numbered.items():
        if entry.wtp is None:
            why = "No threshold is set" if entry.factor else "Its cost could not be converted"
            rows.append([str(place), name_cell(entry, [why]), *[NOT_AVAILABLE] * 4])
            continue
        units, details = units_of(found, entry), [_treatment(entry)]
        if id(entry) not in main:
            details.append("Not its trial's main result")
        if len(thresholds) > 1:
            details.append(f"At {threshold_of(found, entry)}")
        ways = (
            figure_cell(own.inb(entry.wtp), units.prefix, _probability(own, entry.wtp))
            if own
            else Cell(NOT_AVAILABLE)
            for own in (entry.published, entry.corrected)
        )
        has_tipped = entry.tipping_icc is not None and _was_clear(entry)
        tipping = f"{entry.tipping_icc:.2g}" if has_tipped else NOT_AVAILABLE
        rows.append([str(place), name_cell(entry, details), *ways, tipping, _verdict(entry)])
    at = f" at {thresholds.pop()}" if len(thresholds) == 1 else ""
    note = (
        f"Incremental net benefit{at}, in {whose_prices(found)}, with its 95% interval and the "
        "probability of being cost-effective. The tipping ICC is that of the corrected endpoints "
        "from which the interval includes zero. Only each trial's main result is counted."
    )
    if any(entry.factor not in (None, 1) for entry in numbered.values()):
        note += (
            " “As published” has the paper's own errors, but its cost is converted, so the paper "
            "itself may conclude otherwise."
        )
    header = ["", "Result", *plots.WAYS, "Tipping ICC", "Conclusion"]
    return [Table("Which conclusions survive", header, rows, 2, (5, 35, 18, 18, 10, 14), note)]


def _probability(own: Increment, wtp: float) -> list[str]:
    return [] if (found := own.probability(wtp)) is None else [chance(found)]


def _matrix(caption: str, placed: list[tuple[Entry, tuple[int, int]]], note: str) -> Table:
    def cell(place: tuple[int, int]) -> Cell:
        own = [entry for entry, where in placed if where == place]
        names = [series((entry.finding.study for entry in own), len(own))] if own else []
        return Cell(
            plural(len(own), "trial") if own else NOT_AVAILABLE, names, papers=papers_of(own)
        )

    rows: Rows = [
        [Cell(words, strong=True), *(cell((cost, effect)) for effect in _EFFECTS)]
        for cost, words in _COSTS.items()
    ]
    return Table(caption, ["", *_EFFECTS.values()], rows, 4, (16, 28, 28, 28), note)


def matrix_blocks(found: Synthesis, by_interval: bool) -> list[Block]:
    both = [
        (
            entry,
            cell_of(entry.published, by_interval),
            cell_of(entry.corrected or entry.published, by_interval),
        )
        for entry in found.main
        if entry.published
    ]
    if not both:
        return []
    same = (
        "a 95% interval that includes zero; a figure with no interval is placed by its sign"
        if by_interval
        else "a difference of exactly zero"
    )
    note = (
        f"Each trial's main result, once corrected, after Nixon and colleagues (2001). “The same” "
        f"means {same}."
    )

    def words(place: tuple[int, int]) -> str:
        return f"{_COSTS[place[0]]}, {_EFFECTS[place[1]].lower()}"

    moves: Rows = [
        [name_cell(entry), words(before), words(after)]
        for entry, before, after in both
        if before != after
    ]
    matrix = _matrix("The dominance matrix", [(entry, after) for entry, _, after in both], note)
    if not moves:
        return [matrix, Paragraph("No trial changes its cell once corrected.", "small")]
    return [matrix, Table("Trials that move once corrected", ["Result", *plots.WAYS], moves, 3)]


def _planes(found: Synthesis, numbered: dict[int, Entry]) -> list[Block]:
    blocks: list[Block] = []
    by_unit: dict[str, list[tuple[int, Entry, Increment]]] = {}
    for place, entry in numbered.items():
        if entry.factor and entry.finding.unit and (own := entry.corrected or entry.published):
            by_unit.setdefault(entry.finding.unit, []).append((place, entry, own))
    alone = [own[0][1].finding.study for own in by_unit.values() if len(own) == 1]
    for unit, members in by_unit.items():
        if len(members) == 1:
            continue
        units = units_in(found, unit)
        if any(entry.finding.lower_is_better for _, entry, _ in members):
            units = replace(units, lower_is_better=True)
        points = [(str(place), own) for place, _, own in members]
        wtp = found.assumed.thresholds.get(unit)
        words = "" if wtp is None else "Results below the dashed line are cost-effective. "
        if len(points) <= plots.MOST_LABELLED:
            words += "Lines are 95% intervals, corrected if possible. "
            words += "Numbers are those of the table of conclusions."
        plot = Plot(
            f"The cost-effectiveness plane: {units.effects}",
            words.strip(),
            drawing(plots.plane, points, wtp, units),
            3.2,
            marks=[
                Mark(own.effect, own.cost, entry.finding.paper, entry.finding.study)
                for _, entry, own in members
                if entry.finding.paper
            ],
        )
        blocks.append(Plots([plot]))
    drawn = {place for own in by_unit.values() for place, _, _ in own}
    absent = [entry.finding.study for place, entry in numbered.items() if place not in drawn]
    for names, why in (
        (alone, "no other result shares the unit"),
        (absent, "a unit or a conversion is lacking"),
    ):
        if names:
            blocks.append(
                Paragraph(f"On no plane, since {why}: {series(names, len(names))}.", "small")
            )
    return blocks


def caution_blocks(found: Synthesis) -> list[Block]:
    """Each sentence once, with every result of which it is true."""
    named: dict[str, list[Entry]] = {}
    for entry in found.entries:
        for line in (
            (*entry.lacks, *entry.notes) if has_result(entry) else ["Nothing is extracted."]
        ):
            named.setdefault(line, []).append(entry)
    rows: Rows = [
        [Cell(series((e.finding.study for e in own), len(own)), papers=papers_of(own)), line]
        for line, own in named.items()
    ]
    return (
        [Table("What is lacking, or needs a look", ["Result", "Why"], rows, 2, (36, 64))]
        if rows
        else []
    )


def conclusion_blocks(found: Synthesis) -> list[Block]:
    numbered = dict(enumerate((entry for entry in found.entries if entry.published), 1))
    if not numbered:
        return [Paragraph(sentence(found), "lead"), *caution_blocks(found)]
    return [
        Paragraph(sentence(found), "lead"),
        *([Notes("Check the threshold", [text])] if (text := found.threshold_caution()) else []),
        *_survival(found, numbered),
        *caution_blocks(found),
        *_planes(found, numbered),
    ]
