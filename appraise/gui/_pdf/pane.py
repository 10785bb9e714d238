"""A paper to decide about: its citation over its PDF, or its abstract if it has no PDF."""

from PySide6.QtWidgets import QStackedWidget

from appraise._review.records.documents import pdf_of
from appraise._review.records.papers import citation
from appraise._text import shortened
from appraise.gui._papers.record import RecordView
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session
from appraise.gui._widgets.basics import column, frame, label


class PaperPane(QStackedWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._review, self.reader, self.record = session.review, Reader(session), RecordView(True)
        self._title, self._citation = label(kind="strong"), label(kind="small")
        head = frame(column(self._title, self._citation, gap=1, margin=8), "bar")
        self.addWidget(frame(column(head, self.reader, gap=0, grow=self.reader)))
        self.addWidget(self.record)

    def show_paper(self, paper: str) -> None:
        whole = self._review.paper(paper)
        self._title.setText(shortened(whole.title, 200) or "Untitled")
        self._citation.setText(shortened(citation(whole), 200))
        self.reader.show_paper(paper)
        self.record.show_paper(self._review, paper)
        self.setCurrentIndex(0 if pdf_of(self._review, paper) else 1)
