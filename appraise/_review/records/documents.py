"""A paper's PDF and its further documents, such as a supplement or a protocol."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from appraise._errors import InputError
from appraise._files import read_bytes, require_file
from appraise._review.core import Review
from appraise._review.records.papers import others_of_trial
from appraise._text import plural, tidy
from db._door import Attachment, Change, Document, Extracted, Quote

MOST_PDF_MEGABYTES = 200


def pdf_of(review: Review, paper: str) -> Attachment | None:
    attachment = review.row(Attachment, paper, "")
    return attachment if attachment and attachment.document else None


def documents_of(review: Review, paper: str) -> list[Attachment]:
    """A paper's documents, with its own PDF first."""
    rows = (row for row in review.rows(Attachment, paper) if row.document)
    return sorted(rows, key=lambda row: (bool(row.part), row.name))


def _require_pdf(path: Path, start: bytes) -> None:
    if b"%PDF-" not in start[:1024]:
        raise InputError(f"“{path.name}” is not a PDF. It may be a web page saved under that name.")


def read_pdf(path: Path) -> bytes:
    _require_pdf(path, content := read_bytes(path, MOST_PDF_MEGABYTES))
    return content


def document_at(path: Path) -> Document:
    require_file(path, MOST_PDF_MEGABYTES)
    try:
        with path.open("rb") as file:
            _require_pdf(path, file.read(1024))
        return Document.of_file(path)
    except OSError as error:
        raise InputError(f"“{path}” cannot be read: {error.strerror}.") from error


def cited_in(review: Review, paper: str) -> list[str]:
    """The PDF of each quote on this paper, and of each passage behind an extracted value."""
    rows = [*review.said(Quote, paper), *review.said(Extracted, paper)]
    return [document for row in rows for document in row.cited_documents]


def count_evidence(review: Review, paper: str, document: str | None) -> int:
    """How many passages of this PDF are evidence, for its paper or for another of the trial."""
    papers = [paper, *(other.id for other in others_of_trial(review, paper))]
    return sum(cited_in(review, citing).count(str(document)) for citing in papers)


def keep_for_its_evidence(review: Review, change: Change, old: Attachment) -> None:
    """Keeps a PDF that is being replaced, if anyone has quoted from it.

    A PDF that gives way to another stays as a further document, if it holds evidence.
    """
    if old.document and count_evidence(review, old.paper, old.document):
        change.put(Attachment(old.paper, old.document, old.name, old.document))


def put_document(
    review: Review, change: Change, paper: str, path: Path, replacing: bool = False
) -> None:
    """Attaches a PDF: as the main one if there is none or if `replacing`, else as a further one.

    A main PDF that is replaced stays as a further document if it holds evidence.
    """
    digest, main_pdf = change.add_document(document_at(path)), pdf_of(review, paper)
    same_file = next((row for row in documents_of(review, paper) if row.document == digest), None)
    if main_pdf is None or (replacing and main_pdf.document != digest):
        if same_file:  # It stops being a further document.
            change.put(Attachment(paper, document=None, name="", part=same_file.part))
        if main_pdf:
            keep_for_its_evidence(review, change, main_pdf)
        change.put(Attachment(paper, digest, tidy(path.name)))
    elif not same_file:
        change.put(Attachment(paper, digest, tidy(path.name), part=digest))
    change.log(f"Attached {tidy(path.name)}", paper)


def attach_pdfs(review: Review, files: Mapping[str, Path]) -> None:
    """Attaches one file as each paper's own PDF, in one step."""
    with review.change(f"Attached {plural(len(files), 'PDF')}") as change:
        for paper, path in files.items():
            put_document(review, change, paper, path, replacing=True)


def add_documents(review: Review, paper: str, paths: Iterable[Path]) -> None:
    with review.change("Added to a paper's documents") as change:
        for path in paths:
            put_document(review, change, paper, path)


def detach_pdf(review: Review, paper: str, part: str = "") -> None:
    with review.change("Removed a document" if part else "Removed the PDF", paper) as change:
        if (held := review.row(Attachment, paper, part)) and held.document:
            # This tells a merge that it went on purpose, whatever evidence is in it.
            change.put(Attachment(paper, None, "", held.document))
        change.put(Attachment(paper, None, "", part))
