"""The example's protocol, searches, ratings of certainty and authors' text. All are fictional."""

from appraise._example.results import GROUP
from appraise._review import Review
from appraise._review.foundation import names
from appraise._review.protocol import amend, write_part
from appraise._review.screening.criteria import criteria, set_criteria
from appraise._review.screening.searches import DATABASE, Removed, SearchRun, edit_search
from appraise._review.synthesis.certainty import QUESTIONS
from appraise._review.synthesis.rating import rate, settle_rating

_TEXT = {
    "objective": "To find whether the conclusions of economic evaluations of cluster randomised "
    "trials survive once clustering is allowed for.",
    "population": "People of any age, in primary care, hospitals, schools or the community.",
    "intervention": "Any change to care that is made for a whole practice, ward, school or area.",
    "comparator": "Usual care.",
    "outcomes": "Incremental costs, QALYs and net benefit.",
    "designs": "Full economic evaluations of cluster randomised trials.",
    "registration": "This fictional review was not registered.",
    "protocol": "Its protocol is held in the example's own file.",
    "authors": "Reviewer A and Reviewer B, who are both fictional",
    "background": "Patients in one cluster tend to be alike. An economic evaluation that ignores "
    "this claims more certainty than its data can give.",
    "conclusions": "Few of these fictional evaluations allowed for both clustering and "
    "correlation, and some conclusions did not survive correction. The corrections rest partly on "
    "assumed values.",
    "rationale": "Many changes to care can only be made for whole practices, wards or schools, so "
    "their trials randomise clusters. Patients in one cluster tend to have similar costs and "
    "outcomes, and each patient's cost is also related to their outcome.\n"
    "An evaluation that ignores either fact misstates its uncertainty. Those who decide on "
    "services need to know how often that happens, and whether it changes the answer.",
    "interpretation": "Most of the fictional evaluations used methods that are meant for trials "
    "of individuals. Correction widened their intervals, and mattered most where clusters were "
    "large.",
    "limits of the evidence": "Some papers gave no intracluster correlation, and one gave no "
    "uncertainty at all. Follow-up was often a single year.",
    "limits of the review": "We searched three databases for papers in English. A design effect "
    "only approximates a reanalysis, and we had patient-level data for one trial.",
    "implications": "Evaluations of cluster trials should model costs and outcomes together, allow "
    "for clustering in both, and report both intracluster correlations.",
    "support": "None, since the review is fictional.",
    "interests": "None.",
    "data": "All of the data are in the example's own file.",
}
_STRATEGY = "1. (cluster* adj3 random*).tw.\n2. (cost-effective* or cost-utility).tw.\n3. 1 and 2"
_SEARCHES = {"MEDLINE": ("Ovid", 0), "Embase": ("Ovid", 6), "EconLit": ("Ovid", 0)}
"""Each one's platform, and its duplicates that were removed before the import."""
_CONCERNS = {
    "risk of bias of the cost": "Several trials ignored clustering in their costs",
    "imprecision of the cost": "The interval includes no difference",
    "risk of bias of the effect": "Most trials did not analyse costs and outcomes together",
    "inconsistency of the effect": "The gains differ widely between trials",
}
_DISPUTED = "imprecision of the cost"


def add_protocol(review: Review) -> None:
    for part, text in _TEXT.items():
        write_part(review, part, text)
    set_criteria(review, criteria(review))
    amend(review, "2025-03-10", "EconLit was added to the databases, before screening began.")
    for source, (platform, duplicates) in _SEARCHES.items():
        run = SearchRun(source, "2025-03-17", _STRATEGY, platform, "English")
        edit_search(review, SearchRun(source, "", ""), run, DATABASE, Removed(duplicates))


def rate_certainty(review: Review, first: str, second: str) -> None:
    """Gives the example review its ratings of certainty.

    The reviewers differ on one domain, and settle it.
    """
    group = review.names(names.GROUP).named(GROUP) or ""
    for reviewer in (second, first):
        review.me = reviewer
        for question in QUESTIONS:
            is_spared = reviewer == first and question == _DISPUTED
            reason = "" if is_spared else _CONCERNS.get(question, "")
            rate(review, group, question, "serious" if reason else "not serious", reason)
    settle_rating(
        review, group, _DISPUTED, "not serious", "No value in it would change the decision"
    )
