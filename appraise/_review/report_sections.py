"""The sections of a review's report, in PRISMA 2020's order, and the choice among them."""

from collections.abc import Collection

from appraise._review.core import Review
from db._door import Setting

SECTIONS = {
    "abstract": "Abstract",
    "introduction": "Introduction",
    "methods": "Methods",
    "selection": "Selection of studies",
    "characteristics": "Characteristics of the studies",
    "results": "Results of each study",
    "appraisal": "Appraisal",
    "synthesis": "Synthesis",
    "certainty": "Certainty of the evidence",
    "discussion": "Discussion",
    "declarations": "Declarations",
    "references": "References and excluded studies",
    "searches": "Supplement: the searches",
    "evidence": "Supplement: the evidence table",
    "prisma": "Supplement: the PRISMA checklist",
}
_LEFT_OUT = "sections left out of the report"


def chosen_sections(review: Review) -> list[str]:
    row = review.store.get(Setting, _LEFT_OUT)
    return [name for name in SECTIONS if not (row and name in row.value)]


def choose_sections(review: Review, wanted: Collection[str]) -> None:
    with review.change("Chose the report's sections") as change:
        change.put(Setting(_LEFT_OUT, [name for name in SECTIONS if name not in wanted]))
