"""Every figure of a paper's prose and tables, with the words around it."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from analysis._door import Printed, figures_in
from appraise._pdf.file import PdfFile
from appraise._pdf.layout import Kind
from appraise._pdf.lines import RAISED
from appraise._pdf.sections import END_MATTER, REFERENCES
from appraise._pdf.signs import LOST
from appraise._pdf.tables import PrintedCell, PrintedRow, PrintedTable, tables_in
from appraise._pdf.text import Boxes, PaperText, Sentence

TABLE = "table"
"""Stands for the section of a figure that is in a table."""
_NO_FIGURE = re.compile(
    r"(?i)(\b(tables?|fig(ure)?s?\.?|appendix|file|week|month|year|day|type|version"
    r"|phase|[np] ?[=<>\ufffd])"
    r" ?|\[(\d+[,–-] ?)*)$"
)
_NO_FIGURE_AFTER = re.compile(r"[ -]?(months?|years?|weeks?)\b(?! of life| gained)|[A-Za-z]")
_A_PRICE_YEAR = re.compile(r"(19|20)\d\d ?(US ?|[A-Z]{3}|[£$€]|[Ee]uros?)")
_CLAUSE = re.compile(r"; | and | but | while | whereas ")
"""The words before one of these belong to the figure before."""
_RAISED = re.compile(f"[{RAISED}]")
_LIMITS = re.compile(r"(?i)\b(CI|CrI|interval|limits?)\b")


@dataclass(frozen=True)
class Candidate:
    figure: Printed
    places: Mapping[str, str]
    """The words around it, under the names that rules.toml explains."""
    section: str
    text: str
    where: str
    has_lost_symbol: bool
    unit: int
    """Candidates of one sentence, or of one table's row, share this."""
    boxes: Callable[[], Boxes]
    figure_boxes: Callable[[], Boxes]


def _has_lost_symbol(text: str, figure: Printed) -> bool:
    return bool(re.search(rf"{LOST} ?[$£€]?\.?\d", text[max(figure.start - 2, 0) : figure.end]))


def _readable(text: str) -> str:
    """The text at the same length, without marks that would part a number from its interval."""
    return _RAISED.sub(
        " ", re.sub(rf"(?<=[pP]){LOST}|(?<=[pP] ){LOST}", "?", text).replace(LOST, " ")
    )


def _of_sentence(text: PaperText, sentence: Sentence) -> Iterator[Candidate]:
    words = text.prose[sentence.start : sentence.end]
    figures = list(figures_in(_readable(words)))
    for place, figure in enumerate(figures):
        before, after = words[: figure.start], words[figure.end :]
        is_plain = not (figure.money or figure.has_uncertainty)
        if is_plain and (_NO_FIGURE.search(before[-30:]) or _NO_FIGURE_AFTER.match(after)):
            continue
        if _A_PRICE_YEAR.match(words, figure.start):
            continue
        remainder = re.sub(r"[(\[].*|^\S+", "", words[figure.start : figure.end])
        start = figures[place - 1].end if place else 0
        end = figures[place + 1].start if figures[place + 1 :] else len(words)
        following = f"{remainder}{words[figure.end : end]}"
        since = words[start : figure.start]
        places = {
            "before": (re.split(_CLAUSE, since)[-1] if place else since)[-60:],
            "next": " ".join(re.split(r"[,;()]| and | but ", following)[0].split()[:6]),
            "label": f"{before[-110:]} {figure.money} {following[:50]}",
            "around": words,
            "heading": sentence.heading[:100],
        }
        places["near"] = f"{places['before']} {places['next']}"
        span = sentence.start + figure.start, sentence.start + figure.end
        yield Candidate(
            figure,
            places,
            sentence.section,
            words,
            f"…{' '.join(before.split()[-9:])} {words[figure.start : figure.end]} "
            f"{' '.join(after.split()[:4])}…",
            _has_lost_symbol(words, figure),
            sentence.start,
            partial(text.boxes, [(sentence.start, sentence.end)]),
            partial(text.boxes, [span]),
        )


