"""The frame in which records are decided one at a time."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from appraise.gui._papers.record import RecordView
from appraise.gui._pdf.pane import PaperPane
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import (
    button,
    column,
    frame,
    label,
    row,
    scrolling,
    shortcut,
)
from appraise.gui._widgets.message import Empty, Message

_SIDE_WIDTH = 370


class Queue(View):
    """Records waiting for a decision: one on the left, and the ways to decide on the right."""

    def __init__(self, session: Session, with_pdf: bool) -> None:
        super().__init__(session)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.empty, self.message = Empty(), Message()
        self._pane = PaperPane(session) if with_pdf else None
        self.record = self._pane.record if self._pane else RecordView(large=True)
        if self._pane:
            self._pane.reader.add_shortcuts(self)
            self._pane.reader.left.connect(self.setFocus)
        self._side, self._count = column(), label(kind="strong", wrap=False)
        self._queue: list[str] = []
        self._place = 0
        steps = row(
            self._count,
            None,
            button("‹", partial(self._step, -1), "square", "Previous record (←)"),
            button("›", partial(self._step, 1), "square", "Skip to the next record (→)"),
        )
        ways = scrolling(column(steps, self._side, None, margin=4))
        side = frame(column(ways, self.message, grow=ways))
        side.setFixedWidth(_SIDE_WIDTH)
        left = frame(column(self._pane or self.record, margin=2), "card")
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
        """Shows the records that are waiting to be screened.

        A record that comes back, as after an undo, is the one shown.
        """
        returned = set(queue) - set(self._queue) if len(queue) > len(self._queue) else set()
        wanted = returned.pop() if len(returned) == 1 and self._queue else self.paper
        self._place = queue.index(wanted) if wanted in queue else self._place
        self._queue = queue
        self._stack.setCurrentIndex(0 if queue else 1)
        self._step(0)

    def _step(self, by: int) -> None:
        if self._queue:
            self._place = (self._place + by) % len(self._queue)
            self._count.setText(f"{self._place + 1:,} of {len(self._queue):,} left")
            if self._pane:
                self._pane.show_paper(self._queue[self._place])
            else:
                self.record.show_paper(self.review, self._queue[self._place])
            self._show_paper(self._queue[self._place])

    def _show_paper(self, paper: str) -> None:
        raise NotImplementedError
