"""Agreement between reviewers."""

from collections.abc import Sequence

from appraise._presentation.blocks import (
    Block,
    Cell,
    Table,
)
from appraise._presentation.units import fixed
from appraise._review import Review
from appraise._review.appraisal.agreement import Agreement
from appraise._review.summary import agreement_on
from db._door import Paper


def _agreement_row(name: Cell | str, found: Agreement) -> list[Cell | str]:
    kappa = found.kappa if isinstance(found.kappa, str) else fixed(found.kappa)
    limits = [fixed(min(max(limit, -1), 1)) for limit in found.kappa_ci or ()]
    if len(set(limits)) > 1:  # At perfect agreement, or none, the formula gives no width.
        kappa += f" ({' to '.join(limits)})"
    return [name, f"{found.n:,}", f"{found.observed:.1%}", kappa, fixed(found.ac1)]


def agreement_blocks(review: Review, papers: Sequence[Paper]) -> list[Block]:
    blocks: list[Block] = []
    for checklist in review.checklists():
        found, items = agreement_on(review, papers, checklist)
        if found.n:
            rows = [_agreement_row(Cell("All items", strong=True), found)]
            rows += [
                _agreement_row(item.title, own)
                for item in checklist.items
                if (own := items[item.id]).n
            ]
            note = (
                "Own answers on the paper alone, before consensus. Kappa is undefined where only "
                "one answer was ever given; AC1 is Gwet's."
            )
            blocks.append(
                Table(
                    f"Agreement: {checklist.short}",
                    ["", "Pairs", "Agreed", "Kappa (95% interval)", "AC1"],
                    rows,
                    note=note,
                )
            )
    return blocks
