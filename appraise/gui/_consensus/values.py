"""Each extracted value on which reviewers differ, with their notes and passages."""

from functools import partial

from PySide6.QtWidgets import QWidget

from appraise._review.extraction.disputes import Difference, blind_extractions, differences
from appraise._review.extraction.entries import extraction, extractor, grounds, settle_value
from appraise._review.extraction.form import form_of
from appraise._review.records.papers import label as short_name
from appraise._review.sharing.wording import field_name
from appraise.gui._consensus.settling import Settling, side
from appraise.gui._drafts import Draft
from appraise.gui._session import Session
from appraise.gui._widgets.basics import button, label, line_edit, shortcut
from db._door import Agreed


class Values(Settling[Difference]):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Extracted values that differ", "value")
        self._value = line_edit("Agreed value", "Choose one above, or type another")
        self._value.returnPressed.connect(self.reason.setFocus)
        self._choices.addWidget(self._value)
        QWidget.setTabOrder(self.list, self._value)
        QWidget.setTabOrder(self._value, self.reason)
        self._offered: list[str] = []
        for place in range(9):
            shortcut(self, str(place + 1), partial(self._choose, place))

    def _draft(self, own: Difference, text: str = "") -> Draft:
        about = f"The reason for {field_name(self.review, own.paper, *own.slot)}"
        return Draft(own.paper, " ".join(["reason", *own.slot]), about, text, "It is not settled.")

    def refresh(self) -> None:
        review = self.review

        def words(own: Difference) -> str:
            return (
                f"{short_name(review.paper(own.paper))}\n{field_name(review, own.paper, *own.slot)}"
            )

        self._offer(differences(review), words, len(blind_extractions(review)))

    def _present(self, own: Difference, is_new: bool) -> None:
        review, (paper, slot, _) = self.review, own
        state = extraction(review, paper)
        self._paper.setText(review.paper(paper).title)
        self._question.setText(field_name(review, paper, *slot))
        self._guidance.setText(form_of(review)[slot[1]].guidance)
        given = sorted(
            state.given.get(slot, {}).items(), key=lambda pair: extractor(review, pair[0])
        )
        self._offered = [value for _, value in given]
        self._show_sides([self._side(own, place, *pair) for place, pair in enumerate(given)])
        settled, earlier = state.settled.get(slot), review.row(Agreed, paper, *slot)
        self._reopen.setVisible(settled is not None)
        self._earlier.say(
            f"It was settled as {earlier.value} (“{earlier.reason}”), but a value has changed."
            if earlier and earlier.value and not settled
            else "",
            "caution",
        )
        if is_new:
            self._value.setText(getattr(settled, "value", ""))
            self._show_reason(own, getattr(settled, "reason", ""))

    def _side(self, own: Difference, place: int, reviewer: str, value: str) -> QWidget:
        name = extractor(self.review, reviewer)
        use = button(f"Use this ({place + 1})", partial(self._choose, place), name=f"Use {name}'s")
        given = label(value, "lead", selectable=True)
        return side(name, given, grounds(self.review, own.paper, reviewer, own.slot), use)

    def _choose(self, place: int) -> None:
        if self._shown and place < len(self._offered):
            self._value.setText(self._offered[place])
            self.reason.setFocus()

    def _agreed(self) -> str | None:
        return self._value.text().strip()

    def _save(self, own: Difference, value: str | None, reason: str) -> None:
        settle_value(self.review, own.paper, own.slot, value, reason)

    def _open(self) -> None:
        if own := self._shown:
            self.session.go("Appraise", (own.paper, "Results" if own.slot[0] else "Study"))
