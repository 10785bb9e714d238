"""What the window may ask of a review's file. Its rows are read through the review's own rules."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from db._door import Change
from db._early_door import ReplacedError


class OpenFile(Protocol):
    writable: bool
    rescue: Path | None
    on_rescue: Callable[[], object]
    listeners: list[Callable[[Change], None]]
    last_saved: Change | None

    @property
    def next_undo(self) -> Change | None: ...

    @property
    def next_redo(self) -> Change | None: ...

    def undo(self, who: str) -> None: ...

    def redo(self, who: str) -> None: ...

    def document(self, digest: str) -> bytes: ...

    def replaced(self) -> ReplacedError: ...

    def close(self) -> None: ...
