"""Each extracted value on which reviewers differ, with their notes and passages."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from appraise._review import naming
from appraise._review.extraction import disputes
from appraise._review.extraction.cells import cell_text, with_boxes
from appraise._review.extraction.disputes import Difference, in_words, settle_value
from appraise._review.extraction.entries import extractor, own_row, passage_in_words
from appraise._review.extraction.form import Field, extraction_form
from appraise._review.extraction.questions import Parts, fields_of
from appraise._review.extraction.results import result_naming, results_of
from appraise._review.extraction.standing import extraction
from appraise._review.extraction.ways import USUAL, names_shown
from appraise._review.resolver import Standing
from appraise._review.sharing.wording import field_name
from appraise._text import shortened
from appraise.gui._consensus.settling import QuotedPassage, Settling
from appraise.gui._extraction.boxes import Typed, box_for
from appraise.gui._pdf.clipping import Clipping
from appraise.gui._pdf.document import figure_in, marks_of
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    button,
    column,
    form_layout,
    frame,
    label,
    row,
    scrolling,
    shortcut,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Message

_MOST_PAIRINGS = 3


class ValuesTab(Settling[Difference]):
    def __init__(self, session: Session) -> None:
        keys = "1–9 use that value · Alt+1–9 use all of that reviewer's"
        super().__init__(session, "Extracted values that differ", "value", keys)
        self._offered: list[tuple[str, Parts]] = []
        self._pairing = Message()
        self._choices.addWidget(self._pairing)
        self._choices.addLayout(row(button("Another value… (T)", self._ask_another), None))
        shortcut(self, "T", self._ask_another)
        for place in range(9):
            shortcut(self, str(place + 1), partial(self._use, place))
            shortcut(self, f"Alt+{place + 1}", partial(self._use_whole, place))

    def refresh(self) -> None:
        self._offer(disputes.differences(self.review), len(disputes.blind_extractions(self.review)))

    def _paper_of(self, listed: Difference) -> str:
        return listed.paper

    def _name_of(self, listed: Difference) -> str:
        has_several = len(results_of(self.review, listed.paper)) > 1
        result, question = listed.slot
        return field_name(self.review, listed.paper, result if has_several else "", question)

    def _place_of(self, listed: Difference) -> str:
        return " ".join(listed.slot)

    def _standing(self, listed: Difference) -> Standing[Parts]:
        return extraction(self.review, listed.paper).standings[listed.slot]

    def _fields(self, listed: Difference) -> list[Field]:
        return [f for f in fields_of(extraction_form(self.review), listed.slot[1]) if not f.hidden]

    def _present(self, listed: Difference) -> str:
        review, standing, fields = self.review, self._standing(listed), self._fields(listed)
        self._question.setText(self._name_of(listed))
        whole = "The number, its uncertainty and its scale are settled together."
        self._guidance.setText(whole if fields[1:] else fields[0].guidance)
        reviewers = sorted(standing.answers, key=partial(extractor, review))
        self._offered = [(r, parts) for r in reviewers for parts in standing.answers[r]]
        self._show_sides([self._of(listed, place) for place in range(len(self._offered))])
        earlier = [f"“{in_words(review, settlement.value)}”" for settlement in standing.reopened]
        self._say_how_it_stands(listed, f"“{in_words(review, standing.value or {})}”", earlier)
        self._offer_pairing(listed)
        return standing.settlement.reason if standing.settlement else ""

    def _unchecked(self, listed: Difference) -> str:
        return "part of this figure" if len(self._standing(listed).answers) > 1 else "this value"

    def _extractors(self, listed: Difference) -> list[str]:
        """The reviewers in one order for the whole paper, so that a key means the same one
        throughout.
        """
        state = extraction(self.review, listed.paper)
        everyone = {r for standing in state.standings.values() for r in standing.answers}
        return sorted(everyone, key=partial(extractor, self.review))

    def _of(self, listed: Difference, place: int) -> QWidget:
        review, (reviewer, parts) = self.review, self._offered[place]
        name, (result, _) = extractor(review, reviewer), listed.slot
        is_twice = [who for who, _ in self._offered].count(reviewer) > 1
        who = label(f"{name}, in one of two copies" if is_twice else name, "strong")
        use = button(f"Use this ({place + 1})", partial(self._use, place), name=f"Use {name}'s")
        seat = self._extractors(listed).index(reviewer)
        whole = button(
            f"Use all of their {'result' if result else 'study'} (Alt+{seat + 1})",
            partial(self._use_whole, seat),
            "link",
        )
        rows = [
            own_row(review, listed.paper, reviewer, (result, f.name)) for f in self._fields(listed)
        ]
        passages = {
            passage_in_words(p): QuotedPassage(
                passage_in_words(p), p["document"], marks_of(p["page"], p["boxes"])
            )
            for entry in rows
            for p in entry.evidence
        }
        others = [other for _, other in self._offered if other is not parts]
        side = self._side(
            row(who, use, grow=who),
            frame(column(self._parts(parts, others), *self._clippings(rows), gap=4)),
            [entry.note for entry in rows if entry.note],
            list(passages.values()),
        )
        if layout := side.layout():
            layout.addWidget(whole)
        return side

    def _clippings(self, rows: Sequence[Any]) -> list[QWidget]:
        """A picture of each figure that the reviewer took from the PDF."""
        form, found = extraction_form(self.review), list[QWidget]()
        passages = {
            str(p): p for entry in rows if form[entry.field].is_number for p in entry.evidence
        }
        for passage in passages.values():
            pdf, clipping = self.pane.reader.document(passage["document"]), Clipping(290)
            found += [clipping] if clipping.show_marks(pdf, figure_in(passage)) else []
        return found

    def _parts(self, parts: Parts, others: list[Parts]) -> QWidget:
        """A widget that shows one reviewer's figure.

        A figure has a line for each part, and those that differ stand out.
        """
        form = extraction_form(self.review)
        if in_words(self.review, parts) in (*parts.values(), "nothing"):
            return label(in_words(self.review, parts), "lead", selectable=True)
        lines = form_layout()
        lines.setVerticalSpacing(1)
        for name in (name for name in form if name in parts):
            differs = any(other.get(name) != parts[name] for other in others)
            value = label(parts[name], "differs" if differs else "", selectable=True)
            lines.addRow(label(form[name].label, "muted", wrap=False), value)
        return frame(lines)

    def _offer_pairing(self, listed: Difference) -> None:
        review = self.review
        result = next((r for r in results_of(review, listed.paper) if r.id == listed.slot[0]), None)
        others = disputes.unpaired(review, result)[:_MOST_PAIRINGS] if result else []

        def pair(other: str) -> None:
            kinds = result_naming(review, listed.paper)
            self._attempt(partial(naming.join, review, kinds, listed.slot[0], other))

        offers: dict[str, Callable[[], None]] = {
            f"Pair it with “{shortened(other.name, 24)}”": partial(pair, other.id)
            for other in others
        }
        words = "Another reviewer may have extracted this result under another name."
        self._pairing.say(words if others else "", "caution", offers)

    def _use(self, place: int) -> None:
        if (listed := self._shown) and place < len(self._offered):
            parts = self._offered[place][1]
            self._record(partial(settle_value, self.review, listed.paper, listed.slot, parts))

    def _use_whole(self, seat: int) -> None:
        if (listed := self._shown) and seat < len(extractors := self._extractors(listed)):
            whose = listed.paper, listed.slot[0], extractors[seat]
            self._attempt(partial(disputes.take_whole, self.review, *whose))

    def _ask_another(self) -> None:
        """Asks for another value, starting with the parts on which the reviewers agree."""
        if not ((listed := self._shown) and self.session.has_reviewer()):
            return
        review, final = self.review, extraction(self.review, listed.paper).of(listed.slot[0])
        given = {n: v for _, parts in self._offered for n, v in parts.items()}
        asked = with_boxes(self._fields(listed))
        names = names_shown(asked, USUAL, given) if asked[1:] else [asked[0].name]
        asked = [field for field in asked if field.name in names]
        typed = {field.name: cell_text(field, final) for field in asked}
        boxes = {f.name: box_for(f, partial(typed.__setitem__, f.name)) for f in asked}
        for name, box in boxes.items():
            box.show_value(typed[name])

        def save() -> None:
            for box in boxes.values():
                if isinstance(box, Typed):
                    box.flush()
            parts = disputes.typed_parts(review, typed)
            reason, draft = self.reason.text(), self._draft(listed)
            self.reason.setModified(False)
            settle_value(review, listed.paper, listed.slot, parts, reason)
            self.session.drafts.drop(draft)

        fields = form_layout(
            *((extraction_form(review)[name].label, box) for name, box in boxes.items())
        )
        area = scrolling(column(fields, None))
        area.setMinimumHeight(min(fields.sizeHint().height() + 8, 460))
        about = "What you leave empty is settled as empty."
        ask(self, f"The agreed value: {self._name_of(listed)}", about, area, "Settle", save, 560)

    def _settle_again(self, listed: Difference, reason: str | None) -> None:
        parts = None if reason is None else self._standing(listed).value
        settle_value(self.review, listed.paper, listed.slot, parts, reason or "")

    def _accept_unchecked(self, paper: str) -> None:
        disputes.accept_unchecked(self.review, paper)

    def _open(self) -> None:
        if listed := self._shown:
            self.session.go("Appraise", (listed.paper, "Results" if listed.slot[0] else "Study"))
