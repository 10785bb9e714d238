"""The PDFs that a merge brings, mends or keeps."""

import io
from collections.abc import Callable
from functools import partial
from typing import IO

from appraise._review.core import Review
from appraise._review.records.documents import cited_in
from db._door import Attachment, Change, Document, Extracted, Quote, versions_of


def attach_cited(mine: Review, theirs: Review, change: Change) -> None:
    """Keeps attached every PDF that either copy quotes from.

    A PDF that one copy replaced stays, if the other has marked evidence in it.
    """
    attached = mine.store.documents_in_use()
    held = {d for side in (mine, theirs) for d, size in side.store.documents_held().items() if size}
    if not (loose := held - attached):
        return
    earlier = [*change.before.values(), *theirs.store.all(Attachment)]
    rows = (v for row in earlier if isinstance(row, Attachment) for v in versions_of(row))
    names = {row.document: row.name for row in rows}
    for paper in sorted(mine.papers_with(Quote) | mine.papers_with(Extracted)):
        for digest in loose.intersection(cited_in(mine, paper)):
            if mine.row(Attachment, paper, digest) is None:  # Or it was removed on purpose.
                change.put(Attachment(paper, digest, names.get(digest, "Earlier PDF"), digest))


def bring_documents(mine: Review, theirs: Review, change: Change) -> tuple[int, int]:
    """Returns how many of our PDFs are mended, and how many of theirs came damaged."""
    held, unneeded = mine.store.documents_held(), mine.store.unneeded_documents()
    lacking = {digest for digest in mine.store.documents_in_use() if not held.get(digest)}
    mended = damaged = 0
    for digest in lacking:
        if digest not in unneeded and theirs.store.document_if_whole(digest) is not None:
            change.add_document(Document(digest, partial(_opened, theirs.store.document, digest)))
            mended += digest in held
        elif digest not in held:
            change.add_document(Document(digest, io.BytesIO))
            damaged += digest not in unneeded
    return mended, damaged


def _opened(read: Callable[[str], bytes], digest: str) -> IO[bytes]:
    return io.BytesIO(read(digest))
