"""Word documents, with real headings and tables that can be edited."""

import io
from collections.abc import Sequence
from datetime import date
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Inches, Mm, Pt, RGBColor

from appraise._presentation.blocks import (
    FULL_WIDTH,
    Block,
    Cell,
    Heading,
    Notes,
    Paragraph,
    Plots,
    Report,
    ReportTable,
    Tiles,
)
from appraise._presentation.canvas import rendered
from appraise._presentation.numbering import CaptionNumber, numbers_of
from appraise._presentation.palette import LIGHT
from appraise._text import printable, shortened

_PAGES = {"A4": (Mm(210), Mm(297)), "Letter": (Inches(8.5), Inches(11))}
_LETTER, _MARGINS = 0.0106, 0.17
"""In inches: a bold letter for each point of its size, in the widest font that may stand in for
Calibri; and a cell's two margins."""
_MOST_ROWS_KEPT_TOGETHER = 8
_SIZES = {"lead": 12, "body": 10, "methods": 10, "small": 8.5, "code": 8.5, "reference": 9}


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _colour(code: str) -> RGBColor:
    return RGBColor.from_string(code[1:].upper())


def _write(
    paragraph: Any, text: str, size: float, colour: str = LIGHT.ink, bold: bool = False
) -> Any:
    run = paragraph.add_run(printable(text))
    run.font.size, run.font.color.rgb, run.bold = Pt(size), _colour(colour), bold
    return run


def _lay_out(section: Any, page_size: str, landscape: bool) -> None:
    width, height = _PAGES[page_size][:: -1 if landscape else 1]
    section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = width, height
    margin = 0.6 if landscape else (width.inches - FULL_WIDTH) / 2
    section.left_margin = section.right_margin = Inches(margin)


def as_word(document: Report, page_size: str) -> bytes:
    word = docx.Document()
    word.core_properties.title = shortened(printable(document.title), 250)
    word.core_properties.author = word.core_properties.comments = ""
    word.styles["Normal"].font.name = "Calibri"
    for name in ("Title", "Heading 1", "Heading 2", "Heading 3", "Caption"):
        word.styles[name].font.color.rgb = _colour(LIGHT.accent)
    word.styles["Title"].font.size = Pt(20)
    section = word.sections[0]
    _lay_out(section, page_size, document.landscape)
    _write(
        section.header.paragraphs[0],
        f"{document.kind} · {shortened(document.title, 90)}",
        8,
        LIGHT.muted,
    )
    footer = section.footer.paragraphs[0]
    _write(footer, f"{document.versions} · {date.today():%Y-%m-%d} · Page ", 8, LIGHT.muted)
    field = _element("fldSimple", instr="PAGE")
    field.append(_write(footer, "1", 8, LIGHT.muted)._r)
    footer._p.append(field)
    word.add_heading(printable(document.title), 0)
    if document.subtitle:
        _write(word.add_paragraph(), document.subtitle, 10, LIGHT.muted)
    numbers = numbers_of(document.blocks)
    for place, block in enumerate(document.blocks):
        landscape = document.landscape or (getattr(block, "landscape", False))
        is_turned = landscape != (word.sections[-1].orientation == WD_ORIENT.LANDSCAPE)
        if is_turned or (place and isinstance(block, Heading) and block.starts_supplement):
            _lay_out(word.add_section(), page_size, landscape)
        _add(word, block, numbers.get(id(block), []))
    content = io.BytesIO()
    word.save(content)
    return content.getvalue()


def _add_paragraph(word: Any, block: Paragraph) -> None:
    paragraph, size = word.add_paragraph(), _SIZES[block.style]
    if block.style == "reference":
        layout = paragraph.paragraph_format
        layout.left_indent, layout.first_line_indent, layout.space_after = Pt(26), Pt(-26), Pt(3)
        _write(paragraph, f"{block.label}\t", size)
    elif block.label:
        _write(paragraph, f"{block.label} ", size, bold=True)
    run = _write(paragraph, block.text, size, LIGHT.muted if block.style == "small" else LIGHT.ink)
    run.font.name = "Consolas" if block.style == "code" else None


def _add(word: Any, block: Block, numbers: Sequence[CaptionNumber]) -> None:
    match block:
        case Heading(text, level):
            word.add_heading(printable(text), level)
        case Paragraph():
            _add_paragraph(word, block)
        case Notes(title, items):
            _write(heading := word.add_paragraph(), title, 10, bold=True)
            heading.paragraph_format.keep_with_next = True
            for item in items:
                _write(word.add_paragraph(style="List Bullet"), item, 9.5)
        case Tiles(items):
            row = [Cell(value, [detail], strong=True) for _, value, detail in items]
            _add_table(word, ReportTable("", [label for label, _, _ in items], [row], len(items)))
        case ReportTable():
            for number in numbers:
                _caption(word, number, block.caption).paragraph_format.keep_with_next = True
            _add_table(word, block)
        case Plots():
            _add_plots(word, block, numbers)


