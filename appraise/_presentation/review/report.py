"""The review's report, in the order of PRISMA 2020, and its parts as reports of their own."""

from collections.abc import Collection, Sequence
from functools import cached_property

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
from appraise._presentation.review import summary
from appraise._presentation.review.flow import (
    excluded_blocks,
    flow_blocks,
    included_blocks,
    search_blocks,
)
from appraise._presentation.review.methods import appraisal_methods, extraction_methods
from appraise._presentation.review.screening import selection_methods
from appraise._presentation.review.summary import fiction_notice, versions
from appraise._presentation.synthesis.evidence import evidence_of
from appraise._presentation.synthesis.methods import methods_paragraph
from appraise._presentation.synthesis.report import joint_blocks, study_blocks, synthesis_blocks
from appraise._presentation.units import NOT_AVAILABLE
from appraise._review import Paper, Review
from appraise._review.extraction.standing import extraction
from appraise._review.records.papers import label
from appraise._review.report_sections import SECTIONS, chosen_sections
from appraise._review.screening.decisions import to_appraise
from appraise._review.synthesis.choices import display_of
from appraise._review.synthesis.findings import synthesis_in
from appraise._text import series


def _scores(review: Review, papers: Sequence[Paper]) -> Table:
    tallies = [own for own in summary.tallies_of(review, papers) if own.checklist.scored]
    rows: Rows = [
        [
            str(paper.position),
            Cell(label(paper), papers=[paper.id]),
            tallies[0].checklist.study_type(tallies[0].answers[paper.id]) or NOT_AVAILABLE,
            *(str(t.checklist.score(t.answers[paper.id]) or NOT_AVAILABLE) for t in tallies),
        ]
        for paper in papers
    ]
    header = ["No.", "Paper", "Type", *(tally.checklist.short for tally in tallies)]
    widths = (7, 85 - 13 * len(tallies), 8, *[13] * len(tallies)) if len(tallies) < 5 else ()
    return Table(
        "Each paper's scores", header, rows, 2, widths, "A dash marks an unfinished paper."
    )


class _Sections:
    """Each method gives the blocks of the section of its name, or none if there is nothing yet."""

    def __init__(self, review: Review, papers: Sequence[Paper]) -> None:
        self._review, self._papers, self._display = review, papers, display_of(review)
        self._is_extracted = any(extraction(review, paper.id).is_begun for paper in papers)
        self._problem = ""

    @cached_property
    def _found(self) -> Synthesis | None:
        try:
            found = synthesis_in(self._review, self._papers) if self._is_extracted else None
        except AnalysisError as error:
            found, self._problem = None, str(error)
        return found if found and any(e.finding.has_result for e in found.entries) else None

    def methods(self) -> list[Block]:
        review, papers, found = self._review, self._papers, self._found
        texts = (
            selection_methods(review),
            appraisal_methods(review, papers),
            extraction_methods(review, papers),
            methods_paragraph(found, self._display.source_of_prices) if found else "",
        )
        return [Paragraph(text, "methods") for text in texts if text]

    def selection(self) -> list[Block]:
        return flow_blocks(self._review)

    def characteristics(self) -> list[Block]:
        return summary.characteristic_blocks(self._review, self._papers)

    def appraisal(self) -> list[Block]:
        review, papers = self._review, self._papers
        if not papers:
            return []
        return [*summary.appraisal_blocks(review, papers), _scores(review, papers)]

    def results(self) -> list[Block]:
        if self._found:
            return study_blocks(self._found, self._display)
        return [Paragraph(self._problem)] if self._problem else []

    def synthesis(self) -> list[Block]:
        return demoted(joint_blocks(self._found, self._display)) if self._found else []

    def references(self) -> list[Block]:
        return demoted([*included_blocks(self._review), *excluded_blocks(self._review)])

    def searches(self) -> list[Block]:
        return search_blocks(self._review)

    def evidence(self) -> list[Block]:
        if not self._is_extracted:
            return []
        return [*evidence_of(self._review, self._papers, self._found).tables()]


def review_blocks(
    review: Review, papers: Sequence[Paper], sections: Collection[str]
) -> list[Block]:
    parts = _Sections(review, papers)
    blocks = [*fiction_notice(review), *summary.lead_blocks(review, papers)]
    for name in (name for name in SECTIONS if name in sections):
        if own := getattr(parts, name)():
            blocks += [Heading(SECTIONS[name], landscape=getattr(own[0], "landscape", False)), *own]
    return blocks


def review_document(review: Review, sections: Collection[str] | None = None) -> Document:
    blocks = review_blocks(review, to_appraise(review), sections or chosen_sections(review))
    names = [reviewer.name for reviewer in review.reviewers()]
    subtitle = f"Reviewers: {series(names)}" if names else ""
    return Document("Review summary", review.title, subtitle, blocks, versions(review))


def synthesis_document(review: Review, found: Synthesis) -> Document:
    blocks = [*fiction_notice(review), *synthesis_blocks(found, display_of(review))]
    return Document("Synthesis", review.title, "", blocks, versions(review))


def evidence_document(review: Review) -> Document:
    blocks = [*fiction_notice(review), *evidence_of(review, to_appraise(review)).tables()]
    return Document("Evidence table", review.title, "", blocks, versions(review), landscape=True)
