"""The first rows of the data file."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTableWidget, QTableWidgetItem

from appraise._readers.preview import Preview
from appraise._text import plural, shortened
from appraise.gui._reanalysis.bench import Bench
from appraise.gui._widgets.basics import Action, button, column, frame, label, row
from appraise.gui._widgets.message import Empty, Message


class DataTab(QStackedWidget):
    def __init__(
        self, bench: Bench, choose: Action, locate: Action, show_saved: Action, combine: Action
    ) -> None:
        super().__init__()
        self._bench, self._choose, self._locate, self._show_saved = (
            bench,
            choose,
            locate,
            show_saved,
        )
        self._shown: object = ()
        self._about, self._notes, self.table, self._empty = (
            label(),
            Message(),
            QTableWidget(),
            Empty(),
        )
        self.table.setAccessibleName("The file's first rows")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().setDefaultSectionSize(25)
        more = button("Is the rest in another sheet or file?", combine, "link")
        self.addWidget(
            frame(
                column(
                    self._about,
                    self._notes,
                    self.table,
                    row(more, None),
                    margin=14,
                    grow=self.table,
                )
            )
        )
        self.addWidget(self._empty)

    def follow(self) -> None:
        bench = self._bench
        if self._shown == (
            state := (bench.preview, bench.is_reading, bench.saved and bench.saved.sha256)
        ):
            return
        self._shown = state
        self.setCurrentIndex(0 if bench.preview else 1)
        if bench.preview:
            self._fill(bench.preview)
        elif bench.is_reading:
            self._empty.say("Reading the file…")
        elif bench.saved:
            about = (
                f"A review never holds patients' rows. To run it again, find “{bench.saved.file}”."
            )
            self._empty.say(
                "This is a saved analysis", about, {"Find the data file…": self._locate}
            )
        else:
            self._empty.say(
                "Drop the trial's data file here",
                "CSV, Excel, Stata, SPSS, SAS or R, with a row for each patient or each visit.\n"
                "The rows stay in that file, and never enter the review.\n\n"
                "No data? Correct the paper's own figures under Appraise ▸ Results.",
                {"Open a data file…": self._choose, "Saved analyses": self._show_saved},
            )

    def _fill(self, preview: Preview) -> None:
        rows, table = preview.first_rows, self.table
        width = len(rows[0][1]) if rows else 0
        size = f"{plural(preview.rows, 'row')} and {plural(len(preview.columns), 'column')}"
        if len(rows) < preview.rows:
            size += f"; these are the first {len(rows)}"
        self._about.setText(
            f"{size}. The roles on the left were guessed from the columns' names, so check them. "
            "Then look at Check, or run the analysis."
        )
        self._notes.list(preview.notes)
        table.clear()
        table.setRowCount(len(rows))
        table.setColumnCount(width)
        table.setHorizontalHeaderLabels([shortened(name, 30) for name in preview.columns[:width]])
        table.setVerticalHeaderLabels([str(number) for number, _ in rows])
        for place, (_, cells) in enumerate(rows):
            for index, text in enumerate(cells):
                table.setItem(place, index, cell := QTableWidgetItem(shortened(text, 30)))
                cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        table.resizeColumnsToContents()
