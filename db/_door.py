"""All that the application may use of a review's file."""

from db._change import Change, now
from db._file import create_tables, lock, new_file
from db._models import (
    Answer,
    Attachment,
    Conflict,
    Consensus,
    Decision,
    Doubt,
    Duplicate,
    Fact,
    Membership,
    Paper,
    Quote,
    Reviewer,
    Ruling,
    SavedAnalysis,
    Setting,
    StoredChecklist,
    Trial,
    new_id,
)
from db._schema import KINDS, Row
from db._store import Store

__all__ = [
    "KINDS",
    "Answer",
    "Attachment",
    "Change",
    "Conflict",
    "Consensus",
    "Decision",
    "Doubt",
    "Duplicate",
    "Fact",
    "Membership",
    "Paper",
    "Quote",
    "Reviewer",
    "Row",
    "Ruling",
    "SavedAnalysis",
    "Setting",
    "Store",
    "StoredChecklist",
    "Trial",
    "create_tables",
    "lock",
    "new_file",
    "new_id",
    "now",
]
