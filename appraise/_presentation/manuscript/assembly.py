"""Putting the manuscript and its supplement together, in a journal's order."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial

from appraise._presentation.blocks import Block, Heading, Paragraph, Report, ReportTable
from appraise._presentation.manuscript import framing, results
from appraise._presentation.manuscript.checklist import prisma_checklist
from appraise._presentation.manuscript.facts import Facts
from appraise._presentation.manuscript.methods import methods
from appraise._presentation.manuscript.passages import Passage, Prose
from appraise._presentation.numbering import numbers_of
from appraise._presentation.review.flow import excluded_blocks, pending_blocks
from appraise._presentation.review.summary import fiction_notice, versions
from appraise._presentation.synthesis.evidence import evidence_of
from appraise._review import Paper, Review
from appraise._review.protocol import text_of
from appraise._review.report_sections import chosen_sections
from appraise._review.screening.decisions import to_appraise
from appraise._review.screening.flow import searched
from appraise._review.screening.searches import has_strategy
from appraise._text import series, tidy

SYSTEMATIC = re.compile(r"systematic\s+review", re.I)
_SUPPLEMENT = "Supplement"
Chapter = tuple[str, list[Passage]]


@dataclass(frozen=True)
class Manuscript:
    main: list[Block]
    supplement: list[Block]
    """With its heading, unless it is empty."""

    @property
    def blocks(self) -> list[Block]:
        return [*self.main, *self.supplement]


def _chapters(facts: Facts, sections: Collection[str]) -> list[Chapter]:
    review = facts.review

    def chosen(name: str, write: Callable[[Facts], list[Passage]]) -> list[Passage]:
        passages = write(facts) if name in sections else []
        return [passage for passage in passages if passage.main or passage.supplement]

    def searches(_: Facts) -> list[Passage]:
        is_whole = all(has_strategy(review, source) for source in searched(review))
        return [Passage("Searches", (), facts.searches, {"7": is_whole})]

    def evidence(_: Facts) -> list[Passage]:
        tables = evidence_of(review, facts.papers, facts.synthesis).tables()
        return [Passage("Evidence table", (), tables)]

    excluded = excluded_blocks(review) + pending_blocks(review)
    not_included = Passage("Reports not included", (), excluded, {"16b": True})
    # The methods' sources are numbered first, and then the studies.
    how = chosen("searches", searches)
    how += chosen("methods", partial(methods, has_checklist="prisma" in sections))
    facts.citations.add(facts.reports)
    found = [
        *chosen("selection", partial(results.selection, excluded=excluded)),
        *chosen("references", lambda _: [not_included]),
        *chosen("characteristics", results.characteristics),
        *chosen("results", results.results),
        *chosen("appraisal", results.appraisal),
        *chosen("synthesis", results.synthesis),
        *chosen("certainty", results.certainty),
        *(chosen("evidence", evidence) if facts.extracted else []),
    ]
    return [
        ("Abstract", chosen("abstract", framing.abstract)),
        ("Introduction", chosen("introduction", framing.introduction)),
        ("Methods", how),
        ("Results", found),
        ("Discussion", chosen("discussion", framing.discussion)),
        ("Declarations", chosen("declarations", framing.declarations)),
        ("References", chosen("references", lambda _: [Passage("", facts.citations.blocks())])),
    ]


def _places(title: str, chapters: Sequence[Chapter]) -> dict[str, list[str]]:
    """The headings under which each item of PRISMA 2020 is reported."""
    places = {"1": ["Title"]} if SYSTEMATIC.search(title) else {}
    for chapter, passages in chapters:
        for passage in passages:
            where = filter(None, [chapter if passage.main else _SUPPLEMENT, passage.title])
            place = ", ".join(where)
            for item in (item for item, is_reported in passage.items.items() if is_reported):
                places.setdefault(item, []).append(place)
    return places


def _under(title: str, level: int, blocks: Sequence[Block | Prose]) -> list[Block | Prose]:
    """The blocks beneath their heading, which turns its page if the first of them does."""
    if not (title and blocks):
        return list(blocks)
    return [Heading(title, level, getattr(blocks[0], "landscape", False)), *blocks]


def manuscript(review: Review, papers: Sequence[Paper], sections: Collection[str]) -> Manuscript:
    facts = Facts(review, papers, sections)
    chapters = _chapters(facts, sections)
    main: list[Block | Prose] = [*fiction_notice(review)]
    if not papers:
        main.append(Paragraph("No paper is included yet.", "lead"))
    later: list[Block | Prose] = []
    for title, passages in chapters:
        main += _under(title, 1, [b for one in passages for b in _under(one.title, 2, one.main)])
        later += [block for one in passages for block in _under(one.title, 2, one.supplement)]
    if "prisma" in sections and papers:
        later += _under("Reporting", 2, [prisma_checklist(_places(review.title, chapters))])
    if later:
        is_wide = getattr(later[0], "landscape", False)
        later.insert(0, Heading(_SUPPLEMENT, 1, is_wide, starts_supplement=True))
    numbers = numbers_of(block for block in main + later if not isinstance(block, Prose))

    def finished(block: Block | Prose) -> Block:
        if isinstance(block, Prose):
            return block.paragraph(numbers)
        return facts.citations.in_table(block) if isinstance(block, ReportTable) else block

    return Manuscript(list(map(finished, main)), list(map(finished, later)))


def _document(review: Review, kind: str, blocks: Sequence[Block]) -> Report:
    names = [reviewer.name for reviewer in review.reviewers()]
    authors = tidy(text_of(review, "authors")) or (f"Reviewers: {series(names)}" if names else "")
    return Report(kind, review.title, authors, blocks, versions(review))


def review_document(review: Review, sections: Collection[str] | None = None) -> Report:
    whole = manuscript(review, to_appraise(review), sections or chosen_sections(review))
    return _document(review, "Systematic review", whole.blocks)


def submission_documents(review: Review, sections: Collection[str] | None = None) -> list[Report]:
    """The manuscript, and its supplement if it has one."""
    whole = manuscript(review, to_appraise(review), sections or chosen_sections(review))
    parts = {"Manuscript": whole.main, _SUPPLEMENT: whole.supplement}
    return [_document(review, kind, blocks) for kind, blocks in parts.items() if blocks]
