"""The synthesis as a part of a report."""

from analysis._door import Synthesis
from appraise._presentation.blocks import Block, Heading, Paragraph
from appraise._presentation.synthesis.conclusions import conclusion_blocks, matrix_blocks
from appraise._presentation.synthesis.conversions import conversion_blocks
from appraise._presentation.synthesis.methods import methods_paragraph
from appraise._presentation.synthesis.pooling import pooled_blocks, sensitivity_blocks
from appraise._review.synthesis.choices import Display


def study_blocks(found: Synthesis, display: Display) -> list[Block]:
    """Each result by itself."""
    converted = conversion_blocks(found, display.source_of_prices) if found.assumed.country else []
    return conclusion_blocks(found) + converted


def joint_blocks(found: Synthesis, display: Display) -> list[Block]:
    blocks = matrix_blocks(found, display.same_by_interval)
    for group in found.groups:
        blocks += [Heading(f"Pooled: {group.name}"), *pooled_blocks(found, group)]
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
