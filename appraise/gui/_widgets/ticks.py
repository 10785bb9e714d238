"""A list in which any number of entries can be ticked."""

from collections.abc import Collection, Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget

T = TypeVar("T")
_STATES = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class Ticks(QListWidget, Generic[T]):
    def __init__(self, name: str, entries: Mapping[T, str], ticked: Collection[T]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumHeight(300)
        self.ensurePolished()  # Or its rows are measured without their padding.
        self._values = list(entries)
        self.addItems(list(entries.values()))
        self.tick(ticked)
        self.setCurrentRow(0)

    def tick(self, values: Collection[T]) -> None:
        for place, value in enumerate(self._values):
            self.item(place).setCheckState(_STATES[value in values])

    def ticked(self) -> list[T]:
        states = (self.item(place).checkState() for place in range(self.count()))
        return [v for v, state in zip(self._values, states, strict=True) if state == _STATES[True]]
