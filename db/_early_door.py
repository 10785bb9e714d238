"""The part of the door that needs no SQLAlchemy, which is slow to import at start-up."""

from db._backups import Backup, back_up, backups, folder_for, home, restore
from db._connection import is_open
from db._errors import ReplacedError, ReviewError, damaged

__all__ = [
    "Backup",
    "ReplacedError",
    "ReviewError",
    "back_up",
    "backups",
    "damaged",
    "folder_for",
    "home",
    "is_open",
    "restore",
]
