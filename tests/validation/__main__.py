"""Usage: python -m tests.validation [--resume] [SECTION...]

It rewrites those sections of docs/validation.md, or all of them.
"""

import os
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from jinja2 import Environment, StrictUndefined

from tests.pages import DOCS, split
from tests.validation import beyond, hard_trials, page, reviews, screening
from tests.validation.plan import Simulations

SECTIONS = {
    "brief": lambda _: {},
    "method": lambda _: {},
    "r": page.agreement,
    "recommended": hard_trials.recommended,
    "hard": hard_trials.unlike_the_thesis,
    "designs": hard_trials.periods_and_centres,
    "missing": hard_trials.missing_data,
    "beyond": beyond.section,
    "thesis": page.beside_the_thesis,
    "others": page.other_methods,
    "synthesis": reviews.section,
    "screening": screening.section,
    "duplicates": page.duplicates,
    "proposals": lambda _: {},
}
"""In the page's order. Each gives the figures for its part of page.md."""


def main(arguments):
    simulations = Simulations(resume="--resume" in arguments)
    start, templates = split(Path(__file__).parent / "page.md")
    titles = dict(zip(SECTIONS, templates, strict=True))
    for name in [word for word in arguments if word != "--resume"] or SECTIONS:
        template = Environment(undefined=StrictUndefined).from_string(templates[titles[name]])
        text = template.render(SECTIONS[name](simulations))
        written = split(DOCS / "validation.md")[1] | {titles[name]: text}
        sections = [written[title] for title in templates if title in written]
        (DOCS / "validation.md").write_text("\n\n## ".join([start, *sections]) + "\n", "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
