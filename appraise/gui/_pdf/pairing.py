"""Many PDFs at once: those that surely match are attached, and the user settles the rest."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from appraise._errors import InputError
from appraise._references.record import Record
from appraise._review import Review
from appraise._review.records.attaching import attach_many
from appraise._review.records.papers import checked_fields, listed_as
from appraise._review.records.pdf_matching import Matches, Unmatched, match_pdfs
from appraise._text import plural
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    card,
    column,
    frame,
    label,
    line_edit,
    row,
    scrolling,
    waiting,
)
from appraise.gui._widgets.dialogs import ask

_NEW = "new"
_MOST_ASKED = 200


class _Pairing(QWidget):
    def __init__(self, review: Review, left: Unmatched, record: Record) -> None:
        super().__init__()
        self.path, self._record = left.path, record
        likely = [(p.id, f"It belongs to {listed_as(p)}") for p in review.papers_among(left.likely)]
        options = [(None, "Leave it out"), *likely, (_NEW, "Add it as a new paper")]
        self.choice = Choice(f"What to do with {left.path.name}", options)
        self.choice.set_value(None if likely else _NEW)
        self._boxes = {
            name: line_edit(f"{words} of {left.path.name}", words, str(getattr(record, name) or ""))
            for name, words in {
                "title": "Title",
                "authors": "Authors",
                "year": "Year",
                "doi": "DOI",
            }.items()
        }
        title, authors, year, doi = self._boxes.values()
        year.setFixedWidth(64)
        for box in self._boxes.values():
            box.setCursorPosition(0)
        self._details = frame(column(title, row(authors, year, doi), gap=5))
        self.choice.activated.connect(self._follow_choice)
        heading = row()
        heading.addLayout(column(label(left.path.name, "strong"), gap=0), 2)
        heading.addWidget(self.choice, 3)
        why = [label(f"Not attached, since {left.reason}", "small")] if likely else []
        self.setLayout(column(card(heading, *why, self._details)))
        self._follow_choice()

    def _follow_choice(self) -> None:
        self._details.setVisible(self.choice.value() == _NEW)

    def record(self) -> Record:
        try:
            typed = checked_fields({name: box.text() for name, box in self._boxes.items()})
        except InputError as error:
            raise InputError(f"{self.path.name}: {error}") from error
        return replace(self._record, **typed)


def attach_matching(session: Session, places: list[Path]) -> None:
    work = partial(match_pdfs, session.review.path, places)
    session.run(session, f"Matching {places[0].name} to papers", work, partial(_settle, session))


def _settle(session: Session, matches: Matches) -> None:
    review, said = session.review, list[str]()
    if matches.files:
        with waiting():
            said.append(attach_many(review, list(matches.files.items()), {}))
    open_ones = [(left, left.record) for left in matches.left if left.record][:_MOST_ASKED]
    rows, settled = [_Pairing(review, *pair) for pair in open_ones], set[Path]()
    included = QCheckBox("Include the new papers without screening")
    included.setChecked(True)

    def attach() -> None:
        chosen = {line: line.choice.value() for line in rows if line.choice.value()}
        files = [(paper, unmatched.path) for unmatched, paper in chosen.items() if paper != _NEW]
        new = {
            unmatched.path: unmatched.record()
            for unmatched, paper in chosen.items()
            if paper == _NEW
        }
        with waiting():
            said.append(attach_many(review, files, new, included.isChecked()))
        settled.update(unmatched.path for unmatched in chosen)

    if rows:
        area = scrolling(column(*rows, None, gap=6))
        area.setMinimumHeight(min(170 * len(rows), 400))
        about = " ".join([*said, "Check the details of new papers, which were read from the PDFs."])
        title, content = f"{plural(len(rows), 'PDF')} to place", column(area, included, grow=area)
        ask(session.window, title, about, content, "Attach", attach, 880)
    left = (unmatched for unmatched in matches.left if unmatched.path not in settled)
    session.message.list(
        [*said, *(f"Left “{unmatched.path.name}”: {unmatched.reason}" for unmatched in left)]
    )
