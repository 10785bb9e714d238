"""The searches, with their dates and strategies."""

from PySide6.QtWidgets import QPlainTextEdit

from appraise._presentation.review.flow import search_blocks
from appraise._review.screening.flow import searched
from appraise._review.screening.searches import ROUTES, Run, edit_search, route_of, runs_of
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import Choice, button, column, form_layout, frame, line_edit, row
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.document import DocumentView


class SearchFields:
    def __init__(self, run: Run, route: str) -> None:
        self.route = Choice("Kind of source", ROUTES.items())
        self.route.set_value(route)
        self.route.setMinimumWidth(230)
        self.date = line_edit("Date searched", "Such as 2026-01-31", run.date)
        self.strategy = QPlainTextEdit(run.strategy, tabChangesFocus=True)
        self.strategy.setAccessibleName("Strategy")
        self.strategy.setPlaceholderText("The search's strategy, for the appendix")

    def run_of(self, source: str) -> Run:
        return Run(source, self.date.text(), self.strategy.toPlainText())


class Searches(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._runs = Choice("Search")
        edit = button("Describe it…", self._edit, name="Describe the search")
        self.document = DocumentView(session, frame(row(self._runs, edit, grow=self._runs)))
        self.setLayout(column(self.document))

    def refresh(self) -> None:
        review = self.review
        runs = (run for s in searched(review) for run in runs_of(review, s) or [Run(s, "", "")])
        self._runs.offer((run, f"{run.source} {run.date}") for run in runs)
        if blocks := search_blocks(review):
            self.document.show_blocks(blocks)
        else:
            self.document.show_empty().say("No searches yet", "Each that you import comes here.")

    def _edit(self) -> None:
        old = self._runs.value()
        own = SearchFields(old, route_of(self.review, old.source))
        fields = form_layout(("Kind", own.route), ("Date", own.date), ("Strategy", own.strategy))

        def save() -> None:
            edit_search(self.review, old, own.run_of(old.source), own.route.value())

        about = "Its kind decides its place in the flow diagram."
        ask(self, f"The search of {old.source}", about, fields, "Save", save, 640)
