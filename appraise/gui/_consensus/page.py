"""The Consensus view: disagreements, what both copies changed, and agreement."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from appraise._presentation.review.agreement import agreement_blocks
from appraise._review.appraisal.disputes import blind_papers, disputes
from appraise._review.extraction.disputes import differences
from appraise._review.screening.decisions import to_appraise
from appraise._review.sharing.conflicts import (
    Conflict,
    describe_conflict,
    open_conflicts,
    resolve_conflict,
)
from appraise.gui import _sharing
from appraise.gui._consensus.disagreements import Disagreements
from appraise.gui._consensus.values import ValuesTab
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import button, card, column, label, refill, row, scrolling
from appraise.gui._widgets.document import DocumentView
from appraise.gui._widgets.message import Empty
from appraise.gui._widgets.tabbed import show_counts, titled_tabs

_MOST_SHOWN = 30


class BothChanged(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._cards, self._stack, empty = column(gap=10), QStackedWidget(), Empty()
        self._stack.addWidget(scrolling(column(self._cards, None, margin=12)))
        self._stack.addWidget(empty)
        empty.say(
            "Nothing was changed in both copies",
            "Where two copies, or two records of one paper, say different things, both wait here.",
        )
        self.setLayout(column(self._stack))

    def refresh(self) -> None:
        conflicts = open_conflicts(self.review)
        self._stack.setCurrentIndex(0 if conflicts else 1)
        refill(self._cards, map(self._card, conflicts[:_MOST_SHOWN]))

    def _card(self, conflict: Conflict) -> QWidget:
        subject, values = describe_conflict(self.review, conflict)
        sides = row(gap=20)
        records = [getattr(version, "paper", None) for version in conflict.versions]
        for place, (value, record) in enumerate(zip(values, records, strict=True)):
            where = "Used until you choose" if place == 0 else "The other version"
            if record and len(set(records)) > 1:
                where += f", from record {self.review.paper(record).position}"
            choose = button(
                "Keep this", partial(self._resolve, conflict, place), name=f"Keep {value}"
            )
            sides.addLayout(column(label(where, "small"), label(value), None, row(choose, None)), 1)
        return card(label(subject, "strong"), sides)

    def _resolve(self, conflict: Conflict, chosen: int) -> None:
        with self.session.message.catching():
            resolve_conflict(self.review, conflict, chosen)


class AgreementTab(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.document = DocumentView(session)
        self.setLayout(column(self.document))

    def refresh(self) -> None:
        blind = set(blind_papers(self.review))
        papers = [paper for paper in to_appraise(self.review) if paper.id not in blind]
        if blocks := agreement_blocks(self.review, papers):
            self.document.show_blocks(blocks)
        else:
            about = "It is measured on the papers that two reviewers have both finished."
            self.document.show_empty().say("No agreement to measure yet", about)


class ConsensusView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Consensus")
        for tab in (Disagreements, ValuesTab, BothChanged, AgreementTab):
            self.tabs.addTab(tab(session), "Agreement")
        self.tabs.tabBarClicked.connect(lambda: QTimer.singleShot(0, self, self._focus_tab))
        commands = (
            button("Send a copy to a co-reviewer…", partial(_sharing.send_copy, session)),
            button("Merge their copy…", partial(_sharing.merge_copy, session)),
        )
        self.setLayout(titled_tabs("Consensus", self.tabs, *commands))

    def _focus_tab(self) -> None:
        """Gives the tab the focus, so that the keys for settling work at once."""
        self.tabs.currentWidget().setFocus()

    def focusInEvent(self, event: object) -> None:
        self._focus_tab()

    def refresh(self) -> None:
        counts = {
            "Disagreements": sum(not dispute.settled for dispute in disputes(self.review)),
            "Extracted values": sum(
                not difference.settled for difference in differences(self.review)
            ),
            "Changed in both copies": len(open_conflicts(self.review)),
        }
        show_counts(self.tabs, counts.items())
