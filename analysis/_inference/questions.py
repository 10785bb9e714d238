"""What only the user can know. The window asks, and a script is warned beside its result."""

import re
from collections.abc import Iterator

import numpy as np

from analysis._common import PROBABLY_WRONG, AnalysisError, Array, Replies, quoted
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._data.unit_costs import entries_for

_HARM = re.compile(
    r"\b(dalys?|ylds?|ylls?|deaths?|died|dead|mortality|falls?|infections?|relapses?|pain|"
    r"(re)?admissions?|fractures?|exacerbations?|symptoms?|depression|anxiety|disability|"
    r"phq|gad|hads|bdi|hba|bmi|weight|sbp|dbp|blood pressure)\b"
)
_HARM_AVOIDED = re.compile(r"avert|avoid|prevent|free|reduc|saved|loss|lost|without|relief|gain")
_MONEY = re.compile(r"cost|price|spend|fee|charge|expen|gbp|usd|eur|[£$€]", re.I)
_CENSORED = re.compile(r"\bcens")
_FOLLOW_UP = re.compile(
    r"(\w+ )?(follow ?up|followed|fup?|surv(ival)?|os|observ(ed|ation)|at risk|last (seen|contact))"
    r"( (time|duration|length|days?|weeks?|months?|years?|yrs))*"
    r"|futime|survtime|time to (event|death|censor\w*)|person (years|months|time)"
)
_NOT_A_TIME = re.compile(r"cost|qaly|util|eq|score|\d")
_LARGEST_USUAL_COUNT = 60
"""Nine in ten counts of visits, nights or days are below it."""


def as_warning(question: AnalysisError) -> str:
    return f"{PROBABLY_WRONG} {question}"


def questions_about(trial: Trial, spec: Specification) -> list[AnalysisError]:
    return [*_on_direction(trial, spec), *_on_counts(trial, spec), *_on_follow_up(trial, spec)]


def sounds_harmful(name: str) -> bool:
    words = " ".join(re.findall(r"[a-z]+", name.lower()))
    return bool(_HARM.search(words)) and not _HARM_AVOIDED.search(words)


def _on_direction(trial: Trial, spec: Specification) -> Iterator[AnalysisError]:
    if spec.lower_is_better or spec.higher_is_better or spec.good_outcome or spec.utilities:
        return
    if sounds_harmful(name := trial.endpoints[1].parts[0]):
        yield AnalysisError(
            f"“{name}” sounds like a harm, of which fewer is better, but more of it was taken to "
            "be better. Say whether a lower or a higher effect is better.",
            "lower_is_better",
            replies={
                "Lower is better": {"lower_is_better": True},
                "Higher is better": {"higher_is_better": True},
            },
        )


def _is_count(values: Array) -> bool:
    seen = values[~np.isnan(values)]
    is_whole = bool(seen.any() and (seen >= 0).all() and (seen == seen.round()).all())
    return is_whole and bool(np.quantile(seen[seen > 0], 0.9) < _LARGEST_USUAL_COUNT)


def _on_counts(trial: Trial, spec: Specification) -> Iterator[AnalysisError]:
    if spec.unit_costs and not spec.unit_cost_table:
        return
    parts = spec.cost_parts and trial.endpoints[0].parts
    entries = entries_for(parts, spec.unit_cost_table)
    unpriced = [part for part, entry in zip(parts, entries, strict=True) if entry is None]
    counts = [p for p in unpriced if _is_count(trial.values[p]) and not _MONEY.search(p)]
    if counts:
        yield AnalysisError(
            f"{quoted(counts)} {'holds' if len(counts) == 1 else 'hold'} small whole numbers, "
            "like counts of visits, but had no unit cost and so counted as money. Give the unit "
            "cost, which is 1 if these are money after all.",
            "unit_cost_table" if spec.unit_cost_table else "unit_costs",
        )


def _on_follow_up(trial: Trial, spec: Specification) -> Iterator[AnalysisError]:
    if spec.censored_month or spec.not_censored:
        return
    for name, variable in (dict(trial.others) | dict(trial.variables)).items():
        words = " ".join(
            re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
        )
        distinct = len(np.unique(variable.values))
        is_censoring = bool(_CENSORED.search(words)) and "census" not in words and distinct > 1
        is_time = bool(_FOLLOW_UP.fullmatch(words)) and not variable.levels and distinct > 2
        if name in trial.parts or _NOT_A_TIME.search(words) or not (is_censoring or is_time):
            continue
        replies: Replies = {"Every patient's cost and effect are whole": {"not_censored": True}}
        if distinct > 2:
            is_month = np.isnan(variable.values).any()
            option = "censored_month" if is_month else "follow_up"
            replies = {"Allow for censoring": {option: name}, **replies}
        yield AnalysisError(
            f"“{name}” suggests that some patients were followed for less time than others, but "
            "it was not used. Their costs and effects would then be too low, which can reverse the "
            "decision. Allow for censoring, or say that follow-up was complete.",
            "censored_month",
            replies=replies,
        )
        return
