"""The synthesis as a report of its own."""

from analysis._door import Synthesis
from appraise._presentation.blocks import Block, Heading, Paragraph
from appraise._presentation.synthesis.conclusions import (
    readers_cautions,
    readers_notes,
    survival_blocks,
)
from appraise._presentation.synthesis.conversions import conversion_blocks
from appraise._presentation.synthesis.dominance import matrix_blocks, plane_blocks
from appraise._presentation.synthesis.headline import opening
from appraise._presentation.synthesis.icers import icer_blocks
from appraise._presentation.synthesis.increments import increment_blocks
from appraise._presentation.synthesis.methods import methods_paragraph
from appraise._presentation.synthesis.pooling import pooled_blocks
from appraise._presentation.synthesis.readers_words import for_readers
from appraise._presentation.synthesis.sensitivity import sensitivity_blocks
from appraise._review.synthesis.choices import Display


def synthesis_blocks(found: Synthesis, display: Display) -> list[Block]:
    blocks = [
        Paragraph(opening(found, display.companions), "lead"),
        *readers_cautions(found),
        *survival_blocks(found),
        *readers_notes(found),
        *increment_blocks(found.entries),
        *icer_blocks(found),
        *(conversion_blocks(found, display.source_of_prices) if found.assumed.country else []),
        *matrix_blocks(found, display.same_by_interval),
        *plane_blocks(found),
    ]
    for group in found.groups:
        title = f"Pooled: {group.name}" if group.pool else f"Not pooled: {group.name}"
        blocks += [Heading(title), *pooled_blocks(found, group, for_readers)]
        if group.pool:
            blocks += sensitivity_blocks(found, group.pool, display.subgroups)
    methods = Paragraph(methods_paragraph(found, display.source_of_prices), "methods")
    return [*blocks, Heading("Methods"), methods]
