"""Saying whether anyone died, and which column tells when."""

from collections.abc import Mapping, Sequence
from typing import Any

from appraise.gui._reanalysis.fields import Compound

_NOBODY = ("nobody",)


class Deaths(Compound):
    options = ("death_month", "nobody_died")

    def __init__(self) -> None:
        about = "The column of the month in which a patient died, empty for the living."
        super().__init__("Month of death", [], about=about)
        self.offer([])

    def offer(self, names: Sequence[str]) -> None:
        self._names = list(names)
        self.choice.offer([(None, "Not said"), (_NOBODY, "Nobody died"), *((n, n) for n in names)])

    def value(self) -> dict[str, Any]:
        nobody = self.choice.value() == _NOBODY
        return {"death_month": None if nobody else self.choice.value(), "nobody_died": nobody}

    def set_value(self, value: Mapping[str, Any]) -> None:
        if (month := value.get("death_month")) not in (None, *self._names):
            self.offer([*self._names, str(month)])
        self.choice.set_value(month or (_NOBODY if value.get("nobody_died") else None))
