"""The manuscript's results. What a journal would not print goes to the supplement."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from analysis._door import Group, Pool, Synthesis
from appraise._checklists import CRT, NICE, RISK_OF_BIAS
from appraise._presentation.blocks import Block, Cell, Paragraph, Plots, ReportTable, Rows
from appraise._presentation.manuscript import findings
from appraise._presentation.manuscript.facts import Facts
from appraise._presentation.manuscript.passages import Passage, PointingSentence, pointer, prose
from appraise._presentation.manuscript.study_tables import (
    characteristics_table,
    nice_profile,
    results_table,
)
from appraise._presentation.review import summary
from appraise._presentation.review.agreement import agreement_blocks
from appraise._presentation.review.flow import flow_blocks
from appraise._presentation.synthesis.certainty import grade_profile, summary_of_findings
from appraise._presentation.synthesis.common import papers_of, units_in
from appraise._presentation.synthesis.conclusions import (
    readers_cautions,
    readers_notes,
    survival_blocks,
)
from appraise._presentation.synthesis.conversions import conversion_blocks
from appraise._presentation.synthesis.dominance import matrix_blocks, plane_blocks
from appraise._presentation.synthesis.icers import icer_blocks
from appraise._presentation.synthesis.increments import increment_blocks
from appraise._presentation.synthesis.methods import has_assumptions
from appraise._presentation.synthesis.pooling import pooled_parts
from appraise._presentation.synthesis.readers_words import for_readers
from appraise._presentation.synthesis.sensitivity import asymmetry, sensitivity_blocks
from appraise._presentation.units import NOT_AVAILABLE, between, per_cent
from appraise._review.summary import Tally
from appraise._review.synthesis.choices import STUDY_TYPE
from appraise._review.synthesis.findings import names_of
from appraise._text import plural, series

_BY_INTERVAL = (
    "A difference whose interval includes zero counts there as none, so a trial that is dominant "
    "or dominated by its point estimates may be placed under “the same”."
)


def selection(facts: Facts, excluded: Sequence[Block]) -> list[Passage]:
    diagram, cited = flow_blocks(facts.review), facts.citations.of(p.id for p in facts.reports)
    text = findings.selection(facts)
    sentences = prose(
        PointingSentence(text and f"{text[:-1]}{cited}.", diagram),
        findings.unfinished_selection(facts),
        pointer("The supplement lists the reports that were sought and not included.", excluded),
    )
    return [Passage("Selection of studies", [*sentences, *diagram], items={"16a": diagram})]


def characteristics(facts: Facts) -> list[Passage]:
    if not facts.papers:
        return []
    table, counts = (
        characteristics_table(facts),
        summary.characteristic_blocks(facts.review, facts.papers),
    )
    years = sorted({paper.year for paper in facts.papers if paper.year})
    published = ""
    if years:
        when = f"between {years[0]} and {years[-1]}" if years[1:] else f"in {years[0]}"
        published = (
            f"The {'evaluations were' if facts.papers[1:] else 'evaluation was'} published {when}."
        )
    sentences = prose(
        published,
        pointer("We give the characteristics of each study.", table),
        pointer("The supplement counts the studies by their characteristics.", counts),
    )
    return [Passage("Characteristics of the studies", [*sentences, *table], counts, {"17": table})]


def _words_apart(blocks: Sequence[Block]) -> tuple[list[str], list[Block]]:
    """The text of the paragraphs, and the other blocks."""
    words = [block.text for block in blocks if isinstance(block, Paragraph)]
    return words, [block for block in blocks if not isinstance(block, Paragraph)]


def results(facts: Facts) -> list[Passage]:
    title = "Results of each study"
    if not (found := facts.synthesis):
        problem = facts.problem and f"They were not put together. {for_readers(facts.problem)}"
        return [Passage(title, prose(problem))]
    table, survival = results_table(facts, found), survival_blocks(found)
    (placed, *unplotted), plots = _words_apart([*icer_blocks(found), Paragraph("")])
    source = facts.display.source_of_prices
    details = [
        *increment_blocks(found.entries),
        *(conversion_blocks(found, source) if found.assumed.country else []),
        *readers_notes(replace(found, entries=facts.entries)),
    ]
    main = [
        *prose(
            PointingSentence(placed or "We give each study's result.", [table, *plots]), *unplotted
        ),
        *readers_cautions(found),
        table,
        *plots,
        *prose(
            PointingSentence(findings.verdicts(facts), survival),
            pointer("The supplement has each correction, conversion and note.", details),
        ),
        *survival,
    ]
    return [Passage(title, main, details, {"19": True})]


def _scores(facts: Facts, tallies: Sequence[Tally]) -> ReportTable:
    names, clustering = names_of(facts.papers), facts.tallies[0]
    rows: Rows = [
        [
            Cell(names[paper.id], papers=[paper.id]),
            clustering.checklist.study_type(clustering.answers[paper.id]) or NOT_AVAILABLE,
            *(str(t.checklist.score(t.answers[paper.id]) or NOT_AVAILABLE) for t in tallies),
        ]
        for paper in facts.papers
    ]
    header = ["Paper", "Type", *(tally.checklist.short for tally in tallies)]
    widths = (92 - 13 * len(tallies), 8, *[13] * len(tallies)) if len(tallies) < 5 else ()
    note = "A dash marks an unfinished paper." * any(tally.unfinished for tally in tallies)
    return ReportTable("Each paper's scores", header, rows, 1, widths, note)


def appraisal(facts: Facts) -> list[Passage]:
    review, papers = facts.review, facts.papers
    if not (begun := [tally for tally in facts.tallies if tally.finished]):
        return []
    done = {tally.checklist.name: plural(len(tally.finished), "evaluation") for tally in begun}

    def items(tallies: Sequence[Tally]) -> list[Block]:
        return [b for tally in tallies for b in summary.item_blocks(review, papers, tally)]

    clustering = items([tally for tally in begun if tally.checklist.name == CRT])
    bias = items([tally for tally in begun if tally.checklist.name == RISK_OF_BIAS])
    others = items([tally for tally in begun if tally.checklist.name not in (CRT, RISK_OF_BIAS)])
    others += summary.type_blocks(facts.tallies[0]) if facts.tallies[0].finished else []
    others += summary.distribution_blocks(begun) + summary.context_blocks(review, papers, begun)
    each: list[Block] = [_scores(facts, [tally for tally in begun if tally.checklist.scored])]
    for tally in (tally for tally in begun if tally.checklist.name != NICE):
        each += summary.traffic_light_blocks(
            review, papers, tally.checklist, facts.citations.papers
        )
    profile, agreement = nice_profile(facts), agreement_blocks(review, papers)
    sentences = prose(
        PointingSentence(findings.study_types(facts, is_cited=True), clustering),
        PointingSentence(findings.mean_scores(facts), others),
        pointer(f"We judged the risk of bias of {done.get(RISK_OF_BIAS)}.", bias),
        pointer(f"We judged the limitations and applicability of {done.get(NICE)}.", profile),
        pointer("The supplement has each paper's scores and answers.", each),
        pointer("It also has the reviewers' agreement on each item.", agreement),
    )
    main = [*sentences, *clustering, *bias, *profile]
    return [
        Passage(
            "Appraisal",
            main,
            [*others, *each, *agreement],
            {"18": any(not tally.unfinished for tally in begun)},
        )
    ]


def _of_group(blocks: Sequence[Block], name: str) -> list[Block]:
    """The blocks with the group's name in each caption, where several groups would share them."""

    def named(block: Block) -> Block:
        if isinstance(block, Plots):
            return Plots([replace(plot, title=f"{plot.title}: {name}") for plot in block.plots])
        return (
            replace(block, caption=f"{block.caption}: {name}")
            if isinstance(block, ReportTable)
            else block
        )

    return list(map(named, blocks))


