"""Screening one record at a time, from the keyboard."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from appraise._errors import InputError
from appraise._review.core import PAPER_ROWS
from appraise._review.screening.criteria import criteria, exclusion_reasons
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    MAYBE,
    NOT_RETRIEVED,
    decide,
    my_piles,
    waiting_for_me,
)
from appraise._review.setup import set_up
from appraise._text import plural, tidy
from appraise.gui._criteria import ask_criteria
from appraise.gui._papers.dialogs import ask_reason, pending_buttons
from appraise.gui._papers.progress import ask_to_stop
from appraise.gui._papers.queue import Queue
from appraise.gui._papers.ranking import Ranking
from appraise.gui._papers.remarks import Remarks
from appraise.gui._pdf.commands import attach_pdf
from appraise.gui._preferences import preference, remember
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    card,
    column,
    frame,
    label,
    refill,
    row,
    shortcut,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Message

_MOST_WORDS = 500
_RANKED, _IMPORTED = "ranked", "imported"
_ORDERS = {
    _RANKED: "Most relevant first",
    _IMPORTED: "In the order of import",
    MAYBE: "Only my maybes",
}


class _Screening(Queue):
    def __init__(self, session: Session, stage: str, heading: str, *others: QWidget) -> None:
        super().__init__(session, with_pdf=stage == FULL_TEXT)
        self._stage, self._criteria, self._listed = stage, column(gap=6), list[str]()
        self._remarks = Remarks(session, self.setFocus)
        include = button("✓ Include (Y)", partial(self._decide, INCLUDE), "primary")
        shortcut(self, "Y I", include.click, anywhere=True)
        edit = button("Edit…", partial(ask_criteria, session), "link", "Edit the criteria")
        title = label(heading, "strong")
        self._side.addLayout(row(include, *others, gap=6))
        self._side.addWidget(self._remarks)
        self._side.addWidget(card(row(title, edit, grow=title), self._criteria))

    def _show_criteria(self) -> None:
        if self._listed != (texts := [criterion.text for criterion in criteria(self.review)]):
            self._listed = texts
            lines = ((self._mark(n, text), label(text)) for n, text in enumerate(texts))
            refill(self._criteria, (frame(row(mark, words, grow=words)) for mark, words in lines))

    def _mark(self, number: int, criterion: str) -> QWidget:
        return label("•", wrap=False)

    def _is_ranked(self) -> bool:
        return False

    def _show_paper(self, paper: str) -> None:
        self._remarks.show_paper(paper)

    def _decide(self, value: str, reason: str = "") -> None:
        if (paper := self.paper) and self.session.has_reviewer():
            self.setFocus()
            with self.message.catching():
                decide(self.review, paper, self._stage, value, reason, self._is_ranked())


class Abstracts(_Screening):
    def __init__(self, session: Session) -> None:
        exclude, maybe = button("✗ Exclude (N)"), button("Maybe (M)")
        super().__init__(session, ABSTRACT, "Inclusion criteria", exclude, maybe)
        exclude.clicked.connect(lambda: self._decide(EXCLUDE))
        maybe.clicked.connect(self._set_aside)
        shortcut(self, "N E", exclude.click, anywhere=True)
        shortcut(self, "M", maybe.click, anywhere=True)
        self.ranking, self._advice = Ranking(self, session), Message()
        self.ranking.arrived.connect(self._outdate)
        self._order = Choice("Order", _ORDERS.items())
        self._order.set_value(preference("screening order", _RANKED))
        self._order.activated.connect(self._reorder)
        self._shown_for: object = None
        words = button("Highlighted words…", self._ask_words, "link")
        self._side.insertLayout(0, row(self._order, words, grow=self._order))
        self._side.insertWidget(2, self._advice)
        self.empty.say(
            "No title and abstract is waiting for you",
            "Imported records come here first. Any that still need a second vote are waiting for "
            "your co-reviewer.",
        )

    def _is_ranked(self) -> bool:
        return self._order.value() == _RANKED and bool(self.ranking.order)

    def _reorder(self) -> None:
        if self._order.value() != MAYBE:
            remember("screening order", self._order.value())
        self.refresh()
        self.setFocus()

    def _set_aside(self) -> None:
        paper = self.paper
        self._decide(MAYBE)
        if self.paper == paper:
            self._step(1)

    def refresh(self) -> None:
        review, piles, order = self.review, my_piles(self.review), self._order.value()
        self._show_criteria()
        of_maybes = bool(piles[MAYBE]) and (order == MAYBE or not piles[ABSTRACT])
        waiting = piles[MAYBE if of_maybes else ABSTRACT]
        if (review.me, order, of_maybes) != self._shown_for:
            self._shown_for, self._queue, self._place = (review.me, order, of_maybes), [], 0
        queue: list[str] = []
        rest = set(waiting)
        for part in self._orders(order == _RANKED and not of_maybes):
            queue += (found := list(filter(rest.__contains__, part)))
            if len(found) == len(rest):
                break
            rest.difference_update(found)
        self._show_queue(queue)
        self._advise(of_maybes, len(waiting))

    def _orders(self, is_ranked: bool) -> Iterator[list[str]]:
        """What has been shown keeps its place, so that a new ranking never swaps it unread."""
        if is_ranked:
            self.ranking.update()
            yield self._queue[: self._place + 1]
            yield self.ranking.order
        yield self.review.cache.of_review(
            "ids", PAPER_ROWS, lambda: [p.id for p in self.review.papers()]
        )

    def _advise(self, of_maybes: bool, waiting: int) -> None:
        if of_maybes:
            self._advice.say("These are the records that you marked as maybe.")
        elif self._order.value() == MAYBE:
            self._advice.say("You have no maybes, so these are the other records.")
        elif self._is_ranked() and self.ranking.allows_stopping:
            words = (
                f"The stopping rule allows you to stop, with {plural(waiting, 'record')} unread."
            )
            self._advice.say(words, offers={"Stop screening…": partial(ask_to_stop, self.session)})
        else:
            self._advice.hide()

    def _ask_words(self) -> None:
        boxes, halves = {}, row(gap=14)
        for name, title in (
            ("words_for", "Words that suggest inclusion"),
            ("words_against", "Words that suggest exclusion"),
        ):
            boxes[name] = box = QPlainTextEdit(
                "\n".join(getattr(self.review.settings(), name)), tabChangesFocus=True
            )
            box.setAccessibleName(title)
            box.setMinimumHeight(300)
            halves.addLayout(column(label(title, "strong"), box))

        def save() -> None:
            lines = {name: box.toPlainText().splitlines() for name, box in boxes.items()}
            if any(len(words) > _MOST_WORDS for words in lines.values()):
                raise InputError(f"Each list can have up to {_MOST_WORDS} lines.")
            set_up(
                self.review,
                None,
                None,
                **{n: list(filter(None, map(tidy, words))) for n, words in lines.items()},
            )

        about = (
            "One word or phrase on each line. A final * allows any ending. Until you include a "
            "record, those that best match the left list come first."
        )
        ask(self, "Highlighted words", about, halves, "Save", save, 560)


class FullTexts(_Screening):
    def __init__(self, session: Session) -> None:
        absent = button("Not retrieved (R)")
        super().__init__(session, FULL_TEXT, "Exclude it for not meeting a criterion", absent)
        absent.clicked.connect(lambda: self._decide(NOT_RETRIEVED))
        shortcut(self, "R", absent.click, anywhere=True)
        for number in range(9):
            shortcut(self, str(number + 1), partial(self._exclude_for, number), anywhere=True)
        shortcut(self, "O", self._ask_reason, anywhere=True)
        self._side.addWidget(button("Exclude for another reason… (O)", self._ask_reason))
        self._side.addLayout(row(*pending_buttons(self._decide), gap=6))
        self._side.addWidget(button("Attach the PDF…", self._attach))
        self.empty.say(
            "No full text is waiting for you",
            "Records come here once they are included on their abstract. With two screeners, that "
            "needs both votes, and so does each full text.",
        )

    def refresh(self) -> None:
        self._show_criteria()
        self._show_queue([paper.id for paper in waiting_for_me(self.review, FULL_TEXT)])

    def _mark(self, number: int, criterion: str) -> QWidget:
        exclude = partial(self._exclude_for, number)
        return button(str(number + 1), exclude, "square", f"Exclude: {criterion}")

    def _exclude_for(self, number: int) -> None:
        for reason in exclusion_reasons(self.review)[number : number + 1]:
            self._decide(EXCLUDE, reason)

    def _ask_reason(self) -> None:
        if (paper := self.paper) and self.session.has_reviewer():
            ask_reason(self, partial(decide, self.review, paper, FULL_TEXT, EXCLUDE))

    def _attach(self) -> None:
        if self.paper:
            attach_pdf(self.session, self.paper)
