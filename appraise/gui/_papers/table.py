"""The table of papers, its filters, and what can be done with the selected ones."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QCursor, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QHeaderView, QMenu, QStackedWidget, QTableView

from appraise._review.progress import left_for_me
from appraise._review.records.assignments import is_shared_out
from appraise._review.records.documents import detach_pdf, documents_of, pdf_of
from appraise._review.records.duplicates import unmerge
from appraise._review.records.papers import (
    INCLUDED_DIRECTLY,
    delete_papers,
    fact,
    is_companion,
    search_papers,
)
from appraise._review.screening.decisions import MAYBE, Status, include_directly, my_piles, status
from appraise._review.screening.remarks import seen_remarks
from appraise._text import plural, shortened, unaccented
from appraise.gui import _commands
from appraise.gui._papers.dialogs import (
    ask_assignment,
    ask_decision,
    ask_paper,
    ask_to_exclude,
    ask_to_export,
    ask_to_tag,
    ask_trial,
)
from appraise.gui._papers.model import ASSIGNED, COLUMNS, PaperModel
from appraise.gui._papers.record import RecordView, standing
from appraise.gui._pdf.commands import attach_pdf
from appraise.gui._pdf.viewer import view_pdf
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import (
    Action,
    Choice,
    button,
    column,
    frame,
    label,
    line_edit,
    row,
    shortcut,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Empty, Message

_MINE, _MAYBES, _NO_PDF = "Left for me", "My maybes", "Included, with no PDF"
_ROW_HEIGHT, _LEAST_ROWS, _AROUND_THE_ROWS = 22, 18, 100
_TO_REQUEST = "Full text to read, with no PDF"
_WITHOUT_PDF = {_TO_REQUEST: Status.TO_READ, _NO_PDF: Status.INCLUDED}


class PaperTable(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._only: set[str] | None = None
        self.search = line_edit("Search the papers", "Search titles, authors, abstracts and notes")
        self.search.setClearButtonEnabled(True)
        states = [_MINE, _MAYBES, *(state.value for state in Status), *_WITHOUT_PDF]
        self.state = Choice("Status", [(None, "Any status"), *((s, s) for s in states)])
        self._source, self._tag = Choice("Source"), Choice("Tag")
        self._tag.setMinimumWidth(150)
        self._by_trial, self.count = QCheckBox("Group by trial"), label(kind="muted", wrap=False)
        self._by_trial.setChecked(True)
        self.state.setMinimumWidth(180)
        self._source.setMinimumWidth(150)
        self.model, self.view = PaperModel(self, self.review), QTableView()
        self._set_up_view()
        self.record, self._subset, self._menu = RecordView(), Message(), QMenu(self)
        self._menu.aboutToShow.connect(self._fill_menu)
        self._score = button("Score it", self._open)
        self._pdf = button("Open the PDF", self._read)
        self.more = button("Selected papers", kind="menu")
        self.more.setMenu(self._menu)
        commands = column(row(self._score, self._pdf, gap=6), self.more, None, gap=6)
        self._below = below = frame(row(self.record, commands, margin=8, grow=self.record), "card")
        filters = row(
            self.search,
            self.state,
            self._source,
            self._tag,
            self._by_trial,
            self.count,
            gap=10,
            grow=self.search,
        )
        self._stack, empty = QStackedWidget(), Empty()
        self._stack.addWidget(
            frame(column(filters, self._subset, self.view, below, gap=6, margin=8, grow=self.view))
        )
        self._stack.addWidget(empty)
        empty.say(
            "No papers yet",
            "Drop search results here, from any of the usual databases. Or drop the papers' PDFs.",
            {"Import search results…": partial(_commands.import_references, session)},
        )
        self.setLayout(column(self._stack))
        for signal in (
            self.search.textChanged,
            self.state.activated,
            self._source.activated,
            self._tag.activated,
            self._by_trial.toggled,
            self.view.horizontalHeader().sortIndicatorChanged,
        ):
            signal.connect(self._filter)
        shortcut(self, "Ctrl+F", self.search.setFocus)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Shares the height between the table and the record's card.

        On a small screen, the record's card gives up its room to the rows.
        """
        spare = self.height() - _LEAST_ROWS * _ROW_HEIGHT - _AROUND_THE_ROWS
        self._below.setFixedHeight(min(max(spare, 86), 170))

    def _set_up_view(self) -> None:
        view, header = self.view, self.view.horizontalHeader()
        view.setAccessibleName("Papers")
        view.setModel(self.model)
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.setShowGrid(False)
        view.setWordWrap(False)
        view.setTabKeyNavigation(False)
        view.verticalHeader().hide()
        view.verticalHeader().setMinimumSectionSize(_ROW_HEIGHT)
        view.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        for place, (width, _) in enumerate(COLUMNS.values()):
            header.resizeSection(place, width)
            if not width:
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(
            lambda at: self._menu.popup(view.viewport().mapToGlobal(at))
        )
        view.selectionModel().selectionChanged.connect(self._follow_selection)
        view.activated.connect(self._open)

    def refresh(self) -> None:
        papers = self.review.papers()
        sources = sorted({paper.source for paper in papers} - {""})
        self._source.offer([(None, "Any source"), *((source, source) for source in sources)])
        remarks = seen_remarks(self.review)
        tags = {
            remark.tag: f"Tag: {remark.value}" if remark.tag else "With a note"
            for remark in remarks
        }
        self._tag.offer([(None, "Any tag or note"), *sorted(tags.items())])
        self._tag.setVisible(bool(tags))
        self._stack.setCurrentIndex(0 if papers else 1)
        self.view.setColumnHidden(list(COLUMNS).index(ASSIGNED), not is_shared_out(self.review))
        self._filter()

    def _filter(self) -> None:
        review, state, source = self.review, self.state.value(), self._source.value()
        remarks, words = seen_remarks(review), unaccented(self.search.text()).split()
        noted = (
            remark
            for remark in remarks
            if all(word in unaccented(str(remark.value)) for word in words)
        )
        papers = search_papers(review, self.search.text())
        if words and (more := {review.paper_of(remark.paper) for remark in noted}):
            papers = list(dict.fromkeys([*papers, *review.papers_among(more)]))
        if (tag := self._tag.value()) is not None:
            tagged = {review.paper_of(remark.paper) for remark in remarks if remark.tag == tag}
            papers = [paper for paper in papers if paper.id in tagged]
        if self._only is not None:
            papers = [paper for paper in papers if paper.id in self._only]
        if source:
            papers = [paper for paper in papers if paper.source == source]
        if state in (_MINE, _MAYBES):
            mine = left_for_me(review) if state == _MINE else my_piles(review)[MAYBE]
            papers = [paper for paper in papers if paper.id in mine]
        elif state:
            wanted = _WITHOUT_PDF.get(state, state)
            papers = [paper for paper in papers if status(review, paper.id) == wanted]
        if state in _WITHOUT_PDF:
            papers = [paper for paper in papers if not pdf_of(review, paper.id)]
        header, chosen, scrolled = (
            self.view.horizontalHeader(),
            self._selected(),
            self.view.verticalScrollBar().value(),
        )
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self.model.show_papers(
            papers, header.sortIndicatorSection(), descending, self._by_trial.isChecked()
        )
        self.count.setText(f"{len(papers):,} of {len(review.papers()):,}")
        self.select(*chosen)
        self.view.verticalScrollBar().setValue(scrolled)

    def select(self, *papers: str) -> None:
        wanted, selection = set(papers), QItemSelection()
        places = (
            [n for n, paper in enumerate(self.model.papers) if paper.id in wanted] if papers else []
        )
        for _, pairs in groupby(enumerate(places), lambda pair: pair[1] - pair[0]):
            run = [place for _, place in pairs]
            selection.select(self.model.index(run[0], 0), self.model.index(run[-1], 0))
        if places:
            self.view.selectRow(places[0])
            flags = QItemSelectionModel.SelectionFlag
            self.view.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)
        self._follow_selection()

    def show_only(self, papers: Sequence[str] | None, why: str = "") -> None:
        self._only = None if papers is None else set(papers)
        self.search.clear()
        self.state.setCurrentIndex(0)
        self._source.setCurrentIndex(0)
        self._tag.setCurrentIndex(0)
        offers = {
            "Show all papers": partial(self.show_only, None),
            "Go back": partial(self.session.go, self.session.previous_view),
        }
        self._subset.say(
            why and f"Showing the papers counted in: {shortened(why, 200)}", offers=offers
        )
        self._filter()

    def _selected(self) -> list[str]:
        spans = self.view.selectionModel().selection().toList()
        places = sorted({n for span in spans for n in range(span.top(), span.bottom() + 1)})
        return [self.model.papers[place].id for place in places]

    def _can_score(self, papers: Sequence[str]) -> bool:
        one = papers[0] if len(papers) == 1 else None
        return bool(
            one
            and status(self.review, one) is Status.INCLUDED
            and not is_companion(self.review, one)
        )

    def _follow_selection(self) -> None:
        papers = self._selected()
        self.more.setEnabled(bool(papers))
        self._score.setEnabled(self._can_score(papers))
        self._pdf.setEnabled(len(papers) == 1 and bool(documents_of(self.review, papers[0])))
        if len(papers) == 1:
            self.record.show_paper(self.review, papers[0], standing(self.review, papers[0]))
        else:
            self.record.say(
                f"{len(papers):,} papers selected" if papers else "Select a paper to see it here."
            )

    def _read(self) -> None:
        view_pdf(self.session, self._selected()[0])

    @property
    def paper(self) -> str | None:
        """The one whose record the pointer is over."""
        papers = self._selected()
        is_over = self.record.rect().contains(self.record.mapFromGlobal(QCursor.pos()))
        return papers[0] if len(papers) == 1 and is_over else None

    def _open(self) -> None:
        if self._can_score(papers := self._selected()):
            self.session.go("Appraise", papers[0])
        elif len(papers) == 1:
            ask_paper(self.session, papers[0])

    def _fill_menu(self) -> None:
        session, review, papers = self.session, self.review, self._selected()
        one = papers[0] if len(papers) == 1 else ""
        direct = [paper for paper in papers if fact(review, paper, INCLUDED_DIRECTLY)]
        merged = bool(one) and status(review, one) is Status.DUPLICATE
        offers: list[tuple[str, object, Action]] = [
            ("Edit the details…", one, lambda: ask_paper(session, one)),
            ("Open the PDF", one and documents_of(review, one), self._read),
            ("Attach the PDF…", one, lambda: attach_pdf(session, one)),
            ("Remove the PDF", one and pdf_of(review, one), lambda: detach_pdf(review, one)),
            ("Assign to reviewers…", papers, lambda: ask_assignment(session, papers)),
            ("Link to a trial…", papers, lambda: ask_trial(session, papers)),
            ("Tag…", papers, lambda: ask_to_tag(session, papers)),
            ("Export…", papers, lambda: ask_to_export(session, papers)),
            ("Vote to exclude…", papers, lambda: ask_to_exclude(session, papers)),
            (
                "Change my screening decision…",
                one and not (direct or merged),
                lambda: ask_decision(session, one),
            ),
            (
                "Include without screening",
                len(direct) < len(papers),
                lambda: include_directly(review, papers),
            ),
            ("Send back to screening", direct, lambda: include_directly(review, direct, False)),
            (
                "Merge these two as duplicates",
                len(papers) == 2,
                lambda: _commands.join_papers(session, *papers),
            ),
            ("Not a duplicate", merged, lambda: unmerge(review, one)),
            (f"Delete {plural(len(papers), 'paper')}…", papers, lambda: self._delete(papers)),
        ]
        self._menu.clear()
        for text, possible, action in offers:
            entry = self._menu.addAction(text)
            entry.setEnabled(bool(possible))
            entry.triggered.connect(lambda _=False, action=action: self._attempt(action))

    def _attempt(self, action: Action) -> None:
        with self.session.message.catching():
            action()

    def _delete(self, papers: list[str]) -> None:
        about = (
            "Their duplicates, PDFs and every reviewer's work on them go too, and the flow "
            "diagram no longer "
            "counts them. A duplicate chosen alone leaves its paper and the work on it. Undo "
            "brings them back until the review is closed. A paper also comes back if you merge a "
            "copy in which someone has since worked on it."
        )
        title = f"Delete {plural(len(papers), 'paper')}?"
        ask(self, title, about, None, "Delete", lambda: delete_papers(self.review, papers))
