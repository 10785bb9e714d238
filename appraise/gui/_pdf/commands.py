"""Attaching, saving out and removing one paper's documents."""

from pathlib import Path

from appraise._files import file_name, write_whole
from appraise._review import Attachment
from appraise._review.records.documents import (
    add_documents,
    attach_pdfs,
    count_evidence,
    detach_pdf,
    document_at,
    documents_of,
    pdf_of,
)
from appraise._text import plural
from appraise.gui._session import Session
from appraise.gui._widgets.basics import Choice
from appraise.gui._widgets.dialogs import ask, ask_files, ask_target

_PDF_FILES = "PDF files (*.pdf)"


def is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def attach_pdf(session: Session, paper: str) -> None:
    if paths := ask_files(session.window, "Attach the paper's PDF", _PDF_FILES, several=False):
        give_to(session, paper, paths[0])


def give_to(session: Session, paper: str, path: Path) -> None:
    """Asks first, if the paper has another PDF."""
    review = session.review
    with session.message.catching():
        if not (attached := pdf_of(review, paper)) or attached.document == document_at(path).digest:
            attach_pdfs(review, {paper: path})
            return
        ways = [
            (False, "Add it, as a supplement or protocol"),
            (True, f"Replace “{attached.name}”"),
        ]
        way, about = Choice("What to do with it", ways), f"What is “{path.name}”?"
        if quotes := count_evidence(review, paper, attached.document):
            about += f" The old PDF stays either way, for its {plural(quotes, 'quoted passage')}."

        def attach() -> None:
            if way.value():
                attach_pdfs(review, {paper: path})
            else:
                add_documents(review, paper, [path])

        ask(session.window, "This paper has a PDF", about, way, "Attach", attach)


def add_document(session: Session, paper: str) -> None:
    if paths := ask_files(session.window, "Add documents to the paper", _PDF_FILES):
        with session.message.catching():
            add_documents(session.review, paper, paths)


def _held(session: Session, paper: str, digest: str) -> Attachment:
    return next(held for held in documents_of(session.review, paper) if held.document == digest)


def save_pdf(session: Session, paper: str, digest: str) -> None:
    name = file_name(Path(_held(session, paper, digest).name).stem)
    if path := ask_target(session.window, "Save the PDF", name, {".pdf": "PDF"}):
        with session.message.catching():
            write_whole(path, session.review.file.document(digest))
            session.wrote(path)


def remove_pdf(session: Session, paper: str, digest: str) -> None:
    held, quotes = _held(session, paper, digest), count_evidence(session.review, paper, digest)
    about = (
        f"It has {plural(quotes, 'quoted passage')}, whose words stay."
        if quotes
        else "It can be undone."
    )

    def remove() -> None:
        detach_pdf(session.review, paper, held.part)

    ask(session.window, f"Remove “{held.name}”?", about, None, "Remove", remove)
