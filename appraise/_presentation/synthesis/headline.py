"""The sentences that open a synthesis. They account for every included paper."""

from analysis._door import Synthesis
from appraise._text import plural, series


def _scope(found: Synthesis, companions: int) -> str:
    trials = len(found.main)
    papers = len({entry.finding.paper for entry in found.entries} - {""})
    if papers and papers + companions != trials:
        return f"The {papers + companions:,} included papers report {plural(trials, 'trial')}"
    return (
        f"The review includes {plural(trials, 'trial')}"
        if papers
        else f"The sheet has {plural(trials, 'trial')}"
    )


def verdicts_in_words(found: Synthesis) -> str:
    """The count of each verdict. Only “not tested” is left out when no trial has it."""
    counts = found.verdicts()

    def said(count: int, one: str, several: str) -> str:
        return f"{f'{count:,}' if count else 'none'} {several if count > 1 else one}"

    survive = counts["survives"]
    return series(
        [
            f"{plural(survive, 'conclusion') if survive else 'no conclusion'} "
            f"{'survive' if survive > 1 else 'survives'}",
            said(counts["lost"], "is lost", "are lost"),
            said(
                counts["was-unclear"], *(f"{v} inconclusive as published" for v in ("was", "were"))
            ),
            *(
                [said(counts["not-tested"], "is not tested", "are not tested")]
                if counts["not-tested"]
                else []
            ),
        ]
    )


def _fate(found: Synthesis) -> str:
    counts = found.verdicts()
    lost, excluded = counts["lost"], counts["lost"] + counts["survives"]
    whose = "whose interval for net benefit excluded zero as published"
    if excluded < 2:
        return ""
    fate = f"{lost:,} no longer {'does' if lost == 1 else 'do'}" if lost else "all still do"
    return f" Of the {excluded:,} tested trials {whose}, {fate}."


def opening(found: Synthesis, companions: int = 0) -> str:
    """The first sentence of the synthesis.

    `companions` are the included papers that only add to another on the same trial.
    """
    return (
        f"{_scope(found, companions)}. Once clustering is allowed for, "
        f"{verdicts_in_words(found)}.{_fate(found)}"
    )
