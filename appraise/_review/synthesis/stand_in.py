"""A saved reanalysis in the place of a result's correction."""

from contextlib import suppress
from dataclasses import replace

from analysis._door import (
    QALY,
    AnalysisError,
    Finding,
    Outcome,
    Reported,
    Specification,
    country_code,
    currency_code,
    unit_named,
)
from appraise._reanalysis.effect_unit import effect_unit
from appraise._reanalysis.record import Reanalysis
from appraise._review.analyses import saved_analyses
from appraise._review.core import Review
from appraise._review.extraction.results import PaperResult
from appraise._text import series


def _other_currency(spec: Specification, published: Finding) -> str:
    """A note that the reanalysis is in another currency.

    Empty unless both are known, and differ.
    """
    country = ""
    with suppress(AnalysisError):
        country = country_code(published.country)
    with suppress(AnalysisError):
        analysed, theirs = (
            currency_code(text or "", country) for text in (spec.currency, published.currency)
        )
        if analysed != theirs:
            return f"{analysed} and this result is in {theirs}"
    return ""


def _other_unit(spec: Specification, published: Finding) -> str:
    """Units other than the QALY have many wordings, so two of those are taken to agree."""
    analysed, theirs = unit_named(effect_unit(spec)), published.unit
    differ = analysed and theirs and (QALY in analysed.upper()) != (QALY in theirs.upper())
    return f"“{analysed}” and this result is in “{theirs}”" if differ else ""


def _other_size(reanalysed: Finding, published: Finding) -> list[str]:
    """A note, if the reanalysis has other numbers of patients or clusters than the paper."""
    sizes = {
        "patients": (reanalysed.patients, published.patients),
        "clusters": (reanalysed.clusters, published.clusters),
    }
    differences = [
        f"{analysed:,.0f} {name} where the paper has {theirs:,.0f}"
        for name, (analysed, theirs) in sizes.items()
        if analysed and theirs and analysed != theirs
    ]
    return [f"The reanalysis has {series(differences)}."] if differences else []


def chosen_reanalysis(review: Review, result: PaperResult) -> tuple[str, Reanalysis] | None:
    """The title and record of the saved reanalysis that was chosen for a result."""
    for saved in saved_analyses(review, result.paper):
        if saved.id == result.reanalysis:
            return saved.title, Reanalysis.from_json(saved.record)
    return None


def _as_finding(study: str, outcome: Outcome) -> Finding:
    figures = outcome.estimate.figures(outcome.spec.wtp)
    errors = (figures.cost.se or 0) * (figures.effect.se or 0)
    return Finding(
        study=study,
        cost=Reported(given=figures.cost.estimate, se=figures.cost.se),
        effect=Reported(given=figures.effect.estimate, se=figures.effect.se),
        correlation=(figures.covariance or 0) / errors if errors else 0,
        clusters=outcome.clusters,
        patients=sum(arm.patients for arm in outcome.arms),
        df=figures.inb.df,
    )


def with_reanalysis(review: Review, result: PaperResult, published: Finding) -> Finding:
    """The finding with its saved reanalysis in place of the correction.

    A reanalysis has turned its effect already, so that more is better.
    """
    title, reanalysis = chosen_reanalysis(review, result) or ("", None)
    outcome = reanalysis and reanalysis.outcome
    if not (outcome and outcome.estimate.covariance is not None):
        gone = "The reanalysis chosen for it is gone, or has no standard errors, and is not used."
        return replace(published, notes=(*published.notes, gone))
    if clash := _other_currency(outcome.spec, published) or _other_unit(outcome.spec, published):
        unused = f"The reanalysis “{title}” is not used, since it is in {clash}."
        return replace(published, notes=(*published.notes, unused))
    reanalysed = _as_finding(published.study, outcome)
    notes = [
        f"The reanalysis “{title}” stands in for its corrected result. It is taken to be in "
        "the paper's currency, price year and unit.",
        *_other_size(reanalysed, published),
    ]
    if outcome.alarms:
        notes.append(
            "The reanalysis came with a warning about its result. Check it under Reanalysis."
        )
    return replace(published, reanalysed=reanalysed, notes=(*published.notes, *notes))
