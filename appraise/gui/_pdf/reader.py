"""A paper's documents with their tool bar, or a word on why there are none."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QStackedWidget, QWidget

from appraise._errors import Failure, is_explained
from appraise._pdf.proposing.job import propose
from appraise._pdf.proposing.proposal import Proposals
from appraise._review.records.documents import documents_of
from appraise._review.records.papers import label as short_name
from appraise._review.records.papers import others_of_trial
from appraise._text import shortened, tidy
from appraise.gui._background import Job
from appraise.gui._pdf import commands
from appraise.gui._pdf.document import Pdf
from appraise.gui._pdf.finding import Finder
from appraise.gui._pdf.pages import Pages
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    frame,
    label,
    line_edit,
    literal,
    row,
    shortcut,
)
from appraise.gui._widgets.message import Empty, Message

_ZOOM_STEP = 1.2
_GO_ON = "You can still score the paper."
_MARK_IT = "Drag over a passage to mark it, and type its words."


class Reader(QWidget):
    changed = Signal()
    """Another PDF is shown, or one's text has been read."""
    proposed = Signal()
    """Proposals have arrived."""
    left = Signal()
    """The keyboard should go back to where it was."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._paper = session, ""
        self._open: dict[str, Pdf] = {}
        self._problems: dict[str | None, str] = {}
        self.pages, self._empty, self.problem = Pages(), Empty(), Message()
        self.source = Choice("Which paper's PDF")
        self.source.activated.connect(self._load)
        session.closing.connect(self.close_documents)
        self.source.setMinimumWidth(140)
        self._finder = Finder(self.pages, self.documents, self.show_document)
        self.search, self._number = self._finder.box, line_edit("Page")
        self._number.setFixedWidth(44)
        self._number.returnPressed.connect(self._go_to_typed)
        self._of = label(kind="small", wrap=False)
        self.pages.verticalScrollBar().valueChanged.connect(self._show_place)
        controls = [
            button(sign, action, "square", name)
            for sign, action, name in (
                ("−", partial(self.pages.zoom_by, 1 / _ZOOM_STEP), "Zoom out (Ctrl+−)"),
                ("+", partial(self.pages.zoom_by, _ZOOM_STEP), "Zoom in (Ctrl++)"),
                ("↻", self.pages.turn, "Turn this page (Ctrl+T)"),
            )
        ]
        parts = self._finder, self._number, self._of, *controls
        self._tools = frame(row(*parts, gap=5, grow=self._finder))
        self.more, menu = button("More", kind="menu", name="More about the PDF"), QMenu(self)
        self.more.setMenu(menu)
        menu.aboutToShow.connect(partial(self._fill_menu, menu))
        self._stack = QStackedWidget()
        self._stack.addWidget(self.pages)
        self._stack.addWidget(self._empty)
        self.widen = button("⇔", kind="square", name="Give the PDF more room (F9)")
        self.widen.setCheckable(True)
        top = row(
            self.source, self._tools, self.widen, self.more, gap=5, margin=6, grow=self._tools
        )
        self.setLayout(column(top, self._stack, self.problem, gap=0, grow=self._stack))
        self.widen.hide()  # Unless the view can give it any.
        shortcut(self.pages, "Ctrl+C", self._copy)
        for box in (self.search, self._number):
            shortcut(box, "Esc", self._leave_box)

    def add_shortcuts(self, view: QWidget) -> None:
        reason = Qt.FocusReason.ShortcutFocusReason
        shortcut(view, "Ctrl+F", partial(self.search.setFocus, reason))
        shortcut(view, "Ctrl+G", partial(self._number.setFocus, reason))
        shortcut(view, "Ctrl+T", self.pages.turn)
        shortcut(view, "Ctrl++ Ctrl+=", partial(self.pages.zoom_by, _ZOOM_STEP))
        shortcut(view, "Ctrl+-", partial(self.pages.zoom_by, 1 / _ZOOM_STEP))
        shortcut(view, "Ctrl+0", partial(self.pages.zoom_by, None))

    def _leave_box(self) -> None:
        self.pages.setFocus()
        self.left.emit()

    @property
    def paper(self) -> str:
        """The one whose document is shown."""
        return str(self.source.value()[0])

    def documents(self) -> list[Pdf]:
        """The paper's documents, which are searched together."""
        return list(self._open.values())

    def document(self, digest: str) -> Pdf | None:
        return self._open.get(digest)

    def proposals_for(self, paper: str) -> Proposals:
        """The proposals from the paper's own PDF. Another process finds them when first asked."""
        pdf = next(iter(self._open.values()), None)
        if pdf is None or paper != self._paper or self.paper != paper:
            return {}
        if pdf.proposals is None:
            pdf.proposals = {}

            def arrived(found: Proposals) -> None:
                pdf.proposals = found
                self.proposed.emit()

            def failed(failure: Failure) -> None:
                self.problem.say(f"No values could be proposed. {failure.message}", "caution")

            work = partial(propose, pdf.digest, self._session.review.file.document(pdf.digest))
            self._session.painter.start(Job(pdf, "", work, arrived, failed))
        return pdf.proposals

    def _sources(self) -> list[tuple[tuple[str, str | None], str]]:
        review, found = self._session.review, list[tuple[tuple[str, str | None], str]]()
        others = others_of_trial(review, self._paper)
        named = [(self._paper, "This paper"), *((o.id, f"Also: {short_name(o)}") for o in others)]
        for paper, name in named:
            found += [
                ((paper, held.document), f"    {held.name}" if held.part else name)
                for held in documents_of(review, paper)
            ] or [((paper, None), name)]
        return found

    def show_paper(self, paper: str) -> None:
        moved, self._paper = paper != self._paper, paper
        self.source.offer(sources := self._sources())
        self.source.setVisible(len(sources) > 1)
        if moved:
            self.source.setCurrentIndex(0)
        self._load()

    def show_document(self, digest: str) -> bool:
        """Turn to it, if a paper of the trial still has it."""
        for value, _ in self._sources():
            if value[1] == digest:
                self.source.set_value(value)
                self._load()
                return digest in self._open
        return False

    def _load(self) -> None:
        review, (paper, digest) = self._session.review, self.source.value()
        wanted = [str(held.document) for held in documents_of(review, paper)]
        before, self._open, self._problems = self._open, {}, {}
        for place in wanted:
            try:
                self._open[place] = before.get(place) or self._opened(place)
            except Exception as error:
                if not is_explained(error):
                    raise
                self._problems[place] = f"{error} {_GO_ON}"
        is_another = self.pages.pdf is not self._open.get(digest)
        if is_another:
            self.pages.show_pdf(self._open.get(digest))
        for old in before.keys() - self._open.keys():
            before[old].close()
        if before != self._open:
            self._finder.forget()
        if is_another or before != self._open or self.pages.pdf is None:
            self._follow_pdf()

    def _opened(self, digest: str) -> Pdf:
        pdf = Pdf(self, digest, self._session.review.file.document(digest))
        pdf.read.connect(self._follow_pdf)
        return pdf

    def close_documents(self) -> None:
        self.pages.show_pdf(None)
        for pdf in self._open.values():
            pdf.close()
        self._open = {}

    def _follow_pdf(self) -> None:
        pdf, (paper, digest) = self.pages.pdf, self.source.value()
        lack = pdf.text.lack_of_text if pdf and pdf.text.is_read else ""
        self.problem.say(self._problems.get(digest, lack and f"{lack} {_MARK_IT}"), "caution")
        self._empty.say(
            "No PDF to show",
            "Drop it here to read and quote it in place. You can also go on without it.",
            {"Attach the PDF…": partial(commands.attach_pdf, self._session, paper)},
        )
        self._tools.setEnabled(pdf is not None)
        self._stack.setCurrentWidget(self.pages if pdf else self._empty)
        self._show_place()
        self.changed.emit()

    def _show_place(self) -> None:
        count = self.pages.count
        self._number.setText(str(self.pages.current + 1) if count else "")
        self._of.setText(f"of {count} " if count else "")

    def _go_to_typed(self) -> None:
        if (typed := self._number.text().strip()).isdecimal():
            self.pages.go_to(int(typed[:6]) - 1)
        self._show_place()
        self._leave_box()

    def _fill_menu(self, menu: QMenu) -> None:
        session, (paper, digest) = self._session, self.source.value()
        menu.clear()
        contents = menu.addMenu("Go to a heading")
        for level, title, page in self.pages.pdf.text.outline() if self.pages.pdf else ():
            entry = contents.addAction("    " * level + literal(shortened(tidy(title), 70)))
            entry.triggered.connect(lambda _=False, page=page: self.pages.go_to(page))
        contents.setEnabled(not contents.isEmpty())
        for text, is_possible, action in (
            ("Fit the width (Ctrl+0)", self.pages.pdf, partial(self.pages.zoom_by, None)),
            ("Add a supplement or protocol…", True, partial(commands.add_document, session, paper)),
            ("Save this PDF as…", digest, partial(commands.save_pdf, session, paper, digest)),
            ("Remove this PDF…", digest, partial(commands.remove_pdf, session, paper, digest)),
        ):
            entry = menu.addAction(text)
            entry.setEnabled(bool(is_possible))
            entry.triggered.connect(lambda _=False, action=action: action())

    def _copy(self) -> None:
        if self.pages.selection:
            QGuiApplication.clipboard().setText(self.pages.selection.text)
