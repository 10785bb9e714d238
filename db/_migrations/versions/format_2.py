"""Format 2: records apart from papers, and rows that hold their rivals. Frozen once released."""

import json
from collections import defaultdict
from typing import Any

import sqlalchemy as sa
from alembic import op

from db._identity import Identities

revision = "2"
down_revision = "1"

_KEPT = (
    "setting reviewer checklist trial record membership fact decision ruling answer quote "
    "consensus analysis"
)
_TEXT, _SWITCH = "TEXT NOT NULL DEFAULT ''", "BOOLEAN NOT NULL DEFAULT 0"
_BOOKKEEPING = (f"gone {_SWITCH}", f"rivals {_TEXT}", f"overrides {_TEXT}")
_RECORD = "TEXT NOT NULL REFERENCES record (id)"
_NEW = {
    "match": (
        f"first {_RECORD}, second {_RECORD}, verdict TEXT NOT NULL, reason TEXT NOT NULL",
        "first, second, verdict",
    ),
    "judgement": (
        "first TEXT NOT NULL, second TEXT NOT NULL, same BOOLEAN NOT NULL, reason TEXT NOT NULL",
        "first, second",
    ),
    "correction": (f"paper {_RECORD}, field TEXT NOT NULL, text TEXT NOT NULL", "paper, field"),
    "assignment": (
        f"paper {_RECORD}, reviewer TEXT NOT NULL REFERENCES reviewer (id), "
        "assigned BOOLEAN NOT NULL",
        "paper, reviewer",
    ),
    "attachment": (
        f"paper {_RECORD}, document TEXT REFERENCES document (id), name TEXT NOT NULL, "
        f"part {_TEXT}",
        "paper, part",
    ),
}


def _run(statement: str, values: Any = ()) -> Any:
    return op.get_bind().exec_driver_sql(statement, values)


def _run_each(statement: str, rows: list[tuple[Any, ...]]) -> None:
    if rows:
        _run(statement, rows)


def upgrade() -> None:
    _run("ALTER TABLE paper RENAME TO record")
    _run("ALTER TABLE attachment RENAME TO only_attachment")
    for table in _KEPT.split():
        for column in _BOOKKEEPING:
            _run(f"ALTER TABLE {table} ADD COLUMN {column}")
    for column in (f"identity {_TEXT}", f"added {_TEXT}", f"details {_TEXT}", f"leads {_SWITCH}"):
        _run(f"ALTER TABLE record ADD COLUMN {column}")
    _run(f"ALTER TABLE quote ADD COLUMN as_read {_TEXT}")
    for table, (columns, key) in _NEW.items():
        rest = ", ".join([f"versions {_TEXT}", *_BOOKKEEPING])
        _run(f'CREATE TABLE "{table}" ({columns}, {rest}, PRIMARY KEY ({key}))')
    _run(
        "INSERT INTO attachment (paper, document, name, versions) "
        "SELECT paper, document, name, versions FROM only_attachment"
    )
    _identify_records()
    _convert_duplicates()
    _convert_conflicts()
    for table in ("only_attachment", "duplicate", "doubt", "conflict"):
        _run(f"DROP TABLE {table}")


def _identify_records() -> None:
    """Gives each record an id and a time of adding.

    All count as added when the review began, so that every copy of it keeps their order.
    """
    began = _run("SELECT coalesce(min(at), '') FROM change").scalar()
    identities = Identities()
    records = _run("SELECT * FROM record ORDER BY position").mappings().all()
    rows = [(identities.next_for(record), began, record["id"]) for record in records]
    _run_each("UPDATE record SET identity = ?, added = ? WHERE id = ?", rows)


