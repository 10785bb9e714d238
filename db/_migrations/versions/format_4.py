"""Format 4: names with ids, lasting work, whole figures and ratings. Frozen on release."""

import hashlib
import json
import re
from collections.abc import Callable
from typing import Any

from alembic import op

revision = "4"
down_revision = "3"

Values = dict[str, Any]
_TEXT = "TEXT NOT NULL"
_PAPER = f"paper {_TEXT} REFERENCES record (id)"
_REVIEWER = f"reviewer {_TEXT} REFERENCES reviewer (id)"
_BOOKKEEPING = ("versions", "gone", "rivals", "overrides")
_NEW = {
    "criterion": (
        f"id {_TEXT}, text {_TEXT}, reason {_TEXT}, place INTEGER NOT NULL, "
        "removed BOOLEAN NOT NULL",
        "id",
    ),
    "pooling_group": (f"id {_TEXT}, name {_TEXT}", "id"),
    "pairing": (f"kind {_TEXT}, id {_TEXT}, value TEXT", "kind, id"),
    "deletion": (
        f"record {_TEXT} REFERENCES record (id), seen {_TEXT}, together {_TEXT}",
        "record",
    ),
    "result_detail": (
        f"{_PAPER}, result {_TEXT}, detail {_TEXT}, value JSON NOT NULL",
        "paper, result, detail",
    ),
    "whole_figure": (
        f"{_PAPER}, {_REVIEWER}, result {_TEXT}, figure {_TEXT}, value JSON NOT NULL",
        "paper, reviewer, result, figure",
    ),
    "rating": (
        f"subject {_TEXT}, {_REVIEWER}, question {_TEXT}, value TEXT, reason {_TEXT}, "
        f"papers {_TEXT}, figures {_TEXT}",
        "subject, reviewer, question",
    ),
    "agreed_rating": (
        f"subject {_TEXT}, question {_TEXT}, value TEXT, reason {_TEXT}, "
        "reviewer TEXT REFERENCES reviewer (id), seen JSON NOT NULL",
        "subject, question",
    ),
}
_SETTLEMENTS = {
    "ruling": ("paper stage", "decision"),
    "consensus": ("paper basis checklist version item", "answer"),
    "agreed": ("paper result field", "extracted"),
}
"""Each table's key, and the table of the answers that it settles."""
_WORK = "correction assignment membership fact decision remark answer quote extracted"
_EMPTIED_WHEN_DELETED = ("attachment", "analysis")
_MICROSECONDS_OF_A_DELETION = 1_000_000
_OF_EXTRACTION = ("Set “", "Cleared “", "Wrote a note on “", "Settled “", "Reopened “", "Extracted")


def _run(statement: str, values: Any = ()) -> Any:
    return op.get_bind().exec_driver_sql(statement, values)


def upgrade() -> None:
    rest = f"versions {_TEXT}, gone BOOLEAN NOT NULL, rivals {_TEXT}, overrides {_TEXT}"
    for table, (columns, key) in _NEW.items():
        _run(f"CREATE TABLE {table} ({columns}, {rest}, PRIMARY KEY ({key}))")
    _keep_work_of_deleted_records()
    _list_what_settlements_saw()
    _move_results_out_of_facts()
    _mark_imported_answers()
    _give_history_its_topics()
    for table, column in (("record", "role"), ("decision", "tool"), ("ruling", "tool")):
        _run(f"ALTER TABLE {table} ADD COLUMN {column} {_TEXT} DEFAULT ''")


def _last_mark(versions: str) -> str:
    return max(versions.split(), key=lambda mark: (len(mark), mark), default="")


def _time_of(mark: str) -> int:
    """A mark's time in microseconds. Marks of format 1 hold no time."""
    return int(mark[:14], 16) if re.fullmatch("[0-9a-f]{20}", mark) else 0


def _keep_work_of_deleted_records() -> None:
    """Restores the rows of deleted records.

    Deleting a record used to delete its rows first. They now stay, out of sight.
    """
    records = _run("SELECT id, versions FROM record WHERE gone").all()
    deleted_at = {record: _time_of(_last_mark(versions)) for record, versions in records}
    seen: dict[str, set[str]] = {record: set() for record in deleted_at}
    for table in (*_WORK.split(), *_SETTLEMENTS, *_EMPTIED_WHEN_DELETED):
        for place, record, versions in _run(
            f"SELECT rowid, paper, versions FROM {table} WHERE gone"
        ).all():
            gap = deleted_at.get(record, -1) - _time_of(_last_mark(versions))
            if 0 <= gap < _MICROSECONDS_OF_A_DELETION:
                seen[record].update(versions.split())
                if table in _EMPTIED_WHEN_DELETED:  # Another copy may still have it.
                    _run(f"DELETE FROM {table} WHERE rowid = ?", (place,))
                else:
                    earlier = " ".join(m for m in versions.split() if m != _last_mark(versions))
                    restore = f"UPDATE {table} SET gone = 0, versions = ? WHERE rowid = ?"
                    _run(restore, (earlier, place))
    for record, versions in records:
        values = record, " ".join(sorted(seen[record])), _last_mark(versions)
        _run("INSERT INTO deletion VALUES (?, ?, '', ?, 0, '', '')", values)


