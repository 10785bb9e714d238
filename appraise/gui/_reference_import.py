"""What each file of search results holds, shown before anything is stored."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from appraise._errors import InputError
from appraise._readers.text import ENCODINGS
from appraise._references.carried import READINGS, usual_reading
from appraise._references.reading import Search
from appraise._review.screening.searches import DATABASE, REGISTER, SearchRun, checked, route_of
from appraise._review.searching.importing import Glance, Plan, apply_import, glance_at, plan_import
from appraise._text import plural, series, shortened, tidy
from appraise.gui._papers.searches import SearchFields, count_in
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    column,
    form_layout,
    frame,
    label,
    line_edit,
    row,
    scrolling,
    waiting,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Message

_SHOWN = {
    "title": "Title",
    "authors": "Authors",
    "year": "Year",
    "journal": "Journal",
    "doi": "DOI",
}
_MATCHED = _SHOWN | {"abstract": "Abstract", "volume": "Volume", "pages": "Pages"}


class _File(QWidget):
    def __init__(self, session: Session, path: Path, glance: Glance) -> None:
        super().__init__()
        self._session, self._search, self.count = session, Search(path), 0
        self._heading, self._notes = label(kind="strong"), Message()
        self._source = line_edit("Database", text=glance.read.source or path.stem)
        words = "Guessed: " + ENCODINGS.get(guessed := glance.read.guessed_encoding or "", guessed)
        self._encoding = Choice("Encoding", [(None, words), *ENCODINGS.items()])
        self._encoding.activated.connect(self._read_again)
        fields = row(form_layout(("Database searched", self._source)), gap=16)
        self._about = SearchFields(SearchRun("", "", ""), DATABASE)
        self._about.strategy.setFixedHeight(48)
        self._again = QCheckBox("It was run before: bring only what is new")
        self._source.textChanged.connect(self._follow_source)
        self._follow_source()
        self._decisions = Choice("Decisions", READINGS.items())
        self._decisions.set_value(usual_reading(path.name))
        fields.addLayout(form_layout(("Kind", self._about.route)))
        fields.addLayout(form_layout(("Date", self._about.date)))
        boxes = self._about.platform, self._about.limits, self._about.found
        details = row(*(form_layout((box.accessibleName(), box)) for box in boxes), gap=16)
        self._about.found.setPlaceholderText("If more than in this file")
        more = row(form_layout(("Screening decisions", self._decisions)), self._again, gap=16)
        if guessed:
            more.addLayout(form_layout(("Encoding", self._encoding)))
        self._columns = {name: Choice(f"Column of the {name}") for name in _MATCHED}
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for place, (name, choice) in enumerate(self._columns.items()):
            choice.activated.connect(partial(self._match, name))
            grid.addLayout(column(label(_MATCHED[name], "small"), choice, gap=1), *divmod(place, 4))
        self._matching, self._table = frame(grid), QTableWidget(0, len(_SHOWN))
        self._set_up_table()
        parts = (
            self._heading,
            fields,
            details,
            self._about.strategy,
            more,
            self._matching,
            self._notes,
            self._table,
        )
        self.setLayout(column(frame(column(*parts, margin=12, grow=self._table), "card")))
        self._show([glance])

    def _set_up_table(self) -> None:
        table = self._table
        table.setAccessibleName("The first records")
        table.setHorizontalHeaderLabels(list(_SHOWN.values()))
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for place, width in enumerate((140, 50, 140, 110), 1):
            table.setColumnWidth(place, width)
        table.verticalHeader().setDefaultSectionSize(25)
        table.setMinimumHeight(135)

    @property
    def search(self) -> Search:
        run = checked(self._about.run_of(self._source.text()))
        return replace(
            self._search,
            source=run.source,
            date=run.date,
            strategy=run.strategy,
            route=self._about.route.value(),
            is_again=self._again.isChecked(),
            decisions=self._decisions.value(),
            platform=run.platform,
            limits=run.limits,
            identified=count_in(self._about.found),
        )

    def _follow_source(self) -> None:
        review, source = self._session.review, tidy(self._source.text())
        is_known = any(paper.source == source for paper in review.papers())
        self._again.setEnabled(is_known)
        self._again.setChecked(is_known)
        if is_known or self._about.route.value() in (DATABASE, REGISTER):
            self._about.route.set_value(route_of(review, source))

    def _match(self, name: str, _: int) -> None:
        chosen = dict(self._search.columns) | {name: self._columns[name].value()}
        self._search = replace(self._search, columns=tuple(chosen.items()))
        self._read_again()

    def _read_again(self) -> None:
        if self._encoding.value() != self._search.encoding:  # The columns' names may change.
            self._search = Search(self._search.path, encoding=self._encoding.value())
        work = partial(glance_at, [self._search])
        self._session.run(self, f"Reading {self._search.path.name}", work, self._show, self._notes)

    def _show(self, glances: list[Glance]) -> None:
        read, self.count = glances[0].read, glances[0].count
        kinds = f", read as {series(dict.fromkeys(read.formats))}" if read.formats else ""
        decided = f", {glances[0].decided:,} with decisions" if glances[0].decided else ""
        self._heading.setText(f"{read.name}: {plural(self.count, 'record')}{kinds}{decided}")
        lines = [*read.notes, *(f"Skipped {where}: {why}." for where, why in read.skipped)]
        if read.header and "title" not in read.columns:
            lines.insert(0, "Choose the column that holds the titles.")
        self._notes.list(lines)
        self._matching.setVisible(bool(read.header))
        for name, choice in self._columns.items():
            choice.offer([("", "None"), *((heading, heading) for heading in read.header)])
            choice.set_value(read.columns.get(name, ""))
        self._table.setVisible(bool(read.records))
        self._table.setRowCount(len(read.records))
        for number, record in enumerate(read.records):
            for place, name in enumerate(_SHOWN):
                text = shortened(str(getattr(record, name) or ""), 300)
                self._table.setItem(number, place, QTableWidgetItem(text))


def import_files(session: Session, paths: list[Path]) -> None:
    names = series((f"“{path.name}”" for path in paths), 4)

    def apply(plan: Plan) -> None:
        with waiting():
            imported = apply_import(session.review, plan)
        session.go("Papers")
        session.message.list(imported.sentences())

    def show(glances: list[Glance]) -> None:
        files = [_File(session, *pair) for pair in zip(paths, glances, strict=True)]
        area, searches = scrolling(column(*files)), list[Search]()
        area.setMinimumHeight(470)

        def choose() -> None:
            searches[:] = [file.search for file in files if file.count]
            if not searches:
                raise InputError("There is no record to import.")

        about = (
            f"Check the count of {names} against your search's. The flow diagram counts records by "
            "database. A file with no records is left out."
        )
        wanted = ask(session.window, "Import search results", about, area, "Import", choose, 920)
        for file in files:
            session.jobs.cancel(file)
        if wanted:
            work = partial(plan_import, session.review.path, searches)
            session.run(session, f"Importing {names}", work, apply)

    session.run(session, f"Reading {names}", partial(glance_at, list(map(Search, paths))), show)
