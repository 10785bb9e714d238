"""The Reanalysis view: choices on the left, and what came of them on the right."""

from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget

from appraise._readers.sources import source_name
from appraise._reanalysis import jobs
from appraise._reanalysis.record import Reanalysis
from appraise._review import SavedAnalysis
from appraise._review.records.papers import listed_as
from appraise._review.screening.decisions import to_appraise
from appraise._text import series, shortened
from appraise.gui._preferences import preference
from appraise.gui._reanalysis.bench import Bench
from appraise.gui._reanalysis.data import DataTab
from appraise.gui._reanalysis.form import ChoicesForm
from appraise.gui._reanalysis.further import CompareTab, MissingTab, ReliabilityTab
from appraise.gui._reanalysis.keep import KeepTab
from appraise.gui._reanalysis.scenarios import ScenariosTab
from appraise.gui._reanalysis.tabs import (
    ANALYSING,
    CheckTab,
    ResultsTab,
    ResultTab,
)
from appraise.gui._reanalysis.threshold import Threshold
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    frame,
    label,
    row,
    shortcut,
)
from appraise.gui._widgets.dialogs import ask, ask_file
from appraise.gui._widgets.message import Message

_DATA_FILES = (
    "Data files (*.csv *.tsv *.txt *.dat *.xlsx *.xls *.ods *.dta *.sav *.zsav *.por *.sas7bdat "
    "*.xpt *.RData *.rdata *.rda *.rds *.gz *.zip)"
)


class ReanalysisView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._file, self.problem = label(kind="strong"), Message()
        self._open = button("Open…", self._choose_file, name="Open a data file")
        self.paper = Choice("The paper that this trial belongs to")
        self.form = ChoicesForm(
            frame(column(row(self._file, self._open, grow=self._file), self.paper, gap=6))
        )
        self.bench = bench = Bench(self, session, self.form)
        self.threshold = Threshold(bench)
        self._run = button(
            "Run the analysis", self._analyse, "primary", "Run the analysis (Ctrl+R)"
        )
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Steps")
        self.results, self.keep = (
            ResultsTab(session, bench, self.form, self._analyse),
            KeepTab(session, bench, self.paper),
        )
        self.keep.opened.connect(self._open_saved)
        self._data = DataTab(
            bench,
            self._choose_file,
            self._locate,
            self._show_keep,
            lambda: self.form.reveal("join"),
        )
        self._scenarios = ScenariosTab(session, bench, self.form)
        for name, tab in (
            ("Data", self._data),
            ("Check", CheckTab(session, bench, self.form)),
            ("Results", self.results),
            ("Scenarios", self._scenarios),
            ("Missing values", MissingTab(session, bench)),
            ("Compare", CompareTab(session, bench, self.paper)),
            ("Reliability", ReliabilityTab(session, bench)),
            ("Keep", self.keep),
        ):
            self.tabs.addTab(tab, name)
        foot = frame(column(self.threshold, self._run, margin=12), "foot")
        self._choices = left = frame(column(self.form, foot, gap=0, grow=self.form), "panel")
        left.setFixedWidth(378)
        right = frame(column(self.tabs, gap=0), "sheet")
        both = column(right, self.problem, gap=0, grow=right)
        self.setLayout(row(left, both, gap=0, grow=both))
        bench.read.connect(lambda: self.tabs.setCurrentWidget(self._data))
        bench.lacks_file.connect(self._locate)
        bench.failed.connect(self._show_failure)
        for signal in (bench.changed, self.tabs.currentChanged, self.paper.activated):
            signal.connect(self._follow_bench)
        shortcut(self, "Ctrl+R", self._analyse)

    def refresh(self) -> None:
        papers = ((paper.id, listed_as(paper)) for paper in to_appraise(self.review))
        self.paper.offer([(None, "Not linked to a paper"), *papers])
        self._follow_bench()

    def _follow_bench(self) -> None:
        if not self.isVisible():
            return
        bench = self.bench
        name = "No data file"
        if bench.path:
            name = bench.path.name
        elif bench.saved:
            name = bench.saved.file
        self._file.setText(shortened(name, 70))
        self._run.setEnabled(bool(bench.preview or bench.saved))
        self._choices.setVisible(bool(bench.path or bench.saved))
        tab = self.tabs.currentWidget()
        assert isinstance(tab, ResultTab | DataTab)
        tab.follow()

    def _show_failure(self) -> None:
        """Shows why the analysis could not be run.

        A question that one click can answer goes on top, and anything else beside its cause.
        """
        self.form.clear_errors()
        self.problem.hide()
        if failure := self.bench.failure:
            answers = self.form.answers_to(failure)
            if answers or not self.form.show_failure(failure):
                self.problem.say(failure.message, "error", answers)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_bench()

    def _choose_file(self) -> None:
        if path := ask_file(self, "Open a trial's patient-level data", _DATA_FILES):
            self.take_files([path])

    def take_files(self, paths: list[Path]) -> bool:
        first, *others = paths
        ways = [("join", "More about the same patients"), ("stack", "Other patients")]
        way, names = Choice("The other files hold", ways), [source_name(first, p) for p in others]
        about = f"“{first.name}” is opened. What is in {series(f'“{n}”' for n in names)}?"
        if others and not ask(self, "Several data files", about, way, "Open them", lambda: None):
            return True
        if not self.may_close():
            return True
        self.tabs.setCurrentWidget(self._data)
        self.keep.title.clear()
        self.bench.open_file(first, {way.value(): names})
        self.form.fields["arm"].setFocus()
        return True

    def _locate(self) -> None:
        if (saved := self.bench.saved) and (
            path := ask_file(self, f"Where is “{saved.file}”?", _DATA_FILES)
        ):
            self.bench.locate(path)

    def _analyse(self) -> None:
        if self.bench.preview:
            self.bench.run(ANALYSING, jobs.frontier if self.form.has_all_arms else jobs.analyse)
            if not self.form.has_all_arms:
                self._scenarios.run()
            self.tabs.setCurrentWidget(self.results)
        else:
            self._locate()

    def _open_saved(self, saved: SavedAnalysis) -> None:
        if not self.may_close():
            return
        with self.session.message.catching():
            reanalysis = Reanalysis.from_json(saved.record)
            self.bench.open_saved(reanalysis)
            self.paper.set_value(saved.paper)
            self.keep.title.setText(saved.title)
            self.tabs.setCurrentWidget(self.results)
            self.tabs.setFocus()
            last = Path(preference(f"data {reanalysis.sha256}"))
            beside = self.review.path.with_name(Path(reanalysis.file).name)
            if found := next((path for path in (last, beside) if path.is_file()), None):
                self.bench.locate(found, quietly=True)

    def _show_keep(self) -> None:
        self.tabs.setCurrentWidget(self.keep)
        self.keep.take_focus()

    def may_close(self) -> bool:
        if not (self.bench.unsaved and self.bench.current()):
            return True
        about = "It has been neither saved with the review nor exported."
        if ask(
            self.session.window, "Discard the analysis?", about, None, "Discard it", lambda: None
        ):
            self.bench.unsaved = False
            return True
        self.session.go("Reanalysis")
        self._show_keep()
        return False
