"""Tables in a web page or in Excel's old XML, which systems often hand out named .xls."""

import re
from html.parser import HTMLParser

from appraise._errors import InputError
from appraise._readers.text import decode
from appraise._readers.workbook import MOST_CELLS, Sheet, choose

_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")


def is_web_table(content: bytes) -> bool:
    top = content[:200_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t").lower()
    is_page = re.match(
        rb"(<\?[^>]*>\s*)*<(!doctype html|!--|html|head|body|meta|style|div|table|workbook)", top
    )
    return bool(is_page) and b"<table" in top


class _Tables(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.tables: dict[str, Sheet] = {}
        self._file, self._name, self._cells = name, "", 0
        self._open: list[Sheet] = []
        self._covered: dict[int, int] = {}
        """For each column under a merged cell, the last row that it covers."""
        self._place: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        if tag == "worksheet":
            self._name = given.get("name", "")
        elif tag == "table":
            self._open.append(Sheet([]))
            self.tables[self._name or f"table {len(self.tables) + 1}"] = self._open[-1]
            self._covered, self._place = {}, None
        elif self._open and tag in _ROWS:
            self._open[-1].rows.append([])
            self._place = None
        elif self._open and self._open[-1].rows and tag in _CELLS:
            self._start_cell(
                {k: int(v) for k, v in given.items() if re.fullmatch(r"[0-9]{1,5}", v)}
            )
        elif tag in ("br", "p"):
            self.handle_data(" ")

    def _start_cell(self, given: dict[str, int]) -> None:
        sheet = self._open[-1]
        row, top = sheet.rows[-1], len(sheet.rows) - 1
        place = max(len(row), given.get("index", 1) - 1)
        while self._covered.get(place, -1) >= top:
            place += 1
        right = place + max(given.get("colspan", 1 + given.get("mergeacross", 0)), 1) - 1
        bottom = top + max(given.get("rowspan", 1 + given.get("mergedown", 0)), 1) - 1
        self._cells += right + 1 - len(row)
        if self._cells > MOST_CELLS:
            raise InputError(f"“{self._file}” has more than the limit of {MOST_CELLS:,} cells.")
        row += [""] * (right + 1 - len(row))
        self._place = place
        if (bottom, right) != (top, place):
            sheet.merged.append(((top, place), (bottom, right)))
            self._covered |= dict.fromkeys(range(place, right + 1), bottom)

    def handle_endtag(self, tag: str) -> None:
        if tag in (*_CELLS, "table"):
            self._place = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._place is not None:
            self._open[-1].rows[-1][self._place] += data


def read_web_table(content: bytes, name: str, wanted: str | None, encoding: str | None) -> Sheet:
    text, notes = decode(content, name, encoding)
    (parser := _Tables(name)).feed(text)
    tables = {title: table for title, table in parser.tables.items() if any(table.rows)}
    if not tables:
        raise InputError(f"“{name}” is a web page with no table in it.")
    if not re.search(r"(?i)</table>", text):
        raise InputError(f"“{name}” is cut short. Get another copy.")
    names = sorted(tables, key=lambda title: -sum(map(len, tables[title].rows)))
    chosen, others = choose(names, wanted, name, "table")
    sheet, width = tables[chosen], max(map(len, tables[chosen].rows))
    rows = [row + [""] * (width - len(row)) for row in sheet.rows]
    return Sheet(rows, sheet.merged, names, chosen, notes + others)
