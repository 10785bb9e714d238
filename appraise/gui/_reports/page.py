"""The Reports view: what can be exported, and the review's report as it would be."""

from PySide6.QtWidgets import QCheckBox, QTabWidget

from appraise._presentation.numbering import with_numbers
from appraise._review.report_sections import SECTIONS, choose_sections, chosen_sections
from appraise.gui._reports.exports import Exports
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import Action, button, column, frame, label, row
from appraise.gui._widgets.blind import BlindNotice
from appraise.gui._widgets.document import DocumentView
from appraise.gui._widgets.export import ReportFormat
from appraise.gui._widgets.tabbed import titled_tabs


class PreviewTab(View):
    def __init__(self, session: Session, export: Action) -> None:
        super().__init__(session)
        self._ticks = {name: QCheckBox(words) for name, words in SECTIONS.items()}
        for tick in self._ticks.values():
            tick.clicked.connect(self._choose)
        self._blind, self._title = BlindNotice(self.review, self.refresh), label(kind="title")
        self.document = DocumentView(session, self._blind, self._title)
        command = button("Export…", export, "primary", "Export the report")
        side = column(
            label("Sections", "section"), *self._ticks.values(), command, None, gap=10, margin=14
        )
        self.setLayout(row(frame(side, "panel"), self.document, gap=0, grow=self.document))

    def _choose(self) -> None:
        with self.session.message.catching():
            choose_sections(self.review, [n for n, tick in self._ticks.items() if tick.isChecked()])

    def refresh(self) -> None:
        # The statistics are slow to import.
        from appraise._presentation.manuscript.assembly import manuscript

        sections = chosen_sections(self.review)
        for name, tick in self._ticks.items():
            tick.setChecked(name in sections)
        self._title.setText(self.review.title)
        whole = manuscript(self.review, self._blind.papers(), sections)
        self.document.show_blocks(with_numbers(whole.blocks))


class ReportsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        chosen_format, self.tabs = ReportFormat(session), QTabWidget()
        self._exports = Exports(session, chosen_format)
        self.tabs.setAccessibleName("Reports")
        self.tabs.addTab(self._exports, "Export")
        self.tabs.addTab(PreviewTab(session, self._exports.export_report), "Sections and preview")
        self.setLayout(titled_tabs("Reports", self.tabs, chosen_format))

    def refresh(self) -> None:
        """Does nothing, since each tab follows the review by itself."""

    def turn_to(self, subject: str) -> None:
        self.tabs.setCurrentWidget(self._exports)
        self._exports.turn_to(subject)
