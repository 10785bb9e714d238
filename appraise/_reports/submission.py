"""All that a journal asks for, in one zip file."""

import io
from collections.abc import Callable, Sequence
from zipfile import ZIP_DEFLATED, ZipFile

from appraise._presentation.blocks import Plots
from appraise._presentation.canvas import rendered
from appraise._presentation.manuscript.assembly import submission_documents
from appraise._presentation.numbering import numbers_of
from appraise._presentation.palette import LIGHT
from appraise._reports.data import included_as_ris, published_workbook
from appraise._reports.word import as_word
from appraise._review import Review

_DOTS_IN_AN_INCH = 600
"""What journals ask of line drawings."""


def as_submission(
    review: Review, sections: Sequence[str], page_size: str, progress: Callable[[float, str], None]
) -> bytes:
    content, documents = io.BytesIO(), submission_documents(review, sections)
    blocks = [block for document in documents for block in document.blocks]
    numbers = numbers_of(blocks)
    figures = [
        (number, plot, block.size_of(plot))
        for block in blocks
        if isinstance(block, Plots)
        for number, plot in zip(numbers[id(block)], block.plots, strict=True)
    ]
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for place, document in enumerate(documents):
            progress(0.2 * place, f"Writing the {document.kind.lower()}")
            archive.writestr(f"{document.kind}.docx", as_word(document, page_size))
        for done, (number, plot, size) in enumerate(figures):
            progress(0.4 + 0.5 * done / len(figures), f"Drawing {number}")
            for kind in ("pdf", "png"):
                picture = rendered(plot.draw, size, LIGHT, kind, _DOTS_IN_AN_INCH)
                archive.writestr(f"Figures/{number}.{kind}", picture)
        if figures:
            legends = (f"{number}. {plot.title}. {plot.description}" for number, plot, _ in figures)
            archive.writestr("Figures/Legends.txt", "\r\n\r\n".join(legends).encode("utf-8-sig"))
        progress(0.9, "Writing the data")
        archive.writestr("Data.xlsx", published_workbook(review))
        archive.writestr("Included studies.ris", included_as_ris(review))
    return content.getvalue()
