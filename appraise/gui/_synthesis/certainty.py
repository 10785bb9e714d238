"""Rating the certainty of a group's evidence, each reviewer alone, and settling differences."""

from functools import partial

from PySide6.QtWidgets import QWidget

from analysis._door import Group, Synthesis
from appraise._presentation.blocks import Block
from appraise._presentation.synthesis.certainty import (
    outcomes_of,
    own_figures,
    summary_of_findings,
)
from appraise._presentation.synthesis.pooling import units_of_pool
from appraise._presentation.synthesis.sensitivity import funnel_plot
from appraise._review.foundation.names import GROUP
from appraise._review.resolver import State
from appraise._review.synthesis.certainty import (
    CONCERNS,
    DOMAINS,
    ENDPOINTS,
    Certainty,
    certainty,
    is_rating_blind,
    rating_question,
)
from appraise._review.synthesis.rating import on_other_figures, rate, settle_rating
from appraise.gui._session import Session
from appraise.gui._synthesis.tabs import SynthesisTab
from appraise.gui._widgets.basics import (
    Choice,
    button,
    card,
    column,
    form_layout,
    frame,
    label,
    line_edit,
    row,
    styled,
)
from appraise.gui._widgets.dialogs import ask

_HOW = "Rate each of the five GRADE domains, for cost and for effect."
_HIDDEN = "Other reviewers' ratings are hidden until you have rated all ten."


class CertaintyTab(SynthesisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.groups, self._notice, self._cards = (
            Choice("Group to rate"),
            label(kind="muted"),
            column(gap=14),
        )
        self.groups.activated.connect(self.show_again)
        self._lines: dict[str, _Domain] = {}
        self.document = self._document(self.groups, self._notice, frame(self._cards))
        self._headings = []
        for endpoint in ENDPOINTS:
            self._headings.append(label(kind="heading"))
            lines = [_Domain(session, endpoint, domain) for domain in DOMAINS]
            self._lines |= {line.question: line for line in lines}
            self._cards.addWidget(card(self._headings[-1], *lines))

    def _fill(self, found: Synthesis) -> None:
        self.groups.offer((group.name, group.name) for group in found.groups)
        if not found.groups:
            about = "Certainty is rated for each group of results. Name a group under Pooling."
            self.document.show_empty().say("There is no group to rate", about)
            return
        group = found.groups[self.groups.currentIndex()]
        identifier = self._review.names(GROUP).named(group.name) or ""
        rated, is_blind = (
            certainty(self._review, identifier),
            is_rating_blind(self._review, identifier),
        )
        stale = on_other_figures(self._review, identifier, rated)
        self._notice.setText(_HIDDEN if is_blind else _HOW)
        for heading, outcome in zip(self._headings, outcomes_of(found, group), strict=True):
            level = None if is_blind else rated.level(outcome.endpoint)
            heading.setText(outcome.title + (f": {level.lower()} certainty" if level else ""))
            for domain, figures in own_figures(self._review, group, outcome).items():
                line = self._lines[rating_question(outcome.endpoint, domain)]
                is_stale = (line.question, self._review.me) in stale
                line.show_rating(identifier, rated, figures, is_blind, is_stale)
        self.document.show_blocks(_beneath(found, group, None if is_blind else rated))


def _beneath(found: Synthesis, group: Group, rated: Certainty | None) -> list[Block]:
    blocks: list[Block] = [summary_of_findings(found, [(group, rated)])] if rated else []
    if group.pool and len(group.pool.entries) > 2:
        blocks.append(funnel_plot(group.pool, units_of_pool(found, group.pool)))
    return blocks


class _Domain(QWidget):
    """One domain of one outcome: the review's figures, my rating, and where the team stands."""

    def __init__(self, session: Session, endpoint: str, domain: str) -> None:
        super().__init__()
        self._session, self._review = session, session.review
        self.question, self._group, self._reason = rating_question(endpoint, domain), "", ""
        self._mine: str | None = None
        self._figures, self._ratings = label(kind="small"), label()
        self._buttons = {}
        for concern, tone in zip(CONCERNS, ("yes", "unclear", "no"), strict=True):
            name = f"{self.question.capitalize()}: {concern}"
            made = button(concern.capitalize(), partial(self._choose, concern), name=name)
            made.setProperty("tone", tone)
            made.setCheckable(True)
            self._buttons[concern] = made
        self._settle = button("Settle…", self._ask_settlement, name=f"Settle the {self.question}")
        words = column(label(domain.capitalize(), "strong"), self._figures, self._ratings, gap=1)
        commands = column(row(*self._buttons.values(), gap=4), row(None, self._settle), None, gap=4)
        self.setLayout(row(words, commands, gap=12, grow=words))

    def show_rating(
        self, group: str, rated: Certainty, figures: str, is_blind: bool, is_stale: bool
    ) -> None:
        me, standing = self._review.me or "", rated.standings[self.question]
        mine = rated.ratings.get((self.question, me), [])
        old = None if mine else rated.outdated.get((self.question, me))
        self._group, self._reason = group, next((one.reason for one in (*mine, old) if one), "")
        self._figures.setText(figures)
        self._mine = mine[0].value if len(mine) == 1 else None
        self._show_mine()
        have_differed = not is_blind and (standing.state is State.DISPUTED or standing.settlement)
        lines = sorted(
            f"{self._review.name_of(who)}: {one.value}. {one.reason}".strip()
            for (question, who), ratings in rated.ratings.items()
            for one in ratings
            if question == self.question and (who == me or not is_blind)
            if one.reason or have_differed
        )
        if standing.settlement and not is_blind:
            lines.append(f"Settled as {standing.value}. {standing.settlement.reason}".strip())
        if old:
            lines.append(f"Rate it again. Before the group's papers changed, you said {old.value}.")
        if is_stale:
            lines.append("The figures have changed since you rated this. Confirm or change it.")
        self._ratings.setText("\n".join(lines))
        self._ratings.setVisible(bool(lines))
        is_open = standing.state is State.DISPUTED
        self._settle.setVisible(not is_blind and (is_open or bool(standing.settlement)))
        styled(self._settle, "primary" if is_open else "")

    def _show_mine(self) -> None:
        for concern, made in self._buttons.items():
            made.setChecked(concern == self._mine)

    def _choose(self, concern: str) -> None:
        self._show_mine()  # A button looks chosen only once the rating is taken.
        if not self._session.has_reviewer():
            return
        give = partial(rate, self._review, self._group, self.question, concern)
        if concern == CONCERNS[0]:
            with self._session.message.catching():
                give()
            return
        reason = line_edit("Reason", "For the summary of findings", self._reason)
        title = f"{concern.capitalize()} {self.question}"
        ask(
            self,
            title,
            self._figures.text(),
            form_layout(("Reason", reason)),
            "Save",
            lambda: give(reason.text()),
            560,
        )

    def _ask_settlement(self) -> None:
        if not self._session.has_reviewer():
            return
        options = [
            *((concern, concern.capitalize()) for concern in CONCERNS),
            (None, "Leave it open"),
        ]
        concern = Choice("Agreed rating", options)
        concern.set_value(certainty(self._review, self._group).standings[self.question].value)
        reason = line_edit("Reason", "If empty, that of whoever gave this rating")

        def save() -> None:
            settle_rating(self._review, self._group, self.question, concern.value(), reason.text())

        fields = form_layout(("Agreed rating", concern), ("Reason", reason))
        ask(self, f"Settle the {self.question}", self._ratings.text(), fields, "Settle", save, 560)
