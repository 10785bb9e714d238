"""What a reviewer gave in support of an answer, as lines of text."""

from appraise._review.appraisal.scoring import Form, quotes, remarks
from appraise._review.core import Review
from appraise._review.records.papers import label, others_of_trial, pdf_of
from db._door import Quote


def quoted(review: Review, quote: Quote) -> str:
    holders = {
        pdf.document: other
        for other in others_of_trial(review, quote.paper)
        if (pdf := pdf_of(review, other.id))
    }
    source = f"{label(holders[quote.document])}, " if quote.document in holders else ""
    return f"“{quote.text}” ({source}p.\xa0{quote.page + 1})"


def evidence(review: Review, form: Form, reviewer: str, item: str) -> list[str]:
    own = remarks(review, form, reviewer, item)
    return [
        *filter(None, (own.method, own.note)),
        *(quoted(review, q) for q in quotes(review, form, reviewer, item)),
    ]
