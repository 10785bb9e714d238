"""The report of a reanalysis."""

from analysis._door import DESIGNS, Estimate, Outcome
from appraise._presentation.blocks import Block, Heading, Notes, Paragraph, Report, demoted
from appraise._presentation.reanalysis.comparison import comparison_blocks
from appraise._presentation.reanalysis.description import (
    missing_blocks,
    recommendation_blocks,
    trial_blocks,
)
from appraise._presentation.reanalysis.follow_up import follow_up_blocks
from appraise._presentation.reanalysis.frontier import frontier_blocks
from appraise._presentation.reanalysis.imputation import imputation_blocks
from appraise._presentation.reanalysis.methods import frontier_paragraph, methods_paragraph
from appraise._presentation.reanalysis.naming import in_words
from appraise._presentation.reanalysis.readers_notes import (
    for_the_analyst,
    for_the_reader,
    without_advice,
)
from appraise._presentation.reanalysis.result import (
    check_blocks,
    decision_blocks,
    headline,
    model_blocks,
    subgroup_blocks,
    threshold_blocks,
)
from appraise._presentation.reanalysis.scenarios import scenario_blocks, scenario_warnings
from appraise._presentation.reanalysis.sensitivity import sensitivity_blocks
from appraise._presentation.reanalysis.simulation import reliability_blocks
from appraise._presentation.reanalysis.tables import table_blocks
from appraise._presentation.units import Units, arm_name
from appraise._reanalysis.record import Reanalysis
from appraise._text import plural


def units_of(reanalysis: Reanalysis) -> Units:
    return Units.of((reanalysis.outcome or reanalysis.frontier or reanalysis).spec)


def methods_blocks(reanalysis: Reanalysis) -> list[Block]:
    if outcome := reanalysis.outcome:
        text = methods_paragraph(reanalysis, outcome)
    elif reanalysis.frontier:
        text = frontier_paragraph(reanalysis, reanalysis.frontier)
    else:
        return []
    return [Heading("Methods"), Paragraph(text, "methods")]


def provenance_blocks(reanalysis: Reanalysis) -> list[Block]:
    outcome = reanalysis.outcome
    first, lines = [], reanalysis.scenario_file()
    if outcome:
        first = ["analyse"]
    elif not reanalysis.commands:
        first = ["describe"]
    return [
        Heading("To reproduce it"),
        *(Paragraph(reanalysis.command(name), "code") for name in (*first, *reanalysis.commands)),
        *([Paragraph("The file scenarios.toml holds these lines.", "small")] if lines else []),
        *(Paragraph(line, "code") for line in lines),
        Paragraph(
            f"Appraise {reanalysis.software}. The SHA-256 of {reanalysis.file} is "
            f"{reanalysis.sha256}."
            + "".join(
                f" That of {name} is {fingerprint}."
                for name, fingerprint in reanalysis.other_files.items()
            ),
            "small",
        ),
    ]


def _scenarios(reanalysis: Reanalysis) -> list[Block]:
    results = reanalysis.scenarios
    return scenario_blocks(results, units_of(reanalysis)) if results else []


def further_blocks(reanalysis: Reanalysis, published: Estimate | None) -> list[Block]:
    units, blocks = units_of(reanalysis), _scenarios(reanalysis)
    if found := reanalysis.frontier:
        blocks += frontier_blocks(found, without_advice(found.warnings), "What a reader must know")
    if reanalysis.comparison:
        blocks += comparison_blocks(reanalysis.comparison, reanalysis.spec.wtp, units, published)
    if reanalysis.sensitivity:
        blocks += sensitivity_blocks(reanalysis.sensitivity, units)
    if reanalysis.reliability:
        blocks += reliability_blocks(reanalysis.reliability)
    return blocks


def reader_blocks(outcome: Outcome) -> list[Block]:
    notes = for_the_reader(outcome)
    return [Notes("What a reader must know", notes)] if notes else []


def _question(outcome: Outcome) -> str:
    control, treatment = (arm_name(arm.label) for arm in outcome.arms)
    among = f" in {plural(outcome.clusters, 'cluster')}" if outcome.clusters else ""
    design = outcome.spec.design
    trial = "randomised trial" if design == "parallel" else DESIGNS[design]
    return (
        f"Is {treatment} cost-effective, compared with {control}? We analysed the costs and "
        f"effects of {plural(outcome.patients, 'patient')}{among} of a {trial}."
    )


def _main_part(reanalysis: Reanalysis, outcome: Outcome) -> list[Block]:
    """What could go to a journal."""
    return [
        Paragraph(_question(outcome)),
        *headline(outcome),
        *threshold_blocks(outcome),
        *decision_blocks(outcome)[:1],
        *follow_up_blocks(outcome.follow_up, outcome.arms),
        *table_blocks(outcome),
        *subgroup_blocks(outcome),
        *_scenarios(reanalysis),
        *methods_blocks(reanalysis),
        *reader_blocks(outcome),
    ]


def _data(reanalysis: Reanalysis) -> list[Block]:
    if (about := reanalysis.description) is None:
        return []
    return trial_blocks(about, units_of(reanalysis)) + missing_blocks(about)


def _appendix(reanalysis: Reanalysis, outcome: Outcome) -> list[Block]:
    notes = for_the_analyst(outcome)
    notes += scenario_warnings(reanalysis.scenarios) if reanalysis.scenarios else []
    blocks = [
        *([Notes("For the analyst", notes, caution=False)] if notes else []),
        *check_blocks(outcome, outcome.figures),
        *decision_blocks(outcome)[1:],
        *model_blocks(outcome),
        *_data(reanalysis),
        *imputation_blocks(outcome),
        *provenance_blocks(reanalysis),
    ]
    return [Heading("Appendix: checks and diagnostics"), *demoted(blocks)]


def reanalysis_document(
    reanalysis: Reanalysis,
    title: str = "",
    subtitle: str = "",
    published: Estimate | None = None,
    with_appendix: bool = True,
) -> Report:
    reanalysis = in_words(reanalysis)
    about = reanalysis.description
    if outcome := reanalysis.outcome:
        blocks = _main_part(reanalysis, outcome)
        blocks += further_blocks(reanalysis.without_scenarios(), published)
        blocks += _appendix(reanalysis, outcome) if with_appendix else []
    else:
        blocks = further_blocks(reanalysis, published) + methods_blocks(reanalysis)
        blocks += recommendation_blocks(about) if about else []
        blocks += _data(reanalysis) + provenance_blocks(reanalysis)
    return Report(
        "Reanalysis",
        title or f"Cost-effectiveness of the trial in {reanalysis.file}",
        subtitle,
        blocks,
        f"Appraise {reanalysis.software}",
    )