def _group(facts: Facts, found: Synthesis, group: Group) -> Passage:
    parts, pool = pooled_parts(found, group, for_readers), group.pool
    main, further = (_of_group(blocks, group.name) for blocks in (parts.main, parts.further))
    pooled = pool.entries if pool else group.members
    types = Counter(entry.finding.categories.get(STUDY_TYPE) for entry in pooled)
    known = [f"{types[name]:,} of type {name}" for name in sorted(filter(None, types))]
    kinds = known and series([*known, *[f"{types['']:,} not yet scored"] * bool(types[""])])
    cited = facts.citations.of(papers_of(pooled))
    sentences: list[PointingSentence | str] = [
        f"{'The pool' if pool else 'This group'} has {plural(len(pooled), 'result')}{cited}"
        f"{f', with {kinds}' if kinds else ''}.",
        PointingSentence(parts.sentence, main),
        *(
            f"{entry.finding.study} was not pooled. {for_readers(why)}"
            for entry, why in (group.left_out if pool else [])
        ),
        f"Once corrected, I² is {per_cent(pool.pooled.corrected.i2)}." if pool else "",
        *parts.notes,
        pointer("The supplement has further results for this group.", further),
    ]
    if pool is None:
        return Passage(f"Synthesis: {group.name}", [*prose(*sentences), *main], further)
    words, tried = _words_apart(sensitivity_blocks(found, pool, facts.display.subgroups))
    tried, has_funnel = _of_group(tried, group.name), len(pool.entries) > 2
    checks = prose(
        PointingSentence(_range_without_one(found, pool), tried),
        *words,
        asymmetry(pool) * has_funnel,
    )
    has_subgroups = len(pool.by(facts.display.subgroups)) > 1
    is_varied = has_funnel or has_assumptions(pool)
    items = {"20a": True, "20b": True, "20c": has_subgroups, "20d": is_varied, "21": has_funnel}
    blocks = [*prose(*sentences), *main, *checks]
    return Passage(f"Synthesis: {group.name}", blocks, [*further, *tried], items)


