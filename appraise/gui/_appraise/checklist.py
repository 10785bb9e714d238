"""One checklist for the paper at hand: a row for each item, and the current one opened out."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QFrame, QWidget

from appraise._checklists import Checklist, Item
from appraise._checklists.answers import look_of
from appraise._checklists.model import TYPES
from appraise._review.appraisal.answering import set_answer
from appraise._review.appraisal.scoring import (
    BASES,
    PAPER,
    Form,
    is_blind,
    quotes,
    remarks,
    said,
    scoring,
)
from appraise._text import plural
from appraise.gui._appraise.evidence import EvidencePanel
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session
from appraise.gui._widgets.answers import AnswerButtons, answer_for
from appraise.gui._widgets.basics import Choice, column, frame, label, row, scrolling, styled, tip

_KEYS = (
    "Y yes · N no · 1–9 any answer · ↑ ↓ item · H next passage · Q quote · E note · "
    "C next checklist · ] next paper"
)


class ItemRow(QFrame):
    def __init__(
        self, item: Item, open_out: Callable[[], None], answer: Callable[[str], None]
    ) -> None:
        super().__init__()
        self.item, self._open_out = item, open_out
        self.setAccessibleName(f"{item.title}. {item.question}")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.state = label(kind="small")
        self.answers = AnswerButtons(item.title, item.options, answer)
        for made in self.answers.buttons.values():
            made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        words = column(label(item.title, "strong"), self.state, gap=0)
        beside = self.answers.fits_beside
        if beside:
            self.body = column(row(words, self.answers, grow=words))
        else:
            self.body = column(row(words, grow=words), self.answers)
        self.body.setContentsMargins(12, 7, 10, 7)
        self.setLayout(self.body)
        self.set_current(False)

    def set_current(self, current: bool) -> None:
        styled(self, "current" if current else "item")
        self.answers.setVisible(current or self.answers.fits_beside)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if current else Qt.FocusPolicy.ClickFocus)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._open_out()


class ChecklistPanel(QWidget):
    finished = Signal()
    """The last item was answered from the keyboard."""

    def __init__(self, session: Session, checklist: Checklist, reader: Reader) -> None:
        super().__init__()
        self._session, self._checklist, self._paper, self._place = session, checklist, "", 0
        self._last: tuple[object, dict[str, str]] = None, {}
        self.basis = Choice("Basis", BASES.items())
        self.basis.setToolTip(
            tip("Scoring with companions starts as a copy of the paper alone. (B)")
        )
        self.basis.setMinimumWidth(190)
        self.basis.activated.connect(lambda: self.show_paper(self._paper))
        self.score, self.kind = label(kind="chip", wrap=False), label(kind="chip", wrap=False)
        self._about = label(kind="small")
        self.evidence = EvidencePanel(session, reader)
        self.evidence.done.connect(self.take_focus)
        self.rows = [
            ItemRow(item, partial(self.open_item, place), partial(self._click, place))
            for place, item in enumerate(checklist.items)
        ]
        for line in self.rows:
            line.installEventFilter(self)
        source = frame(column(label(checklist.credit, "small"), margin=12))
        self._area = scrolling(column(*self.rows, source, None, gap=0))
        top = column(row(self.basis, None, self.score, self.kind), self._about, gap=4, margin=10)
        keys = frame(column(label(_KEYS, "small"), margin=7), "foot")
        self.setLayout(column(frame(top, "bar"), self._area, keys, gap=0, grow=self._area))
        self._move_evidence(0)
        reader.pages.clicked.connect(self._open_quoted)

    @property
    def _form(self) -> Form:
        return Form(self._paper, self._checklist, self.basis.value())

    def _own(self) -> dict[str, str]:
        review = self._session.review
        return scoring(review, self._form).by_reviewer.get(review.me or "", {})

    def show_paper(self, paper: str) -> None:
        if paper != self._paper:
            self._paper = paper
            self.basis.setCurrentIndex(0)
            mine = self._own()
            unanswered = (
                n for n, r in enumerate(self.rows) if r.item.id not in mine and not r.item.optional
            )
            self._move_evidence(next(unanswered, 0))
        self._follow_change()
        self._fill()

    def _follow_change(self) -> None:
        """Moves to the item that was undone, so that the next key goes to it."""
        review, (before, earlier) = self._session.review, self._last
        given = scoring(review, self._form).given.get(review.me or "", {})
        self._last = (self._form, review.me), given
        changed = [
            n for n, r in enumerate(self.rows) if given.get(r.item.id) != earlier.get(r.item.id)
        ]
        if before == self._last[0] and len(changed) == 1 and changed[0] != self._place:
            had_focus = self.isAncestorOf(QApplication.focusWidget() or self._session.window)
            self._move_evidence(changed[0])
            if had_focus:
                self.take_focus()

    def _fill(self) -> None:
        review, checklist, mine = self._session.review, self._checklist, self._own()
        implied = checklist.implied(mine)
        blind = is_blind(review, self._paper)
        for line in self.rows:
            line.answers.show_value(mine.get(line.item.id))
            line.state.setText(self._state_of(line, mine, implied, blind))
            line.state.setVisible(bool(line.state.text()))
        left = sum(item.id not in mine for item in checklist.required)
        points = f"{checklist.points_so_far(mine)}" if checklist.scored else ""
        self.score.setText(
            " · ".join(filter(None, [points, f"{left} to go" if left else ""])) or "Done"
        )
        kind = checklist.study_type(mine)
        self.kind.setVisible(kind is not None)
        self.kind.setText(f"Type {kind}")
        self.kind.setToolTip(tip(f"Allows for {TYPES[kind]}" if kind else ""))
        self._about.setText(self._remarks(mine, blind))
        self._about.setVisible(bool(self._about.text()))
        self.evidence.show_item(self._form, self.rows[self._place].item)

    def _remarks(self, mine: dict[str, str], blind: bool) -> str:
        final = self._checklist.score(scoring(self._session.review, self._form).final)
        lines = []
        if self._form.basis != PAPER:
            lines.append("You are scoring with companion papers. The paper alone is kept apart.")
        if blind:
            lines.append(
                "Others' answers are hidden until you have both finished this paper. This helps "
                "you work independently, and is not access control."
            )
        elif final not in (None, self._checklist.score(mine)):
            lines.append(f"The score above is your own. The final one is {final}.")
        return " ".join(lines)

    def _state_of(
        self, line: ItemRow, mine: dict[str, str], implied: dict[str, str], blind: bool
    ) -> str:
        review, item, parts = self._session.review, line.item, []
        if not line.answers.fits_beside:
            parts.append(look_of(mine.get(item.id)).label)
        earlier = scoring(review, self._form).outdated.get(review.me or "", {}).get(item.id)
        if earlier and item.id not in mine:
            parts.append(f"Look again: you said {said(earlier)} before this item changed")
        if item.optional:
            parts.append("Optional")
        if source := implied.get(item.id):
            given = scoring(review, self._form).given[review.require_me()].get(item.id)
            instead = (
                f", in place of your {said(given)}" if given not in (None, mine[item.id]) else ""
            )
            parts.append(f"Follows from the {said(mine[source])} to item {source}{instead}")
        if count := len(quotes(review, self._form, review.me or "", item.id)):
            parts.append(plural(count, "quote"))
        if remarks(review, self._form, review.me or "", item.id).note:
            parts.append("Note")
        if not blind and review.me:
            state = scoring(review, self._form)
            parts += [
                f"{review.name_of(reviewer)}: {said(value)}"
                for reviewer, value in state.on(item.id).items()
                if value != mine.get(item.id)
            ]
            if item.id in state.settled:
                parts.append(f"Settled as {said(state.final[item.id])}")
        return " · ".join(parts)

    def _move_evidence(self, place: int) -> None:
        self.rows[self._place].set_current(False)
        self._place, line = place, self.rows[place]
        line.set_current(True)
        if self.evidence.parent() is not line:
            line.body.addWidget(self.evidence)
            self.evidence.show()
            self.evidence.follow_in_tab_order(line)
        QTimer.singleShot(0, self, self._scroll_to_current)

    def _scroll_to_current(self) -> None:
        """Scrolls to the item that is open.

        The item before stays in sight, so that its answer can be seen to have been taken.
        """
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self._area.verticalScrollBar().setValue(self.rows[max(self._place - 1, 0)].y())

    def take_focus(self) -> None:
        self.rows[self._place].setFocus()

    def open_item(self, place: int) -> None:
        if 0 <= place < len(self.rows) and place != self._place:
            self._move_evidence(place)
            self.evidence.show_item(self._form, self.rows[place].item)
        self.take_focus()

    def _open_quoted(self, page: int, point: QPointF) -> None:
        if self.isVisible() and (item := self.evidence.quoting.item_quoted_at(page, point)):
            self.open_item(list(self._checklist.by_id).index(item))

    def _answer(self, place: int, value: str | None) -> bool:
        if self._session.has_reviewer():
            with self.evidence.message.catching():
                set_answer(self._session.review, self._form, self.rows[place].item.id, value)
                return True
        return False

    def _click(self, place: int, value: str) -> None:
        line = self.rows[place]
        self.open_item(place)
        self._answer(place, None if line.answers.value == value else value)

    def _answer_and_move_on(self, value: str) -> None:
        if self._answer(self._place, value):
            implied = self._checklist.implied(self._own())
            later = (
                n for n, r in enumerate(self.rows) if n > self._place and r.item.id not in implied
            )
            if (place := next(later, None)) is None:
                self.finished.emit()
            else:
                self.open_item(place)

    def press(self, key: str) -> None:
        if value := answer_for(key, self.rows[self._place].item.options):
            self._answer_and_move_on(value)
        elif key in ("J", "K"):
            self.open_item(self._place + (1 if key == "J" else -1))
        elif key == "Del":
            self._answer(self._place, None)
        elif key == "B":
            self.basis.setCurrentIndex(1 - self.basis.currentIndex())
            self.show_paper(self._paper)
        else:
            self.evidence.press(key)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        steps = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in steps
        ):
            self.open_item(self._place + steps[Qt.Key(event.key())])
            return True
        return False
