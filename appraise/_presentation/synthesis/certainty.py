"""The summary of findings, and the review's own figures on each domain of certainty."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis._door import Entry, Group, Pooled, Synthesis
from appraise._checklists import NICE, RISK_OF_BIAS
from appraise._checklists.answers import look_of
from appraise._presentation.blocks import Cell, ReportTable, Rows
from appraise._presentation.synthesis.common import (
    country_of,
    papers_of,
    reanalysed_in,
    units_in,
    whose_prices,
)
from appraise._presentation.synthesis.sensitivity import asymmetry
from appraise._presentation.units import NOT_AVAILABLE, between, per_cent, share
from appraise._review import Review
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.synthesis.certainty import (
    CONCERNS,
    DOMAINS,
    ENDPOINTS,
    LEVELS,
    Certainty,
    rating_question,
)
from appraise._review.synthesis.choices import STUDY_TYPE
from appraise._text import plural, series


@dataclass(frozen=True)
class RatedOutcome:
    """A group's evidence on its cost, or on its effect."""

    endpoint: str
    title: str
    entries: Sequence[Entry]
    pooled: Pooled | None
    """Corrected for clustering."""
    estimate: str


def outcomes_of(found: Synthesis, group: Group) -> list[RatedOutcome]:
    is_turned = any(entry.finding.lower_is_better for entry in group.members)
    units = replace(units_in(found, group.unit), lower_is_better=is_turned)
    titles, outcomes = ("Incremental cost", units.effect_axis), []
    for endpoint, title, alone in zip(ENDPOINTS, titles, group.alone, strict=True):
        if alone:
            mean, prefix = alone.pooled.corrected.inb, units.prefix if endpoint == "cost" else ""
            point = (units if prefix else replace(units, currency="")).money(mean.estimate, mean.se)
            words = f"{point} ({between(mean.ci, mean.se, prefix)})"
            outcomes.append(
                RatedOutcome(endpoint, title, alone.entries, alone.pooled.corrected, words)
            )
        else:
            giving = [e for e in group.members if getattr(e.published, endpoint, None)]
            one_each = list({entry.finding.trial: entry for entry in giving}.values())
            outcomes.append(RatedOutcome(endpoint, title, one_each, None, "Not pooled"))
    return outcomes


def _judged(review: Review, entries: Sequence[Entry], name: str, item: str) -> str:
    """How many trials have each answer to one item of a checklist, if that is in use."""
    for checklist in (c for c in review.checklists() if c.name == name and item in c.by_id):
        states = (scoring(review, Form(entry.finding.paper, checklist)) for entry in entries)
        counts = Counter(look_of(state.final.get(item)).label.lower() for state in states)
        each = (f"{words} {share(n, len(entries))}" for words, n in counts.most_common())
        return f"{checklist.short}: {series(each)}."
    return ""


def own_figures(review: Review, group: Group, outcome: RatedOutcome) -> dict[str, str]:
    """What the review has found that bears on each domain of certainty."""
    if not (entries := outcome.entries):
        return dict.fromkeys(DOMAINS, f"No trial gives an incremental {outcome.endpoint}.")
    clustered = [entry.finding for entry in entries if entry.finding.is_clustered]
    lesser = sum(finding.categories.get(STUDY_TYPE) in ("B", "C", "D") for finding in clustered)
    unscored = sum(not finding.categories.get(STUDY_TYPE) for finding in clustered)
    untyped = f", and {unscored:,} not yet scored" if unscored else ""
    countries = {country_of(entry.finding) for entry in entries} - {""}
    types = "Individuals were randomised. "
    if clustered:
        trials = plural(len(clustered), "cluster trial")
        types = f"Types B to D: {share(lesser, len(clustered))} of {trials}{untyped}. "
    figures = (
        types + _judged(review, entries, RISK_OF_BIAS, "overall"),
        f"I² is {per_cent(outcome.pooled.i2)}." if outcome.pooled else "It was not pooled.",
        f"From {plural(len(countries), 'country', 'countries')}. " * bool(countries)
        + _judged(review, entries, NICE, "applicability"),
        f"Once corrected, {outcome.estimate}." if outcome.pooled else "It was not pooled.",
        asymmetry(group.pool) if group.pool else "There is no funnel plot without a pool.",
    )
    return dict(zip(DOMAINS, map(str.strip, figures), strict=True))


def level_cell(rated: Certainty, endpoint: str) -> Cell:
    if (level := rated.level(endpoint)) is None:
        return Cell("Not rated", tone="neutral")
    lost = LEVELS.index(level)
    return Cell(level, ["●" * (len(LEVELS) - lost) + "○" * lost], strong=True)


def _why_lowered(rated: Certainty, endpoint: str) -> Cell:
    if rated.level(endpoint) is None:
        return Cell(NOT_AVAILABLE)
    lines = []
    for domain in DOMAINS:
        question = rating_question(endpoint, domain)
        if (concern := rated.standings[question].value) in CONCERNS[1:]:
            reasons = " ".join(f"{reason.rstrip('.')}." for reason in rated.reasons(question))
            lines.append(f"{str(concern).capitalize()} {domain}: {reasons}")
    return Cell("", lines) if lines else Cell("Not lowered")


def _trials_cell(entries: Sequence[Entry]) -> Cell:
    patients = [(entry.finding.reanalysed or entry.finding).patients or 0 for entry in entries]
    known = [f"{sum(patients):,.0f} patients"] if patients and all(patients) else []
    return Cell(plural(len(entries), "trial"), known, papers=papers_of(entries))


def summary_of_findings(found: Synthesis, groups: Sequence[tuple[Group, Certainty]]) -> ReportTable:
    rows: Rows = []
    for group, rated in groups:
        rows.append([group.name])
        rows += [
            [
                outcome.title,
                _trials_cell(outcome.entries),
                outcome.estimate,
                level_cell(rated, outcome.endpoint),
                _why_lowered(rated, outcome.endpoint),
            ]
            for outcome in outcomes_of(found, group)
        ]
    members = [entry for group, _ in groups for entry in group.members]
    note = (
        "Means for one patient, corrected where a paper ignored clustering, and pooled by random "
        f"effects, in {whose_prices(found)}.{reanalysed_in(members)} Certainty starts as high, "
        "and loses one level for a serious concern and two for a very serious one."
    )
    header = ["Outcome", "Evidence", "Estimate (95% interval)", "Certainty", "Why it was lowered"]
    return ReportTable("Summary of findings", header, rows, 5, (15, 15, 22, 12, 36), note)


def grade_profile(review: Review, found: Synthesis, group: Group, rated: Certainty) -> ReportTable:
    outcomes = outcomes_of(found, group)
    figures = [own_figures(review, group, outcome) for outcome in outcomes]

    def cell(endpoint: str, domain: str, grounds: str) -> Cell:
        concern = rated.standings[rating_question(endpoint, domain)].value
        return Cell((concern or "not rated").capitalize(), [grounds])

    rows: Rows = [
        [
            domain.capitalize(),
            *(cell(o.endpoint, domain, f[domain]) for o, f in zip(outcomes, figures, strict=True)),
        ]
        for domain in DOMAINS
    ]
    header = ["Domain", *(outcome.title for outcome in outcomes)]
    return ReportTable(f"Ratings of certainty: {group.name}", header, rows, 3, (18, 41, 41))