def _digest(values: Values, key: str, incidental: tuple[str, ...]) -> str:
    """The name by which a row of a joined record is overridden. It follows key and content."""
    ignored = {*_BOOKKEEPING, *incidental, *key.split()}
    said = {name: value for name, value in values.items() if name not in ignored}
    place = tuple(values[name] for name in key.split())
    content = "" if values["gone"] else json.dumps(said, sort_keys=True)
    return hashlib.sha256(f"{place}{content}".encode()).hexdigest()[:12]


def _rewrite(
    rows: list[Values],
    table: str,
    json_column: str,
    converted: Callable[[Values], Values],
    digests: Callable[[Values, Values], tuple[str, str]],
) -> None:
    """Writes the converted rows and their rivals. `digests` gives a version's old and new one."""
    renamed: dict[str, list[str]] = {}
    families = []
    for row in rows:
        stored = row[json_column]  # SQLite turns the JSON of a bare number into that number.
        shown = row | {json_column: json.loads(stored) if isinstance(stored, str) else stored}
        versions = [shown, *json.loads(row["rivals"] or "[]")]
        families.append([converted(version) for version in versions])
        for old, new in map(digests, versions, families[-1]):
            renamed.setdefault(old, []).append(new)
    for family in families:
        for version in family:
            words = version["overrides"].split()
            version["overrides"] = " ".join(sorted({n for w in words for n in renamed.get(w, [])}))
        shown, *rivals = family
        shown["rivals"] = json.dumps(rivals) if rivals else ""
        shown[json_column] = json.dumps(shown[json_column])
        columns, gaps = ", ".join(shown), ", ".join("?" * len(shown))
        _run(f"INSERT OR REPLACE INTO {table} ({columns}) VALUES ({gaps})", tuple(shown.values()))


def _rows(query: str) -> list[Values]:
    return [dict(row) for row in _run(query).mappings()]


def _decisions_in(words: str) -> list[list[str]]:
    """The decisions in words such as “Exclude: its reason or Include”."""
    each = re.split(r" or (?=(?:Include|Exclude|Not retrieved|Unread)(?:$|: | or ))", words)
    pairs = (decision.partition(": ")[::2] for decision in each)
    return [[value.lower().replace(" ", "-"), reason] for value, reason in pairs]


def _list_what_settlements_saw() -> None:
    """Rewrites each settlement's list of the answers that it saw.

    A reviewer may have given two answers, and what was seen now tells versions apart.
    """
    for table in _SETTLEMENTS:
        _rewrite_settlements(table)


def _rewrite_settlements(table: str) -> None:
    key, answers = _SETTLEMENTS[table]
    query = f"SELECT {', '.join(key.split())} FROM {answers} WHERE NOT gone AND value <> 'maybe'"
    answered = set(map(tuple, _run(query)))

    def converted(row: Values) -> Values:
        seen = row["seen"]
        if not seen and tuple(row[name] for name in key.split()) in answered:
            # Any answer had set this aside. It stays so, as if one that it saw had been cleared.
            seen = {"": "Include" if table == "ruling" else ""}
        listed = {r: _decisions_in(v) if table == "ruling" else [v] for r, v in seen.items()}
        return row | {"seen": listed}

    def digests(old: Values, new: Values) -> tuple[str, str]:
        return _digest(old, key, ("seen", "meaning")), _digest(new, key, ("meaning",))

    _rewrite(_rows(f"SELECT * FROM {table}"), table, "seen", converted, digests)


def _move_results_out_of_facts() -> None:
    def converted(fact: Values) -> Values:
        _, result, detail = fact["name"].split()
        rest = {name: value for name, value in fact.items() if name != "name"}
        return rest | {"result": result, "detail": detail}

    def digests(old: Values, new: Values) -> tuple[str, str]:
        return _digest(old, "paper name", ()), _digest(new, "paper result detail", ())

    of_results = "FROM fact WHERE name LIKE 'result % %'"
    _rewrite(_rows(f"SELECT * {of_results}"), "result_detail", "value", converted, digests)
    _run(f"DELETE {of_results}")


def _mark_imported_answers() -> None:
    _run("ALTER TABLE answer ADD COLUMN is_imported BOOLEAN NOT NULL DEFAULT 0")
    done = (
        "(SELECT paper, owner FROM change WHERE paper NOT NULL AND owner NOT NULL AND what LIKE ?)"
    )
    _run(
        f"UPDATE answer SET is_imported = 1 WHERE (paper, reviewer) IN {done} "
        f"AND (paper, reviewer) NOT IN {done}",
        ("Imported % answers of %", "Answered %"),
    )


def _give_history_its_topics() -> None:
    _run("ALTER TABLE change ADD COLUMN topic TEXT")
    _run("UPDATE change SET topic = 'scoring' WHERE owner NOT NULL")
    for start in _OF_EXTRACTION:
        _run(
            "UPDATE change SET topic = 'extraction' WHERE owner NOT NULL "
            "AND (what LIKE ?1 || '%' OR what LIKE '__did: ' || ?1 || '%')",
            (start,),
        )
    _run(
        "UPDATE change SET topic = 'screening', "
        "owner = coalesce((SELECT min(id) FROM reviewer WHERE name = who), who) "
        "WHERE owner IS NULL AND (what LIKE 'Screened the %' OR what LIKE '__did: Screened the %')"
    )
