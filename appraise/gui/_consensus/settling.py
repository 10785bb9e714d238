"""The frame in which differences are settled: their list, the paper, and each reviewer's side."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QSplitter, QStackedWidget, QWidget

from appraise._review.appraisal.disputes import Dispute
from appraise._review.extraction.disputes import Difference
from appraise._review.records.papers import label as short_name
from appraise._review.resolver import State
from appraise._text import plural
from appraise.gui._appraise.quoting import Extract
from appraise.gui._drafts import Draft
from appraise.gui._pdf.document import Marks
from appraise.gui._pdf.pane import PaperPane
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import (
    Part,
    button,
    column,
    frame,
    label,
    line_edit,
    list_box,
    refill,
    row,
    scrolling,
    shortcut,
)
from appraise.gui._widgets.message import Empty, Message

T = TypeVar("T", Dispute, Difference)
_MARKS = {State.DISPUTED: "≠", State.AGREED: "○", State.SETTLED: "✓"}
_KEYS = "↑ ↓ item · ] next paper · H next passage · E reason · Del reopen"


@dataclass(frozen=True)
class QuotedPassage:
    """A piece of the PDF that a reviewer gave as evidence."""

    words: str
    document: str
    marks: Marks


class Settling(View, Generic[T]):
    def __init__(self, session: Session, name: str, noun: str, keys: str) -> None:
        super().__init__(session)
        self._noun = noun
        self._listed: list[T] = []
        self._shown: T | None = None
        self._passages: list[QuotedPassage] = []
        self._next_passage = 0
        self.list, self._with_settled = list_box(name), QCheckBox("Show settled ones too")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._show)
        self._with_settled.toggled.connect(self.refresh)
        self.setFocusProxy(self.list)
        self._hidden, self.pane = label(kind="small"), PaperPane(session)
        self._question, self._guidance = label(kind="strong"), label(kind="small")
        self._sides, self._choices = column(gap=8), column()
        self._notice, self._message = Message(), Message()
        self.reason = line_edit("Reason", "A reason, if you wish (E)")
        self._reopen = button("Reopen it", self._take_back, name="Reopen it (Del)")
        self._accept = button("", self._accept_all, "link")
        self._stack, self._empty = QStackedWidget(), Empty()
        self._stack.addWidget(self._halves(keys))
        self._stack.addWidget(self._empty)
        left = frame(column(self.list, self._with_settled, self._hidden, grow=self.list))
        left.setFixedWidth(226)
        self.setLayout(row(left, self._stack, gap=10, margin=10, grow=self._stack))
        session.flushing.connect(self._keep_reason)
        self.reason.returnPressed.connect(self._leave_reason)
        self._add_keys()

    def _halves(self, keys: str) -> QWidget:
        go = row(button("Open the paper's forms", self._open, "link"), None)
        about = self._question, self._guidance, self._notice, self._sides, go, None
        area = scrolling(column(*about, margin=10))
        deciding = column(
            self._message,
            row(self.reason, self._reopen, grow=self.reason),
            self._choices,
            self._accept,
            label(f"{keys} · {_KEYS}", "small"),
            gap=6,
            margin=10,
        )
        halves = QSplitter(childrenCollapsible=False, handleWidth=8)
        halves.addWidget(frame(column(self.pane, margin=2), "card"))
        halves.addWidget(
            frame(column(area, frame(deciding, "foot"), gap=0, margin=2, grow=area), "card")
        )
        halves.setSizes([5700, 4300])
        return halves

    def _add_keys(self) -> None:
        self.pane.reader.add_shortcuts(self)
        self.pane.reader.left.connect(self.list.setFocus)
        shortcut(self.reason, "Esc", self._leave_reason)
        for keys, action in (
            ("J", partial(self._step, 1)),
            ("K", partial(self._step, -1)),
            ("]", partial(self._step_paper, 1)),
            ("[", partial(self._step_paper, -1)),
            ("H", self._point_to_next),
            ("E", self.reason.setFocus),
            ("Del Backspace", self._take_back),
            ("Shift+A", self._accept_all),
        ):
            shortcut(self, keys, action)

    def _paper_of(self, listed: T) -> str:
        raise NotImplementedError

    def _name_of(self, listed: T) -> str:
        raise NotImplementedError

    def _place_of(self, listed: T) -> str:
        """What tells its draft of a reason from any other of the paper's."""
        raise NotImplementedError

    def _present(self, listed: T) -> str:
        """Fills the question and the sides, and returns the reason of its settlement."""
        raise NotImplementedError

    def _settle_again(self, listed: T, reason: str | None) -> None:
        """Keeps the settled answer with this reason. None reopens it."""
        raise NotImplementedError

    def _accept_unchecked(self, paper: str) -> None:
        raise NotImplementedError

    def _open(self) -> None:
        raise NotImplementedError

    def _offer(self, everything: Sequence[T], blind: int) -> None:
        place, before = max(self.list.currentRow(), 0), self._shown
        self._listed = [d for d in everything if self._with_settled.isChecked() or not d.settled]
        keys = [(self._paper_of(listed), self._place_of(listed)) for listed in self._listed]
        if before and (key := (self._paper_of(before), self._place_of(before))) in keys:
            place = keys.index(key)
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems(list(map(self._line, self._listed)))
            self.list.setCurrentRow(min(place, len(self._listed) - 1))
        hidden = (
            f"Hidden until both of you finish: {plural(blind, 'paper')}. This helps you work "
            "independently, and is not access control."
        )
        self._hidden.setText(hidden if blind else "")
        self._empty.say(
            "Nothing to settle",
            f"Every {self._noun} in this tab is settled. Screening is settled under Papers ▸ "
            "Conflicts, and ratings of certainty under Synthesis ▸ Certainty."
            if everything
            else "Send a copy to a co-reviewer and merge it when it comes back, or take turns in "
            f"this file under “Working as”. {self._noun.capitalize()}s that differ then come here.",
        )
        self._show()

    def _line(self, listed: T) -> str:
        paper = short_name(self.review.paper(self._paper_of(listed)))
        return f"{_MARKS[listed.state]} {paper}\n{self._name_of(listed)}"

    def _draft(self, listed: T, text: str = "") -> Draft:
        place, about = f"reason {self._place_of(listed)}", f"The reason for {self._name_of(listed)}"
        return Draft(self._paper_of(listed), place, about, text, "It has not been settled.")

    def _show(self) -> None:
        self._keep_reason()
        self._stack.setCurrentIndex(0 if self._listed else 1)
        listed = self._listed[self.list.currentRow()] if self._listed else None
        is_new, self._shown = listed != self._shown, listed
        if listed is None:
            return
        paper, self._passages = self._paper_of(listed), []
        self.pane.show_paper(paper)
        reason, draft = (
            self._present(listed),
            self.session.drafts.get(paper, self._draft(listed).place),
        )
        self.reason.setText(draft.text if draft else reason)
        self._reopen.setVisible(listed.settled)
        count = sum(d.state is State.AGREED and self._paper_of(d) == paper for d in self._listed)
        self._accept.setText(f"Accept {plural(count, self._noun)} that only one gave (Shift+A)")
        self._accept.setVisible(bool(count))
        if is_new:
            self._message.hide()
            self._next_passage = 0
            self._mark([])
            self._point_to_next()

    def _unchecked(self, listed: T) -> str:
        return f"this {self._noun}"

    def _say_how_it_stands(self, listed: T, settled: str, earlier: Sequence[str]) -> None:
        """Shows whether the question is open, settled or reopened.

        `earlier` are the settlements that no longer hold, in words.
        """
        if listed.settled:
            self._notice.say(f"It is settled as {settled}.")
        elif len(earlier) > 1:
            self._notice.say(
                f"Two copies settled it differently: {' and '.join(earlier)}.", "caution"
            )
        elif earlier:
            words = f"It was settled as {earlier[0]}, but the {self._noun}s have changed since."
            self._notice.say(words, "caution")
        elif listed.state is State.AGREED:
            self._notice.say(
                f"Only one reviewer gave {self._unchecked(listed)}. It stands unless you change it."
            )
        else:
            self._notice.hide()

    def _side(
        self, head: Part, given: QWidget, notes: Sequence[str], passages: Sequence[QuotedPassage]
    ) -> QWidget:
        """What one reviewer said, and why."""
        self._passages += passages
        lines: list[QWidget] = [label(note, selectable=True) for note in notes]
        lines += [Extract(p.words, "quote", partial(self._point_to, p), {}) for p in passages]
        grounds = lines or [label("No note or quote.", "small")]
        return frame(column(head, given, *grounds, gap=4, margin=8), "tile")

    def _show_sides(self, sides: Sequence[QWidget]) -> None:
        refill(self._sides, sides)

    def _mark(self, current: Sequence[QuotedPassage]) -> None:
        pages = self.pane.reader.pages
        for ink, passages in (("quoted", self._passages), ("current", current)):
            marks: Marks = {}
            for passage in passages:
                for page, boxes in passage.marks.items():
                    if pages.pdf and passage.document == pages.pdf.digest:
                        marks.setdefault(page, []).extend(boxes)
            pages.mark(ink, marks)

    def _point_to(self, passage: QuotedPassage) -> None:
        if self.pane.reader.show_document(passage.document):
            self._mark([passage])
            self.pane.reader.pages.reveal(passage.marks)

    def _point_to_next(self) -> None:
        if self._passages:
            self._point_to(self._passages[self._next_passage % len(self._passages)])
            self._next_passage += 1

    def _step(self, by: int) -> None:
        if 0 <= (place := self.list.currentRow() + by) < len(self._listed):
            self.list.setCurrentRow(place)

    def _step_paper(self, by: int) -> None:
        papers = list(map(self._paper_of, self._listed))
        order = list(dict.fromkeys(papers))
        if self._shown and 0 <= (place := order.index(self._paper_of(self._shown)) + by) < len(
            order
        ):
            self.list.setCurrentRow(papers.index(order[place]))

    def _keep_reason(self) -> None:
        """Keeps the typed reason as a draft until the item is settled."""
        if (listed := self._shown) and self.reason.isModified():
            self.reason.setModified(False)
            drafts, typed = self.session.drafts, self._draft(listed, self.reason.text())
            drafts.keep(typed) if typed.text.strip() else drafts.drop(typed)

    def _leave_reason(self) -> None:
        if self._shown and self._shown.settled:
            self._record(partial(self._settle_again, self._shown))
        self.list.setFocus()

    def _record(self, save: Callable[[str], None]) -> None:
        """Saves a settlement, with the reason that was typed. `save` takes the reason."""
        if (listed := self._shown) and self.session.has_reviewer():
            self.reason.setModified(False)
            typed = self._draft(listed, self.reason.text())
            if self.session.save_typed(typed, partial(save, typed.text), self._message):
                self.list.setFocus()
                self._show()

    def _attempt(self, change: Callable[[], None]) -> None:
        if self.session.has_reviewer():
            with self._message.catching():
                change()
            self.list.setFocus()

    def _take_back(self) -> None:
        if self._shown and self._shown.settled:
            self._attempt(partial(self._settle_again, self._shown, None))

    def _accept_all(self) -> None:
        if self._shown:
            self._attempt(partial(self._accept_unchecked, self._paper_of(self._shown)))
