"""The passage that a value came from, with a picture of its figure."""

from PySide6.QtWidgets import QWidget

from appraise._review.extraction.entries import EvidencePassage, passage_in_words
from appraise._text import shortened
from appraise.gui._pdf.clipping import Clipping
from appraise.gui._pdf.document import figure_in, marks_of
from appraise.gui._pdf.reader import Reader
from appraise.gui._widgets.basics import button, column, frame, label, row
from appraise.gui._widgets.message import Message


class Grounds(QWidget):
    def __init__(self, reader: Reader, problem: Message) -> None:
        super().__init__()
        self._reader, self._problem = reader, problem
        self._passage: EvidencePassage | None = None
        self._words, self._value, self._clipping = (
            label(kind="small"),
            label(kind="strong"),
            Clipping(230),
        )
        show = button("Show", self._go_to_passage, "link", "Show the passage")
        self._beside = frame(
            row(
                self._clipping,
                label("is entered as", "small", wrap=False),
                self._value,
                grow=self._value,
            )
        )
        self.setLayout(column(self._beside, row(self._words, show, grow=self._words), gap=3))

    def show_passage(self, passage: EvidencePassage | None, number: str = "") -> None:
        """Shows the passage that is the evidence for a value.

        `number` is the value as its box shows it, if that is a number.
        """
        self._passage = passage
        self.setVisible(bool(passage))
        if passage:
            self._words.setText(shortened(passage_in_words(passage), 170))
            self._value.setText(number)
            pdf = self._reader.document(passage["document"])
            self._beside.setVisible(
                bool(number) and self._clipping.show_marks(pdf, figure_in(passage))
            )

    def _go_to_passage(self) -> None:
        if self._passage and self._reader.show_document(self._passage["document"]):
            self._reader.pages.reveal(marks_of(self._passage["page"], self._passage["boxes"]))
        else:
            self._problem.say("The PDF that this came from is no longer attached.", "caution")
