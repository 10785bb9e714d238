"""Reviews that are not open: rescue copies, and backups being restored."""

from pathlib import Path

from db._door import new_file, put_aside, rescues
from db._early_door import Backup, restore

__all__ = ["put_aside", "rescues", "restore_as"]


def restore_as(backup: Backup, target: Path) -> None:
    with new_file(target) as draft:
        restore(backup, draft)
