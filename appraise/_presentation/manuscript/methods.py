"""The manuscript's methods, from the protocol and from what was done."""

from appraise._presentation.blocks import Block, Notes, Paragraph
from appraise._presentation.manuscript.facts import Facts
from appraise._presentation.manuscript.passages import (
    Passage,
    pointer,
    prose,
    typed,
)
from appraise._presentation.reanalysis.methods import methods_paragraph
from appraise._presentation.review.agreement import scoring_agreement_sentence
from appraise._presentation.review.flow import day
from appraise._presentation.review.methods import (
    appraisal_methods,
    by_whom,
    differences_in_words,
    extraction_methods,
)
from appraise._presentation.review.screening import search_methods, selection_methods, team_blocks
from appraise._presentation.synthesis.methods import has_assumptions, methods_by_step
from appraise._review.extraction.form import shown_fields
from appraise._review.extraction.standing import extraction
from appraise._review.protocol import QUESTION, amendments
from appraise._review.screening.criteria import criteria
from appraise._review.screening.flow import searched
from appraise._review.screening.searches import ADDED_DIRECTLY, runs_of
from appraise._review.synthesis.certainty import DOMAINS
from appraise._review.synthesis.findings import named_results
from appraise._review.synthesis.stand_in import chosen_reanalysis
from appraise._text import series


def _registration(facts: Facts, has_checklist: bool) -> Passage:
    changes = [f"{day(one.date)}: {one.text}" for one in amendments(facts.review)]
    blocks = [
        *prose(
            facts.citations.in_methods("This report follows the PRISMA 2020 statement.")
            if has_checklist
            else ""
        ),
        *typed(facts.text("registration"), "Registration."),
        *typed(facts.text("protocol"), "Protocol."),
        *([Notes("Amendments to the protocol", changes, caution=False)] if changes else []),
    ]
    items = {"24a": facts.text("registration"), "24b": facts.text("protocol"), "24c": changes}
    is_registered = any(items.values())
    return Passage("Registration and protocol" if is_registered else "", blocks, items=items)


def _eligibility(facts: Facts) -> Passage:
    blocks: list[Block] = []
    for part in QUESTION[1:]:
        blocks += typed(facts.text(part.key), f"{part.title}.")
    if listed := [one.text for one in criteria(facts.review)]:
        blocks.append(Notes("A study had to meet all of these criteria", listed, caution=False))
    return Passage("Eligibility criteria", blocks, items={"5": True})


def _data_items(facts: Facts) -> str:
    """The characteristics that were extracted from any paper."""
    states = [extraction(facts.review, paper.id) for paper in facts.papers]
    given = {name for state in states for _, name in state.given}
    fields = (f for f in shown_fields(facts.review, False) if f.name in given and not f.within)
    labels = [
        f.label if f.label[:2].isupper() else f.label[:1].lower() + f.label[1:] for f in fields
    ]
    return f"The characteristics recorded were: {'; '.join(labels)}." if labels else ""


def _extraction(facts: Facts) -> Passage:
    process, others = extraction_methods(facts.review, facts.papers), _data_items(facts)
    outcomes = (
        "The outcomes were the incremental cost and effect for one patient, the incremental "
        "cost-effectiveness ratio (ICER) and the incremental net benefit, in whichever form each "
        "paper gave them and with their uncertainty."
    ) * bool(facts.synthesis)
    items = {"9": process, "10a": outcomes, "10b": others, "12": outcomes}
    return Passage("Data extraction", prose(process, outcomes, others), items=items)


def _synthesis(facts: Facts) -> Passage:
    if not (found := facts.synthesis):
        return Passage("")
    steps = methods_by_step(found, facts.display.source_of_prices)
    pools = [group.pool for group in found.groups if group.pool]
    shown = "Results were set out in tables and plots."
    grouped = "Results were grouped by the question that they answered." * bool(found.groups)
    subgroups = [pool for pool in pools if len(pool.by(facts.display.subgroups)) > 1]
    explored = (
        "Heterogeneity was described by τ, I² and a prediction interval"
        + f", and explored in subgroups ({facts.display.subgroups})" * bool(subgroups)
        + "."
    ) * bool(pools)
    paragraphs = (
        f"{steps.preparation} {shown}",
        steps.correction,
        " ".join(filter(None, [grouped, steps.pooling, explored, steps.software])),
    )
    items = {
        "13a": grouped,
        "13b": True,
        "13c": True,
        "13d": True,
        "13e": subgroups,
        "13f": any(len(pool.entries) > 2 or has_assumptions(pool) for pool in pools),
        "14": any(len(pool.entries) > 2 for pool in pools),
    }
    blocks = [Paragraph(facts.citations.in_methods(text)) for text in paragraphs]
    return Passage("Synthesis", blocks, items=items)


def _reanalyses(facts: Facts) -> Passage:
    """The methods of each reanalysis that stands in for a correction."""
    used = {entry.finding.study for entry in facts.entries if entry.finding.reanalysed}
    blocks: list[Block] = []
    for result, name in named_results(facts.review, facts.papers).items():
        chosen = chosen_reanalysis(facts.review, result) if name in used else None
        if chosen and (outcome := chosen[1].outcome):
            text = facts.citations.in_methods(methods_paragraph(chosen[1], outcome))
            blocks.append(Paragraph(text, label=f"{name}."))
    return Passage("Reanalysis of patients' data", blocks)


def _certainty(facts: Facts) -> Passage:
    if not facts.rated:
        return Passage("")
    raters = [rated.raters for _, rated in facts.rated]
    text = (
        "The certainty of each group's evidence on cost and on effect was rated by the GRADE "
        f"approach, for {series(DOMAINS)}, by {by_whom(raters, 'group')}."
    )
    settled = differences_in_words(
        [one for _, rated in facts.rated for one in rated.standings.values()]
    )
    blocks = prose(facts.citations.in_methods(text), settled)
    return Passage("Certainty of the evidence", blocks, items={"14": True, "15": True})


def methods(facts: Facts, has_checklist: bool) -> list[Passage]:
    """The passages of the methods. They are written in order, since that numbers the sources."""
    review, papers, cite = facts.review, facts.papers, facts.citations.in_methods
    sources, team = search_methods(review), team_blocks(review)
    searches = [source for source in searched(review) if source != ADDED_DIRECTLY]
    is_dated = all(any(run.date for run in runs_of(review, s)) for s in searches)
    return [
        _registration(facts, has_checklist),
        _eligibility(facts),
        Passage(
            "Information sources",
            prose(sources, pointer("The supplement has the searches.", facts.searches)),
            items={"6": is_dated},
        ),
        Passage(
            "Selection process",
            prose(
                cite(selection_methods(review)),
                pointer("The supplement gives each reviewer's share.", team),
            ),
            team,
            {"8": facts.flow.screened > facts.flow.included_directly},
        ),
        _extraction(facts),
        Passage(
            "Critical appraisal",
            prose(
                cite(appraisal_methods(review, papers)), scoring_agreement_sentence(review, papers)
            ),
            items={"11": True},
        ),
        _synthesis(facts),
        _reanalyses(facts),
        _certainty(facts),
        Passage("Further methods", typed(facts.text("other methods"))),
    ]
