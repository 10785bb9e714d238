"""What a reader must know of a result, apart from advice to whoever ran it."""

import re

from analysis._door import Outcome
from appraise._presentation.units import share

_WORKING_NOTE = re.compile(
    r"(has|have) no effect\.$|w(as|ere) read as|outside the observed range|^Only one patient is in"
    r"|^This regression was fitted at one threshold|^The bootstrap ran inside|^Imputing "
)
_ADVICE = re.compile(
    r"(?<=[.!?]) (Check|Consider|Use|Try|Impute|Adjust|Add|Run|Give|Say|Compare|Choose|"
    r"If (it|they|so)\b[^.]*, (adjust|use|say|give)|For the benefit|The recommended analysis)\b.*"
)


def without_advice(notes: list[str]) -> list[str]:
    return [_ADVICE.sub("", note) for note in notes if not _WORKING_NOTE.search(note)]


def for_the_reader(outcome: Outcome) -> list[str]:
    """Every warning that is not known to be a working note, without its advice."""
    notes = without_advice(outcome.warnings[len(outcome.alarms) :])
    if outcome.rubin:
        is_other = outcome.dropouts or outcome.spec.utility_scales
        assumed = "were missing as the methods describe" if is_other else "were missing at random"
        notes.insert(
            0,
            f"Values were imputed for {share(outcome.incomplete, outcome.patients)} of the "
            f"patients. That assumes that they {assumed}, which the data cannot show.",
        )
    return notes


def for_the_analyst(outcome: Outcome) -> list[str]:
    shown = {*outcome.alarms, *for_the_reader(outcome)}
    return [note for note in outcome.warnings if note not in shown]
