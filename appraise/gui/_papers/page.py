"""The Papers view: the table, screening, possible duplicates and the flow diagram."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget

from appraise._presentation.review.flow import (
    excluded_blocks,
    flow_blocks,
    included_blocks,
    pending_blocks,
)
from appraise._review.core import PAPER_ROWS
from appraise._review.records.duplicates import open_doubts
from appraise._review.screening.decisions import (
    ABSTRACT,
    CONFLICTS,
    FULL_TEXT,
    MAYBE,
    by_status,
    my_piles,
)
from appraise.gui import _commands
from appraise.gui._papers.conflicts import Conflicts
from appraise.gui._papers.dialogs import ask_paper
from appraise.gui._papers.doubts import Doubts
from appraise.gui._papers.progress import Progress
from appraise.gui._papers.screening import Abstracts, FullTexts
from appraise.gui._papers.searches import Searches
from appraise.gui._papers.table import PaperTable
from appraise.gui._pdf.commands import give_to, is_pdf
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import button, column
from appraise.gui._widgets.document import DocumentView
from appraise.gui._widgets.tabbed import show_counts, titled_tabs

_TABS = ("All papers", "Possible duplicates", "Screen abstracts", "Screen full texts", "Conflicts")


class FlowTab(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.document = DocumentView(session)
        self.setLayout(column(self.document))

    def refresh(self) -> None:
        if self.review.papers():
            self.document.show_blocks(
                [
                    *flow_blocks(self.review),
                    *included_blocks(self.review),
                    *excluded_blocks(self.review),
                    *pending_blocks(self.review),
                ]
            )
        else:
            self.document.show_empty().say("No records yet", "The diagram follows your decisions.")


class PapersView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table, self.tabs = PaperTable(session), QTabWidget()
        self.tabs.setAccessibleName("Papers and screening")
        stages = Abstracts(session), FullTexts(session)
        for tab, name in zip(
            (self.table, Doubts(session), *stages, Conflicts(session)), _TABS, strict=True
        ):
            self.tabs.addTab(tab, name)
        self.tabs.addTab(Progress(session), "Progress")
        self.tabs.addTab(Searches(session), "Searches")
        self.tabs.addTab(FlowTab(session), "PRISMA diagram")
        self._tabs = [self.tabs.tabText(place) for place in range(self.tabs.count())]
        self.tabs.tabBarClicked.connect(lambda place: QTimer.singleShot(0, self, self._focus_tab))
        commands = (
            button("Attach a folder of PDFs…", partial(_commands.attach_folder, session)),
            button("Add a paper…", self._add),
            button("Import references…", partial(_commands.import_references, session), "primary"),
        )
        self.setLayout(titled_tabs("Papers", self.tabs, *commands))

    def _counts(self) -> list[int]:
        review, piles = self.review, my_piles(self.review)
        return [
            len(review.papers()),
            review.cache.of_review("count of doubts", PAPER_ROWS, lambda: len(open_doubts(review))),
            len(piles[ABSTRACT]) + len(piles[MAYBE]),
            len(piles[FULL_TEXT]),
            sum(len(by_status(review)[status]) for status in CONFLICTS),
        ]

    def refresh(self) -> None:
        show_counts(self.tabs, zip(_TABS, self._counts(), strict=True))

    def _focus_tab(self) -> None:
        """Gives the tab the focus, so that the keys for screening work at once."""
        self.tabs.currentWidget().setFocus()

    def take_files(self, paths: list[Path]) -> bool:
        """A PDF that is dropped on an open record goes to it."""
        paper = getattr(self.tabs.currentWidget(), "paper", None)
        if paper is None or len(paths) > 1 or not is_pdf(paths[0]):
            return False
        give_to(self.session, paper, paths[0])
        return True

    def _add(self) -> None:
        self.tabs.setCurrentWidget(self.table)
        if paper := ask_paper(self.session, None):
            self.table.select(paper)

    def turn_to(self, subject: str | tuple[Sequence[str], str]) -> None:
        if subject == "add":
            self._add()
        elif subject in self._tabs:
            self.tabs.setCurrentIndex(self._tabs.index(subject))
            self._focus_tab()
        elif isinstance(subject, str):
            counts = self._counts()
            self.tabs.setCurrentIndex(next((n for n in range(1, len(counts)) if counts[n]), 2))
            self._focus_tab()
        else:
            self.tabs.setCurrentWidget(self.table)
            self.table.show_only(*subject)
