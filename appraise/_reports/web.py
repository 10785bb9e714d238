"""Documents as self-contained HTML."""

import base64
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from itertools import count
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from appraise._presentation.blocks import Plot, Plots, Report
from appraise._presentation.palette import FONTS, LIGHT
from appraise._text import printable, shortened

Image = Callable[[Plots, Plot], str]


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
    environment.filters.update(
        kind=lambda block: type(block).__name__.lower(), shortened=shortened, next=next
    )
    return environment


def _image(row: Plots, plot: Plot) -> str:
    from appraise._presentation.canvas import rendered

    return (
        "data:image/svg+xml;base64,"
        + base64.b64encode(rendered(plot.draw, row.size_of(plot), LIGHT, "svg")).decode()
    )


def as_html(
    documents: Sequence[Report], page_size: str, is_numbered: bool = True, image: Image = _image
) -> str:
    """The documents as one page of HTML. In print, each starts a new page."""
    context = {
        "documents": documents,
        "page_size": page_size,
        "is_numbered": is_numbered,
        "palette": LIGHT,
        "fonts": FONTS,
        "image": image,
        "numbers": count(),
        "today": f"{date.today():%d %B %Y}".lstrip("0"),
    }
    return printable(_environment().get_template("report.html").render(context))
