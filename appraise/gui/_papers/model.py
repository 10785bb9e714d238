"""The rows of the table of papers. Cells are worked out only when they are seen."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from appraise._review import Paper, Review
from appraise._review.appraisal.scoring import progress_of
from appraise._review.records.assignments import assignees
from appraise._review.records.documents import pdf_of
from appraise._review.records.papers import is_companion, trial_of
from appraise._review.screening.decisions import Status, status
from appraise._text import shortened
from appraise.gui._theme import colours
from appraise.gui._widgets.basics import tip

Index = QModelIndex | QPersistentModelIndex
ASSIGNED = "Assigned to"
_NO_PARENT = QModelIndex()
_LEFT_OUT = (
    Status.DUPLICATE,
    Status.LEFT_UNREAD,
    Status.SCREENED_OUT,
    Status.EXCLUDED,
    Status.NOT_RETRIEVED,
)


def _trial(review: Review, paper: Paper) -> str:
    return trial.name if (trial := trial_of(review, paper.id)) else ""


def _scored(review: Review, paper: Paper) -> str:
    if status(review, paper.id) is not Status.INCLUDED:
        return ""
    if is_companion(review, paper.id):
        return "Companion"
    done, total = progress_of(review, paper.id, review.me)
    return "✓ Done" if done == total else f"{done:2} of {total}"


COLUMNS: dict[str, tuple[int, Callable[[Review, Paper], Any]]] = {
    "No.": (58, lambda _, paper: paper.position),
    "Title": (0, lambda _, paper: paper.title),
    "Authors": (130, lambda _, paper: paper.authors),
    "Year": (54, lambda _, paper: paper.year or 0),
    "Source": (86, lambda _, paper: paper.source),
    "Trial": (80, _trial),
    "Status": (150, lambda review, paper: status(review, paper.id).value),
    "PDF": (44, lambda review, paper: "✓" if pdf_of(review, paper.id) else ""),
    ASSIGNED: (130, lambda review, paper: assignees(review, paper.id)),
    "Your scoring": (98, _scored),
}
"""The width and the value of each. A width of 0 takes the room that is left."""
_NAMES = list(COLUMNS)


class PaperModel(QAbstractTableModel):
    def __init__(self, parent: QObject, review: Review) -> None:
        super().__init__(parent)
        self._review = review
        self.papers: list[Paper] = []

    def show_papers(
        self, papers: list[Paper], column: int, descending: bool, by_trial: bool
    ) -> None:
        review, value = self._review, COLUMNS[_NAMES[column]][1]

        def key(paper: Paper) -> Any:
            return found.casefold() if isinstance(found := value(review, paper), str) else found

        papers = sorted(papers, key=key, reverse=descending)
        if by_trial:
            groups: dict[str, list[Paper]] = {}
            for paper in papers:
                groups.setdefault((trial_of(review, paper.id) or paper).id, []).append(paper)
            papers = [
                paper
                for group in groups.values()
                for paper in (
                    sorted(group, key=lambda p: is_companion(review, p.id)) if group[1:] else group
                )
            ]
        self.beginResetModel()
        self.papers = papers
        self.endResetModel()

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.papers)

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return _NAMES[section] if wanted else None

    def data(self, index: Index, role: int = 0) -> Any:
        paper, name, roles = self.papers[index.row()], _NAMES[index.column()], Qt.ItemDataRole
        if role == roles.ForegroundRole and status(self._review, paper.id) in _LEFT_OUT:
            return QColor(colours().muted)
        if role not in (roles.DisplayRole, roles.ToolTipRole):
            return None
        text = shortened(str(COLUMNS[name][1](self._review, paper) or ""), 400)
        if role == roles.ToolTipRole:
            return tip(text)
        return f"    ↳ {text}" if name == "Title" and is_companion(self._review, paper.id) else text
