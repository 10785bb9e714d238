"""Self-contained HTML, and PDF made from it. Rendering fetches nothing."""

import base64
import contextlib
import io
import logging
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from appraise._errors import InputError
from appraise._presentation.blocks import Document, Plot, Plots
from appraise._presentation.canvas import rendered
from appraise._presentation.palette import FONTS, LIGHT
from appraise._text import printable, shortened

NO_PANGO = (
    "PDF reports need the Pango library, which was not found. Word and HTML reports work without "
    "it. To get it: on Debian or Ubuntu, “sudo apt install libpango-1.0-0 libpangoft2-1.0-0 "
    "libharfbuzz-subset0”; on macOS, “brew install pango”; on Windows, install MSYS2 and run "
    "“pacman -S mingw-w64-x86_64-pango”."
)


@cache
def _environment() -> Environment:
    package = Path(__file__).parents[1]
    environment = Environment(
        # Installed, the templates are inside the package; in a checkout they are beside it.
        loader=FileSystemLoader([package / "templates", package.parent / "templates"]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(kind=lambda block: type(block).__name__.lower(), shortened=shortened)
    return environment


def _image(row: Plots, plot: Plot) -> str:
    return (
        "data:image/svg+xml;base64,"
        + base64.b64encode(rendered(plot.draw, row.size_of(plot), LIGHT, "svg")).decode()
    )


def as_html(document: Document, page_size: str, first_page: int | None = None) -> str:
    """`first_page` numbers a part of a longer document; 0 leaves the pages unnumbered."""
    template = _environment().get_template("report.html")
    context = {
        "palette": LIGHT,
        "fonts": FONTS,
        "image": _image,
        "today": f"{date.today():%d %B %Y}".lstrip("0"),
    }
    return printable(
        template.render(document=document, page_size=page_size, first_page=first_page, **context)
    )


def weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # It prints its own advice on failing.
            import weasyprint
    except OSError as error:
        raise InputError(NO_PANGO, "format") from error
    logging.getLogger("weasyprint").setLevel(logging.ERROR)
    return weasyprint


def as_pdf(document: Document, page_size: str, first_page: int | None = None) -> bytes:
    library = weasyprint()
    fetcher = library.URLFetcher(allowed_protocols={"data"})
    page = library.HTML(string=as_html(document, page_size, first_page), url_fetcher=fetcher)
    return bytes(page.write_pdf(pdf_tags=True))
