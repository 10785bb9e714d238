"""The sentences that give the review's results, for both its abstract and its text."""

from appraise._checklists.model import TYPES
from appraise._presentation.manuscript.facts import Facts
from appraise._presentation.review.flow import selection_in_words
from appraise._presentation.review.summary import mean_of
from appraise._presentation.synthesis.common import reanalysed_in
from appraise._presentation.synthesis.headline import verdicts_in_words
from appraise._presentation.units import share
from appraise._review.synthesis.certainty import ENDPOINTS
from appraise._text import plural, series


def included(facts: Facts) -> str:
    """What was included, such as “12 studies, in 13 reports”."""
    counts = facts.flow
    studies = plural(counts.studies, "study", "studies")
    reports = f", in {plural(counts.reports, 'report')}" if counts.reports != counts.studies else ""
    return studies + reports if counts.reports else "no study"


def selection(facts: Facts) -> str:
    counts = facts.flow
    return f"{selection_in_words(counts)} We included {included(facts)}." * bool(counts.sources)


def unfinished_selection(facts: Facts) -> str:
    counts = facts.flow
    left = {
        "still to be screened": counts.awaiting_screening,
        "still to be assessed in full": counts.awaiting_assessment,
        "of an ongoing study": counts.ongoing,
        "awaiting classification": counts.awaiting_classification,
    }
    each = [f"{n:,} {'is' if n == 1 else 'are'} {words}" for words, n in left.items() if n]
    return f"Of the other records, {series(each)}." if each else ""


def study_types(facts: Facts, is_cited: bool) -> str:
    tally = facts.tallies[0]
    if not (finished := len(tally.finished)):
        return ""
    each = [
        f"{share(len(papers), finished)} allowed for {TYPES[name]}"
        + (f" (type {name}){facts.citations.of(p.id for p in papers)}" if is_cited else "")
        for name, papers in tally.types().items()
        if papers
    ]
    separately = sum(
        tally.checklist.handled_separately(tally.answers[paper.id]) for paper in tally.finished
    )
    caveat = (
        f" Of those that allowed for correlation, {separately:,} allowed for clustering only in "
        "separate analyses of costs and effects."
    ) * bool(separately)
    individual = {entry.finding.paper for entry in facts.entries if not entry.finding.is_clustered}
    if count := sum(paper.id in individual for paper in tally.finished):
        caveat += (
            f" In {plural(count, 'evaluation')}, individuals were randomised, so there were no "
            "randomised clusters to allow for."
        )
    scored = f"{finished:,} of the {len(facts.papers):,}" if tally.unfinished else f"{finished:,}"
    return (
        f"The cluster-trial checklist was completed for {scored} "
        f"{'evaluation' if len(facts.papers) == 1 else 'evaluations'}, of which "
        f"{'; '.join(each[:-1])}{'; and ' * bool(each[1:])}{each[-1]}.{caveat}"
    )


def mean_scores(facts: Facts) -> str:
    scored = (tally for tally in facts.tallies if tally.checklist.scored and tally.comparable())
    each = (
        f"On the {name} list, the {what} was {figure}."
        for name, figure, what in map(mean_of, scored)
    )
    return " ".join(each)


def verdicts(facts: Facts) -> str:
    if not (found := facts.synthesis):
        return ""
    if found.verdicts()["not-tested"] == len(found.main):
        return "No trial's conclusion could be tested for the effect of clustering."
    trials = f"the {len(found.main):,} trials" if found.main[1:] else "the one trial"
    sentence = f"Once clustering is allowed for in {trials}, {verdicts_in_words(found)}."
    return sentence + reanalysed_in(found.main)


def certainty_levels(facts: Facts) -> list[str]:
    return [
        f"For “{group.name}”, the certainty of the evidence was "
        + series(f"{level.lower()} on {name}" for name in ENDPOINTS if (level := rated.level(name)))
        + "."
        for group, rated in facts.rated
    ]
