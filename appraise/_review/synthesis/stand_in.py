"""A saved reanalysis in the place of a result's correction."""

from contextlib import suppress
from dataclasses import replace

from analysis._door import (
    QALY,
    AnalysisError,
    Finding,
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


def with_reanalysis(review: Review, result: PaperResult, published: Finding) -> Finding:
    """The finding with its saved reanalysis in place of the correction.

    A reanalysis has turned its effect already, so that more is better.
    """
    saved = {saved.id: saved for saved in saved_analyses(review, result.paper)}.get(
        result.reanalysis
    )
    outcome = saved and Reanalysis.from_json(saved.record).outcome
    if not (saved and outcome and outcome.estimate.covariance is not None):
        gone = "The reanalysis chosen for it is gone, or has no standard errors, and is not used."
        return replace(published, notes=(*published.notes, gone))
    if clash := _other_currency(outcome.spec, published) or _other_unit(outcome.spec, published):
        unused = f"The reanalysis “{saved.title}” is not used, since it is in {clash}."
        return replace(published, notes=(*published.notes, unused))
    figures = outcome.estimate.figures(outcome.spec.wtp)
    errors = (figures.cost.se or 0) * (figures.effect.se or 0)
    reanalysed = Finding(
        study=published.study,
        cost=Reported(given=figures.cost.estimate, se=figures.cost.se),
        effect=Reported(given=figures.effect.estimate, se=figures.effect.se),
        correlation=(figures.covariance or 0) / errors if errors else 0,
        df=figures.inb.df,
    )
    note = (
        f"The reanalysis “{saved.title}” stands in for its corrected result. It is taken to be in "
        "the paper's currency, price year and unit."
    )
    return replace(published, reanalysed=reanalysed, notes=(*published.notes, note))