def _convert_duplicates() -> None:
    position = dict(_run("SELECT id, position FROM record").all())
    duplicates = _run("SELECT paper, kept, reason, versions FROM duplicate").all()
    links = {paper: kept for paper, kept, _, _ in duplicates if kept}

    def root(paper: str) -> str:
        path = [paper]
        while path[-1] in links and links[path[-1]] not in path:
            path.append(links[path[-1]])
        loop = path[path.index(links[path[-1]]) :] if path[-1] in links else path[-1:]
        return min(loop, key=position.__getitem__)

    leading = {root(paper) for paper in links if position[paper] < position[root(paper)]}
    _run_each("UPDATE record SET leads = 1 WHERE id = ?", [(paper,) for paper in leading])
    matches, judgements = [], {}
    # A pair's later word must supersede its earlier ones, which a sent copy may still hold.
    marks: dict[tuple[str, ...], set[str]] = defaultdict(set)
    history = {paper: versions.split() for paper, _, _, versions in duplicates}
    for paper, other, reason, different, versions in _run("SELECT * FROM doubt").all():
        pair = tuple(sorted((paper, other)))
        if not different:
            matches.append((*pair, "doubtful", reason))
            continue
        marks[pair] |= {*versions.split(), *history.get(paper, ()), *history.get(other, ())}
        same = root(paper) == root(other)
        judgements[pair] = same, "Judged the same" if same else reason
    for paper, kept, reason, versions in duplicates:
        if kept and kept != paper:
            pair = tuple(sorted((paper, kept)))
            if reason.startswith("Judged"):
                marks[pair] |= set(versions.split())
                judgements[pair] = True, reason
            else:
                matches.append((*pair, "same", reason))
    # A merge of reviews begun separately noted each paper's identifier in the other one.
    aliases = "FROM fact WHERE name LIKE 'alias %'"
    for paper, name, versions in _run(f"SELECT paper, name, versions {aliases}").all():
        pair = tuple(sorted((paper, name.removeprefix("alias "))))
        marks[pair] |= set(versions.split())
        judgements[pair] = True, "Matched in an earlier merge"
    _run(f"DELETE {aliases}")
    for (theirs,) in _run("SELECT theirs FROM conflict WHERE kind = 'duplicate' AND NOT resolved"):
        if (other := json.loads(theirs))["kept"] in position:
            pair = tuple(sorted((other["paper"], other["kept"])))
            matches.append((*pair, "doubtful", "Merged in a co-reviewer's copy"))
    _run_each(
        'INSERT OR IGNORE INTO "match" (first, second, verdict, reason) VALUES (?, ?, ?, ?)',
        matches,
    )
    _run_each(
        "INSERT INTO judgement (first, second, same, reason, versions) VALUES (?, ?, ?, ?, ?)",
        [(*pair, *said, " ".join(sorted(marks[pair]))) for pair, said in judgements.items()],
    )


def _convert_conflicts() -> None:
    """Makes each conflict that is still open, and not superseded, a rival of its row."""
    rivals: dict[tuple[str, int], list[Any]] = defaultdict(list)
    conflicts = _run("SELECT kind, theirs FROM conflict WHERE NOT resolved ORDER BY id").all()
    for kind, text in conflicts:
        table, theirs = "record" if kind == "paper" else kind, json.loads(text)
        if table not in (*_KEPT.split(), "attachment"):
            continue
        if table == "attachment":
            theirs["part"] = ""
        key = sa.inspect(op.get_bind()).get_pk_constraint(table)["constrained_columns"]
        where = " AND ".join(f"{column} = ?" for column in key)
        found = _run(f"SELECT rowid, * FROM {table} WHERE {where}", tuple(theirs[c] for c in key))
        if (held := found.mappings().first()) and not _marks(theirs) <= _marks(held):
            if table == "record":
                theirs |= {"identity": held["identity"], "added": held["added"]}
            rivals[table, held["rowid"]].append(theirs)
    for (table, place), rows in rivals.items():
        heads = [row for row in rows if not any(_marks(row) < _marks(other) for other in rows)]
        _run(f"UPDATE {table} SET rivals = ? WHERE rowid = ?", (json.dumps(heads), place))


def _marks(row: Any) -> set[str]:
    return set(row["versions"].split())