def _with_its_columns(
    table: PrintedTable, row: PrintedRow, place: int
) -> tuple[str, list[PrintedCell]]:
    """A cell's text with the interval, error or p-value that the next columns hold."""
    text, used = row.cells[place].text, [row.cells[place]]
    rest = [(cell, table.column_of(cell, row)) for cell in row.cells[place + 1 : place + 4]]
    for number, (cell, column) in enumerate(rest):
        plain = cell.text.strip("()[] ").rstrip("abcde*†‡")
        is_pair = re.fullmatch(
            r"\D{0,4}\d[\d.,·% ]*(to|[;,–−-])\s*\D{0,4}\d[\d.,·% ]*", plain
        ) and not re.fullmatch(r"\D{0,4}\d{1,3}(,\d{3})+(\.\d+)?", plain)
        if cell in used:
            continue
        is_pair = is_pair if "%" not in plain or "%" in text else None
        if (
            "(" not in text
            and is_pair
            and (cell.text[0] in "([" or " to " in plain or _LIMITS.search(column))
        ):
            text = f"{text.rstrip('abcde*†‡')} ({plain})"
        elif "(" not in text and re.search(r"(?i)\blower\b", column) and rest[number + 1 :]:
            text = f"{text} ({plain} to {rest[number + 1][0].text})"
            used.append(rest[number + 1][0])
        elif "(" not in text and re.fullmatch(
            r"(?i)(.* )?(SE|std\.? err\w*|standard error)", column
        ):
            text = f"{text} (SE {plain})"
        elif re.fullmatch(r"(?i)(.* )?p([ -]?value)?\W*", column):
            text = f"{text}, p{'' if plain[:1] in '<>' else '='}{plain}"
        else:
            break
        used.append(cell)
    return text, used


def _boxes_of(cells: list[PrintedCell]) -> Boxes:
    return {cells[0].page: [box for cell in cells for box in cell.boxes]}


def _of_row(table: PrintedTable, row: PrintedRow) -> Iterator[Candidate]:
    taken: list[PrintedCell] = []
    for place, cell in enumerate(row.cells):
        if cell in taken:
            continue
        text, taken = _with_its_columns(table, row, place)
        text = re.sub(r"(?<=\d)[a-e](?= ?\(|$)", "", text)
        if (figure := next(figures_in(_readable(text)), None)) is None:
            continue
        column = table.column_of(cell, row)
        headings = f"{row.heading} {column}"
        columns = " ".join([row.heading, *(table.column_of(one, row) for one in taken)])
        if figure.unnamed is not None and re.search(r"\bSEM?\b|standard error", headings):
            figure = replace(figure, se=figure.unnamed, unnamed=None)
        if re.search(r"(?i)\bIQR\b|quartile|\brange\b(?! ?\d)", headings):
            figure = replace(figure, lower=None, upper=None)
        if figure.lower is not None and (level := re.search(r"\b(8\d|9\d) ?% ?C", columns)):
            figure = replace(figure, level=float(level[1]))
        places = {
            "near": headings,
            "label": f"{row.group} {headings} {figure.money}",
            "around": table.caption,
        }
        places |= {"row": row.heading, "column": column, "heading": row.group}
        where = " · ".join(filter(None, [row.group, row.heading, column]))
        boxes = partial(_boxes_of, taken)
        whole = f"{text} [{' · '.join(filter(None, [where, table.caption[:200]]))}]"
        where = " · ".join(filter(None, [row.heading, column, row.group, table.caption[:90]]))
        yield Candidate(
            figure,
            places,
            TABLE,
            whole,
            where,
            _has_lost_symbol(text, figure),
            -id(row),
            boxes,
            boxes,
        )


def candidates_in(file: PdfFile, text: PaperText) -> list[Candidate]:
    tables = tables_in(file, text)
    in_tables = {id(line) for table in tables for line in table.lines}
    found = [
        candidate
        for sentence in text.sentences
        if sentence.kind in (Kind.BODY, Kind.NOTE)
        and sentence.section not in (REFERENCES, END_MATTER)
        if id(text.line_at(sentence.start)) not in in_tables
        for candidate in _of_sentence(text, sentence)
    ]
    return found + [c for table in tables for row in table.rows for c in _of_row(table, row)]
