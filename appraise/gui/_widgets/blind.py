"""Leaving out of a view the papers on which another reviewer's work is still hidden."""

from PySide6.QtWidgets import QCheckBox, QFrame

from appraise._review import Paper, Review
from appraise._review.appraisal.disputes import blind_papers
from appraise._review.extraction.disputes import blind_extractions
from appraise._review.screening.decisions import to_appraise
from appraise._text import plural
from appraise.gui._widgets.basics import Action, label, row


class BlindNotice(QFrame):
    def __init__(self, review: Review, changed: Action) -> None:
        super().__init__()
        self._review, self._words, self._reveal = review, label(), QCheckBox("Include them anyway")
        self._reveal.toggled.connect(lambda: changed())
        self.setProperty("kind", "caution")
        self.setLayout(row(self._words, self._reveal, margin=9, grow=self._words))

    def papers(self) -> list[Paper]:
        """The papers to show. The notice is brought up to date too."""
        review, counted = self._review, self._reveal.isChecked()
        blind = {*blind_papers(review), *blind_extractions(review)}
        self.setVisible(bool(blind))
        self._words.setText(
            f"{'Counting' if counted else 'Leaving out'} {plural(len(blind), 'paper')} on which "
            "another reviewer's work is still hidden from you. Reports count every paper."
        )
        return [paper for paper in to_appraise(review) if counted or paper.id not in blind]
