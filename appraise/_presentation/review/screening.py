"""Progress in screening, and the methods of the search and the selection in words."""

from collections import Counter

from appraise._presentation.blocks import Block, Paragraph, Plot, Plots, ReportTable, Rows
from appraise._presentation.drawing import drawing
from appraise._presentation.review import plots
from appraise._presentation.review.agreement import (
    AGREEMENT_COLUMNS,
    agreement_row,
    agreement_sentence,
)
from appraise._presentation.review.flow import day
from appraise._presentation.review.methods import settled_and_open
from appraise._presentation.units import p_value
from appraise._ranking.job import in_order
from appraise._review import Review
from appraise._review.records.duplicates import count_duplicates
from appraise._review.screening.decisions import (
    ABSTRACT,
    FULL_TEXT,
    STAGES,
)
from appraise._review.screening.flow import Flow, flow, searched
from appraise._review.screening.reading import ReadingProgress, my_progress, read_by_me, stops
from appraise._review.screening.searches import (
    ADDED_DIRECTLY,
    PREVIOUS,
    removed_elsewhere,
    route_of,
    runs_of,
)
from appraise._review.screening.team import StageWork, work_at
from appraise._review.summary import screening_agreement
from appraise._text import plural, series

_RULE = "the rule of Callaghan and Müller-Hansen (2020)"


def advice(now: ReadingProgress) -> str:
    if not now.unread:
        return "No record is left unread."
    if now.allows_stopping:
        return (
            f"The stopping rule allows you to stop (p {_p(now)}): it is unlikely that over 5% of "
            "the "
            f"records to include are among the {now.unread:,} unread."
        )
    return (
        f"The stopping rule does not allow stopping yet (p {_p(now)}): over 5% of the records to "
        "include "
        f"may be among the {now.unread:,} unread."
    )


def _p(now: ReadingProgress) -> str:
    return p_value(now.p).replace("<", "< ") if now.p < 0.001 else f"= {p_value(now.p)}"


def progress_blocks(review: Review) -> list[Block]:
    now = my_progress(review)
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


def team_blocks(review: Review) -> list[Block]:
    """Each screener's votes at both stages, and how well the screeners agreed."""
    works = [work_at(review, stage) for stage in STAGES]
    rows: Rows = [
        [reviewer.name, *(f"{work.votes[reviewer.id]:,}" for work in works)]
        for reviewer in review.reviewers()
        if any(work.votes[reviewer.id] for work in works)
    ]
    titles = "Titles and abstracts", "Full texts"
    blocks: list[Block] = []
    if rows:
        blocks.append(ReportTable("Records screened by each reviewer", ["Reviewer", *titles], rows))
    agreements = zip(titles, map(screening_agreement, works), strict=True)
    if rows := [agreement_row(title, found) for title, found in agreements if found.n]:
        note = (
            "The original votes, before any conflict was settled, over every pair who screened a "
            "record. A maybe counts as a vote to include."
        )
        blocks.append(ReportTable("Agreement in screening", AGREEMENT_COLUMNS, rows, note=note))
    return blocks


def search_methods(review: Review) -> str:
    def described(source: str) -> str:
        runs = runs_of(review, source)
        platforms = list(dict.fromkeys(run.platform for run in runs if run.platform))
        dates = [f"last on {day(run.date)}" for run in runs if run.date]
        details = ", ".join([*platforms, *dates[-1:]])
        return f"{source} ({details})" if details else source

    counts = searched(review)
    direct = counts.pop(ADDED_DIRECTLY, 0)
    new = [described(source) for source in counts if route_of(review, source) != PREVIOUS]
    text = f"Records came from {series(new, 30)}." if new else ""
    if len(new) < len(counts):
        text += " The studies of the review's previous version were carried over."
    if counts and direct:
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
    return lines


def _who_screened(what: str, work: StageWork) -> str:
    ways = {0: "by the team, with no votes recorded", 1: "by one reviewer", 2: "by two reviewers"}
    counts = Counter[str]()
    for screeners, records in sorted(work.by_screeners.items(), reverse=True):
        counts[ways.get(screeners, "by three or more reviewers")] += records
    if not counts:
        return ""
    whom = series(f"{words} ({plural(n, 'record')})" for words, n in counts.items())
    tools = series(tool or "Appraise" for tool, _ in work.tools.most_common())
    text = f"{what} were screened {whom if len(counts) > 1 else next(iter(counts))}, in {tools}."
    if (found := screening_agreement(work)).n:
        text += f" {agreement_sentence(found)}"
    return f"{text} {settled_and_open(work.settled, work.unsettled, 'conflict')}".strip()


def _ranking(review: Review, work: StageWork) -> str:
    each = [
        f"{review.name_of(reviewer)} ({count:,} of {max(work.votes[reviewer], count):,})"
        for reviewer, count in sorted(work.ranked.items(), key=lambda p: review.name_of(p[0]))
    ]
    if not each:
        return ""
    return (
        "Abstracts were shown in order of likely relevance, as predicted from the reviewer's own "
        f"earlier decisions, to {series(each)}."
    )


def _removals(review: Review, counts: Flow) -> list[str]:
    lines = []
    if here := count_duplicates(review) and counts.duplicates:
        lines.append("Duplicates were found by comparing the records' details.")
    elsewhere = sum(removed.duplicates for removed in removed_elsewhere(review).values())
    if elsewhere and counts.duplicates:
        lines.append(f"{'Others' if here else 'Duplicates'} were removed before the import.")
    if counts.automation:
        marked = plural(counts.automation, "record was", "records were")
        lines.append(f"{marked} marked as ineligible by automation tools.")
    return lines


def selection_methods(review: Review) -> str:
    counts, abstracts = flow(review), work_at(review, ABSTRACT)
    parts = [
        *_removals(review, counts),
        _who_screened("Titles and abstracts", abstracts),
        _ranking(review, abstracts),
        *_stopped(review, counts.unread),
        _who_screened("Full texts", work_at(review, FULL_TEXT)),
    ]
    if direct := counts.included_directly:
        parts.append(
            f"{plural(direct, 'paper was', 'papers were')} included without screening in Appraise."
        )
    return " ".join(filter(None, parts))
