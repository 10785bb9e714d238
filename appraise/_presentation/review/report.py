"""The review's report: its summary, and the papers included and excluded."""

from collections.abc import Sequence

from appraise._presentation.blocks import (
    Block,
    Cell,
    Document,
    Heading,
    Rows,
    Table,
)
from appraise._presentation.review.flow import excluded_blocks
from appraise._presentation.review.summary import fiction_notice, summary_blocks, versions
from appraise._presentation.units import NOT_AVAILABLE
from appraise._review import Paper, Review
from appraise._review.records.papers import citation
from appraise._review.screening.decisions import to_appraise
from appraise._review.summary import Tally
from appraise._text import series


def _included(review: Review, papers: Sequence[Paper]) -> list[Block]:
    tallies = [
        Tally.of(review, papers, checklist) for checklist in review.checklists() if checklist.scored
    ]
    rows: Rows = [
        [
            str(paper.position),
            Cell(paper.title, [citation(paper)]),
            tallies[0].checklist.study_type(tallies[0].answers[paper.id]) or NOT_AVAILABLE,
            *(str(t.checklist.score(t.answers[paper.id]) or NOT_AVAILABLE) for t in tallies),
        ]
        for paper in papers
    ]
    header = ["No.", "Paper", "Type", *(tally.checklist.short for tally in tallies)]
    widths = (7, 85 - 13 * len(tallies), 8, *[13] * len(tallies)) if len(tallies) < 5 else ()
    return (
        [
            Heading("Included papers"),
            Table("", header, rows, 2, widths, "A dash marks an unfinished paper."),
        ]
        if rows
        else []
    )


def review_document(review: Review) -> Document:
    papers = to_appraise(review)
    blocks = [
        *fiction_notice(review),
        *summary_blocks(review, papers),
        *_included(review, papers),
        *excluded_blocks(review),
    ]
    names = [reviewer.name for reviewer in review.reviewers()]
    return Document(
        "Review summary",
        review.title,
        f"Reviewers: {series(names)}" if names else "",
        blocks,
        versions(review),
    )
