"""The fields of the study or of one result, with a strip below for the one at work."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from appraise._errors import InputError
from appraise._pdf.proposing.proposal import Proposal
from appraise._review.extraction.cells import (
    cell_text,
    doubt_in_passage,
    inner_names,
    is_a_sentence,
    parts_in,
    parts_in_passage,
    require_currency,
    require_its_currency,
    with_boxes,
)
from appraise._review.extraction.entries import (
    accept_proposal,
    own_row,
    own_rows,
    set_cell,
    set_note,
)
from appraise._review.extraction.form import WAYS, Field, shown_fields
from appraise._review.extraction.standing import (
    Slot,
    extraction,
    is_extraction_blind,
    own_values,
    values_shown,
)
from appraise._review.extraction.values import NOT_REPORTED, number_in
from appraise._review.extraction.ways import names_shown, ways_holding
from appraise._review.foundation.result_names import FIRST
from appraise.gui._drafts import Draft
from appraise.gui._extraction.boxes import Box, Typed, box_for
from appraise.gui._extraction.grounds import Grounds
from appraise.gui._extraction.offers import Offers
from appraise.gui._extraction.ways import Ways
from appraise.gui._pdf.document import as_evidence, as_marks, marks_of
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
        self._frames: dict[str, QWidget] = {}
        self._headings: dict[str, QWidget] = {}
        self._visible: list[str] = []
        self._lines, self._ways = column(gap=4), Ways(self._show_values)
        self._area = scrolling(column(self._ways, self._lines, below, None, gap=14, margin=12))
        self._ways.setVisible(of_result)
        self._guidance = label(kind="small")
        self._note = Typed(_NOTE, self._save_note)
        self._note.setPlaceholderText("Note (Alt+N)")
        self._note.returnPressed.connect(self.take_focus)
        self._use = button(
            "Use the selection", self.use_selection, name="Use the selection (Alt+Q)"
        )
        unreported = button(NOT_REPORTED, self._not_reported, name=f"{NOT_REPORTED} (Alt+R)")
        self.problem = Message()
        self._grounds, self.offers = Grounds(reader, self.problem), Offers(reader, self._accept)
        strip = column(
            self.problem,
            self._guidance,
            self._grounds,
            self.offers,
            row(self._note, unreported, self._use, gap=6, grow=self._note),
            gap=4,
            margin=8,
        )
        self.setLayout(column(self._area, frame(strip, "foot"), gap=0, grow=self._area))
        shortcut(self, "Alt+R", self._not_reported, anywhere=True)
        shortcut(self, "Alt+N", self._note.setFocus, anywhere=True)
        shortcut(self, "Alt+S", self.offers.show_next, anywhere=True)
        shortcut(self, "Alt+Y", self.offers.accept_current, anywhere=True)
        shortcut(self, "Alt+0", self._go_to_next_proposal, anywhere=True)
        for place in range(9):
            shortcut(self, f"Alt+{place + 1}", partial(self.offers.accept, place), anywhere=True)
        reader.proposed.connect(self._follow_proposals)
        shortcut(self._note, "Esc", self.take_focus)
        reader.pages.selected.connect(self._follow_selection)
        session.flushing.connect(self._flush)
        self._follow_selection()

    def _build(self, fields: list[Field]) -> None:
        self._fields, self._parts, lines = {f.name: f for f in fields}, {}, list[QWidget]()
        self._frames, self._headings = {}, {}
        for section, members in groupby(fields, lambda field: field.section):
            lines.append(heading := label(section, "section"))
            heading.setContentsMargins(0, 10 if len(lines) > 1 else 0, 0, 2)
            self._headings[section] = heading
            for field in members:
                self._frames[field.name] = self._line(field)
                lines.append(self._frames[field.name])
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
        names = [name for name in self._fields if name in self._visible or name == self._current]
        self._turn_to(names[min(max(names.index(self._current) + by, 0), len(names) - 1)])
        self.take_focus()

    def _turn_to(self, name: str) -> None:
        if name != self._current:
            self._note.flush()
            self.problem.hide()
            self._current = name
            self._show_current()
        box = self._parts[name][0]
        self._area.ensureWidgetVisible(box, 0, 60)
        # Again, once the proposals below have taken their room.
        QTimer.singleShot(20, box, lambda: self._area.ensureWidgetVisible(box, 0, 30))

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

    def _own_values(self) -> dict[str, str]:
        return values_shown(own_values(self._session.review, self._paper), self._result)

    def _save(self, name: str, text: str, passage: Any = None) -> bool:
        def save() -> None:
            parts = parts_in(self._fields[name], text)
            require_its_currency(self._fields[name], text, self._own_values())
            place, was_offered = (self._paper, self._slot(name)), bool(self._proposals(name))
            set_cell(self._session.review, *place, parts, passage, was_offered)

        is_saved = self._write(self._draft(name, text), save, self._parts[name][2])
        self._show_values()
        if not is_saved:  # Once the message has been given its room.
            message = self._parts[name][2]
            QTimer.singleShot(20, message, lambda: self._area.ensureWidgetVisible(message, 0, 20))
        return is_saved

    def _proposals(self, name: str) -> list[Proposal]:
        return self._reader.proposals_for(self._paper).get(name, [])

    def _follow_proposals(self) -> None:
        if self.isVisible() and self._session.review.papers_among([self._paper]):
            self._show_values()

    def _accept(self, proposal: Proposal) -> None:
        self._flush()
        marks = as_marks(proposal.boxes), as_marks(proposal.figure_boxes)
        evidence = as_evidence(proposal.document, proposal.text, *marks)
        with self.problem.catching():
            if self._session.has_reviewer():
                require_currency([proposal.sign] * bool(proposal.sign), self._own_values())
                place = self._paper, self._slot(self._current)
                accept_proposal(self._session.review, *place, proposal.values, evidence)
                self._session.drafts.drop(self._draft(self._current))
                self._show_values()
                # A doubtful sign stays in sight, beside its picture.
                if not proposal.doubt:
                    self._go_to_next_proposal()
        if proposal.doubt and not self.problem.isVisible():
            self.problem.say(proposal.doubt, "caution")

    def _go_to_next_proposal(self) -> None:
        names, held = list(self._fields), self._own_values()
        later = names[names.index(self._current) + 1 :] if self._current else []
        for name in (name for name in later if name not in held and self._proposals(name)):
            if name not in self._visible:
                if self._fields[name].way not in WAYS:
                    continue
                self._ways.ticked.add(self._fields[name].way)
                self._show_values()
            self._turn_to(name)
            self.take_focus()
            self.offers.reveal()
            return

    def _save_note(self, text: str) -> None:
        save = partial(set_note, self._session.review, self._paper, self._slot(self._current), text)
        self._write(self._draft(self._current, text, is_note=True), save, self.problem)
        self._show_values()

    def _not_reported(self) -> None:
        self._flush()
        if self._current and self._save(self._current, NOT_REPORTED):
            self._step(1)

    def _follow_selection(self) -> None:
        self._use.setEnabled(self._reader.pages.selection is not None)

    def use_selection(self) -> None:
        """Fills the present field from the text that is selected in the PDF.

        A sentence, or anything beside a choice, is only evidence for a value already given.
        """
        pages, doubt = self._reader.pages, ""
        self._flush()
        with self.problem.catching():
            if not (self._current and pages.pdf and (chosen := pages.selection)):
                raise InputError("Select the words or the number in the PDF first.")
            field, held = self._fields[self._current], self._own_values()
            is_evidence = field.choices or (field.name in held and is_a_sentence(chosen.text))
            if chosen.text and not is_evidence:
                held, doubt = (
                    _filled(field, chosen.text, held),
                    doubt_in_passage(field, chosen.text),
                )
            if not (text := cell_text(field, held)):
                raise InputError("Give the value first. The selection then stays as its evidence.")
            number = number_in(held.get(field.name)) if field.is_number else None
            figure = {} if number is None else pages.pdf.marks_of_number(chosen, number)
            if self._save(
                field.name, text, as_evidence(pages.pdf.digest, chosen.text, chosen.marks, figure)
            ):
                pages.select(None)
        if not self.problem.isVisible() and doubt:
            self.problem.say(doubt, "caution")
        self.take_focus()

    def _own_passage(self) -> Any:
        rows = own_rows(self._session.review, self._paper, self._slot(self._current))
        return next((passage for row in rows for passage in row.evidence), None)

    def show_values(self, paper: str, result: str) -> None:
        session = self._session
        fields = with_boxes(shown_fields(session.review, self._of_result))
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
            self._ways.start(ways_holding(self._own_values()))
            self.problem.hide()
            self._area.verticalScrollBar().setValue(0)
        if fields != list(self._fields.values()):
            self._build(fields)
        self._show_values()

    def _show_lines(self, values: Mapping[str, str]) -> None:
        drafts = {name: "" for name in self._fields if self._kept(name)}
        self._ways.show_ways(ways_holding(values))
        self._visible = names_shown(
            list(self._fields.values()), self._ways.ticked, {**drafts, **values}
        )
        sections = {self._fields[name].section for name in self._visible}
        for name, line in self._frames.items():
            line.setVisible(name in self._visible)
        for section, heading in self._headings.items():
            heading.setVisible(section in sections)
        if self._current not in self._visible and self._visible:
            self._note.flush()
            self._current = self._visible[0]

    def _show_values(self) -> None:
        review, paper, values = self._session.review, self._paper, self._own_values()
        final = {} if is_extraction_blind(review, paper) else extraction(review, paper).final
        standing = values_shown(final, self._result)
        self._show_lines(standing | values)
        for name in self._visible:
            (box, marks, message), field = self._parts[name], self._fields[name]
            draft, rows = self._kept(name), own_rows(review, paper, self._slot(name))
            box.show_value(draft.text if draft else cell_text(field, values))
            if isinstance(box, Typed):
                example = f"such as {field.example}" if field.example else ""
                box.setPlaceholderText(cell_text(field, standing) or example)
            is_proposed = name not in values and bool(self._proposals(name))
            has_evidence = any(row.evidence for row in rows)
            marks.setText("✦" * is_proposed + "❝" * has_evidence + "✎" * bool(rows[0].note))
            marks.setToolTip("There are proposals for it" if is_proposed else "")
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
            if {slot, *map(self._slot, inner_names(field))} & set(state.disputed):
                about.append("Reviewers differ on it. See Consensus.")
            elif (standing := state.standing_of(slot)) and standing.settlement:
                about.append(
                    f"Agreed under Consensus: {cell_text(field, state.of(slot[0])) or 'left empty'}"
                )
        self._guidance.setText(" ".join(filter(None, about)))
        draft, passage = self._kept(field.name, is_note=True), self._own_passage()
        note = own_row(review, self._paper, review.me or "", slot).note
        self._note.show_value(draft.text if draft else note)
        values = self._own_values()
        self._grounds.show_passage(passage, cell_text(field, values) if field.is_number else "")
        self.offers.offer(field, [] if field.name in values else self._proposals(field.name))
        marks, document = {}, ""
        if passage:
            marks, document = marks_of(passage["page"], passage["boxes"]), passage["document"]
        elif proposal := self.offers.current:
            marks, document = as_marks(proposal.boxes), proposal.document
        pdf = self._reader.pages.pdf
        self._reader.pages.mark("current", marks if pdf and pdf.digest == document else {})


def _filled(field: Field, passage: str, held: dict[str, str]) -> dict[str, str]:
    """The values once a selection has filled this field's box."""
    try:
        parts = parts_in_passage(field, passage)
    except InputError:
        if field.name in held:
            return held
        raise
    require_its_currency(field, passage, held)
    # An interval that is selected by itself belongs to the number already given.
    return parts if field.name in parts else held | parts


def _keyed(box: Box) -> list[QWidget]:
    """The parts of it that take the keyboard."""
    return list(box.findChildren(QCheckBox)) or [box]
