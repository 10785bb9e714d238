"""What the scored papers add up to."""

from PySide6.QtWidgets import QCheckBox

from appraise._presentation.review.summary import summary_blocks
from appraise._review.appraisal.disputes import blind_papers
from appraise._review.screening.decisions import to_appraise
from appraise._text import plural
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import column, frame, label, row
from appraise.gui._widgets.document import DocumentView


class Page(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._hidden, self._reveal = label(), QCheckBox("Count them anyway")
        self._reveal.toggled.connect(self.refresh)
        self._blind = frame(row(self._hidden, self._reveal, margin=9, grow=self._hidden), "caution")
        hint = label("Click a count to see its papers.", "small", wrap=False)
        top = frame(row(label("Summary", "title"), None, hint))
        self.document = DocumentView(session, top, self._blind)
        self.setLayout(column(self.document))

    def refresh(self) -> None:
        papers, blind = to_appraise(self.review), set(blind_papers(self.review))
        if not papers:
            self.document.show_empty().say(
                "Nothing to sum up yet",
                "Include papers and score them, and their tables and figures appear here.",
                {"Go to Papers": lambda: self.session.go("Papers")},
            )
            return
        self._blind.setVisible(bool(blind))
        counted = self._reveal.isChecked()
        self._hidden.setText(
            f"{'Counting' if counted else 'Leaving out'} {plural(len(blind), 'paper')} on which "
            "another reviewer's answers are still hidden from you. Reports count every paper."
        )
        shown = [paper for paper in papers if counted or paper.id not in blind]
        self.document.show_blocks(summary_blocks(self.review, shown) if shown else [])
