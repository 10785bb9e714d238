"""Saving an analysis with the review, exporting its report, and reopening saved ones."""

import json
from datetime import datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from analysis._door import fold
from appraise._presentation.reanalysis.naming import columns_used, in_words, names_of
from appraise._presentation.reanalysis.report import methods_blocks, provenance_blocks
from appraise._reanalysis.record import Reanalysis
from appraise._reports.jobs import reanalysis_report
from appraise._review import SavedAnalysis
from appraise._review.analyses import delete_analysis, save_analysis, saved_analyses
from appraise._review.records.papers import label as short_name
from appraise._text import shortened, tidy
from appraise.gui._reanalysis.bench import Bench
from appraise.gui._reanalysis.tabs import ResultTab
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    card,
    column,
    form_layout,
    frame,
    label,
    line_edit,
    refill,
    row,
    scrolling,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.export import ReportFormat, appendix_box
from appraise.gui._widgets.message import Message


class KeepTab(ResultTab):
    opened = Signal(object)
    needs_a_pair = False

    def __init__(self, session: Session, bench: Bench, paper: Choice) -> None:
        self._paper, self._about, self._message = paper, label(kind="muted"), Message()
        self.title, self._format = line_edit("Name of the analysis"), ReportFormat(session)
        self.title.returnPressed.connect(self._save)
        self._saved, self._appendix = column(gap=6), appendix_box()
        self._keeping = card(
            row(self.title, button("Save with the review", self._save, "primary"), grow=self.title),
            self._about,
            self._message,
            row(button("Name the columns…", self._ask_names), self._appendix, None),
            row(button("Export the report…", self._export), None, self._format),
        )
        super().__init__(
            session, bench, self._keeping, card(label("Saved analyses", "strong"), self._saved)
        )

    def _also_depends_on(self) -> object:
        return self._paper.value(), [
            (row.id, row.paper) for row in saved_analyses(self._session.review)
        ]

    def _show_nothing(self) -> None:
        self._show(None, False)

    def _show(self, current: Reanalysis | None, running: bool) -> None:
        review, paper = self._session.review, self._paper.value()
        done = current if current and (current.outcome or current.commands) else None
        self._keeping.setEnabled(done is not None)
        self._message.hide()
        self.title.setPlaceholderText(f"Reanalysis of {done.file}" if done else "Name")
        where = (
            f"with {short_name(review.paper(paper))}"
            if paper
            else "with no paper (link one on the left)"
        )
        self._about.setText(
            f"It will be saved {where}. The review keeps its choices and results, never a "
            "patient's row."
            if done
            else "Run an analysis, and it can be saved and exported here."
        )
        lines = [self._line(saved) for saved in reversed(saved_analyses(review))]
        refill(self._saved, lines or [label("None yet.", "muted")])
        self.document.show_blocks(
            methods_blocks(in_words(done)) + provenance_blocks(done) if done else []
        )

    def _line(self, saved: SavedAnalysis) -> QWidget:
        when = f"{datetime.fromisoformat(saved.saved).astimezone():%d %b %Y, %H:%M}"
        paper = [short_name(self._session.review.paper(saved.paper))] if saved.paper else []
        words = column(label(saved.title), label(" · ".join([*paper, when]), "small"), gap=0)
        reopen = button("Open", partial(self.opened.emit, saved), name=f"Open {saved.title}")
        delete = button("Delete", partial(self._delete, saved), name=f"Delete {saved.title}")
        line = frame(row(words, reopen, delete, grow=words))
        line.setFocusProxy(reopen)
        return line

    def take_focus(self) -> None:
        first = self._saved.itemAt(0)
        (self.title if self.title.isEnabled() or not first else first.widget() or self).setFocus()

    def _name(self) -> str:
        return self.title.text().strip() or self.title.placeholderText()

    def _ask_names(self) -> None:
        if (current := self._bench.current()) is None:
            return
        known = names_of(current)
        boxes = {
            name: line_edit(f"Name of {name}", text=known.get(fold(name), ""))
            for name in columns_used(current)
        }
        fields = form_layout(*((shortened(name, 30), box) for name, box in boxes.items()))
        area = scrolling(column(fields, None, margin=8), "card")
        area.setMinimumHeight(320)

        def save() -> None:
            self._bench.name_columns({name: tidy(box.text()) for name, box in boxes.items()})

        about = "Reports use these words. Stata's and SPSS's labels are filled in."
        ask(self, "Name the columns", about, area, "Use these", save, 560)

    def _save(self) -> None:
        if current := self._bench.current():
            with self._message.catching():
                save_analysis(
                    self._session.review, self._paper.value(), self._name(), current.to_record()
                )
                self._bench.unsaved = False

    def _delete(self, saved: SavedAnalysis) -> None:
        with self._session.message.catching():
            delete_analysis(self._session.review, saved)

    def _export(self) -> None:
        if current := self._bench.current():
            about = (
                json.dumps(current.to_record()),
                self._paper.value(),
                self._name(),
                self._appendix.isChecked(),
            )
            if self._format.export(
                self._name(), partial(reanalysis_report, self._session.review.path, *about)
            ):
                self._bench.unsaved = False
