"""References in a table: a row for each, or as Embase can write them, a row for each field."""

import re
from collections.abc import Iterable, Mapping, Sequence

from appraise._errors import InputError
from appraise._readers.grid import Grid
from appraise._references.formats.columns import NAMES, from_cells, is_title, matched, source_of
from appraise._references.record import Fields, Read
from appraise._text import series

_LABELS = ("asreview_label", "final_included", "included", "label_included")
_RELEVANCE = dict.fromkeys(("1", "yes", "true", "include", "included"), "relevant")
_RELEVANCE |= dict.fromkeys(("0", "no", "false", "exclude", "excluded"), "irrelevant")


def read_table(grid: Grid, read: Read, chosen: Mapping[str, str]) -> None:
    """Reads references from a table with a row for each.

    `chosen` overrules the column of a field. An empty name leaves the field out.
    """
    columns = matched(grid.header)
    for field, name in chosen.items():
        if field not in NAMES:
            raise InputError(
                f"There is no field “{field}”. Use {series(NAMES, 30, 'or')}.", "column"
            )
        if name and name not in grid.header:
            raise InputError(
                f"“{grid.name}” has no column “{name}”. It has {series(grid.header, 20)}.", "column"
            )
        columns[field] = [name] if name else []
    read.header, read.columns = (
        grid.header,
        {f: headings[0] for f, headings in columns.items() if headings},
    )
    read.notes += grid.notes
    read.skipped += [(f"row {n}", "it has more cells than the header") for n in grid.overlong]
    if not columns["title"]:
        return
    source = source_of(grid.header)
    has_screening = any(re.search("covidence|asreview|included", h, re.I) for h in grid.header)
    for number, cells in grid.text_rows():
        fields = {"source": [source]} | from_cells(cells, columns)
        if has_screening:
            _add_screening(fields, cells)
        title = "".join(fields.get("title", ()))
        if len(title) < 30 and _is_a_total(title, cells):
            read.skipped.append((f"row {number}", f"“{title}” is no paper"))
        elif title and all(cells[name] == name for name in read.columns.values()):
            continue  # The header again, where two files were joined.
        else:
            read.add(f"row {number}", fields)
    has = {
        "authors": columns["authors"],
        "year": columns["year"] or any(r.year for r in read.records),
    }
    lacking = [field for field, found in has.items() if not found]
    unused = [
        name for name in grid.header if not any(name in headings for headings in columns.values())
    ]
    if lacking and unused and not chosen:
        read.notes.append(
            f"In “{grid.name}”, no column was recognised as the {series(lacking, last='or')}. "
            f"These were left out: {series(unused, 12)}."
        )


def _add_screening(fields: Fields, cells: Mapping[str, str]) -> None:
    """Adds a row's screening decisions to its record's fields.

    A table's labels, screeners and notes, as `carried` reads them; and Covidence's tags.
    """
    if "Covidence #" in cells:
        fields["tags"] = [cells.get("Tags", "")]
        return
    cells = {name.casefold(): text for name, text in cells.items()}
    is_asreview = any(name.startswith(("asreview_", "final_included")) for name in cells)
    label = next(
        (cells[name] for name in (_LABELS if is_asreview else ["included"]) if name in cells), ""
    )
    if word := _RELEVANCE.get(label.casefold().removesuffix(".0")):
        fields["notes"] = [
            *fields.get("notes", ()),
            f"{'ASReview' if is_asreview else 'Labelled'}_{word}",
        ]
    if is_asreview:
        fields["screener"] = [
            cells.get("asreview_user_name") or cells.get("asreview_user_email", "")
        ]
        fields["screener's note"] = [
            t for name, t in cells.items() if re.match("asreview_note|exported_notes", name)
        ]


def _is_a_total(title: str, cells: Mapping[str, str]) -> bool:
    if sum(bool(re.search(r"[^\W\d]", cell)) for cell in cells.values()) != 1:
        return False
    from analysis._door import SUMMARY_WORD  # The statistics are slow to import.

    return bool(SUMMARY_WORD.fullmatch(title))


def is_by_field(rows: Sequence[Sequence[str]]) -> bool:
    names = [row[0] for row in rows if len(row) > 1]
    known = {name for headings in matched(names).values() for name in headings}
    return len(known) > 2 and any(map(is_title, names))


def read_by_field(rows: Iterable[Sequence[str]], read: Read) -> None:
    """Reads references from a table with a row for each field.

    A record ends where a field comes again.
    """
    records: list[tuple[int, dict[str, str]]] = []
    for number, row in enumerate(rows, 1):
        if len(row) < 2:
            read.unplaced += [(number, cell) for cell in row if re.search(r"\w", cell)]
        elif records or is_title(row[0]):
            if not records or (row[0] in records[-1][1] and is_title(row[0])):
                records.append((number, {}))
            records[-1][1].setdefault(row[0], "; ".join(filter(None, row[1:])))
    for number, cells in records:
        header = list(cells)
        read.add(
            f"row {number}", {"source": [source_of(header)]} | from_cells(cells, matched(header))
        )
