"""The abstract, and the sections that the authors write."""

from appraise._presentation.manuscript import findings
from appraise._presentation.manuscript.facts import Facts
from appraise._presentation.manuscript.passages import Passage, prose, typed
from appraise._presentation.review.screening import search_methods
from appraise._presentation.synthesis.pooling import pooled_sentence
from appraise._review.protocol import DECLARATIONS, DISCUSSION
from appraise._review.screening.criteria import criteria
from appraise._text import series

_DISCUSSED = ("23a", "23b", "23c", "23d")
_DECLARED = ("25", "26", "27")


def _methods_in_brief(facts: Facts) -> list[str]:
    met = "; ".join(_lower(one.text) for one in criteria(facts.review))
    designs = facts.text("designs").rstrip(".")
    lists = [tally.checklist.short for tally in facts.tallies if tally.finished]
    found = facts.synthesis
    entries, groups = (found.entries, found.groups) if found else ([], [])
    steps = {
        "corrected for clustering where the paper ignored it": any(
            entry.corrected and entry.corrected != entry.published and not entry.finding.reanalysed
            for entry in entries
        ),
        "estimated again from patients' data where we had them": any(
            entry.finding.reanalysed for entry in entries
        ),
        "pooled by random effects": any(group.pool for group in groups),
    }
    done = series(step for step, is_done in steps.items() if is_done)
    return [
        f"We sought {_lower(designs)}."
        if designs
        else met and f"The inclusion criteria were: {met}.",
        search_methods(facts.review),
        f"Studies were appraised with the {series(lists)} {'lists' if lists[1:] else 'list'}."
        * bool(lists),
        done and f"Incremental net benefit was {done}.",
    ]


def abstract(facts: Facts) -> list[Passage]:
    if not facts.papers:
        return []
    found = facts.synthesis
    pools = [group.pool for group in found.groups if group.pool] if found else []
    pooled = (f"{pool.name}: {_lower(pooled_sentence(found, pool))}" for pool in pools if found)
    results = (
        findings.selection(facts),
        findings.unfinished_selection(facts),
        findings.study_types(facts, is_cited=False),
        findings.verdicts(facts),
        *pooled,
        *findings.certainty_levels(facts),
    )
    blocks = [
        *typed(facts.text("background"), "Background."),
        *typed(facts.text("objective"), "Objective."),
        *prose(*_methods_in_brief(facts), label="Methods."),
        *prose(*results, label="Results."),
        *typed(facts.text("conclusions"), "Conclusions."),
        *typed(facts.text("registration"), "Registration."),
        *typed(facts.text("support"), "Funding."),
    ]
    return [Passage("", blocks, items={"2": facts.text("objective") and facts.text("conclusions")})]


def _lower(sentence: str) -> str:
    return sentence if sentence[1:2].isupper() else sentence[:1].lower() + sentence[1:]


def introduction(facts: Facts) -> list[Passage]:
    rationale, objective = facts.text("rationale"), facts.text("objective")
    blocks = [*typed(rationale), *typed(objective, "Objective.")]
    return [Passage("", blocks, items={"3": rationale, "4": objective})]


def discussion(facts: Facts) -> list[Passage]:
    return [
        Passage(part.title, typed(facts.text(part.key)), items={item: True})
        for part, item in zip(DISCUSSION, _DISCUSSED, strict=True)
    ]


def declarations(facts: Facts) -> list[Passage]:
    return [
        Passage(part.title, typed(facts.text(part.key)), items={item: True})
        for part, item in zip(DECLARATIONS, _DECLARED, strict=True)
    ]
