"""Format 3: extracted values, notes and tags, and checklists that change. Frozen once released."""

from alembic import op

revision = "3"
down_revision = "2"

_PAPER = "paper TEXT NOT NULL REFERENCES record (id)"
_SLOT = "result TEXT NOT NULL, field TEXT NOT NULL, value TEXT"
_BOOKKEEPING = (
    "versions TEXT NOT NULL DEFAULT '', gone BOOLEAN NOT NULL DEFAULT 0, "
    "rivals TEXT NOT NULL DEFAULT '', overrides TEXT NOT NULL DEFAULT ''"
)


def upgrade() -> None:
    added = {"decision": "at", "answer": "meaning", "consensus": "meaning", "checklist": "edit"}
    for table, column in added.items():
        op.execute(f"ALTER TABLE {table} ADD COLUMN {column} TEXT NOT NULL DEFAULT ''")
    op.execute("ALTER TABLE decision ADD COLUMN is_ranked BOOLEAN NOT NULL DEFAULT 0")
    op.execute(
        f"CREATE TABLE remark ({_PAPER}, reviewer TEXT NOT NULL REFERENCES reviewer (id), "
        f"tag TEXT NOT NULL, value TEXT, {_BOOKKEEPING}, PRIMARY KEY (paper, reviewer, tag))"
    )
    op.execute(
        f"CREATE TABLE extracted ({_PAPER}, reviewer TEXT NOT NULL REFERENCES reviewer (id), "
        f"{_SLOT}, note TEXT NOT NULL, evidence JSON NOT NULL, {_BOOKKEEPING}, "
        "PRIMARY KEY (paper, reviewer, result, field))"
    )
    op.execute(
        f"CREATE TABLE agreed ({_PAPER}, {_SLOT}, reason TEXT NOT NULL, "
        f"reviewer TEXT REFERENCES reviewer (id), seen JSON NOT NULL, {_BOOKKEEPING}, "
        "PRIMARY KEY (paper, result, field))"
    )
