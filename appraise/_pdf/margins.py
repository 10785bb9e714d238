"""How wide a document's text is, so that its margins need not take room on the screen."""

from appraise._pdf.file import PdfFile
from appraise._pdf.lines import read_lines

_PAGES = (1, 2)
"""The first is often a cover sheet, or has a column of notes."""
_LEAST_LINES, _PADDING = 12, 12


def printed_span(file: PdfFile) -> tuple[float, float]:
    """The left and right edges of the text, as shares of the page's width."""
    edges = []
    for page in {min(page, len(file.sizes) - 1) for page in _PAGES}:
        characters, width = file.characters(page), file.sizes[page][0]
        lines = read_lines(characters, page) if characters else []
        if len(boxes := [line.box for line in lines if line.upright]) >= _LEAST_LINES:
            left, right = min(box.left for box in boxes), max(box.right for box in boxes)
            edges.append((max(left - _PADDING, 0) / width, min((right + _PADDING) / width, 1)))
    left, right = min((e[0] for e in edges), default=0), max((e[1] for e in edges), default=1)
    return (left, right) if right - left > 0.5 else (0, 1)
