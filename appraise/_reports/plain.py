"""Blocks as text for a terminal. Plots are left out."""

import textwrap
from collections.abc import Iterator, Sequence

from appraise._presentation.blocks import Block, Heading, Notes, Paragraph, ReportTable, Tiles
from appraise._text import printable, shortened

_WIDTH = 100


def _table(table: ReportTable) -> Iterator[str]:
    body = [
        [cell.text + "".join(f" [{d}]" for d in cell.details) for cell in row]
        for row in table.cells
    ]
    rows = [[shortened(text, 70) for text in row] for row in (table.header, *body)]
    widths = [max(len(row[c]) for row in rows if len(row) > 1) for c in range(len(table.header))]
    yield table.caption
    for row in rows:
        cells = (
            text.ljust(w) if c < table.text_columns else text.rjust(w)
            for c, (text, w) in enumerate(zip(row, widths, strict=False))
        )
        yield ("  " + "   ".join(cells)).rstrip()
    yield textwrap.fill(table.note, _WIDTH)


def _lines(block: Block) -> Sequence[str]:
    match block:
        case Heading(text):
            return [text, "=" * len(text)]
        case Paragraph(text, style, label):
            return [text if style == "code" else textwrap.fill(f"{label} {text}".strip(), _WIDTH)]
        case Notes(title, items):
            return [
                f"{title}:",
                *(
                    textwrap.fill(item, _WIDTH, initial_indent="- ", subsequent_indent="  ")
                    for item in items
                ),
            ]
        case Tiles(items):
            return [f"{label}: {value} ({detail})" for label, value, detail in items]
        case ReportTable():
            return list(_table(block))
    return []


def as_text(blocks: Sequence[Block]) -> str:
    return printable(
        "\n\n".join(filter(None, ("\n".join(filter(None, _lines(block))) for block in blocks)))
    )
