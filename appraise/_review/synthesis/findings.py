"""A review's results as the statistics take them, with what the checklist says of each paper."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from analysis._door import (
    AnalysisError,
    Assumptions,
    Entry,
    Estimate,
    Finding,
    Money,
    Synthesis,
    as_printed,
    estimate_of,
    finding_of,
    monies_of,
    synthesis_of,
    with_target,
    work_out,
)
from appraise._checklists import CRT
from appraise._checklists.answers import look_of
from appraise._checklists.model import Score
from appraise._review.analyses import saved_analyses
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.core import Review
from appraise._review.extraction.form import (
    BUILT_IN,
    CHOICE,
    SEVERAL,
    extraction_form,
    shown_fields,
)
from appraise._review.extraction.questions import label_of, question_of
from appraise._review.extraction.results import (
    DETAILS,
    PaperResult,
    has_two_main_results,
    results_of,
)
from appraise._review.extraction.standing import extraction, is_extraction_blind, own_values
from appraise._review.extraction.values import NOT_REPORTED, number_in
from appraise._review.foundation.filing import REMOVED
from appraise._review.foundation.paper import Paper
from appraise._review.records.papers import label, trial_of
from appraise._review.screening.decisions import to_appraise
from appraise._review.synthesis.choices import STUDY_TYPE, assumptions_of, prices_in
from appraise._review.synthesis.stand_in import with_reanalysis
from appraise._text import series
from db._door import ResultDetail

_OVERALL = "overall"
_CATEGORIES = {"horizon": "Horizon"}
"""A category's name is in JSON and in saved choices, so it stays when its label changes."""
_TWO_MAIN_RESULTS = "Two copies differ on the paper's main result. Choose under Consensus."
_UNUSED_REANALYSIS = (
    "Its saved reanalysis is not used here. It can replace the correction, under "
    "Appraise ▸ Results ▸ Edit."
)


def values_of(review: Review, result: PaperResult, mine: bool = False) -> dict[str, str]:
    """The study's values, with the result's own in their place where it has them."""
    paper, form = result.paper, extraction_form(review)
    held = own_values(review, paper) if mine else extraction(review, paper).final
    shown = {field.name for field in shown_fields(review)}
    values = {
        n: value for (whose, n), value in held.items() if whose in ("", result.id) and n in shown
    }
    for name, value in list(values.items()):
        general = form[name].overrides
        if general and (value != NOT_REPORTED or general not in values):
            values[general] = value
    return values


def _answers(review: Review, paper: str, mine: bool) -> tuple[Mapping[str, str], str]:
    """The answers to the cluster-trial checklist, on the paper alone, and the study type."""
    if (checklist := review.checklist(CRT)) is None:
        return {}, ""
    state = scoring(review, Form(paper, checklist))
    answers = state.by_reviewer.get(review.me or "", {}) if mine else state.final
    return answers, checklist.study_type(answers) or ""


def clusters_in(values: Mapping[str, str]) -> float | None:
    """The number of clusters: of the result's two arms, or else of the study's arms,
    or its total.
    """
    names = "clusters", "clusters_control", "clusters_treatment", "clusters_total"
    compared, control, treatment, total = (number_in(values.get(name)) for name in names)
    return compared or (control and treatment and control + treatment) or total


def _band(score: Score | None) -> str:
    if not (score and score.out_of):
        return ""
    share = score.points / score.out_of
    return "75% or more" if share >= 0.75 else "50% to under 75%" if share >= 0.5 else "Under 50%"


def _appraisal(review: Review, paper: str) -> dict[str, str]:
    """The paper's risk of bias and its scores, as categories."""
    found = {}
    for checklist in review.checklists():
        final = scoring(review, Form(paper, checklist)).final
        if checklist.scored:
            found[f"{checklist.short} score"] = _band(checklist.score(final))
        elif _OVERALL in checklist.by_id:
            found[checklist.short] = look_of(final[_OVERALL]).label if _OVERALL in final else ""
    return found


