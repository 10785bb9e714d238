"""What the scored papers add up to."""

from appraise._presentation.review.summary import summary_blocks
from appraise._review.screening.decisions import to_appraise
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import column, frame, label, row
from appraise.gui._widgets.blind import BlindNotice
from appraise.gui._widgets.document import DocumentView


class SummaryView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._blind = BlindNotice(self.review, self.refresh)
        hint = label("Click a count to see its papers.", "small", wrap=False)
        top = frame(row(label("Summary", "title"), None, hint))
        self.document = DocumentView(session, top, self._blind)
        self.setLayout(column(self.document))

    def refresh(self) -> None:
        if not to_appraise(self.review):
            self.document.show_empty().say(
                "Nothing to summarise yet",
                "Include papers and score them, and their tables and figures appear here.",
                {"Go to Papers": lambda: self.session.go("Papers")},
            )
            return
        shown = self._blind.papers()
        self.document.show_blocks(summary_blocks(self.review, shown) if shown else [])
