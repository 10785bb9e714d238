"""Typed text that was refused or could not be saved. It waits outside the review."""

import json
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path

from appraise._errors import InputError
from appraise._files import write_whole
from db._early_door import folder_for


@dataclass(frozen=True)
class Draft:
    paper: str
    place: str
    """Which of the paper's boxes it was typed in."""
    about: str
    text: str
    reason: str = ""


class Drafts:
    def __init__(self, review: Path) -> None:
        self._review = review
        self._drafts: dict[tuple[str, str], Draft] = {}
        self.are_safe = True
        """False while they are only in memory, as when the disk is full."""
        with suppress(OSError, ValueError, TypeError):
            drafts = (Draft(*values) for values in json.loads(self._file().read_bytes()))
            self._drafts = {(draft.paper, draft.place): draft for draft in drafts}

    def _file(self) -> Path:
        return folder_for(self._review, "drafts") / "typed.json"

    def all(self) -> list[Draft]:
        return list(self._drafts.values())

    def get(self, paper: str, place: str) -> Draft | None:
        return self._drafts.get((paper, place))

    def keep(self, draft: Draft) -> None:
        self._drafts[draft.paper, draft.place] = draft
        self.write()

    def drop(self, draft: Draft) -> None:
        if self._drafts.pop((draft.paper, draft.place), None):
            self.write()

    def write(self) -> None:
        try:
            write_whole(self._file(), json.dumps(list(map(astuple, self.all()))).encode())
        except (OSError, InputError):
            self.are_safe = not self._drafts
        else:
            self.are_safe = True
