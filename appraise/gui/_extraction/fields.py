"""The fields of the study or of one result, with a strip below for the one at work."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from appraise._errors import InputError
from appraise._review.extraction.entries import own_row, passage_in_words, set_note, set_values
from appraise._review.extraction.form import Field, shown_fields
from appraise._review.extraction.standing import Slot, extraction, is_extraction_blind, own_values
from appraise._review.extraction.values import NOT_REPORTED, values_in_passage
from appraise._review.foundation.result_names import FIRST
from appraise._text import shortened
from appraise.gui._drafts import Draft
from appraise.gui._extraction.boxes import Box, Typed, box_for
from appraise.gui._pdf.document import marks_of, stored_boxes
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    button,
    column,
    frame,
    label,
    refill,
    row,
    scrolling,
    shortcut,
)
from appraise.gui._widgets.message import Message

_NOTE = Field(name="note", label="Note on the field", section="")
_LABEL_WIDTH = 178
_TYPING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.KeypadModifier


class Fields(QWidget):
    def __init__(self, session: Session, reader: Reader, of_result: bool, below: QWidget) -> None:
        super().__init__()
        self._session, self._reader, self._of_result = session, reader, of_result
        self._paper = self._result = ""
        self._fields: dict[str, Field] = {}
        self._parts: dict[str, tuple[Box, QLabel, Message]] = {}
        self._current, self._reviewer = "", session.review.me
        self._lines = column(gap=4)
        self._area = scrolling(column(self._lines, below, None, gap=14, margin=12))
        self._guidance, self._passage = label(kind="small"), label(kind="small")
        self._show_passage = button("Show", self._go_to_passage, "link", "Show the passage")
        self._note = Typed(_NOTE, self._save_note)
        self._note.setPlaceholderText("Note (Alt+N)")
        self._note.returnPressed.connect(self.take_focus)
        self._use = button(
            "Use the selection", self.use_selection, name="Use the selection (Alt+Q)"
        )
        unreported = button(NOT_REPORTED, self._not_reported, name=f"{NOT_REPORTED} (Alt+R)")
        self.problem = Message()
        strip = column(
            self.problem,
            self._guidance,
            row(self._passage, self._show_passage, grow=self._passage),
            row(self._note, unreported, self._use, gap=6, grow=self._note),
            gap=4,
            margin=8,
        )
        self.setLayout(column(self._area, frame(strip, "foot"), gap=0, grow=self._area))
        shortcut(self, "Alt+R", self._not_reported, anywhere=True)
        shortcut(self, "Alt+N", self._note.setFocus, anywhere=True)
        shortcut(self._note, "Esc", self.take_focus)
        reader.pages.selected.connect(self._follow_selection)
        session.flushing.connect(self._flush)
        self._follow_selection()

    def _build(self, fields: list[Field]) -> None:
        self._fields, self._parts, lines = {f.name: f for f in fields}, {}, list[QWidget]()
        for section, members in groupby(fields, lambda field: field.section):
            lines.append(heading := label(section, "section"))
            heading.setContentsMargins(0, 10 if len(lines) > 1 else 0, 0, 2)
            lines += map(self._line, members)
        refill(self._lines, lines)
        if self._current not in self._fields:
            self._current = next(iter(self._fields), "")
        order = [w for box, _, _ in self._parts.values() for w in _keyed(box)] + [self._note]
        for earlier, later in pairwise(order):
            QWidget.setTabOrder(earlier, later)

    def _line(self, field: Field) -> QWidget:
        box, message = box_for(field, partial(self._save, field.name)), Message()
        name, marks = label(field.label), label(kind="section", wrap=False)
        name.setFixedWidth(_LABEL_WIDTH)
        marks.setFixedWidth(26)
        for widget in _keyed(box):
            widget.setProperty("field", field.name)
            widget.installEventFilter(self)
        self._parts[field.name] = box, marks, message
        return frame(column(row(name, box, marks, gap=6, grow=box), message, gap=3))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        name = watched.property("field")
        if event.type() == QEvent.Type.FocusIn:
            self._turn_to(name)
        elif isinstance(event, QKeyEvent) and not event.modifiers() & ~_TYPING:
            if event.type() == QEvent.Type.ShortcutOverride and event.text().isprintable():
                # Or a letter typed in a list would be one of the view's own keys.
                event.setAccepted(bool(event.text()))
                return bool(event.text())
            is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            if event.type() == QEvent.Type.KeyPress and is_enter:
                self._enter(name, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
                return True
        return False

    def _enter(self, name: str, backwards: bool) -> None:
        box, _, message = self._parts[name]
        if isinstance(box, Typed):
            box.setModified(box.isModified() or message.isVisible())  # A draft is tried again.
            box.flush()
        if backwards or not message.isVisible():
            self._step(-1 if backwards else 1)

    def _step(self, by: int) -> None:
        names = list(self._fields)
        self._turn_to(names[min(max(names.index(self._current) + by, 0), len(names) - 1)])
        self.take_focus()

    def _turn_to(self, name: str) -> None:
        if name != self._current:
            self._note.flush()
            self.problem.hide()
            self._current = name
            self._show_current()
        self._area.ensureWidgetVisible(self._parts[name][0], 0, 60)

    def take_focus(self) -> None:
        if self._current:
            self._parts[self._current][0].setFocus(Qt.FocusReason.TabFocusReason)

    def _flush(self) -> None:
        for box in (self._note, *(box for box, _, _ in self._parts.values())):
            if isinstance(box, Typed):
                box.flush()

    def _slot(self, name: str) -> Slot:
        return self._result, name

    def _draft(self, name: str, text: str = "", is_note: bool = False) -> Draft:
        place = [name, "" if self._result == FIRST else self._result, "note" if is_note else ""]
        about = self._fields[name].label + (" (note)" if is_note else "")
        return Draft(self._paper, " ".join(filter(None, place)), about, text)

    def _kept(self, name: str, is_note: bool = False) -> Draft | None:
        return self._session.drafts.get(self._paper, self._draft(name, "", is_note).place)

    def _write(self, draft: Draft, save: Callable[[], None], beside: Message) -> bool:
        self._session.has_reviewer()
        return self._session.save_typed(draft, save, beside)

    def _save(self, name: str, text: str) -> None:
        self._save_values({name: text})

    def _save_values(self, typed: Mapping[str, str], passage: Any = None) -> bool:
        (name, text), *_ = typed.items()
        save = partial(set_values, self._session.review, self._paper, self._result, typed, passage)
        is_saved = self._write(self._draft(name, text), save, self._parts[name][2])
        self._show_values()
        if not is_saved:  # Once the message has been given its room.
            message = self._parts[name][2]
            QTimer.singleShot(20, message, lambda: self._area.ensureWidgetVisible(message, 0, 20))
        return is_saved

    def _save_note(self, text: str) -> None:
        save = partial(set_note, self._session.review, self._paper, self._slot(self._current), text)
        self._write(self._draft(self._current, text, is_note=True), save, self.problem)
        self._show_values()

    def _not_reported(self) -> None:
        self._flush()
        if self._current and self._save_values({self._current: NOT_REPORTED}):
            self._step(1)

    def _follow_selection(self) -> None:
        self._use.setEnabled(self._reader.pages.selection is not None)

    def use_selection(self) -> None:
        """For a choice, or on a scan, the passage is only evidence for the value already given."""
        pages = self._reader.pages
        self._flush()
        with self.problem.catching():
            if not (self._current and pages.pdf and (chosen := pages.selection)):
                raise InputError("Select the words or the number in the PDF first.")
            field, review = self._fields[self._current], self._session.review
            passage = {"document": pages.pdf.digest, "page": chosen.page, "text": chosen.text}
            passage["boxes"] = stored_boxes(chosen.marks)
            if chosen.text and not field.choices:
                typed = values_in_passage(field, chosen.text)
            elif value := own_values(review, self._paper).get(self._slot(field.name)):
                typed = {field.name: value}
            else:
                raise InputError("Give the value first. The selection then stays as its evidence.")
            if self._save_values(typed, passage):
                pages.select(None)
        self.take_focus()

    def _own_passage(self) -> Any:
        review = self._session.review
        own = own_row(review, self._paper, review.me or "", self._slot(self._current))
        return next(iter(own.evidence), None)

    def _go_to_passage(self) -> None:
        if (passage := self._own_passage()) and self._reader.show_document(passage["document"]):
            self._reader.pages.reveal(marks_of(passage["page"], passage["boxes"]))
        else:
            self.problem.say("The PDF that this came from is no longer attached.", "caution")

    def show_values(self, paper: str, result: str) -> None:
        session, fields = self._session, shown_fields(self._session.review, self._of_result)
        if self._reviewer != session.review.me:
            self._reviewer = session.review.me
            self.problem.hide()
        if (paper, result) != (self._paper, self._result):
            self._flush()
            left = filter(None, map(self._kept, self._fields))
            if lines := [f"Not saved, but kept in its box. {session.describe(d)}" for d in left]:
                session.message.say("\n".join(lines), "caution")
            self._paper, self._result = paper, result
            self._current = next(iter(self._fields), "")
            self.problem.hide()
            self._area.verticalScrollBar().setValue(0)
        if fields != list(self._fields.values()):
            self._build(fields)
        self._show_values()

    def _show_values(self) -> None:
        review, paper = self._session.review, self._paper
        values = own_values(review, paper)
        standing = {} if is_extraction_blind(review, paper) else extraction(review, paper).final
        for name, (box, marks, message) in self._parts.items():
            slot, draft = self._slot(name), self._kept(name)
            own = own_row(review, paper, review.me or "", slot)
            box.show_value(draft.text if draft else values.get(slot, ""))
            if isinstance(box, Typed):
                box.setPlaceholderText(standing.get(slot, ""))
            marks.setText(("❝" if own.evidence else "") + ("✎" if own.note else ""))
            if draft or message.isVisibleTo(self):
                message.say(f"Not saved. {draft.reason}" if draft else "", "error")
        self._show_current()

    def _show_current(self) -> None:
        if not self._current:
            return
        review, field = self._session.review, self._fields[self._current]
        slot, state = self._slot(field.name), extraction(review, self._paper)
        about = [f"{field.label}.", field.guidance]
        if not is_extraction_blind(review, self._paper):
            if slot in state.disputed:
                about.append("Reviewers differ on it. See Consensus.")
            elif (standing := state.standing_of(slot)) and standing.settlement:
                about.append(f"Agreed under Consensus: {state.final.get(slot, 'left empty')}")
        self._guidance.setText(" ".join(filter(None, about)))
        draft, passage = self._kept(field.name, is_note=True), self._own_passage()
        note = own_row(review, self._paper, review.me or "", slot).note
        self._note.show_value(draft.text if draft else note)
        self._passage.setText(shortened(passage_in_words(passage), 170) if passage else "")
        for part in (self._passage, self._show_passage):
            part.setVisible(bool(passage))
        pdf = self._reader.pages.pdf
        is_shown = passage and pdf and passage["document"] == pdf.digest
        self._reader.pages.mark(
            "current", marks_of(passage["page"], passage["boxes"]) if is_shown else {}
        )


def _keyed(box: Box) -> list[QWidget]:
    """The parts of it that take the keyboard."""
    return list(box.findChildren(QCheckBox)) or [box]
