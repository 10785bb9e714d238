"""Each disagreement with both reviewers' evidence, to be settled with a reason."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

from appraise._checklists.answers import NOT_APPLICABLE, look_of
from appraise._review.appraisal.answering import settle
from appraise._review.appraisal.disputes import Dispute, blind_papers, disputes
from appraise._review.appraisal.evidence import evidence
from appraise._review.appraisal.scoring import Form, item_name, said, scoring
from appraise._review.records.papers import label as short_name
from appraise._text import plural
from appraise.gui._drafts import Draft
from appraise.gui._session import Session, View
from appraise.gui._widgets.answers import AnswerButtons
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
    shortcut,
)
from appraise.gui._widgets.message import Empty, Message


def _draft(dispute: Dispute, text: str = "") -> Draft:
    form, item, _ = dispute
    place, about = " ".join(["reason", *form.key, item]), f"The reason for {item_name(form, item)}"
    return Draft(form.paper, place, about, text, "The item has not been settled.")


class Disagreements(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._disputes: list[Dispute] = []
        self._shown: Dispute | None = None
        self.list, self._with_settled = (
            list_box("Disagreements"),
            QCheckBox("Show settled ones too"),
        )
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._show)
        self._with_settled.toggled.connect(self.refresh)
        self._hidden, self._paper = label(kind="small"), label(kind="muted")
        self._question, self._guidance = label(kind="lead"), label(kind="small")
        self._sides, self._choices, self._earlier, self._message = (
            row(gap=10),
            row(),
            Message(),
            Message(),
        )
        self.answers: AnswerButtons | None = None
        self.reason = line_edit("Reason", "Why? This goes in the report.")
        session.flushing.connect(self._keep_draft)
        for key, value in (("Y", "yes"), ("N", "no"), ("U", "unclear"), ("A", NOT_APPLICABLE)):
            shortcut(self, key, partial(self._choose, value))
        self.reason.returnPressed.connect(self._settle)
        self._reopen = button("Reopen it", partial(self._record, None))
        verdict = card(
            label("The agreed answer", "strong"),
            self._earlier,
            row(self._choices, None),
            row(
                self.reason,
                button("Settle", self._settle, "primary"),
                self._reopen,
                grow=self.reason,
            ),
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

    def refresh(self) -> None:
        review, place = self.review, max(self.list.currentRow(), 0)
        everything = disputes(review)
        self._disputes = [d for d in everything if self._with_settled.isChecked() or not d.settled]
        with QSignalBlocker(self.list):
            self.list.clear()
            for form, item, settled in self._disputes:
                topic = form.checklist.by_id[item].topic
                paper = short_name(review.paper(form.paper))
                self.list.addItem(
                    f"{'✓ ' if settled else ''}{paper}\n{item_name(form, item)}: {topic}"
                )
            self.list.setCurrentRow(min(place, len(self._disputes) - 1))
        blind = len(blind_papers(review))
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
            "this file under “Working as”. Answers that differ then come here.",
        )
        self._show()

    def _show(self) -> None:
        self._keep_draft()
        self._stack.setCurrentIndex(0 if self._disputes else 1)
        dispute = self._disputes[self.list.currentRow()] if self._disputes else None
        moved, self._shown = dispute != self._shown, dispute
        if dispute is None:
            return
        form, item = dispute.form, dispute.form.checklist.by_id[dispute.item]
        state = scoring(self.review, form)
        self._paper.setText(self.review.paper(form.paper).title)
        self._question.setText(item.question)
        self._guidance.setText(item.guidance)
        answers = sorted(state.on(item.id).items(), key=lambda given: self.review.name_of(given[0]))
        refill(self._sides, (self._side(form, item.id, *given) for given in answers))
        for place in range(len(answers)):
            self._sides.setStretch(place, 1)
        settled, reopened = state.settled.get(item.id), state.reopened.get(item.id)
        self._reopen.setVisible(settled is not None)
        self._earlier.say(
            f"It was settled as {said(reopened.value)} (“{reopened.reason}”), but an answer has "
            "changed since."
            if reopened
            else "",
            "caution",
        )
        if moved:
            self._message.hide()
            self.answers = AnswerButtons("Agreed answer", item.options, self._choose)
            self.answers.show_value(settled.value if settled else None)
            refill(self._choices, [self.answers])
            for earlier, later in pairwise(
                [self.list, *self.answers.buttons.values(), self.reason]
            ):
                QWidget.setTabOrder(earlier, later)
            draft = self.session.drafts.get(form.paper, _draft(dispute).place)
            self.reason.setText(draft.text if draft else getattr(settled, "reason", ""))

    def _side(self, form: Form, item: str, reviewer: str, value: str) -> QWidget:
        look, state = look_of(value), scoring(self.review, form)
        lines = evidence(self.review, form, reviewer, item)
        if source := form.checklist.implied(state.own[reviewer]).get(item):
            lines.insert(0, f"It follows from their answer to item {source}.")
        answer = label(f"{look.symbol} {look.label}", look.tone, wrap=False)
        name = label(self.review.name_of(reviewer), "strong")
        grounds = [label(line, selectable=True) for line in lines] or [
            label("No note or quote.", "muted")
        ]
        return card(row(name, answer, grow=name), *grounds, None)

    def _keep_draft(self) -> None:
        if self._shown and self.reason.isModified():
            self.reason.setModified(False)
            drafts, typed = self.session.drafts, _draft(self._shown, self.reason.text())
            drafts.keep(typed) if typed.text.strip() else drafts.drop(typed)

    def _choose(self, value: str) -> None:
        if self._shown and self.answers and value in self.answers.buttons:
            self.answers.show_value(value)
            self.reason.setFocus()

    def _settle(self) -> None:
        if self.answers and self.answers.value:
            self._record(self.answers.value)
        else:
            self._message.say("Choose the agreed answer first.", "error")

    def _record(self, value: str | None) -> None:
        if (dispute := self._shown) and self.session.has_reviewer():
            self.reason.setModified(False)
            typed = _draft(dispute, self.reason.text())
            save = partial(settle, self.review, dispute.form, dispute.item, value, typed.text)
            if self.session.save_typed(typed, save, self._message):
                self.list.setFocus()

    def _open(self) -> None:
        if self._shown:
            self.session.go("Appraise", self._shown.form.paper)
