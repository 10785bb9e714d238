"""The synthesis and the evidence table, as reports of their own."""

from analysis._door import Synthesis
from appraise._presentation.blocks import (
    Report,
)
from appraise._presentation.review.summary import fiction_notice, versions
from appraise._presentation.synthesis.evidence import evidence_of
from appraise._presentation.synthesis.report import synthesis_blocks
from appraise._review import Review
from appraise._review.screening.decisions import to_appraise
from appraise._review.synthesis.choices import display_of


def synthesis_document(review: Review, found: Synthesis) -> Report:
    blocks = [*fiction_notice(review), *synthesis_blocks(found, display_of(review))]
    return Report("Synthesis", review.title, "", blocks, versions(review))


def evidence_document(review: Review) -> Report:
    blocks = [*fiction_notice(review), *evidence_of(review, to_appraise(review)).tables()]
    return Report("Evidence table", review.title, "", blocks, versions(review), landscape=True)
