"""The part of the door that needs no SQLAlchemy, which is slow to import at start-up."""

from db._backups import back_up, backups, home
from db._errors import ReviewError, damaged

__all__ = ["ReviewError", "back_up", "backups", "damaged", "home"]
