"""The searches, with what PRISMA-S asks of each."""

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from appraise._errors import InputError
from appraise._presentation.review.flow import search_blocks
from appraise._review.extraction.values import typed_number
from appraise._review.screening.flow import searched, unaccounted
from appraise._review.screening.searches import (
    DATABASE,
    ROUTES,
    Removed,
    SearchRun,
    count_imported,
    drop_search,
    edit_search,
    removed_elsewhere,
    route_of,
    runs_of,
)
from appraise._text import plural, tidy
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import Choice, button, column, form_layout, frame, line_edit, row
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.document import DocumentView
from appraise.gui._widgets.message import Message


def count_in(box: QLineEdit) -> int | None:
    if not box.text().strip():
        return None
    return int(typed_number(box.text(), box.accessibleName(), whole=True))


class SearchFields:
    def __init__(self, run: SearchRun, route: str) -> None:
        self.route = Choice("Kind of source", ROUTES.items())
        self.route.set_value(route)
        self.route.setMinimumWidth(230)
        self.date = line_edit("Date searched", "Such as 2026-01-31", run.date)
        self.platform = line_edit("Platform", "Such as Ovid", run.platform)
        self.limits = line_edit("Limits and filters", "Such as English, from 2000", run.limits)
        self.found = line_edit("Records found", "Before duplicates were removed")
        self.strategy = QPlainTextEdit(run.strategy, tabChangesFocus=True)
        self.strategy.setAccessibleName("Strategy")
        self.strategy.setPlaceholderText("The search's strategy, for the supplement")

    def run_of(self, source: str) -> SearchRun:
        texts = self.strategy.toPlainText(), self.platform.text(), self.limits.text()
        return SearchRun(source, self.date.text(), *texts)


class Searches(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._runs, self._notice = Choice("Search"), Message()
        self._runs.currentIndexChanged.connect(self._follow_choice)
        self._edit = button("Edit its details…", self._describe, name="Describe the search")
        self._remove = button("Remove it", self._drop, name="Remove the search")
        add = button("Add a search with no file…", self._add)
        top = row(self._runs, self._edit, self._remove, add, grow=self._runs)
        self.document = DocumentView(session, frame(top), self._notice)
        self.setLayout(column(self.document))

    def refresh(self) -> None:
        review = self.review
        runs = (
            run for s in searched(review) for run in runs_of(review, s) or [SearchRun(s, "", "")]
        )
        self._runs.offer((run, f"{run.source} {run.date}") for run in runs)
        self._follow_choice()
        count = len(unaccounted(review))
        self._notice.say(
            f"{plural(count, 'record')} came only with screening decisions. Which databases were "
            "searched, and how many records did each find? Add each search here." * bool(count),
            "caution",
        )
        if self._runs.count() or count:
            self.document.show_blocks(search_blocks(review))
        else:
            offers = {"Add a search with no file…": self._add}
            about = "Each search that you import is listed here."
            self.document.show_empty().say("No searches yet", about, offers)

    def _follow_choice(self) -> None:
        run = self._runs.value()
        self._edit.setEnabled(run is not None)
        self._remove.setVisible(run is not None and not count_imported(self.review, run.source))

    def _drop(self) -> None:
        with self.session.message.catching():
            drop_search(self.review, self._runs.value().source)

    def _describe(self) -> None:
        self._ask(self._runs.value())

    def _add(self) -> None:
        self._ask(SearchRun("", "", ""))

    def _ask(self, old: SearchRun) -> None:
        """Opens the form that describes a search. A run with no source is a new search."""
        review, is_new = self.review, not old.source
        fields = SearchFields(old, DATABASE if is_new else route_of(review, old.source))
        source = line_edit("Source", "Such as Embase, or Citation searching", old.source)
        removed = removed_elsewhere(review).get(old.source, Removed())
        imported = 0 if is_new else count_imported(review, old.source)
        fields.found.setText("" if is_new else str(imported + removed.total))
        automation = line_edit("Removed by automation tools", "0", str(removed.automation or ""))
        other = line_edit("Removed for other reasons", "0", str(removed.other or ""))

        def save() -> None:
            name, found = tidy(source.text()), count_in(fields.found)
            if is_new and (not name or name in searched(review)):
                raise InputError("Give the source a name that no other search has.")
            if found is None:
                raise InputError("Give the number of records that the search found.")
            reasons = count_in(automation) or 0, count_in(other) or 0
            duplicates = found - imported - sum(reasons)
            wanted = Removed(duplicates, *reasons)
            changed = wanted if is_new or wanted != removed else None
            edit_search(review, old, fields.run_of(name), fields.route.value(), changed)

        content = form_layout(
            *([("Source", source)] if is_new else []),
            ("Kind", fields.route),
            ("Date", fields.date),
            ("Platform", fields.platform),
            ("Limits and filters", fields.limits),
            ("Strategy", fields.strategy),
            *((box.accessibleName(), box) for box in (fields.found, automation, other)),
        )
        about = "Its kind decides its place in the flow diagram. " + (
            "No file was imported from it. So its records count as duplicates, apart from those "
            "that you imported with another tool's screening decisions."
            if not imported
            else f"{plural(imported, 'record was', 'records were')} imported from it. Any more "
            "that it found count as duplicates, unless you give another reason."
        )
        title = "Add a search" if is_new else f"The search of {old.source}"
        ask(self, title, about, content, "Save", save, 640)
