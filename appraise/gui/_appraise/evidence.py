"""The current item opened out: guidance, method, note, quotes, and passages that may bear on it."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from appraise._checklists import Item
from appraise._review.appraisal.answering import set_remark
from appraise._review.appraisal.scoring import (
    Form,
    item_name,
    remarks,
)
from appraise.gui._appraise.quoting import Quoting
from appraise.gui._drafts import Draft
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    column,
    label,
    shortcut,
)
from appraise.gui._widgets.message import Message
from appraise.gui._widgets.note import Note


class EvidencePanel(QWidget):
    done = Signal()
    """The keyboard should go back to the item."""

    def __init__(self, session: Session, reader: Reader) -> None:
        super().__init__()
        self._session = session
        self._at: tuple[Form, Item, str | None] | None = None
        self.message = Message()
        self._question, self._guidance = label(), label(kind="small")
        self.method = Choice("Method")
        self.note = Note("Note", "Your note (E; Esc to leave it)", self._save_note)
        self.method.setEditable(True)
        self.method.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        self._typed_method = self.method.lineEdit() or QLineEdit()
        self._typed_method.editingFinished.connect(self._save_method)
        self._typed_method.returnPressed.connect(self.done)
        self.method.activated.connect(self._save_method)
        self.quoting = Quoting(session, reader, self.message)
        self.quoting.done.connect(self.done)
        self.setLayout(
            column(
                self._question,
                self._guidance,
                self.message,
                self.method,
                self.note,
                self.quoting,
                gap=6,
            )
        )
        shortcut(self.note, "Esc Ctrl+Return", self.done.emit)
        shortcut(self.method, "Esc", self.done.emit)
        session.flushing.connect(self._flush)

    def follow_in_tab_order(self, first: QWidget) -> None:
        for earlier, later in pairwise([first, self.method, self.note, self.quoting.quote]):
            QWidget.setTabOrder(earlier, later)

    def show_item(self, form: Form, item: Item) -> None:
        review = self._session.review
        if moved := self._at != (form, item, review.me):
            self._flush()
            self._at = form, item, review.me
            self.message.hide()
            self._question.setText(item.question)
            self._guidance.setText(item.guidance)
            self._guidance.setVisible(bool(item.guidance))
            self.method.offer((method, method) for method in ("", *item.methods))
            self._typed_method.setPlaceholderText(
                f"{form.checklist.method_label} (M{', then ↓' if item.methods else ''}; Enter to "
                "leave it)"
            )
        remark = remarks(review, form, review.me or "", item.id)
        texts = {"note": remark.note, "method": remark.method}
        for kind in texts:
            typed = self._draft(kind, "")
            if draft := self._session.drafts.get(typed.paper, typed.place):
                texts[kind] = draft.text
                again = {"Save it now": partial(self._save_again, kind, draft.text)}
                self.message.say(f"This {kind} is not saved. {draft.reason}", "error", again)
        self.method.setVisible(bool(item.methods or texts["method"]) or not form.checklist.scored)
        if moved or not self._typed_method.isModified():
            self.method.setEditText(texts["method"])
        self.note.show_text(texts["note"], replace_typing=moved)
        self.quoting.show_item(form, item)

    def _flush(self) -> None:
        self.note.flush()
        if self._typed_method.isModified():
            self._save_method()

    def _draft(self, kind: str, text: str) -> Draft:
        assert self._at is not None
        form, item, me = self._at
        place = " ".join([kind, me or "", *form.key, item.id])
        return Draft(form.paper, place, f"The {kind} on {item_name(form, item.id)}", text)

    def _save(self, kind: str, text: str) -> bool:
        if self._at is None:
            return False
        session, review, (form, item, _) = self._session, self._session.review, self._at

        def save() -> None:
            review.paper(form.paper)  # It may have been deleted meanwhile.
            if text != getattr(remarks(review, form, review.me or "", item.id), kind):
                session.has_reviewer()
                set_remark(review, form, item.id, kind, text)

        return session.save_typed(self._draft(kind, text), save, session.message)

    def _save_again(self, kind: str, text: str) -> None:
        self.message.setVisible(not self._save(kind, text))

    def _save_note(self, text: str) -> bool:
        return self._save("note", text)

    def _save_method(self) -> None:
        self._typed_method.setModified(False)
        self._save("method", self.method.currentText())

    def press(self, key: str) -> None:
        if key == "Q":
            self.quoting.quote_selection()
        elif key == "E":
            self.note.setFocus()
        elif key == "M" and self.method.isVisible():
            self.method.setFocus()
            self._typed_method.selectAll()
        elif key == "H":
            self.quoting.point_to_next()
