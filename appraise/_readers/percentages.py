"""The cells of a workbook that show as percentages. One that shows 85% holds 0.85."""

import io
import re
import zipfile
from collections.abc import Iterator

from appraise._readers.workbook import Corner

_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_KIND = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


def _is_percent(number_format: str | None) -> bool:
    """Whether a spreadsheet's number format shows a share as a percentage.

    A sign in quotes is only printed, and does not multiply by 100.
    """
    return "%" in _LITERAL.sub("", number_format or "")


def _in_xlsx(content: bytes, sheet: str) -> Iterator[Corner]:
    from openpyxl import load_workbook

    page = load_workbook(io.BytesIO(content), read_only=True, data_only=True)[sheet]
    page.reset_dimensions()
    for cell in (cell for row in page.iter_rows() for cell in row):
        if cell.value is not None and _is_percent(cell.number_format):
            yield (cell.row or 0) - 1, (cell.column or 0) - 1


def _in_xls(content: bytes, sheet: str) -> Iterator[Corner]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    page = book.sheet_by_name(sheet)
    for row in range(page.nrows):
        for column in range(page.row_len(row)):
            style = book.xf_list[page.cell_xf_index(row, column)]
            if _is_percent(book.format_map[style.format_key].format_str):
                yield row, column


def _in_ods(xml: bytes, sheet: str) -> Iterator[Corner]:
    from defusedxml.ElementTree import fromstring

    table = next(
        t for t in fromstring(xml).iter(f"{_TABLE}table") if t.get(f"{_TABLE}name") == sheet
    )
    top = 0
    for row in table.iter(f"{_TABLE}table-row"):
        left, rows = 0, int(row.get(f"{_TABLE}number-rows-repeated", 1))
        for cell in row:
            columns = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if cell.get(_KIND) == "percentage":
                yield from ((top + r, left + c) for r in range(rows) for c in range(columns))
            left += columns
        top += rows


def percent_cells(content: bytes, sheet: str) -> list[Corner] | None:
    """The row and column, from 0, of each cell in per cent. None if the formats cannot be read."""
    try:
        if not content.startswith(b"PK"):
            return list(_in_xls(content, sheet))
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in archive.namelist():
                return list(_in_ods(archive.read("content.xml"), sheet))
        return list(_in_xlsx(content, sheet))
    except Exception:  # The values have been read, and these libraries fail in many ways.
        return None
