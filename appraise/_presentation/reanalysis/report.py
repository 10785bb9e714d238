"""The report of a reanalysis."""

from analysis._door import Estimate
from appraise._presentation.blocks import Block, Document, Heading, Paragraph
from appraise._presentation.reanalysis.comparison import comparison_blocks
from appraise._presentation.reanalysis.description import (
    missing_blocks,
    recommendation_blocks,
    trial_blocks,
)
from appraise._presentation.reanalysis.imputation import imputation_blocks
from appraise._presentation.reanalysis.methods import methods_paragraph
from appraise._presentation.reanalysis.result import result_blocks
from appraise._presentation.reanalysis.sensitivity import sensitivity_blocks
from appraise._presentation.reanalysis.simulation import reliability_blocks
from appraise._presentation.units import Units
from appraise._reanalysis.record import Reanalysis


def units_of(reanalysis: Reanalysis) -> Units:
    return Units.of(reanalysis.outcome.spec if reanalysis.outcome else reanalysis.spec)


def provenance_blocks(reanalysis: Reanalysis) -> list[Block]:
    outcome = reanalysis.outcome
    first = []
    if outcome:
        first = ["analyse"]
    elif not reanalysis.commands:
        first = ["describe"]
    methods: list[Block] = []
    if outcome:
        methods = [Heading("Methods"), Paragraph(methods_paragraph(reanalysis, outcome), "methods")]
    return [
        *methods,
        Heading("To reproduce it"),
        *(Paragraph(reanalysis.command(name), "code") for name in (*first, *reanalysis.commands)),
        Paragraph(
            f"Appraise {reanalysis.software}. The SHA-256 of {reanalysis.file} is "
            f"{reanalysis.sha256}."
            + "".join(f" That of {name} is {own}." for name, own in reanalysis.other_files.items()),
            "small",
        ),
    ]


def further_blocks(reanalysis: Reanalysis, published: Estimate | None) -> list[Block]:
    units, blocks = units_of(reanalysis), []
    if reanalysis.comparison:
        blocks += comparison_blocks(reanalysis.comparison, reanalysis.spec.wtp, units, published)
    if reanalysis.sensitivity:
        blocks += sensitivity_blocks(reanalysis.sensitivity, units)
    if reanalysis.reliability:
        blocks += reliability_blocks(reanalysis.reliability)
    return blocks


def reanalysis_document(
    reanalysis: Reanalysis, title: str = "", subtitle: str = "", published: Estimate | None = None
) -> Document:
    outcome, description = reanalysis.outcome, reanalysis.description
    blocks: list[Block] = result_blocks(outcome) if outcome else []
    blocks += further_blocks(reanalysis, published) + (
        provenance_blocks(reanalysis) if outcome else []
    )
    if description:
        blocks += [] if outcome else recommendation_blocks(description)
        blocks += trial_blocks(description, units_of(reanalysis)) + missing_blocks(description)
    blocks += imputation_blocks(outcome) if outcome else provenance_blocks(reanalysis)
    return Document(
        "Reanalysis",
        title or f"Cost-effectiveness of the trial in {reanalysis.file}",
        subtitle,
        blocks,
        f"Appraise {reanalysis.software}",
    )