def finding_for(
    review: Review, result: PaperResult, study: str = "", mine: bool = False
) -> Finding:
    """A result as the statistics take it.

    With `mine`, it is from the reviewer's own values alone.
    """
    key = "finding", result, study, mine and (review.me or "")
    return review.cache.of_paper(result.paper, key, lambda: _finding(review, result, study, mine))


def _finding(review: Review, result: PaperResult, study: str, mine: bool) -> Finding:
    form, values = extraction_form(review), values_of(review, result, mine)
    answers, kind = _answers(review, result.paper, mine)
    known = {name: value for name, value in values.items() if value != NOT_REPORTED}
    vague = [n for n in known if n in form and form[n].is_number and _is_range(known[n])]
    given: dict[str, object] = {name: known[name] for name in known if name not in vague}
    given["clusters"] = clusters_in(known)
    if known.get("cluster_sizes") == "Equal":
        given.setdefault("size_variation", 0)
    if given.get("dominance") == "Neither":
        del given["dominance"]
    for endpoint, item in (("effect", "2a"), ("cost", "2b")):
        if answers.get(item) in ("yes", "no"):
            given[f"clustering_{endpoint}"] = answers[item]
    given["lower_is_better"] = {"Lower": True, "Higher": False}.get(known.get("better", ""))
    categories = {
        _CATEGORIES.get(name) or BUILT_IN.get(name, field).label: values.get(name, "")
        for name, field in form.items()
        if field.kind in (CHOICE, SEVERAL) or field.category
        if not (field.hidden or field.overrides or field.figure)
    }
    notes = tuple(
        f"{form[name].label} is “{known[name]}”, which is not one number, so it is not used."
        for name in vague
        if form[name].needed
    )
    try:
        found = finding_of(study, given)
    except AnalysisError as error:
        found = Finding(study=study, unsettled=str(error))
    return replace(
        found,
        paper=result.paper,
        categories={STUDY_TYPE: kind} | categories | _appraisal(review, result.paper),
        notes=found.notes + notes + (() if mine else _in_other_currency(review, result)),
        unsettled=found.unsettled or ("" if mine else _unsettled(review, result)),
    )


def _in_other_currency(review: Review, result: PaperResult) -> tuple[str, ...]:
    """A note, if the cost was settled as one reviewer gave it and the currency as another did."""
    state = extraction(review, result.paper)
    cost, currency = (state.standing_of(slot) for slot in ((result.id, "cost"), ("", "currency")))
    if not (cost and cost.value and currency and currency.settlement):
        return ()
    givers = [who for who, answers in cost.answers.items() if cost.value in answers]
    theirs = [answer for who in givers for answer in currency.answers.get(who, ())]
    if len(givers) == len(cost.answers) or not theirs or currency.value in theirs:
        return ()
    return (
        f"The cost that stands was entered in {theirs[0]['currency']}, but the currency is settled "
        f"as {state.final.get(('', 'currency'), 'nothing')}. Check both under Consensus.",
    )


def _is_range(value: str) -> bool:
    """Whether a value is a range, which is tabulated but not calculated with.

    A bound and a financial year are no numbers either, but the statistics read them.
    """
    return number_in(value) is None and not re.fullmatch(r"[<>≤≥].+|\d{4}/\d\d", value)


def _unsettled(review: Review, result: PaperResult) -> str:
    form, paper = extraction_form(review), result.paper
    disputed = {n for whose, n in extraction(review, paper).disputed if whose in ("", result.id)}
    names = dict.fromkeys(
        f"“{label_of(form, question_of(name))}”"
        for name, field in form.items()
        if name in disputed and field.needed
    )
    if names:
        return f"Reviewers differ on {series(names, 4)}. Settle that under Consensus."
    clashes = [
        DETAILS[row.detail]
        for row in review.rows(ResultDetail, paper)
        if row.result == result.id and row.detail != REMOVED and len(review.differing(row)) > 1
    ]
    if clashes:
        return f"Two copies differ on its {series(sorted(clashes))}. Choose under Consensus."
    return ""


