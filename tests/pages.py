"""Writing the manual's measured pages."""

import os
import platform
import re
from pathlib import Path

import numpy as np

DOCS = Path(__file__).parents[1] / "docs"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)


def machine():
    about = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", about.read_text()) if about.exists() else None
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.processor()}, with "
        f"{platform.system()}, Python {platform.python_version()} and numpy {np.__version__}"
    )


def split(path):
    """A page's start, and its sections by title."""
    start, *sections = path.read_text("utf-8").strip().split("\n\n## ")
    return start, {section.partition("\n")[0]: section for section in sections}
