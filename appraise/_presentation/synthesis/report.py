"""The synthesis as a part of a report."""

from analysis._door import Synthesis
from appraise._presentation.blocks import Block, Heading, Paragraph
from appraise._presentation.synthesis.conclusions import conclusion_blocks
from appraise._presentation.synthesis.conversions import conversion_blocks
from appraise._presentation.synthesis.dominance import matrix_blocks, plane_blocks
from appraise._presentation.synthesis.icers import icer_blocks
from appraise._presentation.synthesis.increments import increment_blocks
from appraise._presentation.synthesis.methods import methods_paragraph
from appraise._presentation.synthesis.pooling import pooled_blocks
from appraise._presentation.synthesis.sensitivity import sensitivity_blocks
from appraise._review.synthesis.choices import Display


def study_blocks(found: Synthesis, display: Display) -> list[Block]:
    """Each result by itself."""
    return [
        *conclusion_blocks(found, display.companions),
        *increment_blocks(found.entries),
        *icer_blocks(found),
        *(conversion_blocks(found, display.source_of_prices) if found.assumed.country else []),
    ]


def joint_blocks(found: Synthesis, display: Display) -> list[Block]:
    blocks = matrix_blocks(found, display.same_by_interval) + plane_blocks(found)
    for group in found.groups:
        title = f"Pooled: {group.name}" if group.pool else f"Not pooled: {group.name}"
        blocks += [Heading(title), *pooled_blocks(found, group)]
        if group.pool:
            blocks += sensitivity_blocks(found, group.pool, display.subgroups)
    return blocks


def synthesis_blocks(found: Synthesis, display: Display) -> list[Block]:
    methods = Paragraph(methods_paragraph(found, display.source_of_prices), "methods")
    return [
        *study_blocks(found, display),
        *joint_blocks(found, display),
        Heading("Methods"),
        methods,
    ]
