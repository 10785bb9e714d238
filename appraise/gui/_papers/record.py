"""One record to read: its title, citation and abstract."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from appraise._review import Review
from appraise._review.records.duplicates import duplicates_of, kept_for, why_joined
from appraise._review.records.papers import citation
from appraise._review.screening.decisions import FULL_TEXT, Status, status, verdict
from appraise._text import plural, shortened
from appraise.gui._widgets.basics import column, label, scrolling


def standing(review: Review, paper: str) -> str:
    if kept := kept_for(review, paper):
        return f"A duplicate of no. {review.paper(kept).position}. {why_joined(review, paper)}."
    if status(review, paper) is Status.EXCLUDED:
        return f"Excluded. {verdict(review, paper, FULL_TEXT).reason}."
    copies = duplicates_of(review, paper)
    return f"Stands for {plural(len(copies), 'duplicate')}." if copies else ""


class RecordView(QWidget):
    def __init__(self, large: bool = False) -> None:
        super().__init__()
        self.title = label(kind="title" if large else "strong", selectable=True)
        self._citation = label(kind="muted", selectable=True)
        self._abstract = label(kind="reading" if large else "", selectable=True)
        parts = self.title, self._citation, self._abstract, None
        self.area = scrolling(column(*parts, gap=12 if large else 4, margin=14 * large))
        self.area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.area.setAccessibleName("Abstract")
        self.setLayout(column(self.area))

    def show_paper(self, review: Review, paper: str, remark: str = "") -> None:
        whole = review.paper(paper)
        self.title.setText(whole.title or "Untitled")
        self._citation.setText(" ".join(filter(None, [citation(whole), remark])))
        self._abstract.setText(shortened(whole.abstract, 20_000) or "This record has no abstract.")
        self.area.verticalScrollBar().setValue(0)

    def say(self, text: str) -> None:
        self.title.clear()
        self._citation.setText(text)
        self._abstract.clear()
