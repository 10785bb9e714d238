"""Screening one record at a time, from the keyboard, and settling conflicts."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from appraise._review.records.documents import pdf_of
from appraise._review.screening.decisions import (
    ABSTRACT,
    CONFLICTS,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    NOT_RETRIEVED,
    STAGES,
    all_decisions,
    decide,
    exclusion_reasons,
    settle_screening,
    status,
    waiting_for_me,
    with_status,
)
from appraise.gui import _commands
from appraise.gui._papers.dialogs import verdicts
from appraise.gui._papers.record import RecordView
from appraise.gui._pdf.commands import attach_pdf
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import (
    Choice,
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
    shortcut,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Empty, Message

_SIDE_WIDTH = 370


class _Queue(View):
    """Records waiting for a decision: one on the left, and the ways to decide on the right."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.record, self.empty, self.message = RecordView(large=True), Empty(), Message()
        self._left = QStackedWidget()
        self._left.addWidget(self.record)
        self._side, self._count = column(), label(kind="strong", wrap=False)
        self._queue: list[str] = []
        self._place = 0
        steps = row(
            self._count,
            None,
            button("‹", partial(self._step, -1), "square", "Previous record (←)"),
            button("›", partial(self._step, 1), "square", "Skip to the next record (→)"),
        )
        side = scrolling(column(steps, self.message, self._side, None, margin=4))
        side.setFixedWidth(_SIDE_WIDTH)
        left = frame(column(self._left, margin=2), "card")
        self._stack = QStackedWidget()
        self._stack.addWidget(frame(row(left, side, gap=10, margin=12, grow=left)))
        self._stack.addWidget(self.empty)
        self.setLayout(column(self._stack))
        shortcut(self, "Right ]", partial(self._step, 1))
        shortcut(self, "Left [", partial(self._step, -1))

    @property
    def paper(self) -> str | None:
        return self._queue[self._place] if self._queue else None

    def _show_queue(self, queue: list[str]) -> None:
        """A record that comes back, as after an undo, is the one shown."""
        returned = set(queue) - set(self._queue)
        wanted = returned.pop() if len(returned) == 1 and self._queue else self.paper
        self._place = queue.index(wanted) if wanted in queue else self._place
        self._queue = queue
        self._stack.setCurrentIndex(0 if queue else 1)
        self._step(0)

    def _step(self, by: int) -> None:
        if self._queue:
            self._place = (self._place + by) % len(self._queue)
            self._count.setText(f"{self._place + 1:,} of {len(self._queue):,} left")
            self.record.show_paper(self.review, self._queue[self._place])
            self._show_paper(self._queue[self._place])

    def _show_paper(self, paper: str) -> None:
        raise NotImplementedError


class Screening(_Queue):
    def __init__(self, session: Session, stage: str) -> None:
        super().__init__(session)
        self._stage, self._criteria, self._listed = stage, column(gap=6), list[str]()
        self._reader: Reader | None = None
        include = button("✓ Include (Y)", partial(self._decide, INCLUDE), "primary")
        shortcut(self, "Y I", include.click, anywhere=True)
        if stage == ABSTRACT:
            other = button("✗ Exclude (N)", partial(self._decide, EXCLUDE))
            shortcut(self, "N E", other.click, anywhere=True)
        else:
            other = button("Not retrieved (R)", partial(self._decide, NOT_RETRIEVED))
            shortcut(self, "R", other.click, anywhere=True)
            self._set_up_full_text()
        title = "Inclusion criteria" if stage == ABSTRACT else "Exclude it, as it does not meet"
        edit = button(
            "Edit…", partial(_commands.edit_settings, session), "link", "Edit the criteria"
        )
        heading = label(title, "strong")
        self._side.insertLayout(0, row(include, other))
        self._side.insertWidget(1, card(row(heading, edit, grow=heading), self._criteria))

    def _set_up_full_text(self) -> None:
        self._reader = Reader(self.session)
        self._reader.add_shortcuts(self)
        self._reader.left.connect(self.setFocus)
        self._left.addWidget(self._reader)
        for number in range(9):
            shortcut(self, str(number + 1), partial(self._exclude_for, number), anywhere=True)
        shortcut(self, "O", self._ask_reason, anywhere=True)
        self._side.addWidget(button("Exclude for another reason… (O)", self._ask_reason))
        self._side.addWidget(button("Attach the PDF…", self._attach))

    def refresh(self) -> None:
        if self._listed != (criteria := self.review.setting("criteria")):
            self._listed = criteria
            refill(self._criteria, (self._criterion(*numbered) for numbered in enumerate(criteria)))
        self.empty.say(
            f"No {STAGES[self._stage]} is waiting for you",
            "Imported records come here first."
            if self._stage == ABSTRACT
            else "Records come here once they are included on their abstract.",
        )
        self._show_queue([paper.id for paper in waiting_for_me(self.review, self._stage)])

    def _criterion(self, number: int, text: str) -> QWidget:
        mark: QWidget = label("•", wrap=False)
        if self._stage == FULL_TEXT:
            mark = button(
                str(number + 1), partial(self._exclude_for, number), "square", f"Exclude: {text}"
            )
        return frame(row(mark, words := label(text), grow=words))

    def _show_paper(self, paper: str) -> None:
        if self._reader:
            self._reader.show_paper(paper)
            self._left.setCurrentWidget(self._reader if pdf_of(self.review, paper) else self.record)

    def _decide(self, value: str, reason: str = "") -> None:
        if (paper := self.paper) and self.session.has_reviewer():
            self.setFocus()
            with self.message.catching():
                decide(self.review, paper, self._stage, value, reason)

    def _exclude_for(self, number: int) -> None:
        for reason in exclusion_reasons(self.review)[number : number + 1]:
            self._decide(EXCLUDE, reason)

    def _ask_reason(self) -> None:
        if (paper := self.paper) and self.session.has_reviewer():
            reason = line_edit("Reason")
            ask(
                self,
                "Exclude this full text",
                "The flow diagram counts papers by reason, so use the same words each time.",
                form_layout(("Reason", reason)),
                "Exclude",
                lambda: decide(self.review, paper, FULL_TEXT, EXCLUDE, reason.text()),
            )

    def _attach(self) -> None:
        if self.paper:
            attach_pdf(self.session, self.paper)


class Conflicts(_Queue):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._stage, self._given = label(kind="heading"), column(gap=4)
        self._ruling = Choice("The decision")
        settle = button("Settle it", self._settle, "primary")
        self._side.addWidget(card(self._stage, self._given, self._ruling, settle))
        self.empty.say(
            "No conflicts", "Records on which two reviewers decided differently come here."
        )

    def refresh(self) -> None:
        self._show_queue([paper.id for paper in with_status(self.review, *CONFLICTS)])

    def _show_paper(self, paper: str) -> None:
        stage = CONFLICTS[status(self.review, paper)]
        given = all_decisions(self.review, paper, stage)
        self._stage.setText(f"On the {STAGES[stage]}")
        refill(self._given, (label(f"{self.review.name_of(r)}. {v}") for r, v in given))
        options = dict.fromkeys(
            [*(verdict for _, verdict in given), *verdicts(self.session, stage)]
        )
        self._ruling.offer((option, str(option)) for option in options)

    def _settle(self) -> None:
        if (paper := self.paper) and self.session.has_reviewer():
            with self.message.catching():
                stage = CONFLICTS[status(self.review, paper)]
                settle_screening(self.review, paper, stage, *self._ruling.value())
