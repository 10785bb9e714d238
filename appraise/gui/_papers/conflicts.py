"""Settling the records on which two screeners differ."""

from appraise._review.screening.decisions import (
    CONFLICTS,
    STAGES,
    UNREAD,
    all_decisions,
    settle_screening,
    status,
    with_status,
)
from appraise.gui._papers.dialogs import verdicts
from appraise.gui._papers.queue import Queue
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    card,
    column,
    label,
    refill,
)


class Conflicts(Queue):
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
            [*(own for _, own in given if own.value != UNREAD), *verdicts(self.session, stage)]
        )
        self._ruling.offer((option, str(option)) for option in options)

    def _settle(self) -> None:
        if (paper := self.paper) and self.session.has_reviewer():
            with self.message.catching():
                stage = CONFLICTS[status(self.review, paper)]
                settle_screening(self.review, paper, stage, *self._ruling.value())
