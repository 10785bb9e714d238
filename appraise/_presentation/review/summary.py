"""What the scored papers add up to, in tables and figures."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby

from appraise import __version__
from appraise._checklists import CRT, NICE, RISK_OF_BIAS, Checklist
from appraise._checklists.answers import DISPUTED, look_of
from appraise._checklists.model import TYPES
from appraise._presentation.blocks import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Plot,
    Plots,
    ReportTable,
    Rows,
    Tiles,
)
from appraise._presentation.drawing import drawing
from appraise._presentation.review import plots
from appraise._presentation.review.agreement import agreement_blocks
from appraise._presentation.review.flow import flow_blocks
from appraise._presentation.units import NOT_AVAILABLE, fixed, share
from appraise._review import Paper, Review
from appraise._review.appraisal.scoring import ALL_SOURCES, BASES, Form, scoring
from appraise._review.records.papers import count_trials, label
from appraise._review.summary import Tally, characteristics, contexts, spread_of
from appraise._text import plural, series, shortened

_ROWS_IN_A_PLOT, _ITEMS_TWO_ABREAST = 19, 10
"""A taller plot would often leave half a page empty before it."""


def versions(review: Review) -> str:
    return " · ".join(
        [f"Appraise {__version__}", *(f"{c.short} v{c.edition}" for c in review.checklists())]
    )


def fiction_notice(review: Review) -> list[Block]:
    notice = Paragraph(
        "This is an example. Its papers, reviewers, scores and trial data are all fictional.",
        "small",
    )
    return [notice] if review.settings().fictional else []


def _count(papers: Sequence[Paper], total: int) -> Cell:
    return Cell(share(len(papers), total), papers=[paper.id for paper in papers])


def _spread(tally: Tally, papers: Sequence[Paper] | None = None) -> tuple[str, str]:
    if not (scores := tally.comparable(papers)):
        return NOT_AVAILABLE, NOT_AVAILABLE
    found = spread_of(scores)
    if tally.checklist.has_exemptions:
        rounded = {name: fixed(value, 0) for name, value in found.items()}
        return (
            f"{rounded['mean']}% ({rounded['sd']})",
            f"{rounded['median']}% ({rounded['q1']} to {rounded['q3']})",
        )
    return (
        f"{fixed(found['mean'])} ({fixed(found['sd'])})",
        f"{found['median']:g} ({found['q1']:g} to {found['q3']:g})",
    )


def _judgements(tally: Tally) -> list[Block]:
    """The table of a checklist whose answers are judgements and not scores.

    Every answer has a column.
    """
    checklist, tables = tally.checklist, list[Block]()
    note = f"Unfinished, and not counted: {len(tally.unfinished):,}. {checklist.credit}"
    for options, items in groupby(checklist.required, lambda item: item.options):
        rows: Rows = [
            [item.title, *(_count(tally.giving(item, o), len(tally.finished)) for o in options)]
            for item in items
        ]
        header = ["", *(look_of(option).label for option in options)]
        caption = f"{checklist.short}: {str(rows[0][0]).lower()}" if checklist.name == NICE else ""
        tables.append(ReportTable(caption or checklist.title, header, rows, note=note))
    return tables


def item_blocks(review: Review, papers: Sequence[Paper], alone: Tally) -> list[Block]:
    checklist = alone.checklist
    together = Tally.of(review, papers, checklist, ALL_SOURCES)
    is_uniform = len({item.options for item in checklist.items}) == 1
    if checklist.name == NICE or (checklist.name == RISK_OF_BIAS and is_uniform):
        return _judgements(alone)
    tallies = [alone] if alone.answers == together.answers else [alone, together]
    rows: Rows = [
        [
            f"{item.id}. {item.question}",
            *(_count(t.giving(item, item.earning_option), t.applicable(item)) for t in tallies),
        ]
        for item in checklist.required
    ]
    if checklist.scored:
        spreads = [_spread(tally) for tally in tallies]
        what = "Share of the items that apply" if checklist.has_exemptions else "Score"
        rows += [
            [Cell(name, strong=True), *(s[index] for s in spreads)]
            for index, name in enumerate((f"{what}: mean (SD)", f"{what}: median (quartiles)"))
        ]
    rows.append(
        [
            "Unfinished, and not counted above",
            *(Cell(f"{len(t.unfinished):,}", papers=[p.id for p in t.unfinished]) for t in tallies),
        ]
    )
    for item in (item for item in checklist.items if item.optional and together.applicable(item)):
        rows.append([item.question])
        rows += [
            [
                look_of(option).label,
                *(_count(t.giving(item, option), t.applicable(item)) for t in tallies),
            ]
            for option in item.options
        ]
    first = look_of(checklist.required[0].earning_option).label.lower()
    note = (
        f"Papers answering {first}, out of the finished papers to which the item applies. "
        f"{checklist.credit}"
    )
    widths = (62, 19, 19) if len(tallies) > 1 else (78, 22)
    return [
        ReportTable(
            checklist.title,
            ["Item", *list(BASES.values())[: len(tallies)]],
            rows,
            widths=widths,
            note=note,
        )
    ]


def type_blocks(tally: Tally) -> list[Block]:
    types = tally.types()
    counts = {f"{name}: {TYPES[name]}": len(papers) for name, papers in types.items()}
    separately = sum(
        tally.checklist.handled_separately(tally.answers[paper.id]) for paper in types["C"]
    )
    note = ""
    if separately:
        note = (
            f"Type C includes {plural(separately, 'paper')} that handled clustering and "
            "correlation each separately."
        )
    rows: Rows = [
        [f"Type {name} allows for {TYPES[name]}", _count(papers, len(tally.finished))]
        for name, papers in types.items()
    ]
    words = f"What {plural(len(tally.finished), 'finished paper')} allowed for, on the paper alone."
    return [
        Plots([Plot("Study types", words, drawing(plots.study_types, counts=counts), 1.5)]),
        ReportTable("Papers of each type", ["", "Papers"], rows, note=note),
    ]


def distribution_blocks(tallies: Sequence[Tally]) -> list[Block]:
    def panel(tally: Tally) -> plots.Scores:
        checklist, points = tally.checklist, [item.points for item in tally.checklist.required]
        if checklist.has_exemptions:
            tens = [10 * math.floor(share / 10 + 0.5) for share in tally.comparable()]
            return checklist.short, "Per cent of the items that apply", 100, 10, tens
        step = min(filter(None, points), default=1)
        return checklist.short, f"Score out of {sum(points):g}", sum(points), step, tally.scores()

    panels = [panel(tally) for tally in tallies if tally.comparable()]
    words = "The number of finished papers with each score, on the paper alone."
    if any(tally.checklist.has_exemptions for tally in tallies if tally.comparable()):
        words += " Percentages are grouped to the nearest 10."
    return [
        Plots(
            [
                Plot(
                    "Scores",
                    words,
                    drawing(plots.score_distributions, panels=panels[i : i + 3]),
                    2.2,
                )
            ]
        )
        for i in range(0, len(panels), 3)
    ]


def context_blocks(
    review: Review, papers: Sequence[Paper], tallies: Sequence[Tally]
) -> list[Block]:
    scored = [tally for tally in tallies if tally.checklist.scored]
    rows: Rows = []
    for name, groups in contexts(review, papers).items():
        rows.append([name])
        for group, members in groups.items():
            cells = [
                Cell(_spread(t, members)[0], [plural(len(scores), "finished", "finished")])
                for t in scored
                for scores in [t.scores(members)]
            ]
            rows.append([group, _count(members, len(papers)), *cells])
    return [
        ReportTable(
            "Mean score (SD) by period, journal and design",
            ["", "Papers", *(t.checklist.short for t in scored)],
            rows,
        )
    ]


def characteristic_blocks(review: Review, papers: Sequence[Paper]) -> list[Block]:
    rows: Rows = []
    for name, groups in characteristics(review, papers).items():
        if list(groups) != ["Not extracted"]:
            rows.append([name])
            rows += [[group, _count(members, len(papers))] for group, members in groups.items()]
    note = (
        "A characteristic appears once it has been extracted for a paper. “Not extracted” includes "
        "those on which reviewers still differ."
    )
    return (
        [ReportTable("Characteristics of the papers", ["", "Papers"], rows, note=note)]
        if rows
        else []
    )


def traffic_light_blocks(
    review: Review,
    papers: Sequence[Paper],
    checklist: Checklist,
    references: Mapping[str, int] | None = None,
) -> list[Block]:
    """`references` number the papers, in place of their numbers in the review."""
    rows = []
    for paper in papers:
        state = scoring(review, Form(paper.id, checklist))
        if state.by_reviewer or state.final:
            looks = [
                DISPUTED if item.id in state.disputed else look_of(state.final.get(item.id))
                for item in checklist.required
            ]
            number = f"[{references[paper.id]}]" if references else f"no. {paper.position}"
            rows.append((f"{shortened(label(paper), 21)} {number}", looks))
    items = [item.id for item in checklist.required]
    abreast = 2 if len(items) <= _ITEMS_TWO_ABREAST and len(rows) > 8 else 1
    parts = -(-len(rows) // (abreast * _ROWS_IN_A_PLOT))
    blocks: list[Block] = []
    for part in range(parts):
        shown = rows[len(rows) * part // parts : len(rows) * (part + 1) // parts]
        title = f"{checklist.short}: each paper's answers"
        if parts > 1:
            title += f" ({part + 1} of {parts})"
        words = "Final answers on the paper alone, by item."
        if checklist.name == RISK_OF_BIAS:
            words += f" The domains are {series((i.title for i in checklist.required[:-1]), 20)}."
        blocks.append(
            Plots(
                [
                    Plot(
                        title,
                        words,
                        drawing(plots.traffic_lights, items, shown, abreast),
                        0.55 + 0.17 * -(-len(shown) // abreast),
                    )
                ]
            )
        )
    return blocks


def mean_of(tally: Tally) -> tuple[str, str, str]:
    checklist, mean = tally.checklist, spread_of(tally.comparable())["mean"]
    if checklist.has_exemptions:
        share = NOT_AVAILABLE if mean is None else f"{fixed(mean, 0)}%"
        return checklist.short, share, "mean share of applicable items met"
    top = sum(item.points for item in checklist.required)
    return checklist.short, fixed(mean, 1), f"mean score out of {top:g}"


def lead_blocks(review: Review, papers: Sequence[Paper]) -> list[Block]:
    if not papers:
        return [Paragraph("No paper is included yet, so there is nothing to summarise.", "lead")]
    tallies = tallies_of(review, papers)
    crt = tallies[0]
    text = (
        f"This summary covers {plural(len(papers), 'paper')} on "
        f"{plural(count_trials(review, papers), 'trial')}"
    )
    if finished := len(crt.finished):
        types = crt.types()
        text += (
            f"; of the {finished:,} scored on the cluster-trial checklist, "
            f"{share(len(types['A']), finished)} allowed for both clustering and correlation, and "
            f"{share(len(types['D']), finished)} for neither in full"
        )
    tiles = [
        (
            "Papers",
            f"{len(papers):,}",
            f"{len({p.id for t in tallies for p in t.unfinished}):,} with a checklist unfinished",
        )
    ]
    tiles += [mean_of(tally) for tally in tallies if tally.checklist.scored]
    return [Paragraph(f"{text}.", "lead"), Tiles(tiles[:4])]


def tallies_of(review: Review, papers: Sequence[Paper]) -> list[Tally]:
    return [Tally.of(review, papers, checklist) for checklist in review.checklists()]


def appraisal_blocks(review: Review, papers: Sequence[Paper]) -> list[Block]:
    tallies = tallies_of(review, papers)
    blocks = distribution_blocks(tallies)
    for tally in tallies:
        blocks += item_blocks(review, papers, tally)
        blocks += type_blocks(tally) if tally.checklist.name == CRT and tally.finished else []
    blocks += context_blocks(review, papers, tallies)
    for checklist in review.checklists():
        blocks += traffic_light_blocks(review, papers, checklist)
    if agreement := agreement_blocks(review, papers):
        blocks += [Heading("Agreement between reviewers", 2), *agreement]
    return blocks


def summary_blocks(review: Review, papers: Sequence[Paper]) -> list[Block]:
    if not papers:
        return [*lead_blocks(review, papers), *flow_blocks(review)]
    return [
        *lead_blocks(review, papers),
        Heading("How well the papers did"),
        *appraisal_blocks(review, papers),
        Heading("The papers"),
        *flow_blocks(review),
        *characteristic_blocks(review, papers),
    ]
