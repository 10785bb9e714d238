"""Documents as PDF. Rendering fetches nothing.

WeasyPrint lays out the text around a blank for each plot. The plots are drawn straight to PDF,
and laid over their blanks. Given a helping process, the two go on at once.
"""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Any, NamedTuple

from appraise._presentation.blocks import Plot, Plots, Report
from appraise._presentation.palette import LIGHT
from appraise._reports.overlay import lay_over
from appraise._reports.pango import weasyprint
from appraise._reports.web import as_html

_waiting: list[Any] = []
"""The text that this process has laid out, until its plots come."""


class WrittenPdf(NamedTuple):
    content: bytes
    starts: list[int]
    """The page, from 0, on which each document starts."""
    pages: int


def _plot_placeholder(row: Plots, plot: Plot) -> str:
    width, height = row.size_of(plot)
    shape = f"width='{width}in' height='{height}in' viewBox='0 0 {width} {height}'"
    return f"data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' {shape}/>"


def _drawn(documents: Sequence[Report]) -> bytes:
    rows = (
        block for document in documents for block in document.blocks if isinstance(block, Plots)
    )
    if not (plots := [(plot.draw, row.size_of(plot)) for row in rows for plot in row.plots]):
        return b""
    from appraise._presentation.canvas import as_pages

    return as_pages(plots, LIGHT)


def _lay_out_and_keep(html: str, is_tagged: bool) -> None:
    library = weasyprint()
    page = library.HTML(string=html, url_fetcher=library.URLFetcher(allowed_protocols={"data"}))
    _waiting[:] = [page.render(pdf_tags=is_tagged)]


def _write(plots: bytes, is_tagged: bool) -> WrittenPdf:
    laid_out, anchors = _waiting.pop(), dict[str, tuple[int, Any]]()
    for number, page in enumerate(laid_out.pages):
        anchors = {name: (number, box) for name, box in page.anchors.items()} | anchors

    def places(kind: str) -> list[tuple[int, Any]]:
        return [anchors[f"{kind}-{n}"] for n in range(sum(a.startswith(kind) for a in anchors))]

    def finish(_: object, pdf: Any) -> None:
        if plots:
            lay_over(pdf, plots, places("plot"))

    content = bytes(laid_out.write_pdf(finisher=finish, pdf_tags=is_tagged))
    return WrittenPdf(content, [page for page, _ in places("document")], len(laid_out.pages))


def as_pdf(
    documents: Sequence[Report],
    page_size: str,
    is_part: bool = False,
    helper: Executor | None = None,
) -> WrittenPdf:
    """The reports as one PDF. `helper` lays out the text while the plots are drawn here.

    It must have a single worker, since the layout stays in that process until it is written. A
    part of a longer PDF has no page numbers, and no tags, which joining would lose.
    """
    html, is_tagged = as_html(documents, page_size, not is_part, _plot_placeholder), not is_part
    if helper is None:
        _lay_out_and_keep(html, is_tagged)
        return _write(_drawn(documents), is_tagged)
    laying_out, plots = helper.submit(_lay_out_and_keep, html, is_tagged), _drawn(documents)
    laying_out.result()
    return helper.submit(_write, plots, is_tagged).result()
