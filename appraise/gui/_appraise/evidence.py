"""The current item opened out: guidance, method, note, quotes, and passages that may bear on it."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from appraise._checklists import Item
from appraise._checklists.hints import Passage
from appraise._errors import InputError
from appraise._review.appraisal.answering import add_quote, remove_quote, set_remark
from appraise._review.appraisal.evidence import quoted
from appraise._review.appraisal.scoring import (
    ALL_SOURCES,
    BASES,
    PAPER,
    Form,
    item_name,
    quotes,
    remarks,
)
from appraise._text import shortened
from appraise.gui._appraise.note import Note
from appraise.gui._drafts import Draft
from appraise.gui._pdf.pages import Marks
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Action,
    Choice,
    button,
    column,
    label,
    refill,
    row,
    shortcut,
)
from appraise.gui._widgets.message import Message
from db._door import Quote

_MOST_PASSAGES = 5


class Extract(QFrame):
    """A piece of the paper. A click goes to it."""

    def __init__(self, text: str, kind: str, go: Action, verb: str, action: Action) -> None:
        super().__init__()
        self._go, self.words = go, label(shortened(text, 260), "" if kind == "note" else "small")
        self.setProperty("kind", kind)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        links = button("Show", go, "link"), button(verb, action, "link")
        self.setLayout(row(self.words, *links, gap=0, margin=6, grow=self.words))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._go()


class Evidence(QWidget):
    done = Signal()
    """The keyboard should go back to the item."""

    def __init__(self, session: Session, reader: Reader) -> None:
        super().__init__()
        self._session, self._reader = session, reader
        self._at: tuple[Form, Item, str | None] | None = None
        self._passages: list[Passage] = []
        self._next_passage, self._listed = 0, object()
        self.message = Message()
        self._question, self._guidance = label(), label(kind="small")
        self.method, self.note = Choice("Method"), Note(self._save_note)
        self.method.setEditable(True)
        self.method.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        self._typed_method = self.method.lineEdit() or QLineEdit()
        self._typed_method.editingFinished.connect(self._save_method)
        self._typed_method.returnPressed.connect(self.done)
        self.method.activated.connect(self._save_method)
        self.quote = button("Quote the selection", self._quote_selection, "link")
        self._found = label(kind="small")
        self.quotes, self.hints = column(gap=4), column(gap=4)
        self.setLayout(
            column(
                self._question,
                self._guidance,
                self.message,
                self.method,
                self.note,
                self.quotes,
                row(self._found, self.quote, grow=self._found),
                self.hints,
                gap=6,
            )
        )
        shortcut(self.note, "Esc Ctrl+Return", self.done.emit)
        shortcut(self.method, "Esc", self.done.emit)
        session.flushing.connect(self._flush)
        reader.changed.connect(self._follow_pdf)
        reader.pages.selected.connect(self._follow_selection)
        self._follow_selection()

    def follow_in_tab_order(self, first: QWidget) -> None:
        for earlier, later in pairwise([first, self.method, self.note, self.quote]):
            QWidget.setTabOrder(earlier, later)

    def show_item(self, form: Form, item: Item) -> None:
        review = self._session.review
        if moved := self._at != (form, item, review.me):
            self._flush()
            self._at, self._next_passage = (form, item, review.me), 0
            self.message.hide()
            self._question.setText(item.question)
            self._guidance.setText(item.guidance)
            self._guidance.setVisible(bool(item.guidance))
            self.method.offer((method, method) for method in ("", *item.methods))
            self._typed_method.setPlaceholderText(
                f"{form.checklist.method_label} (M{', then ↓' if item.methods else ''}; Enter to "
                "leave it)"
            )
        own = remarks(review, form, review.me or "", item.id)
        texts = {"note": own.note, "method": own.method}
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
        self._follow_pdf()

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

    def _my_quotes(self) -> list[Quote]:
        review = self._session.review
        return quotes(review, self._at[0], review.me or "") if self._at else []

    def _follow_pdf(self) -> None:
        if self._at is None or not self.isVisible():
            return
        (_, item, _), pdf, mine = self._at, self._reader.pages.pdf, self._my_quotes()
        for ink, wanted in (("quoted", False), ("current", True)):
            marks: Marks = {}
            for quote in mine:
                if pdf and quote.document == pdf.digest and (quote.item == item.id) == wanted:
                    marks.setdefault(quote.page, []).extend(_boxes(quote))
            self._reader.pages.mark(ink, marks)
        own = [quote for quote in mine if quote.item == item.id]
        if self._listed != (listing := (self._at, own, pdf and pdf.text)):
            self._listed = listing
            self._list(item, own)

    def showEvent(self, event: object) -> None:
        self._follow_pdf()

    def _list(self, item: Item, own: list[Quote]) -> None:
        review, pdf = self._session.review, self._reader.pages.pdf
        found = pdf.text.passages(item.phrases) if pdf and pdf.text else []
        self._passages = [p for p in found if all(q.text not in p.text for q in own)][
            :_MOST_PASSAGES
        ]
        refill(
            self.quotes,
            (
                Extract(
                    quoted(review, q),
                    "note",
                    partial(self._go_to, q),
                    "Remove",
                    partial(self._remove, q),
                )
                for q in own
            ),
        )
        refill(
            self.hints,
            (
                Extract(
                    f"p. {p.page + 1}: {p.text}",
                    "quote",
                    partial(self._point_to, p),
                    "Quote",
                    partial(self._quote_passage, p),
                )
                for p in self._passages
            ),
        )
        if self._passages:
            self._found.setText("Passages that may bear on it. Judge them yourself.")
        elif pdf and pdf.text and item.phrases and not found and not pdf.problem:
            self._found.setText("None of the usual phrases was found. That is not an answer.")
        else:
            self._found.setText(
                "Select a passage in the PDF to quote it." if pdf and not pdf.problem else ""
            )

    def _follow_selection(self) -> None:
        self.quote.setEnabled(self._reader.pages.selection is not None)

    def item_quoted_at(self, page: int, point: QPointF) -> str | None:
        pdf = self._reader.pages.pdf
        here = (q for q in self._my_quotes() if pdf and (q.document, q.page) == (pdf.digest, page))
        return next((q.item for q in here if any(box.contains(point) for box in _boxes(q))), None)

    def _go_to(self, quote: Quote) -> None:
        if self._reader.show_document(quote.document):
            self._reader.pages.reveal(quote.page, _boxes(quote))
        else:
            self.message.say("The PDF that this was quoted from is no longer attached.", "caution")

    def _remove(self, quote: Quote) -> None:
        self.done.emit()
        with self.message.catching():
            remove_quote(self._session.review, quote)

    def _point_to(self, passage: Passage) -> None:
        if pdf := self._reader.pages.pdf:
            self._reader.pages.select(excerpt := pdf.excerpt(passage))
            self._reader.pages.reveal(excerpt.page, excerpt.boxes)

    def _quote_passage(self, passage: Passage) -> None:
        self._point_to(passage)
        self._quote_selection()

    def _quote_selection(self) -> None:
        pages = self._reader.pages
        self.done.emit()
        with self.message.catching():
            if not (self._at and pages.pdf and (chosen := pages.selection)):
                raise InputError("Select a passage in the PDF first, or press H for a likely one.")
            form, item, _ = self._at
            if form.basis == PAPER and self._reader.source.value() != form.paper:
                raise InputError(
                    f"That passage is from another paper. Score “{BASES[ALL_SOURCES]}” to quote it."
                )
            if self._session.has_reviewer():
                boxes = [[box.x(), box.y(), box.width(), box.height()] for box in chosen.boxes]
                add_quote(
                    self._session.review,
                    form,
                    item.id,
                    pages.pdf.digest,
                    chosen.page,
                    chosen.text,
                    boxes,
                )
                pages.select(None)

    def press(self, key: str) -> None:
        if key == "Q":
            self._quote_selection()
        elif key == "E":
            self.note.setFocus()
        elif key == "M" and self.method.isVisible():
            self.method.setFocus()
            self._typed_method.selectAll()
        elif key == "H" and self._passages:
            self._point_to(self._passages[self._next_passage % len(self._passages)])
            self._next_passage += 1


def _boxes(quote: Quote) -> list[QRectF]:
    return [QRectF(*box) for box in quote.boxes]
