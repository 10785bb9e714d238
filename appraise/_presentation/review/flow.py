"""The PRISMA flow diagram, and the papers excluded on their full text."""

from appraise._presentation.blocks import Block, Cell, Heading, Plot, Plots, Rows, Table
from appraise._presentation.drawing import drawing
from appraise._presentation.review import prisma
from appraise._review import Review
from appraise._review.records.papers import citation
from appraise._review.screening.decisions import FULL_TEXT, Status, verdict, with_status
from appraise._review.screening.flow import flow
from appraise._text import plural


def flow_plot(review: Review) -> Plot:
    counts = flow(review)
    words = (
        f"Of {plural(sum(counts.sources.values()), 'record')} identified, {counts.screened:,} were "
        f"screened, {counts.assessed:,} assessed in full, and {counts.reports:,} included."
    )
    if counts.included_directly:
        words += (
            f" The {plural(counts.included_directly, 'paper')} included without screening here "
            "count as having passed each stage."
        )
    return Plot(
        "PRISMA 2020 flow diagram",
        words,
        drawing(prisma.diagram, flow=counts),
        prisma.height(counts),
        fixed_shape=True,
    )


def flow_blocks(review: Review) -> list[Block]:
    return [Plots([flow_plot(review)])] if review.papers() else []


def excluded_blocks(review: Review) -> list[Block]:
    rows: Rows = [
        [
            Cell(paper.title, [citation(paper)]),
            verdict(review, paper.id, FULL_TEXT).reason or "Not retrieved",
        ]
        for paper in with_status(review, Status.EXCLUDED, Status.NOT_RETRIEVED)
    ]
    if not rows:
        return []
    criteria = f"The inclusion criteria were: {'; '.join(review.setting('criteria'))}."
    return [
        Heading("Papers excluded at the full text"),
        Table("", ["Paper", "Reason"], rows, 2, (66, 34), criteria),
    ]
