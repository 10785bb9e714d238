"""Who changed what in a paper, and when."""

from datetime import datetime

from PySide6.QtWidgets import QWidget

from appraise._review.sharing.visibility import visible_history
from appraise.gui._session import Session
from appraise.gui._widgets.basics import column, list_box


class HistoryPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.entries = session, list_box("History of this paper")
        self.entries.setWordWrap(True)
        self.setLayout(column(self.entries, margin=10))

    def show_paper(self, paper: str) -> None:
        self.entries.clear()
        for entry in visible_history(self._session.review, paper):
            when = datetime.fromisoformat(str(entry["at"])).astimezone()
            self.entries.addItem(f"{when:%d %b %Y, %H:%M} · {entry['who']}\n{entry['what']}")
