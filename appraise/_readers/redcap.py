"""REDCap's exports, whose events are named by arm and whose repeating forms add rows."""

import re

from analysis._door import fold
from appraise._readers.table import DataTable
from appraise._text import plural, series

_EVENT, _INSTRUMENT = (
    ("redcap_event_name", "event name"),
    ("redcap_repeat_instrument", "repeat instrument"),
)
_ARM = re.compile(r"_arm_(\d+)$| \(Arm \d+: (.*)\)$")


def is_event(column: str) -> bool:
    return fold(column) in _EVENT


def without_arm(event: object) -> object:
    return _ARM.sub("", event) if isinstance(event, str) else event


def tidy_redcap(table: DataTable) -> None:
    for column in list(table.frame.columns):
        if fold(column) in _INSTRUMENT:
            _leave_out_repeats(table, column)
        elif is_event(column) and "redcap_arm" not in table.frame:
            found = table.frame[column].astype(str).str.extract(_ARM)
            if (arms := found[0].fillna(found[1])).nunique() > 1:
                table.frame["redcap_arm"] = arms


def _leave_out_repeats(table: DataTable, column: str) -> None:
    frame = table.frame
    if not (rows := frame[column].notna().to_numpy()).any() or rows.all():
        return
    forms = series(f"“{form}”" for form in frame[column].dropna().unique())
    table.notes.append(f"Left out {plural(int(rows.sum()), 'row')} of the repeating form {forms}.")
    for name in frame.columns[frame[~rows].isna().all() & frame[rows].notna().any()]:
        table.doubts[name] = (
            f"Column “{name}” belongs to a repeating form, with any number of rows for a patient. "
            "Add them up for each patient in a file of their own, and join that.",
            None,
        )
    table.keep_rows(~rows)
