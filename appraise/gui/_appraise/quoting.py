"""An item's quotes, and the passages that may bear on it."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QPlainTextEdit, QWidget

from appraise._checklists import Item
from appraise._errors import InputError
from appraise._pdf.signs import LOST
from appraise._pdf.suggestions import Suggestion, absence_message, cues_for, suggest
from appraise._review import Quote
from appraise._review.appraisal.answering import add_quote, correct_quote, remove_quote
from appraise._review.appraisal.evidence import quoted, shown_text
from appraise._review.appraisal.scoring import ALL_SOURCES, BASES, PAPER, Form, quotes
from appraise._text import shortened
from appraise.gui._pdf.document import Marks, marks_of, stored_boxes
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session
from appraise.gui._widgets.basics import Action, button, column, label, refill, row
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Message


class Extract(QFrame):
    """A piece of the paper. A click goes to it."""

    def __init__(self, text: str, kind: str, go: Action, offers: Mapping[str, Action]) -> None:
        super().__init__()
        self._go, self.words = go, label(shortened(text, 700), "" if kind == "note" else "small")
        self.setProperty("kind", kind)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        links = [button(verb, action, "link") for verb, action in {"Show": go, **offers}.items()]
        self.setLayout(
            row(self.words, column(*links, None, gap=0), gap=0, margin=6, grow=self.words)
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._go()


class Quoting(QWidget):
    done = Signal()

    def __init__(self, session: Session, reader: Reader, message: Message) -> None:
        super().__init__()
        self._session, self._reader, self._message = session, reader, message
        self._at: tuple[Form, Item] | None = None
        self._passages: list[Suggestion] = []
        self._next_passage, self._listed = 0, object()
        self.quote = button("Quote the selection", self.quote_selection, "link")
        self._found, self._quotes, self._hints = label(kind="small"), column(gap=4), column(gap=4)
        heading = row(self._found, self.quote, grow=self._found)
        self.setLayout(column(self._quotes, heading, self._hints, gap=6))
        reader.changed.connect(self._follow_pdf)
        reader.pages.selected.connect(self._follow_selection)
        self._follow_selection()

    def show_item(self, form: Form, item: Item) -> None:
        if self._at != (form, item):
            self._at, self._next_passage = (form, item), 0
        self._follow_pdf()

    def _my_quotes(self) -> list[Quote]:
        review = self._session.review
        return quotes(review, self._at[0], review.me or "") if self._at else []

    def _follow_pdf(self) -> None:
        review = self._session.review
        if self._at is None or not self.isVisible() or not review.papers_among([self._at[0].paper]):
            return
        (form, item), pdf, mine = self._at, self._reader.pages.pdf, self._my_quotes()
        for ink, wanted in (("quoted", False), ("current", True)):
            marks: Marks = {}
            for quote in mine:
                if (
                    pdf
                    and quote.document == pdf.digest
                    and (quote.item == item.stored_as) == wanted
                ):
                    for page, boxes in _marks(quote).items():
                        marks.setdefault(page, []).extend(boxes)
            self._reader.pages.mark(ink, marks)
        on_item = [quote for quote in mine if quote.item == item.stored_as]
        texts = [held.text for held in self._reader.documents() if held.text.is_read]
        if self._listed != (listing := (self._at, on_item, texts)):
            self._listed = listing
            found = suggest(texts, cues := cues_for(form.checklist.name, item.id, item.phrases))
            taken = [quote.as_read or quote.text for quote in on_item]
            self._passages = [p for p in found if all(p.text not in text for text in taken)]
            self._list(on_item)
            has_text = any(not text.lack_of_text for text in texts)
            advice = _advice(bool(self._passages), has_text, bool(item.phrases and not found))
            self._found.setText(f"{absence_message(texts, cues)} {advice}".strip())

    def showEvent(self, event: object) -> None:
        self._follow_pdf()

    def _list(self, quotes: list[Quote]) -> None:
        def of_quote(quote: Quote) -> Extract:
            offers: dict[str, Action] = {
                "Correct": partial(self._correct, quote),
                "Remove": partial(self._remove, quote),
            }
            words = quoted(self._session.review, quote)
            return Extract(words, "note", partial(self._go_to, quote), offers)

        def of_passage(passage: Suggestion) -> Extract:
            first = self._reader.documents()[0].text
            where = "p." if passage.source is first else "In a further document, p."
            words = f"{where} {passage.page + 1}: {shown_text(passage.text)}"
            offers = {"Quote": partial(self._quote_passage, passage)}
            return Extract(words, "quote", partial(self._point_to, passage), offers)

        refill(self._quotes, map(of_quote, quotes))
        refill(self._hints, map(of_passage, self._passages))

    def _follow_selection(self) -> None:
        self.quote.setEnabled(self._reader.pages.selection is not None)

    def item_quoted_at(self, page: int, point: QPointF) -> str | None:
        pdf = self._reader.pages.pdf
        for quote in self._my_quotes():
            boxes = _marks(quote).get(page, []) if pdf and quote.document == pdf.digest else []
            if any(box.contains(point) for box in boxes):
                item = self._at[0].checklist.by_key.get(quote.item) if self._at else None
                return item.id if item else None
        return None

    def _go_to(self, quote: Quote) -> None:
        if self._reader.show_document(quote.document):
            self._reader.pages.reveal(_marks(quote))
        else:
            self._message.say("The PDF that this was quoted from is no longer attached.", "caution")

    def _ask_words(self, title: str, about: str, text: str, save: Callable[[str], None]) -> bool:
        box = QPlainTextEdit(text, tabChangesFocus=True)
        box.setAccessibleName("The quote's words")
        return ask(self, title, about, box, "Save", lambda: save(box.toPlainText()), 620)

    def _correct(self, quote: Quote) -> None:
        self._go_to(quote)
        self.done.emit()
        about = "Make it say what the page says. Reports will note that you corrected it."
        words = shown_text(quote.text)

        def save(text: str) -> None:
            correct_quote(self._session.review, quote, text.replace("[?]", LOST))

        self._ask_words("Correct the quote", about, words, save)

    def _remove(self, quote: Quote) -> None:
        self.done.emit()
        with self._message.catching():
            remove_quote(self._session.review, quote)

    def _point_to(self, passage: Suggestion) -> None:
        for pdf in self._reader.documents():
            if pdf.text is passage.source and self._reader.show_document(pdf.digest):
                self._reader.pages.select(pdf.excerpt([passage.span]))
                self._reader.pages.reveal(pdf.marks([passage.span]))

    def point_to_next(self) -> None:
        if self._passages:
            self._point_to(self._passages[self._next_passage % len(self._passages)])
            self._next_passage += 1

    def _quote_passage(self, passage: Suggestion) -> None:
        self._point_to(passage)
        self.quote_selection()

    def quote_selection(self) -> None:
        pages, review = self._reader.pages, self._session.review
        self.done.emit()
        with self._message.catching():
            if not (self._at and pages.pdf and (chosen := pages.selection)):
                raise InputError("Select a passage in the PDF first, or press H for a likely one.")
            form, item = self._at
            if form.basis == PAPER and self._reader.paper != form.paper:
                raise InputError(
                    f"That passage is from another paper. Score “{BASES[ALL_SOURCES]}” to quote it."
                )
            if not self._session.has_reviewer():
                return
            add = partial(add_quote, review, form, item.id, pages.pdf.digest, chosen.page)
            boxes, about = stored_boxes(chosen.marks), "Reports will note that you typed them."
            if chosen.text:
                add(chosen.text, boxes)
            elif not self._ask_words(
                "Type the marked words", about, "", lambda text: add(text, boxes, True)
            ):
                return
            pages.select(None)


def _advice(has_passages: bool, has_text: bool, has_looked: bool) -> str:
    if has_passages:
        return "These passages may be relevant. Please judge them yourself."
    if has_text and has_looked:
        return "None of the usual phrases was found. Read the paper to be sure."
    return "Select a passage in the PDF to quote it." if has_text else ""


def _marks(quote: Quote) -> Marks:
    return marks_of(quote.page, quote.boxes)
