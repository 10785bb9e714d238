"""The Protocol view: the question, the criteria, registration, and the authors' own text."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLayout, QPlainTextEdit, QScrollArea, QTabWidget, QWidget

from appraise._presentation.review.flow import day
from appraise._review import protocol
from appraise._review.protocol import Amendment, Part
from appraise._review.screening.criteria import criteria, reason_for
from appraise.gui._criteria import ask_criteria
from appraise.gui._drafts import Draft
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import (
    button,
    card,
    column,
    form_layout,
    frame,
    label,
    line_edit,
    refill,
    row,
    scrolling,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.note import Note
from appraise.gui._widgets.tabbed import titled_tabs


class ProtocolView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._boxes: dict[str, Note] = {}
        self._criteria, self._amendments = column(gap=8), column(gap=8)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Protocol")
        self._edit_criteria = button("Edit the criteria…", partial(ask_criteria, session))
        amend = button("Record an amendment…", self._ask_amendment)
        pages = {
            "Question and criteria": (
                [self._card("The question", protocol.QUESTION)],
                [_listing("Inclusion criteria", self._criteria, self._edit_criteria)],
            ),
            "Registration and amendments": (
                [self._card("Registration", protocol.REGISTRATION)],
                [_listing("Amendments", self._amendments, amend)],
            ),
            "Your text for the manuscript": (
                [
                    self._card("Opening", protocol.OPENING),
                    self._card("Declarations", protocol.DECLARATIONS),
                ],
                [self._card("Discussion", protocol.DISCUSSION)],
            ),
        }
        for title, sides in pages.items():
            halves = row(gap=14, margin=16)
            for cards in sides:
                halves.addLayout(column(*cards, None, gap=14), 1)
            self.tabs.addTab(scrolling(halves), title)
        hint = label(
            "Saved as you type. Whatever is empty stays out of the report.", "muted", False
        )
        self.setLayout(titled_tabs("Protocol", self.tabs, hint))

    def _card(self, title: str, parts: Sequence[Part]) -> QWidget:
        fields = []
        for part in parts:
            box = Note(part.title, part.hint, partial(self._save, part), part.lines)
            self.session.flushing.connect(box.flush)
            self._boxes[part.key] = box
            fields.append(column(label(part.title, "strong"), box, gap=3))
        return card(label(title, "heading"), *fields)

    def _save(self, part: Part, text: str) -> bool:
        write = partial(protocol.write_part, self.review, part.key, text)
        draft = Draft("", part.key, part.title, text)
        return self.session.save_typed(draft, write, self.session.message)

    def refresh(self) -> None:
        for key, box in self._boxes.items():
            draft = self.session.drafts.get("", key)
            box.show_text(draft.text if draft else protocol.text_of(self.review, key), False)
        lines = (
            column(
                label(one.text), label(f"In the flow diagram: {reason_for(one)}", "small"), gap=1
            )
            for one in criteria(self.review)
        )
        refill(self._criteria, map(frame, lines))
        listed = list(map(self._amendment, protocol.amendments(self.review)))
        refill(self._amendments, listed or [label("None has been recorded.", "muted")])

    def _amendment(self, amendment: Amendment) -> QWidget:
        when = day(amendment.date)
        words = column(label(when, "strong"), label(amendment.text), gap=1)
        edit = partial(self._ask_amendment, amendment)
        commands = (
            button("Edit…", edit, "link", f"Edit the amendment of {when}"),
            button("Remove", partial(self._remove, amendment), "link", f"Remove that of {when}"),
        )
        return frame(row(words, *commands, grow=words))

    def _remove(self, amendment: Amendment) -> None:
        with self.session.message.catching():
            protocol.remove_amendment(self.review, amendment.id)

    def _ask_amendment(self, old: Amendment | None = None) -> None:
        old = old or Amendment("", date.today().isoformat(), "")
        when = line_edit("Date", "Such as 2026-01-31", old.date)
        text = QPlainTextEdit(old.text, tabChangesFocus=True)
        text.setAccessibleName("What changed, and why")

        def save() -> None:
            protocol.amend(self.review, when.text(), text.toPlainText(), old.id)

        fields = form_layout(("Date", when), ("What changed, and why", text))
        ask(self, "An amendment to the protocol", "", fields, "Save", save, 620)

    def turn_to(self, subject: str) -> None:
        target: QWidget = self._boxes.get(subject) or self._edit_criteria
        for page in map(self.tabs.widget, range(self.tabs.count())):
            if isinstance(page, QScrollArea) and page.isAncestorOf(target):
                self.tabs.setCurrentWidget(page)
                QTimer.singleShot(0, self, partial(page.ensureWidgetVisible, target))
        target.setFocus()


def _listing(title: str, lines: QLayout, command: QWidget) -> QWidget:
    return card(label(title, "heading"), lines, row(command, None))
