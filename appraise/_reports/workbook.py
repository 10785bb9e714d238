"""Rows as an Excel workbook, in which text stays text."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from appraise._text import printable, shortened

_LONGEST_CELL = 32_767


def as_workbook(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """The sheets as an Excel file.

    The first row of each sheet is its header. An empty sheet is left out.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for name, rows in (sheet for sheet in sheets.items() if sheet[1]):
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for column, values in enumerate(zip(*rows[:200], strict=True), 1):
            longest = max(len(str(value or "")) for value in values)
            sheet.column_dimensions[get_column_letter(column)].width = min(max(longest + 2, 9), 50)
        for number, row in enumerate(rows):
            cells = []
            for value in row:
                if isinstance(value, str):
                    cell = WriteOnlyCell(sheet, shortened(printable(value), _LONGEST_CELL))
                    cell.data_type = "s"  # Or a title such as =1+1 would be written as a formula.
                else:
                    cell = WriteOnlyCell(sheet, value)
                if not number:
                    cell.font = Font(bold=True)
                cells.append(cell)
            sheet.append(cells)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
