"""The frame in which differences between reviewers are settled, one by one and with a reason."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

from appraise._review.appraisal.disputes import Dispute
from appraise._review.extraction.disputes import Difference
from appraise._text import plural
from appraise.gui._drafts import Draft
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import (
    button,
    card,
    column,
    frame,
    label,
    line_edit,
    list_box,
    refill,
    row,
    scrolling,
)
from appraise.gui._widgets.message import Empty, Message

T = TypeVar("T", Dispute, Difference)


def side(name: str, given: QWidget, grounds: Sequence[str], *more: QWidget) -> QWidget:
    """What one reviewer said, and why."""
    lines = [label(line, selectable=True) for line in grounds] or [
        label("No note or quote.", "muted")
    ]
    who = label(name, "strong")
    return card(who, given, *lines, None, *more)


class Settling(View, Generic[T]):
    def __init__(self, session: Session, name: str, noun: str) -> None:
        super().__init__(session)
        self._noun = noun
        self._listed: list[T] = []
        self._shown: T | None = None
        self.list, self._with_settled = list_box(name), QCheckBox("Show settled ones too")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._show)
        self._with_settled.toggled.connect(self.refresh)
        self._hidden, self._paper = label(kind="small"), label(kind="muted")
        self._question, self._guidance = label(kind="lead"), label(kind="small")
        self._sides, self._choices = row(gap=10), row()
        self._earlier, self._message = Message(), Message()
        self.reason = line_edit("Reason", "Why? This goes in the report.")
        session.flushing.connect(self._keep_draft)
        self.reason.returnPressed.connect(self._settle)
        self._reopen = button("Reopen it", lambda: self._record(None))
        settle = button("Settle", self._settle, "primary")
        verdict = card(
            label(f"The agreed {noun}", "strong"),
            self._earlier,
            self._choices,
            row(self.reason, settle, self._reopen, grow=self.reason),
            self._message,
        )
        top = row(self._paper, button("Open the paper", self._open, "link"), grow=self._paper)
        self._stack, self._empty = QStackedWidget(), Empty()
        parts = top, self._question, self._guidance, self._sides, verdict, None
        self._stack.addWidget(scrolling(column(*parts, gap=10, margin=4)))
        self._stack.addWidget(self._empty)
        left = frame(column(self.list, self._with_settled, self._hidden, grow=self.list))
        left.setFixedWidth(300)
        self.setLayout(row(left, self._stack, gap=12, margin=12, grow=self._stack))

    def _draft(self, own: T, text: str = "") -> Draft:
        raise NotImplementedError

    def _present(self, own: T, is_new: bool) -> None:
        raise NotImplementedError

    def _agreed(self) -> str | None:
        raise NotImplementedError

    def _save(self, own: T, value: str | None, reason: str) -> None:
        raise NotImplementedError

    def _open(self) -> None:
        raise NotImplementedError

    def _offer(self, everything: Sequence[T], words: Callable[[T], str], blind: int) -> None:
        place = max(self.list.currentRow(), 0)
        self._listed = [d for d in everything if self._with_settled.isChecked() or not d.settled]
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems([("✓ " if own.settled else "") + words(own) for own in self._listed])
            self.list.setCurrentRow(min(place, len(self._listed) - 1))
        hidden = (
            f"Hidden until both of you finish: {plural(blind, 'paper')}. That is a working aid, "
            "not access control."
        )
        self._hidden.setText(hidden if blind else "")
        self._empty.say(
            "Nothing to settle",
            "Every disagreement has been settled."
            if everything
            else "Send a copy to a co-reviewer and merge it when it comes back, or take turns in "
            f"this file under “Working as”. {self._noun.capitalize()}s that differ then come here.",
        )
        self._show()

    def _show(self) -> None:
        self._keep_draft()
        self._stack.setCurrentIndex(0 if self._listed else 1)
        own = self._listed[self.list.currentRow()] if self._listed else None
        is_new, self._shown = own != self._shown, own
        if own is not None:
            self._present(own, is_new)

    def _show_sides(self, sides: Sequence[QWidget]) -> None:
        refill(self._sides, sides)
        for place in range(len(sides)):
            self._sides.setStretch(place, 1)

    def _show_reason(self, own: T, given: str) -> None:
        self._message.hide()
        draft = self.session.drafts.get(self._draft(own).paper, self._draft(own).place)
        self.reason.setText(draft.text if draft else given)

    def _keep_draft(self) -> None:
        if self._shown and self.reason.isModified():
            self.reason.setModified(False)
            drafts, typed = self.session.drafts, self._draft(self._shown, self.reason.text())
            drafts.keep(typed) if typed.text.strip() else drafts.drop(typed)

    def _settle(self) -> None:
        if value := self._agreed():
            self._record(value)
        else:
            self._message.say(f"Choose the agreed {self._noun} first.", "error")

    def _record(self, value: str | None) -> None:
        if (own := self._shown) and self.session.has_reviewer():
            self.reason.setModified(False)
            typed = self._draft(own, self.reason.text())
            save = partial(self._save, own, value, typed.text)
            if self.session.save_typed(typed, save, self._message):
                self.list.setFocus()