def _range_without_one(found: Synthesis, pool: Pool) -> str:
    """A sentence on how far the pool moves without any one trial.

    A pool of two has none to spare, so the sentence then names only what else was varied.
    """
    if not (means := [both.corrected.inb.estimate for both in pool.leaving_one_out()]):
        return "The assumed values were varied." * has_assumptions(pool)
    rounded_by = pool.pooled.corrected.inb.se
    limits = between([min(means), max(means)], rounded_by, units_in(found).prefix)
    return f"Leaving out one trial at a time, the corrected net benefit ranged from {limits}."


def synthesis(facts: Facts) -> list[Passage]:
    if not (found := facts.synthesis):
        return []
    words, tables = _words_apart(matrix_blocks(found, facts.display.same_by_interval))
    absent, planes = _words_apart(plane_blocks(found))
    sentences = prose(
        pointer("We placed each trial by the direction of its cost and its effect.", tables),
        _BY_INTERVAL * bool(tables and facts.display.same_by_interval),
        *words,
        pointer("The supplement has the cost-effectiveness plane.", planes),
    )
    notes = [Paragraph(text, "small") for text in absent] if planes else []
    overall = Passage(
        "Direction of costs and effects",
        [*sentences, *tables[:1]],
        [*tables[1:], *planes, *notes],
        {"20b": not found.groups},
    )
    return [overall, *(_group(facts, found, group) for group in found.groups)]


def certainty(facts: Facts) -> list[Passage]:
    if not ((found := facts.synthesis) and facts.rated):
        return []
    table = summary_of_findings(found, facts.certainties)
    profiles = [grade_profile(facts.review, found, *pair) for pair in facts.rated]
    *others, last = findings.certainty_levels(facts)
    sentences = prose(
        *others,
        PointingSentence(last, [table]),
        pointer("The supplement has each domain's rating.", profiles),
    )
    items = {"21": True, "22": True}  # The ratings include that of publication bias.
    return [Passage("Certainty of the evidence", [*sentences, table], profiles, items)]
