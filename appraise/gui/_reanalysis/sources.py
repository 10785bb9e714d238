"""Choosing further sheets and files, to join or to stack."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidgetItem

from appraise._readers.sources import source_name
from appraise._text import shortened
from appraise.gui._reanalysis.fields import OptionField
from appraise.gui._widgets.basics import button, column, list_box, literal, row
from appraise.gui._widgets.dialogs import ANY_FILE, ask, ask_files


class Sources(OptionField):
    def __init__(self, name: str, none: str, about: str) -> None:
        self._button = button(none, self._ask, "picker", name)
        self._button.setMinimumWidth(60)
        super().__init__(name, self._button, about=about)
        self._none, self._about = none, about
        self._opened, self._sheets, self._chosen = Path(), list[str](), list[str]()

    def offer(self, data_file: Path, sheets: Sequence[str]) -> None:
        """Sets the sheets that can be added, and the file from which other files' paths start."""
        self._opened, self._sheets = data_file, list(sheets)

    def value(self) -> list[str]:
        return list(self._chosen)

    def set_value(self, value: Any) -> None:
        self._chosen = list(value or ())
        self._button.setText(literal(shortened(", ".join(self._chosen), 30)) or self._none)

    def _ask(self) -> None:
        entries, states = list_box(self.name), Qt.CheckState
        for name in dict.fromkeys([*self._chosen, *self._sheets]):
            state = states.Checked if name in self._chosen else states.Unchecked
            QListWidgetItem(name, entries).setCheckState(state)

        def add_files() -> None:
            for path in ask_files(entries, "Add data files", ANY_FILE):
                item = QListWidgetItem(source_name(self._opened, path), entries)
                item.setCheckState(states.Checked)

        content = column(entries, row(button("Add a file…", add_files), None))
        if ask(self, self.name, self._about, content, "Use these", lambda: None):
            items = map(entries.item, range(entries.count()))
            self.set_value(item.text() for item in items if item.checkState() == states.Checked)
            self.edited.emit()
