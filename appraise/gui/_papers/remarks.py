"""The reviewer's own note and tags on the record at hand."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from appraise._review import Review
from appraise._review.screening.remarks import own_note, own_tags, set_note, set_tags
from appraise.gui._drafts import Draft
from appraise.gui._session import Session
from appraise.gui._widgets.basics import Action, column, line_edit, shortcut
from appraise.gui._widgets.message import Message


class Remarks(QWidget):
    def __init__(self, session: Session, leave: Action) -> None:
        super().__init__()
        self._session, self._paper, self._message = session, "", Message()
        self._note = line_edit("Note on the record", "Your note (C)")
        self._tags = line_edit("Tags", "Your tags, separated by commas (T)")
        for box, key, save in ((self._note, "C", set_note), (self._tags, "T", set_tags)):
            box.editingFinished.connect(partial(self._save, box, save))
            box.returnPressed.connect(lambda: leave())
            shortcut(box, "Esc", leave)
            shortcut(self, key, box.setFocus, anywhere=True)
        session.flushing.connect(self._flush)
        self.setLayout(column(self._note, self._tags, self._message, gap=6))

    def _flush(self) -> None:
        self._save(self._note, set_note)
        self._save(self._tags, set_tags)

    def _save(self, box: QLineEdit, save: Callable[[Review, str, str], None]) -> None:
        if box.isModified():
            box.setModified(False)
            name, session = box.accessibleName(), self._session
            draft = Draft(self._paper, name, name, box.text())
            session.has_reviewer()
            session.save_typed(
                draft, partial(save, session.review, draft.paper, draft.text), self._message
            )

    def show_paper(self, paper: str) -> None:
        review = self._session.review
        if paper != self._paper:
            self._flush()
        self._paper = paper
        saved = own_note(review, paper), ", ".join(own_tags(review, paper))
        for box, text in zip((self._note, self._tags), saved, strict=True):
            draft = self._session.drafts.get(paper, box.accessibleName())
            if not box.isModified():
                box.setText(draft.text if draft else text)
