"""One reviewer's progress through the abstracts, and the methods of the selection in words."""

from appraise._presentation.blocks import Block, Paragraph, Plot, Plots
from appraise._presentation.drawing import drawing
from appraise._presentation.review import plots
from appraise._presentation.review.flow import day, sources_of
from appraise._presentation.units import p_value
from appraise._ranking.job import in_order
from appraise._review import Review
from appraise._review.screening.criteria import criteria
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    UNREAD,
    Status,
    all_decisions,
    by_status,
)
from appraise._review.screening.flow import flow
from appraise._review.screening.reading import Reading, read_by_me, standing, stops, was_ranked
from appraise._review.screening.searches import ADDED_DIRECTLY, PREVIOUS, route_of, runs_of
from appraise._text import plural, series

_RULE = "the rule of Callaghan and Müller-Hansen (2020)"


def advice(now: Reading) -> str:
    if not now.unread:
        return "No record is left unread."
    if now.allows_stopping:
        return (
            f"The rule allows you to stop (p {_p(now)}): it is unlikely that over 5% of the "
            f"records to include are among the {now.unread:,} unread."
        )
    return (
        f"The rule does not allow stopping yet (p {_p(now)}): over 5% of the records to include "
        f"may be among the {now.unread:,} unread."
    )


def _p(now: Reading) -> str:
    return p_value(now.p).replace("<", "< ") if now.p < 0.001 else f"= {p_value(now.p)}"


def progress_blocks(review: Review) -> list[Block]:
    now = standing(review)
    lead = f"You have read {plural(now.read, 'abstract')}, and kept {now.found:,}. {advice(now)}"
    draw = drawing(plots.found_by_read, in_order(read_by_me(review)), now.read + now.unread)
    words = "Your own decisions, in the order in which you made them. A maybe counts as kept."
    about = (
        f"This is {_RULE}, for a recall of 95% at a level of 5%. It holds if the likeliest records "
        "were read first, or all at random. The order of import may be neither."
    )
    return [
        Paragraph(lead, "lead"),
        Plots([Plot("Found against read", words, draw)]),
        Paragraph(about, "small"),
    ]


def _searched(review: Review) -> str:
    def dated(source: str) -> str:
        dates = [day(run.date) for run in runs_of(review, source) if run.date]
        return f"{source} (last on {dates[-1]})" if dates else source

    sources = [source for source in sources_of(review) if source != ADDED_DIRECTLY]
    new = [dated(source) for source in sources if route_of(review, source) != PREVIOUS]
    text = f"Records came from {series(new, 30)}." if new else ""
    if len(new) < len(sources):
        text += " The studies of the review's previous version were carried over."
    if sources and (direct := sources_of(review)[ADDED_DIRECTLY]):
        text += f" {plural(direct, 'further record was', 'further records were')} added directly."
    return text.strip()


def _stopped(review: Review, unread: int) -> list[str]:
    lines = [
        f"{name} stopped after reading {now.read:,} of {plural(now.read + now.unread, 'record')}, "
        f"{'when' if now.allows_stopping else 'although'} {_RULE} "
        f"{'allowed' if now.allows_stopping else 'did not yet allow'} it for a recall of 95% "
        f"(p {_p(now)})."
        for name, now in stops(review).items()
    ]
    if unread:
        lines.append(f"{plural(unread, 'record was', 'records were')} left unread.")
    excluded = by_status(review)[Status.SCREENED_OUT] if lines else ()
    given = ([own.value for _, own in all_decisions(review, p, ABSTRACT)] for p in excluded)
    if once := sum(
        UNREAD in own and own.count(EXCLUDE) < review.settings().screeners for own in given
    ):
        lines.append(
            f"{plural(once, 'record was', 'records were')} excluded by one reviewer alone."
        )
    return lines


def selection_methods(review: Review) -> str:
    counts, parts = flow(review), [_searched(review)]
    if counts.duplicates:
        parts.append("Duplicates were found by comparing records' details.")
    if counts.screened > counts.included_directly:
        who = "two reviewers independently" if review.settings().screeners > 1 else "one reviewer"
        parts.append(f"Titles and abstracts, and then full texts, were screened by {who}.")
        if was_ranked(review):
            parts.append(
                "Abstracts were shown in order of likely relevance, as predicted from each "
                "reviewer's own earlier decisions."
            )
        parts += _stopped(review, counts.unread)
    if direct := counts.included_directly:
        parts.append(
            f"{plural(direct, 'paper was', 'papers were')} included without screening here."
        )
    parts.append(f"The inclusion criteria were: {'; '.join(c.text for c in criteria(review))}.")
    return " ".join(filter(None, parts))
