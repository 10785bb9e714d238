"""What a reviewer gave in support of an answer, as lines of text."""

from appraise._review.appraisal.scoring import Form, quotes, remarks
from appraise._review.core import Review
from appraise._review.records.documents import documents_of
from appraise._review.records.papers import label, others_of_trial
from db._door import Quote

NOTHING_READ = "(no text)"


def quoted(review: Review, quote: Quote) -> str:
    last = quote.page + max((int(box[4]) for box in quote.boxes if len(box) > 4), default=0)
    pages = (
        f"pp.\xa0{quote.page + 1}–{last + 1}" if last > quote.page else f"p.\xa0{quote.page + 1}"
    )
    remarks = [", ".join(filter(None, [_source(review, quote), pages]))]
    if quote.as_read:
        remarks.append(
            f"{'typed' if quote.as_read == NOTHING_READ else 'corrected'} by the reviewer"
        )
    if "\ufffd" in quote.text:
        remarks.append("[?] is a symbol that the PDF's text lacks")
    return f"“{shown_text(quote.text)}” ({'; '.join(remarks)})"


def shown_text(text: str) -> str:
    return text.replace("\ufffd", "[?]")


def _source(review: Review, quote: Quote) -> str:
    """The name of a quote's source, which is empty for the paper's own PDF."""
    for paper in (review.paper(quote.paper), *others_of_trial(review, quote.paper)):
        for held in documents_of(review, paper.id):
            if held.document == quote.document:
                is_own = review.paper_of(paper.id) == review.paper_of(quote.paper)
                further_document = held.name if held.part else ""
                return ", ".join(filter(None, ["" if is_own else label(paper), further_document]))
    return "a PDF no longer attached" if quote.document else ""


def evidence(review: Review, form: Form, reviewer: str, item: str) -> list[str]:
    remark = remarks(review, form, reviewer, item)
    return [
        *filter(None, (remark.method, remark.note)),
        *(quoted(review, q) for q in quotes(review, form, reviewer, item)),
    ]
