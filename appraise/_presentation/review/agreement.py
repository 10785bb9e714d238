"""Agreement between reviewers."""

from collections.abc import Sequence

from appraise._presentation.blocks import (
    Block,
    Cell,
    ReportTable,
)
from appraise._presentation.units import fixed, per_cent
from appraise._review import Paper, Review
from appraise._review.appraisal.agreement import Agreement
from appraise._review.summary import agreement_on
from appraise._text import series

AGREEMENT_COLUMNS = ("", "Pairs", "Agreed", "Kappa (95% interval)", "AC1")


def agreement_row(name: Cell | str, found: Agreement) -> list[Cell | str]:
    kappa = found.kappa if isinstance(found.kappa, str) else fixed(found.kappa)
    if found.kappa_ci:
        kappa += f" ({' to '.join(map(fixed, found.kappa_ci))})"
    return [name, f"{found.n:,}", per_cent(found.observed, 1), kappa, fixed(found.ac1)]


def _in_brief(found: Agreement) -> str:
    kappa = f" (kappa {fixed(found.kappa)})" if isinstance(found.kappa, float) else ""
    return per_cent(found.observed, 1) + kappa


def agreement_sentence(found: Agreement) -> str:
    return f"Agreement between their original votes was {_in_brief(found)}."


def scoring_agreement_sentence(review: Review, papers: Sequence[Paper]) -> str:
    found = ((one.short, agreement_on(review, papers, one)[0]) for one in review.checklists())
    each = [f"{_in_brief(agreed)} on the {name} list" for name, agreed in found if agreed.n]
    return f"Before consensus, agreement was {series(each)}." if each else ""


def agreement_blocks(review: Review, papers: Sequence[Paper]) -> list[Block]:
    blocks: list[Block] = []
    for checklist in review.checklists():
        found, items = agreement_on(review, papers, checklist)
        if found.n:
            rows = [agreement_row(Cell("All items", strong=True), found)]
            rows += [
                agreement_row(item.title, of_item)
                for item in checklist.items
                if (of_item := items[item.id]).n
            ]
            note = (
                "Own answers on the paper alone, before consensus, over every pair who answered an "
                "item. Kappa is undefined where only one answer was ever given, and has a score "
                "interval that allows for pairs on one paper. AC1 is Gwet's."
            )
            blocks.append(
                ReportTable(
                    f"Agreement: {checklist.short}",
                    AGREEMENT_COLUMNS,
                    rows,
                    note=note,
                )
            )
    return blocks
