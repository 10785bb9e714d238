"""Settling the records on which screeners differ, by the keys that screening uses."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from appraise._review.screening.criteria import exclusion_reasons
from appraise._review.screening.decisions import (
    CONFLICTS,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    MAYBE,
    NOT_RETRIEVED,
    STAGES,
    UNREAD,
    Verdict,
    all_decisions,
    maybes,
    screening,
    settle_screening,
    settled_conflicts,
    status,
    with_status,
)
from appraise._review.screening.remarks import seen_remarks
from appraise.gui._papers.dialogs import ask_reason, pending_buttons
from appraise.gui._papers.queue import Queue
from appraise.gui._session import Session
from appraise.gui._widgets.basics import button, card, column, frame, label, refill, row, shortcut
from appraise.gui._widgets.message import Message

_SHOW_SETTLED = "Show settled ones too"


class Conflicts(Queue):
    def __init__(self, session: Session) -> None:
        super().__init__(session, with_pdf=True)
        self._stages: dict[str, str] = {}
        self._reasons: list[str] = []
        self._heading, self._votes, self._earlier = label(kind="heading"), column(gap=6), Message()
        self._with_settled = QCheckBox(_SHOW_SETTLED)
        self._with_settled.toggled.connect(self.refresh)
        include = button("✓ Include (Y)", partial(self._settle, INCLUDE))
        self._exclude = button("✗ Exclude (N)", partial(self._settle, EXCLUDE))
        self._absent = button("Not retrieved (R)", partial(self._settle, NOT_RETRIEVED))
        self._reopen = button("Reopen it (Del)", partial(self._settle, None))
        other = button("Exclude for another reason… (O)", self._ask_reason)
        self._listing = column(gap=2)
        self._of_full_text = card(
            label("Or exclude it for this reason", "strong"),
            self._listing,
            other,
            row(*pending_buttons(self._settle), gap=6),
        )
        for keys, control in (
            ("Y I", include),
            ("N E", self._exclude),
            ("R", self._absent),
            ("O", other),
            ("Del Backspace", self._reopen),
        ):
            shortcut(control, keys, control.click, anywhere=True)
        for place in range(9):
            shortcut(self._of_full_text, str(place + 1), partial(self._exclude_for, place), True)
        self._side.addWidget(self._with_settled)
        self._side.addWidget(card(self._heading, self._votes, self._earlier, self._reopen))
        self._side.addLayout(row(include, self._exclude, self._absent, gap=6))
        self._side.addWidget(self._of_full_text)

    def refresh(self) -> None:
        review, settled = self.review, settled_conflicts(self.review)
        papers = with_status(review, *CONFLICTS)
        still_open = {paper.id: CONFLICTS[status(review, paper.id)] for paper in papers}
        listed = dict(settled) if self._with_settled.isChecked() else {}
        self._stages = still_open | listed | still_open
        self.empty.say(
            "No conflicts",
            "Records on which two reviewers decided differently come here.",
            {"Show the settled ones": partial(self._with_settled.setChecked, True)}
            if settled
            else {},
        )
        self._show_queue(list(self._stages))

    def _show_paper(self, paper: str) -> None:
        review, stage = self.review, self._stages[paper]
        given, found = all_decisions(review, paper, stage), screening(review, paper, stage)
        voted = {reviewer for reviewer, _ in given}
        doubts = (row.reviewer for row in maybes(review, paper, stage))
        given += [(reviewer, Verdict(MAYBE)) for reviewer in doubts if reviewer not in voted]
        given.sort(key=lambda vote: review.name_of(vote[0]))
        self._heading.setText(f"On the {STAGES[stage]}")
        refill(self._votes, (self._vote(paper, *vote) for vote in given))
        earlier = " and as ".join(f"“{settlement.value}”" for settlement in found.reopened)
        if found.settlement:
            self._earlier.say(f"It is settled as “{found.value}”.")
        else:
            self._earlier.say(
                earlier and f"It was settled as {earlier}, and is open again.", "caution"
            )
        self._reopen.setVisible(bool(found.settlement))
        is_full_text = stage == FULL_TEXT
        self._exclude.setVisible(not is_full_text)
        self._absent.setVisible(is_full_text)
        self._of_full_text.setVisible(is_full_text)
        # The criteria keep the numbers that they have in screening.
        theirs = (vote.reason for _, vote in given if vote.reason)
        usual = exclusion_reasons(review)
        self._reasons = [
            *usual,
            *(reason for reason in dict.fromkeys(theirs) if reason not in usual),
        ]
        refill(self._listing, (self._reason(*pair) for pair in enumerate(self._reasons)))

    def _vote(self, paper: str, reviewer: str, vote: Verdict) -> QWidget:
        said = "Stopped before this record" if vote.value == UNREAD else str(vote)
        remarks = [r for r in seen_remarks(self.review, paper) if r.reviewer == reviewer]
        lines = [label(f"{'Tag' if r.tag else 'Note'}: {r.value}", "small") for r in remarks]
        return frame(
            column(label(self.review.name_of(reviewer), "strong"), label(said), *lines, gap=1)
        )

    def _reason(self, place: int, reason: str) -> QWidget:
        exclude, words = partial(self._exclude_for, place), label(reason)
        return frame(
            row(button(str(place + 1), exclude, "square", f"Exclude: {reason}"), words, grow=words)
        )

    def _exclude_for(self, place: int) -> None:
        for reason in self._reasons[place : place + 1]:
            self._settle(EXCLUDE, reason)

    def _ask_reason(self) -> None:
        if (paper := self.paper) and self.session.has_reviewer():
            ask_reason(self, partial(settle_screening, self.review, paper, FULL_TEXT, EXCLUDE))

    def _settle(self, value: str | None, reason: str = "") -> None:
        if (paper := self.paper) and self.session.has_reviewer():
            self.setFocus()
            with self.message.catching():
                settle_screening(self.review, paper, self._stages[paper], value, reason)