def _caption(word: Any, number: CaptionNumber, text: str) -> Any:
    """Adds a numbered caption to the document.

    A caption's number is a field, which Word renumbers and can refer to.
    """
    paragraph = word.add_paragraph(f"{number.kind} {number.series}", style="Caption")
    field = _element("fldSimple", instr=f"SEQ {number.kind}{number.series} \\* ARABIC")
    field.append(paragraph.add_run(str(number.place))._r)
    paragraph._p.append(field)
    paragraph.add_run(printable(f". {text}"))
    return paragraph


def _add_plots(word: Any, block: Plots, numbers: Sequence[CaptionNumber]) -> None:
    paragraph = word.add_paragraph()
    paragraph.paragraph_format.keep_with_next = True
    for plot in block.plots:
        size = block.size_of(plot)
        scale = min(1, 5.3 / size[1], 9.7 / size[0]) if block.landscape else 1
        picture = paragraph.add_run().add_picture(
            io.BytesIO(rendered(plot.draw, size, LIGHT, "png", 250)), Inches(size[0] * scale)
        )
        for side in ("distL", "distR"):  # Or LibreOffice has no room for two abreast.
            picture._inline.set(side, "0")
        picture._inline.docPr.set("descr", printable(f"{plot.title}. {plot.description}"))
    for plot, number in zip(block.plots, numbers, strict=True):
        caption = _caption(word, number, f"{plot.title}. ")
        _write(caption, plot.description, 8.5, LIGHT.muted)


def _shares(block: ReportTable) -> list[int]:
    """Each column's share of the width, by its longest line. A header may wrap."""
    rows = [cells for cells in block.cells if len(cells) > 1]
    columns = (
        [*title.split(), *(line for row in rows for line in (row[n].text, *row[n].details))]
        for n, title in enumerate(block.header)
    )
    return [min(max(map(len, lines), default=0), 32) + 4 for lines in columns]


def _points(block: ReportTable) -> float:
    return 7.5 if block.landscape else 9


def _widths(block: ReportTable, whole: float) -> list[float]:
    """The columns' widths in inches, none so narrow that Word would break one of its words."""
    rows = [block.header, *([cell.text for cell in row] for row in block.cells if len(row) > 1)]
    longest = (
        max(map(len, " ".join(column).split()), default=0) for column in zip(*rows, strict=True)
    )
    least = [_MARGINS + _LETTER * _points(block) * min(letters, 18) for letters in longest]
    shares = block.widths or _shares(block)
    spare = [
        max(whole * share / sum(shares) - need, 0.01)
        for share, need in zip(shares, least, strict=True)
    ]
    if sum(least) >= whole:
        return [whole * need / sum(least) for need in least]
    return [
        need + (whole - sum(least)) * extra / sum(spare)
        for need, extra in zip(least, spare, strict=True)
    ]


def _rules() -> Any:
    rules = _element("tblBorders")
    for side, colour in (("top", LIGHT.ink), ("bottom", LIGHT.ink), ("insideH", LIGHT.line)):
        rules.append(_element(side, val="single", sz="4", color=colour[1:]))
    return rules


def _keeps_with_next(block: ReportTable, number: int) -> bool:
    """Whether a row stays with the next, so that no row or note is alone at a page's
    foot or top.
    """
    if number == len(block.rows):
        return bool(block.note)
    return len(block.rows) <= _MOST_ROWS_KEPT_TOGETHER or number in (0, 1, len(block.rows) - 1)


def _add_table(word: Any, block: ReportTable) -> None:
    count = len(block.header)
    table = word.add_table(0, count)
    table.autofit = False
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(_rules())
    section = word.sections[-1]
    width = section.page_width - section.left_margin - section.right_margin
    for column, inches in zip(table.columns, _widths(block, Emu(width).inches), strict=True):
        column.width = Inches(inches)
    for number, cells in enumerate(
        [[Cell(text, strong=True) for text in block.header], *block.cells]
    ):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(_element("cantSplit" if number else "tblHeader"))
        targets = row.cells
        if is_heading := len(cells) < count:
            targets[0].merge(targets[-1])
        for column, (cell, target) in enumerate(zip(cells, targets, strict=False)):
            if not number:
                target._tc.get_or_add_tcPr().append(
                    _element("shd", val="clear", fill=LIGHT.wash[1:])
                )
            _write(
                target.paragraphs[0],
                cell.text,
                _points(block),
                LIGHT.tone(cell.tone) if cell.tone else LIGHT.ink,
                cell.strong or is_heading,
            )
            for place, detail in enumerate(cell.details):
                line = target.add_paragraph() if cell.text or place else target.paragraphs[0]
                _write(line, detail, _points(block) - 1, LIGHT.muted)
            for paragraph in target.paragraphs:
                paragraph.paragraph_format.space_before = Pt(1)
                paragraph.paragraph_format.space_after = Pt(1)
                paragraph.paragraph_format.line_spacing = 1
                if is_heading or _keeps_with_next(block, number):
                    paragraph.paragraph_format.keep_with_next = True
                paragraph.alignment = (
                    WD_ALIGN_PARAGRAPH.LEFT
                    if column < block.text_columns
                    else WD_ALIGN_PARAGRAPH.RIGHT
                )
    _write(note := word.add_paragraph(), block.note, 8, LIGHT.muted)
    note.paragraph_format.space_before = Pt(3)