def names_of(papers: Sequence[Paper]) -> dict[str, str]:
    """A short name for each paper that no other has."""
    labels = [label(paper) for paper in papers]
    return {
        paper.id: f"{name} (no. {paper.position})" if labels.count(name) > 1 else name
        for paper, name in zip(papers, labels, strict=True)
    }


def named_results(review: Review, papers: Sequence[Paper]) -> dict[PaperResult, str]:
    """Every result, with a name that no other has."""
    found: dict[PaperResult, str] = {}
    for paper, name in names_of(papers).items():
        results = results_of(review, paper)
        found |= {
            result: f"{name} ({result.name})" if len(results) > 1 else name for result in results
        }
    return found


def _in_context(
    review: Review, result: PaperResult, found: Finding, assumed: Assumptions
) -> Finding:
    """The finding with its trial, its group, a typed factor and any reanalysis."""
    notes, factor, trial = list(found.notes), None, trial_of(review, result.paper)
    if result.factor and list(result.factor[1:]) == [assumed.country, assumed.year]:
        factor = result.factor[0]
    elif result.factor:
        notes.append("Its typed factor was for other prices than these, and is not used.")
    if has_two_main_results(review, result.paper):
        notes.append(_TWO_MAIN_RESULTS)
    if result.is_main and not result.reanalysis and saved_analyses(review, result.paper):
        notes.append(_UNUSED_REANALYSIS)
    found = replace(
        found,
        trial=trial.id if trial else result.paper,
        is_main=result.is_main,
        group=result.group,
        factor=factor,
        notes=tuple(notes),
    )
    return with_reanalysis(review, result, found) if result.reanalysis else found


def findings_of(
    review: Review, papers: Sequence[Paper], assumed: Assumptions
) -> dict[PaperResult, Finding]:
    return {
        result: _in_context(review, result, finding_for(review, result, name), assumed)
        for result, name in named_results(review, papers).items()
    }


def synthesis_in(review: Review, papers: Sequence[Paper]) -> Synthesis:
    assumed = assumptions_of(review)
    findings = findings_of(review, papers, assumed)
    return synthesis_of(list(findings.values()), assumed, prices_in(review)[0])


def _monies(review: Review, paper: str) -> list[Money]:
    def listed() -> list[Money]:
        results = results_of(review, paper) if extraction(review, paper).is_begun else []
        return monies_of([finding_for(review, result) for result in results])

    return review.cache.of_paper(paper, "monies", listed)


def entry_for(review: Review, result: PaperResult, mine: bool = False) -> tuple[Entry, Assumptions]:
    """One result exactly as the synthesis works it out, and what was assumed for that."""
    assumed, prices = assumptions_of(review), prices_in(review)[0]
    finding = _in_context(review, result, finding_for(review, result, mine=mine), assumed)
    if not assumed.country:
        monies = [money for paper in to_appraise(review) for money in _monies(review, paper.id)]
        with suppress(AnalysisError):  # The synthesis asks whose prices to use.
            assumed = with_target(monies, assumed, prices)
    return work_out(finding, assumed, prices), assumed


def main_finding(review: Review, paper: str) -> Finding | None:
    """A paper's main finding, or None while it is disputed or hidden from the reviewer at work."""
    finding = finding_for(review, results_of(review, paper)[0])
    return None if finding.unsettled or is_extraction_blind(review, paper) else finding


def published_estimate(review: Review, paper: str | None) -> Estimate | None:
    """The published result in the paper's own money, to set beside a reanalysis of its data."""
    finding = main_finding(review, paper) if paper else None
    return estimate_of(as_printed(finding, assumptions_of(review))) if finding else None
