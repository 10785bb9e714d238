"""The tabs of the Synthesis view. Each is worked out only while it is the one in sight."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from analysis._door import Group, Synthesis, may_be_let_in
from appraise._errors import InputError
from appraise._presentation.blocks import Notes, Paragraph
from appraise._presentation.synthesis.conclusions import conclusion_blocks
from appraise._presentation.synthesis.conversions import conversion_blocks
from appraise._presentation.synthesis.dominance import matrix_blocks, plane_blocks
from appraise._presentation.synthesis.icers import icer_blocks
from appraise._presentation.synthesis.increments import increment_blocks
from appraise._presentation.synthesis.methods import methods_paragraph
from appraise._presentation.synthesis.pooling import pooled_blocks
from appraise._presentation.synthesis.sensitivity import sensitivity_blocks
from appraise._review import Paper
from appraise._review.extraction.results import PaperResult
from appraise._review.synthesis.choices import choose, display_of, set_group
from appraise._review.synthesis.findings import named_results
from appraise._text import tidy
from appraise.gui._session import Session
from appraise.gui._synthesis.prices import ask_factor
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    form_layout,
    frame,
    label,
    line_edit,
    row,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.document import DocumentView
from appraise.gui._widgets.ticks import Ticks


@dataclass(frozen=True)
class Shown:
    papers: list[Paper]
    found: Synthesis


class SynthesisTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._review = session, session.review
        self._shown: Shown | None = None

    def show_synthesis(self, shown: Shown) -> None:
        self._shown = shown
        self._fill(shown.found)

    def _fill(self, found: Synthesis) -> None:
        raise NotImplementedError

    def show_again(self) -> None:
        if self._shown:
            self._fill(self._shown.found)

    def _names(self) -> dict[PaperResult, str]:
        return named_results(self._review, self._shown.papers if self._shown else [])

    def _setting(self, name: str, choice: Choice) -> Choice:
        def save() -> None:
            with self._session.message.catching():
                choose(self._review, name, choice.value())

        choice.activated.connect(save)
        return choice

    def _document(self, *controls: QWidget) -> DocumentView:
        document = DocumentView(self._session, *controls)
        self.setLayout(column(document))
        return document


class ConclusionsTab(SynthesisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.document = self._document()

    def _fill(self, found: Synthesis) -> None:
        blocks = conclusion_blocks(found, display_of(self._review).companions)
        if advice := _advice(found):
            blocks.append(Notes("What you can do", advice, caution=False))
        self.document.show_blocks(blocks)


def _advice(found: Synthesis) -> list[str]:
    """Advice for the reviewer at work, which is no part of a report."""
    worked = [entry for entry in found.entries if entry.published]
    steps = {
        "Type a threshold on the left for each unit of effect that has none.": any(
            entry.finding.unit and entry.factor and entry.wtp is None for entry in worked
        ),
        "If a paper gives no price year, you may type one such as “2019 (assumed)” under "
        "Appraise ▸ Study. It is then marked as assumed.": any(
            entry.finding.has_money and not (entry.finding.price_year or entry.factor)
            for entry in worked
        ),
        "To convert a cost that the table of prices cannot, type a factor under Prices.": any(
            entry.finding.has_money and not entry.factor for entry in worked
        ),
        "If a cost with no uncertainty is the programme's own, mark it as fixed under Appraise ▸ "
        "Results. Its conclusion can then be tested.": any(
            e.untested
            and e.finding.cost.estimate is not None
            and not e.finding.sources.cost
            and e.finding.sources.effect
            and not e.finding.is_cost_fixed
            for e in worked
        ),
        "Items 2a and 2b of the cluster-trial checklist say which analyses need correcting.": any(
            entry.finding.unscored for entry in worked
        ),
    }
    return [step for step, applies in steps.items() if applies]


class IcerTab(SynthesisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.document = self._document()

    def _fill(self, found: Synthesis) -> None:
        self.document.show_blocks(icer_blocks(found) + increment_blocks(found.entries))


class DominanceTab(SynthesisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        meanings = {True: "An interval that includes zero", False: "No difference at all"}
        self._same = self._setting("same_by_interval", Choice("“The same” means", meanings.items()))
        self._same.setMinimumWidth(260)
        words = label("“The same” means", wrap=False)
        self.document = self._document(frame(row(words, self._same, None)))

    def _fill(self, found: Synthesis) -> None:
        self._same.set_value(by_interval := display_of(self._review).same_by_interval)
        self.document.show_blocks(matrix_blocks(found, by_interval) + plane_blocks(found))


class PoolingTab(SynthesisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.groups = Choice("Group")
        self.groups.activated.connect(self.show_again)
        edit = button("Choose its results…", lambda: self._ask_group(self.groups.value()))
        new = button("New group…", partial(self._ask_group, ""))
        self._let_in = QCheckBox("Also pool results whose error is only approximate")
        self._let_in.setToolTip("From a probability of being cost-effective, or another threshold")
        self._let_in.clicked.connect(self._choose_approximate)
        top = column(row(self.groups, edit, new, grow=self.groups), self._let_in)
        self.document = self._document(frame(top))

    def _choose_approximate(self, is_ticked: bool) -> None:
        with self._session.message.catching():
            choose(self._review, "pool_approximate", is_ticked)

    def group_in(self, found: Synthesis) -> Group | None:
        self.groups.offer((group.name, group.name) for group in found.groups)
        return found.groups[self.groups.currentIndex()] if found.groups else None

    def _fill(self, found: Synthesis) -> None:
        group = self.group_in(found)
        members = group.members if group else ()
        self._let_in.setVisible(any(may_be_let_in(entry, found.assumed) for entry in members))
        self._let_in.setChecked(found.assumed.pool_approximate)
        if group:
            self.document.show_blocks(pooled_blocks(found, group))
            return
        self.document.show_empty().say(
            "Nothing is pooled",
            "Pooling across settings is contested. If some results answer one question in one "
            "unit of effect, name them as a group.",
            {"New group…": partial(self._ask_group, "")},
        )

    def _ask_group(self, old: str) -> None:
        if self._shown is None:
            return
        entries = dict(zip(names := self._names(), self._shown.found.entries, strict=True))

        def words(result: PaperResult) -> str:
            elsewhere = f"now in “{result.group}”" if result.group not in ("", old) else ""
            return " · ".join(
                filter(None, [names[result], entries[result].finding.unit, elsewhere])
            )

        offered = {
            r: words(r) for r, entry in entries.items() if entry.finding.has_result or r.group
        }
        name = line_edit("The question", "Such as “Nurse-led care for heart failure”", old)
        ticks = Ticks(
            "Results", offered, [result for result in offered if old and result.group == old]
        )
        main = button(
            "Tick every main result", lambda: ticks.tick([r for r in offered if r.is_main]), "link"
        )

        def save() -> None:
            ticked = ticks.ticked()
            if not (ticked or old):
                raise InputError("Tick the results to pool.")
            set_group(
                self._review, old, name.text(), {result: result in ticked for result in offered}
            )

        about = "One result of each trial is used. A result can be in one group."
        content = column(form_layout(("The question", name)), ticks, row(main, None), grow=ticks)
        if ask(self, "Results to pool", about, content, "Save", save, 620):
            self.groups.set_value(tidy(name.text()))
            self.show_again()


class SensitivityTab(SynthesisTab):
    def __init__(self, session: Session, pooling: PoolingTab) -> None:
        super().__init__(session)
        self._pooling, self._title = pooling, label(kind="heading")
        self._category = self._setting("subgroups", Choice("Subgroups by"))
        self._category.setMinimumWidth(200)
        parts = self._title, label("Subgroups by", wrap=False), self._category
        self.document = self._document(frame(row(*parts, grow=self._title)))

    def _fill(self, found: Synthesis) -> None:
        if not ((group := self._pooling.group_in(found)) and group.pool):
            about = "These analyses are of the group that is chosen under Pooling."
            self.document.show_empty().say("Nothing is pooled", about)
            return
        category = display_of(self._review).subgroups
        known = (
            n for e in group.pool.entries for n, value in e.finding.categories.items() if value
        )
        self._category.offer((name, name) for name in sorted({category, *known}))
        self._category.set_value(category)
        self._title.setText(group.name)
        self.document.show_blocks(sensitivity_blocks(found, group.pool, category))


class PricesTab(SynthesisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.document = self._document(frame(row(button("Type a factor…", self._ask_factor), None)))

    def _ask_factor(self) -> None:
        if self._shown:
            ask_factor(self._session, self._shown.found, self._names())

    def _fill(self, found: Synthesis) -> None:
        self.document.show_blocks(
            conversion_blocks(found, display_of(self._review).source_of_prices)
        )


class MethodsTab(SynthesisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.document = self._document(label("For your manuscript", "heading"))

    def _fill(self, found: Synthesis) -> None:
        text = methods_paragraph(found, display_of(self._review).source_of_prices)
        self.document.show_blocks([Paragraph(text, "methods")])
