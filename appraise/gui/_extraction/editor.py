"""Changing the extraction form."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from appraise._review.extraction.form import (
    BUILT_IN,
    CHOICE,
    KINDS,
    NUMBER,
    SEVERAL,
    Field,
    extraction_form,
    save_form,
)
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    form_layout,
    line_edit,
    list_box,
    row,
    up_and_down,
)
from appraise.gui._widgets.dialogs import ask

_LEVELS = {False: "The study", True: "Each result"}


class _FormEditor:
    def __init__(self, session: Session) -> None:
        self._session, self._fields = session, list(extraction_form(session.review).values())
        self._at = -1
        self._list = list_box("Fields")
        self._list.setMinimumHeight(380)
        self._label, self._section = line_edit("Field's name"), Choice("Section")
        self._section.setEditable(True)
        self._level = Choice("Extracted for", _LEVELS.items())
        self._kind, self._shown = Choice("Kind", KINDS.items()), QCheckBox("Show it in the form")
        self._choices, self._guidance = (QPlainTextEdit(tabChangesFocus=True) for _ in range(2))
        self._choices.setAccessibleName("Choices")
        self._choices.setPlaceholderText("One on each line")
        self._guidance.setAccessibleName("Guidance")
        self._list.currentRowChanged.connect(self._turn_to)
        for signal in (self._label.textEdited, self._kind.activated, self._shown.clicked):
            signal.connect(lambda *_: self._keep())
        self._fill(0)

    def _fill(self, place: int) -> None:
        self._at = -1
        with QSignalBlocker(self._list):
            self._list.clear()
            self._list.addItems(list(map(_entry, self._fields)))
            self._list.setCurrentRow(place)
        self._turn_to(place)

    def _keep(self) -> None:
        if self._at < 0:
            return
        was = self._fields[self._at]
        kind = was.kind if was.name in BUILT_IN else self._kind.value()
        has_choices = kind in (CHOICE, SEVERAL)
        self._fields[self._at] = field = replace(
            was,
            label=self._label.text(),
            section=self._section.currentText(),
            of_result=self._level.value(),
            kind=kind,
            choices=tuple(self._choices.toPlainText().splitlines()) if has_choices else (),
            guidance=self._guidance.toPlainText().strip(),
            hidden=not self._shown.isChecked(),
        )
        self._list.item(self._at).setText(_entry(field))
        self._choices.setEnabled(has_choices and not field.needed)

    def _turn_to(self, place: int) -> None:
        self._keep()
        self._at, field = place, self._fields[place]
        self._label.setText(field.label)
        self._section.offer((name, name) for name in dict.fromkeys(f.section for f in self._fields))
        self._section.setEditText(field.section)
        self._level.set_value(field.of_result)
        self._level.setEnabled(not field.name)
        self._kind.set_value(NUMBER if field.is_number else field.kind)
        self._kind.setEnabled(field.name not in BUILT_IN)
        self._choices.setPlainText("\n".join(field.choices))
        self._guidance.setPlainText(field.guidance)
        self._shown.setChecked(not field.hidden)
        self._keep()

    def _add(self) -> None:
        self._keep()
        above = self._fields[self._at]
        later = min(
            (f.place for f in self._fields if f.place > above.place), default=above.place + 2
        )
        new = Field(name="", label="", section=above.section, of_result=above.of_result)
        self._fields.insert(self._at + 1, replace(new, place=(above.place + later) / 2))
        self._fill(self._at + 1)
        self._label.setFocus()

    def _move(self, by: int) -> None:
        """Moves the selected field up or down. Past its section's end, it joins the next."""
        self._keep()
        fields, here, there = self._fields, self._at, self._at + by
        if not 0 <= there < len(fields) or fields[here].of_result != fields[there].of_result:
            return
        moved, other = fields[here], fields[there]
        if moved.section != other.section:
            fields[here], there = replace(moved, section=other.section), here
        else:
            fields[here], fields[there] = (
                replace(other, place=moved.place),
                replace(moved, place=other.place),
            )
        self._fill(there)

    def _save(self) -> None:
        self._keep()
        save_form(self._session.review, [f for f in self._fields if f.name or f.label.strip()])

    def run(self) -> None:
        moves = up_and_down(self._move)
        left = column(
            self._list, row(button("Add a field", self._add), None, *moves), grow=self._list
        )
        right = form_layout(
            ("Name", self._label),
            ("Section", self._section),
            ("Extracted for", self._level),
            ("Kind", self._kind),
            ("Choices", self._choices),
            ("Guidance", self._guidance),
            ("", self._shown),
        )
        halves = row(gap=18)
        for half in (left, right):
            halves.addLayout(half, 1)
        about = (
            "Nothing that was extracted is lost. A hidden field keeps its values, and is not used "
            "until it is shown again. A field that the synthesis reads can be hidden only while "
            "it is empty."
        )
        ask(self._session.window, "The extraction form", about, halves, "Save", self._save, 860)


def _entry(field: Field) -> str:
    hidden = " (hidden)" if field.hidden else ""
    return f"{field.section} ▸ {field.label or 'New field'}{hidden}"


def edit_form(session: Session) -> None:
    session.flushing.emit()
    _FormEditor(session).run()
