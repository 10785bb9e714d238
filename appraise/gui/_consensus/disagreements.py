"""Each disagreement on a checklist, with both reviewers' evidence."""

from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QWidget

from appraise._checklists.answers import NOT_APPLICABLE, look_of
from appraise._review.appraisal.answering import settle
from appraise._review.appraisal.disputes import Dispute, blind_papers, disputes
from appraise._review.appraisal.evidence import evidence
from appraise._review.appraisal.scoring import Form, item_name, said, scoring
from appraise._review.records.papers import label as short_name
from appraise.gui._consensus.settling import Settling, side
from appraise.gui._drafts import Draft
from appraise.gui._session import Session
from appraise.gui._widgets.answers import AnswerButtons
from appraise.gui._widgets.basics import frame, label, refill, row, shortcut


class Disagreements(Settling[Dispute]):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Disagreements", "answer")
        self.answers: AnswerButtons | None = None
        for key, value in (("Y", "yes"), ("N", "no"), ("U", "unclear"), ("A", NOT_APPLICABLE)):
            shortcut(self, key, partial(self._choose, value))

    def _draft(self, own: Dispute, text: str = "") -> Draft:
        form, item, _ = own
        place = " ".join(["reason", *form.key, item])
        about = f"The reason for {item_name(form, item)}"
        return Draft(form.paper, place, about, text, "The item has not been settled.")

    def refresh(self) -> None:
        def words(own: Dispute) -> str:
            form, item, _ = own
            paper, topic = (
                short_name(self.review.paper(form.paper)),
                form.checklist.by_id[item].topic,
            )
            return f"{paper}\n{item_name(form, item)}: {topic}"

        self._offer(disputes(self.review), words, len(blind_papers(self.review)))

    def _present(self, own: Dispute, is_new: bool) -> None:
        form, item = own.form, own.form.checklist.by_id[own.item]
        state = scoring(self.review, form)
        self._paper.setText(self.review.paper(form.paper).title)
        self._question.setText(item.question)
        self._guidance.setText(item.guidance)
        answers = sorted(state.on(item.id).items(), key=lambda given: self.review.name_of(given[0]))
        self._show_sides([self._side(form, item.id, *given) for given in answers])
        settled, reopened = state.settled.get(item.id), state.reopened.get(item.id)
        self._reopen.setVisible(settled is not None)
        self._earlier.say(
            f"It was settled as {said(reopened.value)} (“{reopened.reason}”), but an answer has "
            "changed since."
            if reopened
            else "",
            "caution",
        )
        if is_new:
            self.answers = AnswerButtons("Agreed answer", item.options, self._choose)
            self.answers.show_value(settled.value if settled else None)
            refill(self._choices, [frame(row(self.answers, None))])
            for earlier, later in pairwise(
                [self.list, *self.answers.buttons.values(), self.reason]
            ):
                QWidget.setTabOrder(earlier, later)
            self._show_reason(own, getattr(settled, "reason", ""))

    def _side(self, form: Form, item: str, reviewer: str, value: str) -> QWidget:
        look, state = look_of(value), scoring(self.review, form)
        lines = evidence(self.review, form, reviewer, item)
        if source := form.checklist.implied(state.own[reviewer]).get(item):
            lines.insert(0, f"It follows from their answer to item {source}.")
        answer = label(f"{look.symbol} {look.label}", look.tone, wrap=False)
        return side(self.review.name_of(reviewer), answer, lines)

    def _choose(self, value: str) -> None:
        if self._shown and self.answers and value in self.answers.buttons:
            self.answers.show_value(value)
            self.reason.setFocus()

    def _agreed(self) -> str | None:
        return self.answers.value if self.answers else None

    def _save(self, own: Dispute, value: str | None, reason: str) -> None:
        settle(self.review, own.form, own.item, value, reason)

    def _open(self) -> None:
        if self._shown:
            self.session.go("Appraise", self._shown.form.paper)
