"""Documents as PDF, Word and HTML files."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module

from appraise._presentation.blocks import Report
from appraise._processes import MOST_HELPERS, helpers

FORMATS = (".pdf", ".docx", ".html")
PAGE_SIZES = ("A4", "Letter")


def prepare_for_pdf() -> None:
    import_module("appraise._reports.pdf").weasyprint()


def typesetter(suffix: str) -> AbstractContextManager[Executor | None]:
    """A process that gets ready to lay out a PDF, while this one works out what it shows."""
    if suffix.lower() != ".pdf" or MOST_HELPERS < 2:
        return nullcontext()
    return helpers(1, prepare_for_pdf)


def render(
    document: Report, suffix: str, page_size: str = "A4", helper: Executor | None = None
) -> bytes:
    """The report as a file of this format.

    Each format's library is slow to import, and only PDF needs Pango.
    """
    if suffix == ".docx":
        from appraise._reports.word import as_word

        return as_word(document, page_size)
    if suffix == ".pdf":
        from appraise._reports.pdf import as_pdf

        return as_pdf([document], page_size, helper=helper).content
    from appraise._reports.web import as_html

    return as_html([document], page_size).encode()
