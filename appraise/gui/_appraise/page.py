"""The Appraise view: which paper, its PDF on the left, and its forms on the right."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QAbstractSlider, QSplitter, QStackedWidget, QTabWidget

from appraise._checklists import Checklist
from appraise._review import Paper
from appraise._review.progress import has_scored, to_score
from appraise._review.records.assignments import assignees
from appraise._review.records.papers import listed_as
from appraise._review.screening.decisions import to_appraise
from appraise.gui._appraise.checklist import ChecklistPanel
from appraise.gui._appraise.history import HistoryPanel
from appraise.gui._extraction.panels import ExtractionPanel, ResultsPanel, StudyPanel
from appraise.gui._pdf.commands import give_to
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session, View
from appraise.gui._widgets.answers import ANSWER_KEYS
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    frame,
    label,
    literal,
    row,
    shortcut,
)
from appraise.gui._widgets.message import Empty

_USUAL_SHARES, _NARROWEST_FORM = [5700, 4300], 480


class AppraiseView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.papers, self._progress = Choice("Paper"), label(kind="muted", wrap=False)
        self.papers.activated.connect(lambda: self._step(0))
        self.reader, self.tabs = Reader(session), QTabWidget()
        self.tabs.setAccessibleName("Forms")
        self._checklists: list[Checklist] = []
        self._shown = ""
        self._panels = {
            "Study": StudyPanel(session, self.reader),
            "Results": ResultsPanel(session, self.reader),
            "History": HistoryPanel(session),
        }
        for name, panel in self._panels.items():
            self.tabs.addTab(panel, name)
        self.tabs.currentChanged.connect(self._show_panel)
        self.tabs.tabBarClicked.connect(lambda: QTimer.singleShot(0, self, self._focus_panel))
        bar = row(
            button("‹", partial(self._step, -1), "square", "Previous paper ([)"),
            self.papers,
            button("›", partial(self._step, 1), "square", "Next paper (])"),
            self._progress,
            button("Report…", lambda: session.go("Reports", self.papers.value())),
            margin=8,
            grow=self.papers,
        )
        self._halves = halves = QSplitter(childrenCollapsible=False, handleWidth=4)
        halves.addWidget(self.reader)
        halves.addWidget(frame(column(self.tabs), "sheet"))
        halves.setSizes(_USUAL_SHARES)
        self._stack, self._empty = QStackedWidget(), Empty()
        self._stack.addWidget(frame(column(frame(bar, "bar"), halves, gap=0, grow=halves)))
        self._stack.addWidget(self._empty)
        self._empty.say(
            "No paper to score yet",
            "A paper appears here once it is included. With two screeners, that needs both votes: "
            "if you work on separate copies, merge them first.",
            {
                "Add a paper…": partial(session.go, "Papers", "add"),
                "Go to Papers": partial(session.go, "Papers"),
            },
        )
        self.setLayout(column(self._stack))
        self.reader.add_shortcuts(self)
        self.reader.left.connect(self._focus_panel)
        self.reader.widen.show()
        self.reader.widen.toggled.connect(self._widen)
        self._add_keys()

    def _widen(self, is_wide: bool) -> None:
        self.session.crowded.emit(is_wide)
        widest = [self.window().width() - _NARROWEST_FORM, _NARROWEST_FORM]
        QTimer.singleShot(
            0, self, lambda: self._halves.setSizes(widest if is_wide else _USUAL_SHARES)
        )
        self._focus_panel()

    def hideEvent(self, event: object) -> None:
        self.reader.widen.setChecked(False)

    def _add_keys(self) -> None:
        shortcut(self, "] Alt+Right", partial(self._step, 1))
        shortcut(self, "[ Alt+Left", partial(self._step, -1))
        pages, steps = self.reader.pages.verticalScrollBar(), QAbstractSlider.SliderAction
        shortcut(self, "PgDown", partial(pages.triggerAction, steps.SliderPageStepAdd))
        shortcut(self, "PgUp", partial(pages.triggerAction, steps.SliderPageStepSub))
        shortcut(self, "F9", self.reader.widen.toggle)
        shortcut(self, "C", self._next_checklist)
        for key in ANSWER_KEYS + "JKQHEMB":
            shortcut(self, key, partial(self._press, key))
        shortcut(self, "Del Backspace", partial(self._press, "Del"))
        shortcut(self, "Ctrl+Return Alt+Q", partial(self._press, "Q"))

    def _press(self, key: str) -> None:
        panel = self.tabs.currentWidget() if self.papers.count() else None
        if isinstance(panel, ChecklistPanel):
            panel.press(key)
        elif isinstance(panel, ExtractionPanel) and key == "Q":
            panel.fields.use_selection()

    def _next_checklist(self) -> None:
        place = self.tabs.currentIndex() + 1
        self.tabs.setCurrentIndex(place if place < len(self._checklists) else 0)
        self._focus_panel()

    def _after_last_item(self) -> None:
        if self.tabs.currentIndex() + 1 < len(self._checklists):
            self._next_checklist()

    def _focus_panel(self) -> None:
        if isinstance(panel := self.tabs.currentWidget(), ChecklistPanel | ExtractionPanel):
            panel.take_focus()

    def focusInEvent(self, event: object) -> None:
        self._focus_panel()

    def refresh(self) -> None:
        review, me, papers = self.review, self.review.me, to_appraise(self.review)
        mine = {paper.id for paper in to_score(review, me)}
        done = {paper.id for paper in papers if has_scored(review, paper.id, me)}
        papers.sort(key=lambda paper: paper.id not in mine)

        def entry(paper: Paper) -> tuple[str, str]:
            mark = "✓ " if paper.id in done else ""
            whose = "" if paper.id in mine else f"For {assignees(review, paper.id)}: "
            return paper.id, mark + whose + listed_as(paper)

        first_visit = self.papers.count() == 0
        self.papers.offer(map(entry, papers))
        if first_visit:
            self.papers.set_value(next((p.id for p in papers if p.id in mine - done), None))
        self._progress.setText(f"You have scored {len(done & mine):,} of {len(mine):,}")
        self._stack.setCurrentIndex(0 if papers else 1)
        if self._checklists != self.review.checklists():
            self._replace_checklists()
        self._show_paper()

    def _replace_checklists(self) -> None:
        with QSignalBlocker(self.tabs):
            for old in self.tabs.findChildren(ChecklistPanel):
                self.tabs.removeTab(self.tabs.indexOf(old))
                old.deleteLater()
            self._checklists = self.review.checklists()
            for place, checklist in enumerate(self._checklists):
                panel = ChecklistPanel(self.session, checklist, self.reader)
                panel.finished.connect(self._after_last_item)
                self.tabs.insertTab(place, panel, literal(checklist.short))
            self.tabs.setCurrentIndex(0)

    def turn_to(self, subject: str | tuple[str, str]) -> None:
        """Opens what another view pointed to. A paper, or a paper and one of its tabs."""
        paper, tab = (subject, "") if isinstance(subject, str) else subject
        self.papers.set_value(self.review.paper_of(paper))
        self._show_paper()
        if tab:
            names = [*(checklist.short for checklist in self._checklists), *self._panels]
            self.tabs.setCurrentIndex(names.index(tab))
            self._focus_panel()

    def _step(self, by: int) -> None:
        if 0 <= (place := self.papers.currentIndex() + by) < self.papers.count():
            self.papers.setCurrentIndex(place)
            self._show_paper()
            self._focus_panel()

    def _show_paper(self) -> None:
        if (paper := self.papers.value()) is None:
            return
        if paper != self._shown:
            self._shown = paper
            self.session.flushing.emit()
            if self.tabs.currentIndex() < len(self._checklists):
                self.tabs.setCurrentIndex(0)
        self.reader.show_paper(paper)
        self._show_panel()

    def _show_panel(self) -> None:
        panel = self.tabs.currentWidget()
        if self.papers.count() and isinstance(
            panel, ChecklistPanel | ExtractionPanel | HistoryPanel
        ):
            panel.show_paper(self.papers.value())

    def take_files(self, paths: list[Path]) -> bool:
        if wanted := bool(
            self.papers.count() and len(paths) == 1 and paths[0].suffix.lower() == ".pdf"
        ):
            give_to(self.session, self.reader.paper, paths[0])
        return wanted
