"""The evidence table on screen."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from analysis._door import Synthesis
from appraise._presentation.blocks import ReportTable
from appraise._presentation.synthesis.evidence import chosen_columns, columns_of, evidence_of
from appraise._review.synthesis.choices import choices_of, choose
from appraise.gui._session import Session
from appraise.gui._synthesis.tabs import SynthesisTab
from appraise.gui._widgets.basics import Choice, button, column, label, row, tip
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.table import copy_table
from appraise.gui._widgets.ticks import Ticks

_PIXELS_FOR_A_COLUMN = 132


class EvidenceTab(SynthesisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        kinds = {True: "A row for each result", False: "A row for each study"}
        self._rows = self._setting("row_for_each_result", Choice("Rows", kinds.items()))
        self._rows.setMinimumWidth(190)
        self.table, self.grid, self._note = (
            ReportTable("", (), ()),
            QTableWidget(),
            label(kind="small"),
        )
        self.grid.setAccessibleName("Evidence table")
        self.grid.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.grid.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.grid.setTabKeyNavigation(False)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setDefaultSectionSize(58)
        self.grid.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.grid.activated.connect(self._open)
        top = row(
            self._rows,
            button("Choose columns…", self._ask_columns),
            None,
            button("Copy", lambda: copy_table(self.table), name="Copy the evidence table"),
        )
        self.setLayout(column(top, self.grid, self._note, margin=12, grow=self.grid))

    def _fill(self, found: Synthesis) -> None:
        assert self._shown
        self._rows.set_value(choices_of(self._review).get("row_for_each_result", True))
        header, self.table = (
            self.table.header,
            evidence_of(self._review, self._shown.papers, found).table(),
        )
        self.grid.setColumnCount(len(self.table.header))
        self.grid.setRowCount(len(self.table.rows))
        for place, cells in enumerate(self.table.cells):
            for index, cell in enumerate(cells):
                self.grid.setItem(place, index, item := QTableWidgetItem(cell.text))
                item.setToolTip(tip(cell.text))
        if header != self.table.header:
            self.grid.setHorizontalHeaderLabels(list(self.table.header))
            for index, share in enumerate(self.table.widths):
                wanted = share * len(self.table.widths) * _PIXELS_FOR_A_COLUMN // 100
                self.grid.setColumnWidth(
                    index, max(wanted, self.grid.horizontalHeader().sectionSizeHint(index))
                )
        self._note.setText(f"{self.table.note} Double-click a row to open its paper.")

    def _open(self, index: QModelIndex) -> None:
        self._session.show_results(self.table.cells[index.row()][0].papers[0])

    def _ask_columns(self) -> None:
        titles = {key: column.title for key, column in columns_of(self._review).items()}
        ticks = Ticks("Columns", titles, chosen_columns(self._review))

        def save() -> None:
            choose(self._review, "columns", ticks.ticked())

        ask(
            self,
            "Columns of the evidence table",
            "Reports use the same columns.",
            ticks,
            "Save",
            save,
        )
