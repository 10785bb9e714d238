"""A table of records that says which of them a finished screening included."""

from pathlib import Path

from appraise._errors import InputError
from appraise._readers.grid import read_grid
from appraise._references.cleaning import clean
from appraise._references.formats.columns import matched
from appraise._text import series

_MOST_MEGABYTES, _MOST_ROWS = 300, 50_000
_LABELS = dict.fromkeys(("1", "1.0", "yes", "y", "true", "include", "included", "relevant"), True)
_LABELS |= dict.fromkeys(
    ("0", "0.0", "no", "n", "false", "exclude", "excluded", "irrelevant"), False
)


def read_labelled(path: Path, labels: str) -> tuple[list[tuple[str, str]], list[bool], list[str]]:
    """Each row's title and abstract, whether it was included, and notes on the file."""
    grid = read_grid(path, _MOST_MEGABYTES, _MOST_ROWS)
    column = next((name for name in grid.header if name.casefold() == labels.casefold()), None)
    if column is None:
        names = series(grid.header, 20)
        raise InputError(f"“{grid.name}” has no column “{labels}”. It has {names}.", "labels")
    known = matched(grid.header)
    if not (known["title"] or known["abstract"]):
        raise InputError(f"“{grid.name}” needs a column called “title” or “abstract”.")
    texts, wanted = [], []
    for number, cells in grid.text_rows():
        if (label := _LABELS.get(cells[column].casefold())) is None:
            raise InputError(
                f"Row {number} of “{column}” holds “{cells[column]}”. Every row needs 1 or 0.",
                "labels",
            )
        title, abstract = (
            clean(cells[known[n][0]]) if known[n] else "" for n in ("title", "abstract")
        )
        texts.append((title, abstract))
        wanted.append(label)
    return texts, wanted, list(grid.notes)
