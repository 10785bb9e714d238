"""Attaching many PDFs in one step, with new records for those that have none."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from appraise._references.record import Record
from appraise._review.core import Review
from appraise._review.records.adding import NewRecords, put_records
from appraise._review.records.documents import put_document
from appraise._review.records.papers import INCLUDED_DIRECTLY, put_fact
from appraise._text import plural


def attach_many(
    review: Review,
    files: Sequence[tuple[str, Path]],
    new: Mapping[Path, Record],
    included: bool = True,
) -> str:
    """A paper that has its PDF gets a further document. Returns what was done, in words."""
    records = NewRecords(review)
    made = [(records.typed(record).id, path) for path, record in new.items()]
    what = f"Attached {plural(len(files) + len(made), 'PDF')}"
    what += f", and added {plural(len(made), 'paper')}" if made else ""
    with review.change(what) as change:
        put_records(review, change, records.records)
        for paper, _ in made if included else ():
            if len(review.records_of(paper)) == 1:
                put_fact(review, change, paper, INCLUDED_DIRECTLY, True)
        for paper, path in (*files, *made):
            put_document(review, change, review.paper_of(paper), path)
    return f"{what}."
