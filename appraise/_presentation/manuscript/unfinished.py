"""What is unfinished or empty, for the authors to mend before they submit."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from appraise._checklists import NICE
from appraise._presentation.manuscript.assembly import SYSTEMATIC
from appraise._presentation.manuscript.facts import Facts
from appraise._presentation.synthesis.conclusions import remarks_on
from appraise._presentation.synthesis.readers_words import has_advice
from appraise._review import Paper, Review
from appraise._review.analyses import saved_analyses
from appraise._review.appraisal.disputes import disputes
from appraise._review.extraction.disputes import differences
from appraise._review.extraction.standing import extraction
from appraise._review.foundation.names import GROUP
from appraise._review.protocol import OPTIONAL, PARTS
from appraise._review.records.duplicates import open_doubts
from appraise._review.records.papers import label
from appraise._review.resolver import State
from appraise._review.screening.criteria import are_usual, criteria
from appraise._review.screening.decisions import CONFLICTS, Status, by_status
from appraise._review.screening.flow import searched, unaccounted
from appraise._review.screening.searches import ADDED_DIRECTLY, has_strategy, runs_of
from appraise._review.sharing.conflicts import open_conflicts
from appraise._review.synthesis.certainty import ENDPOINTS
from appraise._review.synthesis.rating import on_other_figures
from appraise._text import plural, series

SETTINGS = None


@dataclass(frozen=True)
class Task:
    text: str
    view: Literal["Protocol", "Papers", "Appraise", "Consensus", "Reanalysis", "Synthesis"] | None
    """The view in which it is mended, or `SETTINGS`."""
    subject: str | tuple[str, str] | None = None
    """What that view should show."""


def _protocol(facts: Facts) -> Iterator[Task]:
    review = facts.review
    if not SYSTEMATIC.search(review.title):
        yield Task("The title does not say that this is a systematic review.", SETTINGS)
    if are_usual(review):
        yield Task(
            "The inclusion criteria are still the suggested ones. Edit them, or save them as "
            "they are.",
            "Protocol",
            "criteria",
        )
    elif lacking := sum(not criterion.reason for criterion in criteria(review)):
        count = plural(lacking, "criterion has", "criteria have")
        yield Task(f"{count} no short reason for the flow diagram.", "Protocol", "criteria")
    if empty := [p for p in PARTS.values() if p.key not in OPTIONAL and not facts.text(p.key)]:
        titles = series((f"“{part.title}”" for part in empty), 5)
        yield Task(f"Nothing is written under {titles}.", "Protocol", empty[0].key)


def _selection(review: Review) -> Iterator[Task]:
    sources, states = searched(review), by_status(review)
    searches = (source for source in sources if source != ADDED_DIRECTLY)
    undated = [s for s in searches if not any(run.date for run in runs_of(review, s))]
    for what, names in (
        ("date", undated),
        ("strategy", [source for source in sources if not has_strategy(review, source)]),
    ):
        if names:
            yield Task(
                f"No {what} is recorded for {series(f'“{n}”' for n in names)}.",
                "Papers",
                "Searches",
            )
    if count := len(unaccounted(review)):
        text = (
            f"{plural(count, 'record')} came only with screening decisions, from no known search."
        )
        yield Task(
            f"{text} Add the searches, and how many records each found.", "Papers", "Searches"
        )
    for count, noun, verb, tab in (
        (len(open_doubts(review)), "possible duplicate", "judged", "Possible duplicates"),
        (len(states[Status.TO_SCREEN]), "abstract", "screened", "Screen abstracts"),
        (len(states[Status.TO_READ]), "full text", "screened", "Screen full texts"),
        (sum(len(states[s]) for s in CONFLICTS), "screening conflict", "settled", "Conflicts"),
    ):
        if count:
            waiting = plural(count, f"{noun} is", f"{noun}s are")
            yield Task(f"{waiting} still to be {verb}.", "Papers", tab)


def _papers(facts: Facts) -> Iterator[Task]:
    review = facts.review
    for tally in (tally for tally in facts.tallies if tally.unfinished):
        count = plural(len(tally.unfinished), "paper")
        text = f"The {tally.checklist.short} list is unfinished for {count}."
        yield Task(text, "Appraise", (tally.unfinished[0].id, tally.checklist.short))
    if facts.papers and NICE not in (checklist.name for checklist in review.checklists()):
        text = "Limitations and applicability are not judged. For NICE's profile, tick its list."
        yield Task(text, SETTINGS)
    if bare := [paper for paper in facts.papers if not extraction(review, paper.id).is_begun]:
        text = f"Nothing is extracted from {plural(len(bare), 'paper')}."
        yield Task(text, "Appraise", (bare[0].id, "Study"))
    for paper in facts.lone_companions:
        text = f"{label(paper)} is a companion, but its trial has no included paper to appraise."
        yield Task(text, "Papers", "All papers")
    for saved in (saved for saved in saved_analyses(review) if not saved.paper):
        text = (
            f"The analysis “{saved.title}” is linked to no paper, so the manuscript leaves it out."
        )
        yield Task(text, "Reanalysis")
    states = [d.state for d in disputes(review)] + [d.state for d in differences(review)]
    if unsettled := states.count(State.DISPUTED) + len(open_conflicts(review)):
        differing = plural(
            unsettled, "difference between reviewers is", "differences between reviewers are"
        )
        yield Task(f"{differing} still to be settled.", "Consensus")


def _synthesis(facts: Facts, hidden: Collection[str]) -> Iterator[Task]:
    if not (found := facts.synthesis):
        if facts.problem:
            yield Task(facts.problem, "Synthesis", "Conclusions")
        return
    for caution in found.cautions():
        yield Task(caution, "Synthesis", "Conclusions")
    for entry in (entry for entry in found.entries if entry.finding.paper not in hidden):
        for note in filter(has_advice, [entry.untested, *remarks_on(entry)]):
            if "Consensus" not in note:
                place = entry.finding.paper, "Results"
                yield Task(f"{entry.finding.study}: {note}", "Appraise", place)
    for group in (group for group in found.groups if group.pool):
        for entry, why in group.left_out:
            if has_advice(why) and entry.finding.paper not in hidden:
                yield Task(f"{entry.finding.study} is not pooled. {why}", "Synthesis", "Pooling")
    rated = {group.name for group, one in facts.certainties if all(map(one.level, ENDPOINTS))}
    for group in (group for group in found.groups if group.name not in rated):
        text = (
            f"The certainty of “{group.name}” is not yet rated and agreed for its present trials."
        )
        yield Task(text, "Synthesis", ("Certainty", group.name))
    for group, one in facts.certainties:
        identifier = facts.review.names(GROUP).named(group.name) or ""
        stale = on_other_figures(facts.review, identifier, one)
        if names := sorted({facts.review.name_of(who) for _, who in stale}):
            text = (
                f"{series(names)} rated the certainty of “{group.name}” on other figures than the "
                "present ones. Its inconsistency and imprecision should be rated again."
            )
            yield Task(text, "Synthesis", ("Certainty", group.name))


def unfinished(review: Review, papers: Sequence[Paper], hidden: Collection[str] = ()) -> list[Task]:
    """What is still to be done before the manuscript can be submitted.

    Nothing is said of the results of `hidden` papers, which the reviewer must not see yet.
    """
    facts = Facts(review, papers)
    return [*_protocol(facts), *_selection(review), *_papers(facts), *_synthesis(facts, hidden)]
