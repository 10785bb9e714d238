"""Each disagreement on a checklist, settled by the keys that scoring uses."""

from functools import partial

from PySide6.QtWidgets import QWidget

from appraise._checklists.answers import look_of
from appraise._review.appraisal.answering import settle
from appraise._review.appraisal.disputes import Dispute, accept_unchecked, blind_papers, disputes
from appraise._review.appraisal.evidence import quoted
from appraise._review.appraisal.scoring import Form, item_name, quotes, remarks, said, scoring
from appraise.gui._consensus.settling import QuotedPassage, Settling
from appraise.gui._pdf.document import marks_of
from appraise.gui._session import Session
from appraise.gui._widgets.answers import ANSWER_KEYS, AnswerButtons, answer_for
from appraise.gui._widgets.basics import label, refill, shortcut


class Disagreements(Settling[Dispute]):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Disagreements", "answer", "Y yes · N no · 1–9 any answer")
        for key in ANSWER_KEYS:
            shortcut(self, key, partial(self._press, key))

    def refresh(self) -> None:
        self._offer(disputes(self.review), len(blind_papers(self.review)))

    def _paper_of(self, listed: Dispute) -> str:
        return listed.form.paper

    def _name_of(self, listed: Dispute) -> str:
        form, item, _ = listed
        return f"{item_name(form, item)}: {form.checklist.by_id[item].topic}"

    def _place_of(self, listed: Dispute) -> str:
        return " ".join([*listed.form.key, listed.item])

    def _present(self, listed: Dispute) -> str:
        form, item = listed.form, listed.form.checklist.by_id[listed.item]
        standing = scoring(self.review, form).standings[item.id]
        self._question.setText(item.question)
        self._guidance.setText(item.guidance)
        reviewers = sorted(standing.answers, key=self.review.name_of)
        self._show_sides([self._of(form, item.id, r, list(standing.answers[r])) for r in reviewers])
        earlier = [f"“{said(settlement.value)}”" for settlement in standing.reopened]
        self._say_how_it_stands(listed, f"“{said(standing.value)}”", earlier)
        answers = AnswerButtons("Agreed answer", item.options, self._choose)
        answers.show_value(standing.value if listed.settled else None)
        refill(self._choices, [answers])
        return standing.settlement.reason if standing.settlement else ""

    def _of(self, form: Form, item: str, reviewer: str, values: list[str]) -> QWidget:
        review, looks = self.review, list(map(look_of, values))
        words = ", and in another copy ".join(f"{look.symbol} {look.label}" for look in looks)
        written = remarks(review, form, reviewer, item)
        notes = list(filter(None, (written.method, written.note)))
        if source := form.checklist.implied(scoring(review, form).by_reviewer[reviewer]).get(item):
            notes.insert(0, f"It follows from their answer to item {source}.")
        passages = [
            QuotedPassage(quoted(review, quote), quote.document, marks_of(quote.page, quote.boxes))
            for quote in quotes(review, form, reviewer, item)
        ]
        given = label(words, looks[0].tone if len(looks) == 1 else "neutral")
        return self._side(label(review.name_of(reviewer), "strong"), given, notes, passages)

    def _press(self, key: str) -> None:
        if listed := self._shown:  # noqa: SIM102
            if value := answer_for(key, listed.form.checklist.by_id[listed.item].options):
                self._choose(value)

    def _choose(self, value: str) -> None:
        if listed := self._shown:
            self._record(partial(settle, self.review, listed.form, listed.item, value))

    def _settle_again(self, listed: Dispute, reason: str | None) -> None:
        value = scoring(self.review, listed.form).standings[listed.item].value
        settle(
            self.review, listed.form, listed.item, None if reason is None else value, reason or ""
        )

    def _accept_unchecked(self, paper: str) -> None:
        accept_unchecked(self.review, paper)

    def _open(self) -> None:
        if self._shown:
            self.session.go("Appraise", self._shown.form.paper)
