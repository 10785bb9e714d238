"""Usage: python -m tests.benchmarks [PART...]

It rewrites those sections of docs/speed.md, or all of them.
"""

import os
import sys
import tempfile
from importlib import import_module

os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed copy has its byte code.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from tests.pages import DOCS, machine, split, table

PARTS = (
    "statistics",
    "scale",
    "raw_trials",
    "beyond",
    "reports",
    "review",
    "merging",
    "synthesis",
    "screening",
)


def main(parts):
    page = DOCS / "speed.md"
    _, sections = split(page)
    with tempfile.TemporaryDirectory() as home:
        os.environ["APPRAISE_HOME"] = home
        for part in parts or PARTS:
            module = import_module(f"tests.benchmarks.{part}")
            figures = table(module.HEADER, list(module.rows()))
            sections[module.TITLE] = f"{module.TITLE}\n\n{module.__doc__}\n\n{figures}"
            print(figures, end="\n\n", flush=True)
    start = (
        f"# Speed\n\n`python -m tests.benchmarks` writes this page. It was run on {machine()}.\n"
        "On a shared machine such as this, a time can double from one run to the next, so the "
        "ratios are rough too."
    )
    page.write_text("\n\n## ".join([start, *sections.values()]) + "\n", "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
