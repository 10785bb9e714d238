"""The review's report: its summary, and the papers included and excluded."""

from collections.abc import Sequence

from analysis._door import AnalysisError, Synthesis
from appraise._presentation.blocks import (
    Block,
    Cell,
    Document,
    Heading,
    Paragraph,
    Rows,
    Table,
    demoted,
)
from appraise._presentation.review.flow import excluded_blocks, included_blocks, search_blocks
from appraise._presentation.review.screening import selection_methods
from appraise._presentation.review.summary import fiction_notice, summary_blocks, versions
from appraise._presentation.synthesis.common import has_result
from appraise._presentation.synthesis.evidence import evidence_of
from appraise._presentation.synthesis.report import synthesis_blocks
from appraise._presentation.units import NOT_AVAILABLE
from appraise._review import Paper, Review
from appraise._review.extraction.entries import extraction
from appraise._review.records.papers import citation
from appraise._review.screening.decisions import to_appraise
from appraise._review.summary import Tally
from appraise._review.synthesis.choices import display_of
from appraise._review.synthesis.findings import synthesis_in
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


def _synthesis(review: Review, papers: Sequence[Paper]) -> list[Block]:
    if not any(extraction(review, paper.id).given for paper in papers):
        return []
    blocks: list[Block] = [*evidence_of(review, papers).tables()]
    try:
        found = synthesis_in(review, papers)
    except AnalysisError as error:
        return [*blocks, Heading("What the results add up to"), Paragraph(str(error))]
    if any(map(has_result, found.entries)):
        blocks.append(Heading("What the results add up to"))
        blocks += demoted(synthesis_blocks(found, display_of(review)))
    return blocks


def synthesis_document(review: Review, found: Synthesis) -> Document:
    blocks = [*fiction_notice(review), *synthesis_blocks(found, display_of(review))]
    return Document("Synthesis", review.title, "", blocks, versions(review))


def evidence_document(review: Review) -> Document:
    blocks = [*fiction_notice(review), *evidence_of(review, to_appraise(review)).tables()]
    return Document("Evidence table", review.title, "", blocks, versions(review), landscape=True)


def review_document(review: Review) -> Document:
    papers = to_appraise(review)
    blocks = [
        *fiction_notice(review),
        *summary_blocks(review, papers),
        *_synthesis(review, papers),
        *_included(review, papers),
        *included_blocks(review),
        *excluded_blocks(review),
        Heading("Methods of the selection"),
        Paragraph(selection_methods(review), "methods"),
        *search_blocks(review),
    ]
    names = [reviewer.name for reviewer in review.reviewers()]
    return Document(
        "Review summary",
        review.title,
        f"Reviewers: {series(names)}" if names else "",
        blocks,
        versions(review),
    )
