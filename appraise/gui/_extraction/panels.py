"""The Study and Results tabs beside a paper's PDF."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from appraise._review.analyses import saved_analyses
from appraise._review.extraction.entries import add_comparison, set_finished
from appraise._review.extraction.results import (
    PaperResult,
    add_result,
    edit_result,
    remove_result,
    results_of,
)
from appraise._review.extraction.standing import extraction, is_extraction_blind, own_values
from appraise._review.screening.decisions import to_appraise
from appraise._text import series
from appraise.gui._extraction.editor import edit_form
from appraise.gui._extraction.fields import Fields
from appraise.gui._names import pair_results
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    form_layout,
    frame,
    label,
    line_edit,
    row,
    shortcut,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.document import Blocks
from appraise.gui._widgets.message import Message


class ExtractionPanel(QWidget):
    def __init__(self, session: Session, reader: Reader, of_result: bool, *top: QLayout) -> None:
        super().__init__()
        self._session, self._paper = session, ""
        self.blocks, self._doubts = Blocks(session), Message()
        self.fields = Fields(session, reader, of_result, self.blocks)
        self._finished = QCheckBox("I have finished extracting")
        self._finished.setToolTip("Of the study and all its results (Alt+D)")
        self._finished.clicked.connect(self._finish)
        self._others = label(kind="small")
        edit = button("Change the form…", partial(edit_form, session), "link")
        head = column(row(self._finished, None, edit), self._others, *top, gap=5, margin=8)
        self.setLayout(
            column(frame(head, "bar"), self.fields, self._doubts, gap=0, grow=self.fields)
        )
        shortcut(self, "Alt+D", self._finished.click, anywhere=True)

    def take_focus(self) -> None:
        self.fields.take_focus()

    def _finish(self, is_finished: bool) -> None:
        session = self._session
        session.flushing.emit()
        with session.message.catching():
            if session.has_reviewer():
                set_finished(session.review, self._paper, is_finished)
        left = [draft for draft in session.drafts.all() if draft.paper == self._paper]
        if is_finished and left:
            lines = (f"Still not saved. {session.describe(draft)}" for draft in left)
            session.message.say("\n".join(lines), "caution")
        self.show_paper(self._paper)

    def show_paper(self, paper: str) -> None:
        review, self._paper = self._session.review, paper
        finished = extraction(review, paper).finished
        self._finished.setChecked(finished.get(review.me or "", False))
        others = series(sorted(review.name_of(r) for r in finished if r != review.me))
        seen = (
            "Their values are hidden until two of you have finished."
            if is_extraction_blind(review, paper)
            else "Any differences are under Consensus."
        )
        self._others.setText(f"Also extracted by {others}. {seen}")
        self._others.setVisible(bool(others))


class StudyPanel(ExtractionPanel):
    def __init__(self, session: Session, reader: Reader) -> None:
        super().__init__(session, reader, False)

    def show_paper(self, paper: str) -> None:
        super().show_paper(paper)
        self.fields.show_values(paper, "")


class ResultsPanel(ExtractionPanel):
    def __init__(self, session: Session, reader: Reader) -> None:
        self.results = Choice("Result")
        add = button("Add…", name="Add a result (Alt+A)")
        edit, remove = (
            button("Edit…", name="Edit the result"),
            button("Remove", name="Remove the result"),
        )
        self._pair = button(
            "Pair…", lambda: pair_results(session, self._paper), name="Pair results"
        )
        top = row(self.results, add, edit, self._pair, remove, gap=5, grow=self.results)
        super().__init__(session, reader, True, top)
        for control, action in ((add, self._add), (edit, self._edit), (remove, self._remove)):
            control.clicked.connect(action)
        self.results.activated.connect(lambda: self.show_paper(self._paper))
        shortcut(self, "Alt+A", self._add, anywhere=True)

    def _result(self) -> PaperResult:
        results = results_of(self._session.review, self._paper)
        return next((result for result in results if result.id == self.results.value()), results[0])

    def show_paper(self, paper: str) -> None:
        moved, review = paper != self._paper, self._session.review
        super().show_paper(paper)
        results = results_of(review, paper)
        self.results.offer(
            (result.id, result.name + (" (main)" if result.is_main and len(results) > 1 else ""))
            for result in results
        )
        self._pair.setVisible(len(results) > 1 or bool(review.result_names(paper).aliases))
        if moved:
            self.results.setCurrentIndex(0)
        self.fields.show_values(paper, self._result().id)
        self._work_out(self._result())

    def _work_out(self, result: PaperResult) -> None:
        review, blocks, doubts = self._session.review, [], []
        if any(whose == result.id for whose, _ in own_values(review, result.paper)):
            # The statistics are slow to import.
            from appraise._presentation.synthesis.conclusions import remarks_on
            from appraise._presentation.synthesis.extracted import corrected_blocks
            from appraise._review.synthesis.findings import entry_for

            entry, assumed = entry_for(review, result, mine=True)
            if entry.finding.has_result:
                doubts = remarks_on(entry) if entry.published else [entry.untested]
                blocks = corrected_blocks(entry, assumed)
        self._doubts.say("\n".join(doubts), "caution")
        self.blocks.show_blocks(blocks)

    def _add(self) -> None:
        self._session.flushing.emit()
        name = line_edit("Name", "Such as “Arm B, societal”")
        like, another_arm = self._result(), QCheckBox("Another arm, with this outcome and control")

        def add() -> None:
            review = self._session.review
            if another_arm.isChecked():
                self.results.set_value(add_comparison(review, like, name.text()))
            else:
                self.results.set_value(add_result(review, self._paper, name.text()))

        about = (
            "One comparison, for one outcome, perspective and horizon. Your co-reviewers see its "
            "name, so that you all extract the same results."
        )
        if ask(
            self, "Add a result", about, form_layout(("Name", name), ("", another_arm)), "Add", add
        ):
            self.show_paper(self._paper)
            self.take_focus()

    def _edit(self) -> None:
        self._session.flushing.emit()
        review, result = self._session.review, self._result()
        name, main = line_edit("Name", text=result.name), QCheckBox("It is the paper's main result")
        main.setChecked(result.is_main)
        main.setEnabled(not result.is_main)
        known = {other.group for p in to_appraise(review) for other in results_of(review, p.id)}
        group = Choice("Group for pooling", ((name, name) for name in sorted({"", *known})))
        group.setEditable(True)
        group.set_value(result.group)
        saved = ((saved.id, saved.title) for saved in saved_analyses(review, result.paper))
        reanalysis = Choice("Corrected by", [("", "The design effect"), *saved])
        reanalysis.set_value(result.reanalysis)

        def save() -> None:
            chosen = main.isChecked(), group.currentText(), reanalysis.value()
            edit_result(review, result, name.text(), *chosen)

        fields = form_layout(
            ("Name", name), ("", main), ("Group for pooling", group), ("Corrected by", reanalysis)
        )
        about = "A reanalysis that is saved with this paper can replace the corrected result."
        ask(self, "Edit the result", about, fields, "Save", save)

    def _remove(self) -> None:
        self._session.flushing.emit()
        remove = partial(remove_result, self._session.review, result := self._result())
        about = (
            "It is removed for every reviewer. This can be undone, and it comes back if you merge "
            "a copy "
            "in which someone has since worked on it."
        )
        ask(self, f"Remove “{result.name}”?", about, None, "Remove", remove)
