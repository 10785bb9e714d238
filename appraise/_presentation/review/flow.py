"""The selection of studies: its methods, its flow diagram, its searches and its references."""

from datetime import date

from appraise._presentation.blocks import Block, Cell, Plot, Plots, ReportTable, Rows
from appraise._presentation.drawing import drawing
from appraise._presentation.review import prisma
from appraise._presentation.units import NOT_AVAILABLE
from appraise._review import Paper, Review
from appraise._review.records.citing import vancouver
from appraise._review.records.papers import label, trial_of
from appraise._review.screening.decisions import FULL_TEXT, Status, verdict, with_status
from appraise._review.screening.flow import Flow, flow, searched
from appraise._review.screening.searches import (
    ADDED_DIRECTLY,
    DATABASE,
    OTHER,
    PREVIOUS,
    ROUTES,
    SearchRun,
    route_of,
    runs_of,
)
from appraise._text import plural, unaccented


def selection_in_words(counts: Flow) -> str:
    """The records that were identified, screened and assessed, as the diagram has them."""
    routes = counts.columns or {DATABASE: counts}
    main, sentences = routes[DATABASE], []
    if main.sources:
        start = "From databases and registers, we" if counts.columns else "We"
        read = (
            f", screened {main.screened:,} and assessed {plural(main.assessed, 'report')} in full"
        )
        is_screened = main.screened > main.included_directly
        records = plural(sum(main.sources.values()), "record")
        sentences.append(f"{start} identified {records}{read * is_screened}.")
    if other := routes.get(OTHER):
        sentences.append(
            f"By other methods, we identified {plural(sum(other.sources.values()), 'record')} and "
            f"assessed {plural(other.assessed, 'report')} in full."
        )
    if earlier := routes.get(PREVIOUS):
        studies = plural(earlier.studies, "study", "studies")
        sentences.append(f"We carried over {studies} from the review's previous version.")
    return " ".join(sentences)


def flow_plot(review: Review) -> Plot:
    counts = flow(review)
    words = f"{selection_in_words(counts)} In all, we included {plural(counts.reports, 'report')}."
    carried = earlier.included_directly if (earlier := counts.columns.get(PREVIOUS)) else 0
    if direct := counts.included_directly - carried:
        words += f" Each stage counts the {plural(direct, 'paper')} included without screening."
    layout, draw = prisma.FlowLayout(counts), drawing(prisma.diagram, flow=counts)
    return Plot("PRISMA 2020 flow diagram", words, draw, layout.height, layout.width)


def flow_blocks(review: Review) -> list[Block]:
    return [Plots([flow_plot(review)])] if review.papers() else []


def _by_author(papers: list[Paper]) -> list[Paper]:
    return sorted(papers, key=lambda paper: unaccented(paper.authors or paper.title))


def included_blocks(review: Review) -> list[Block]:
    """Every report, under the name of its study."""

    def study(paper: Paper) -> str:
        return trial.name if (trial := trial_of(review, paper.id)) else label(paper)

    papers = _by_author(with_status(review, Status.INCLUDED))
    papers.sort(key=lambda paper: unaccented(study(paper)))
    rows: Rows = [[study(paper), vancouver(paper)] for paper in papers]
    return (
        [ReportTable("Included studies", ["Study", "Reference"], rows, 2, (22, 78))] if rows else []
    )


def excluded_blocks(review: Review) -> list[Block]:
    rows: Rows = [
        [vancouver(paper), verdict(review, paper.id, FULL_TEXT).reason or "Not retrieved"]
        for paper in _by_author(with_status(review, Status.EXCLUDED, Status.NOT_RETRIEVED))
    ]
    caption = "Reports excluded at the full text, or not retrieved"
    return [ReportTable(caption, ["Reference", "Reason"], rows, 2, (70, 30))] if rows else []


def pending_blocks(review: Review) -> list[Block]:
    rows: Rows = [
        [vancouver(paper), state.value]
        for state in (Status.ONGOING, Status.UNCLASSIFIED)
        for paper in _by_author(with_status(review, state))
    ]
    caption = "Studies that are ongoing or awaiting classification"
    return [ReportTable(caption, ["Reference", "Status"], rows, 2, (70, 30))] if rows else []


def day(text: str) -> str:
    return f"{date.fromisoformat(text):%d %B %Y}".lstrip("0")


def _strategy_cell(run: SearchRun) -> Cell:
    lines = [*filter(None, [run.strategy, run.limits and f"Limits and filters: {run.limits}"])]
    return Cell("" if run.strategy else "Not recorded", lines)


def search_blocks(review: Review) -> list[Block]:
    rows: Rows = [
        [
            Cell(source, [ROUTES[route_of(review, source)], plural(count, "record")])
            if not place
            else "",
            Cell(day(run.date) if run.date else NOT_AVAILABLE, [*filter(None, [run.platform])]),
            _strategy_cell(run),
        ]
        for source, count in searched(review).items()
        if source != ADDED_DIRECTLY or runs_of(review, source)
        for place, run in enumerate(runs_of(review, source) or [SearchRun(source, "", "")])
    ]
    header = ["Source", "Date and platform", "Strategy"]
    note = "The records are those found, before duplicates were removed."
    return [ReportTable("The searches", header, rows, 3, (24, 20, 56), note)] if rows else []
