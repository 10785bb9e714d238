"""The list of what to mend before submitting. Each line leads to its place."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from appraise._review.appraisal.disputes import blind_papers
from appraise._review.extraction.disputes import blind_extractions
from appraise._review.screening.decisions import to_appraise
from appraise.gui import _commands
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import button, card, column, frame, label, refill, row

if TYPE_CHECKING:
    from appraise._presentation.manuscript.unfinished import Task

_MOST_LINES = 40


class Unfinished(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._heading, self._lines = label(kind="heading"), column(gap=6)
        self.setLayout(column(card(self._heading, self._lines), None))

    def refresh(self) -> None:
        # The statistics are slow to import.
        from appraise._presentation.manuscript.unfinished import unfinished

        review = self.review
        hidden = {*blind_papers(review), *blind_extractions(review)}
        tasks = unfinished(review, to_appraise(review), hidden)
        self._heading.setText(f"Before you submit ({len(tasks):,})" if tasks else "Ready to submit")
        lines = list(map(self._line, tasks[:_MOST_LINES]))
        if len(tasks) > _MOST_LINES:
            lines.append(label(f"And {len(tasks) - _MOST_LINES:,} more.", "muted"))
        refill(self._lines, lines or [label("Nothing is unfinished or empty.", "muted")])

    def _line(self, task: "Task") -> QWidget:
        action = partial(_commands.edit_settings, self.session)
        if task.view:
            action = partial(self.session.go, task.view, task.subject)
        words = label(task.text)
        return frame(
            row(words, button("Go there", action, "link", f"Go to: {task.text}"), grow=words)
        )
