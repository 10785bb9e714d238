"""Typed text that was refused or could not be saved. It waits outside the review."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from pathlib import Path

from appraise._errors import InputError
from appraise._files import write_whole
from db._early_door import folder_for


@dataclass(frozen=True)
class Draft:
    paper: str
    """Empty for the protocol."""
    place: str
    """Which of the paper's boxes it was typed in."""
    about: str
    text: str
    reason: str = ""
    reviewer: str = ""
    """Who typed it. Empty if nobody had given their name."""


class Drafts:
    def __init__(self, review: Path, my_ids: Callable[[], list[str]]) -> None:
        """`my_ids` gives the ids of the reviewer at work, who sees only their own drafts."""
        self._review, self._my_ids = review, my_ids
        self._drafts: dict[tuple[str, str, str], Draft] = {}
        self.are_safe = True
        """False while they are only in memory, as when the disk is full."""
        with suppress(OSError, ValueError, TypeError):
            drafts = (Draft(*values) for values in json.loads(self._file().read_bytes()))
            self._drafts = {(d.paper, d.place, d.reviewer): d for d in drafts}

    def _file(self) -> Path:
        return folder_for(self._review, "drafts") / "typed.json"

    def everyones(self) -> list[Draft]:
        return list(self._drafts.values())

    def all(self) -> list[Draft]:
        mine = "", *self._my_ids()
        return [draft for draft in self._drafts.values() if draft.reviewer in mine]

    def get(self, paper: str, place: str) -> Draft | None:
        found = (self._drafts.get((paper, place, reviewer)) for reviewer in (*self._my_ids(), ""))
        return next(filter(None, found), None)

    def keep(self, draft: Draft) -> None:
        self._forget(draft)
        draft = replace(draft, reviewer=self._my_ids()[0])
        self._drafts[draft.paper, draft.place, draft.reviewer] = draft
        self.write()

    def drop(self, draft: Draft) -> None:
        if self._forget(draft):
            self.write()

    def _forget(self, draft: Draft) -> bool:
        keys = ((draft.paper, draft.place, reviewer) for reviewer in (*self._my_ids(), ""))
        return any([self._drafts.pop(key, None) for key in keys])  # noqa: C419 Every key must go.

    def write(self) -> None:
        try:
            write_whole(self._file(), json.dumps(list(map(astuple, self.everyones()))).encode())
        except (OSError, InputError):
            self.are_safe = not self._drafts
        else:
            self.are_safe = True
