"""The Synthesis view: assumptions on the left, and what follows from them on the right."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget, QTabWidget

from analysis._door import AnalysisError
from appraise._review.extraction.standing import extraction
from appraise._review.screening.decisions import to_appraise
from appraise._review.synthesis.findings import synthesis_in
from appraise.gui import _commands
from appraise.gui._session import Session, View
from appraise.gui._synthesis import tabs
from appraise.gui._synthesis.assumptions import AssumptionsPanel
from appraise.gui._synthesis.certainty import CertaintyTab
from appraise.gui._synthesis.evidence import EvidenceTab
from appraise.gui._widgets.basics import button, column, frame, row
from appraise.gui._widgets.blind import BlindNotice
from appraise.gui._widgets.message import Empty
from appraise.gui._widgets.tabbed import titled_tabs


class SynthesisView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: tabs.Shown | None = None
        self.assumptions, self.tabs, pooling = (
            AssumptionsPanel(session),
            QTabWidget(),
            tabs.PoolingTab(session),
        )
        self._certainty = CertaintyTab(session)
        self.tabs.setAccessibleName("Synthesis")
        for name, tab in {
            "Conclusions": tabs.ConclusionsTab(session),
            "ICERs": tabs.IcerTab(session),
            "Dominance": tabs.DominanceTab(session),
            "Pooling": pooling,
            "Sensitivity": tabs.SensitivityTab(session, pooling),
            "Certainty": self._certainty,
            "Prices": tabs.PricesTab(session),
            "Evidence table": EvidenceTab(session),
            "Methods": tabs.MethodsTab(session),
        }.items():
            self.tabs.addTab(tab, name)
        self.tabs.currentChanged.connect(self._show_tab)
        self._blind = BlindNotice(self.review, self.refresh)
        self._stack, self._empty = QStackedWidget(), Empty()
        export = button("Export…", partial(session.go, "Reports"))
        self._stack.addWidget(frame(titled_tabs("Synthesis", self.tabs, export)))
        self._stack.addWidget(self._empty)
        right = column(self._blind, self._stack, gap=0, grow=self._stack)
        self.setLayout(row(self.assumptions, right, gap=0, grow=right))

    def refresh(self) -> None:
        review, papers, self._shown = self.review, self._blind.papers(), None
        if any(extraction(review, paper.id).is_begun for paper in papers):
            try:
                self._shown = tabs.Shown(papers, synthesis_in(review, papers))
            except AnalysisError as error:
                self._empty.say("The results cannot be put together yet", str(error))
        else:
            self._say_what_to_do()
        self._stack.setCurrentIndex(0 if self._shown else 1)
        self.assumptions.show_synthesis(self._shown.found if self._shown else None)
        self._show_tab()

    def _say_what_to_do(self) -> None:
        papers = to_appraise(self.review)
        start = partial(self.session.go, "Appraise", (papers[0].id, "Study") if papers else None)
        self._empty.say(
            "No result has been extracted yet",
            "Fill in each paper's Study and Results beside its PDF. This view then puts them in "
            "one currency, and shows which conclusions survive once clustering is allowed for.",
            {
                "Extract": start,
                "Import a sheet…": partial(_commands.import_extraction, self.session),
            },
        )

    def turn_to(self, subject: str | tuple[str, str]) -> None:
        """Opens what another view pointed to. A tab's name, or that of Certainty with a group's."""
        if isinstance(subject, str):
            self.tabs.setCurrentIndex(
                list(map(self.tabs.tabText, range(self.tabs.count()))).index(subject)
            )
            return
        self.tabs.setCurrentWidget(self._certainty)
        self._certainty.groups.set_value(subject[1])
        self._certainty.show_again()

    def _show_tab(self) -> None:
        if self._shown and isinstance(tab := self.tabs.currentWidget(), tabs.SynthesisTab):
            tab.show_synthesis(self._shown)
