"""Adding and editing a paper, putting papers under a trial, and changing a decision."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from appraise._review.records.papers import add_paper, edit_paper, is_companion, set_trial, trial_of
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    INCLUDE,
    NOT_RETRIEVED,
    STAGES,
    Verdict,
    decide,
    decisions,
    exclusion_reasons,
    verdict,
)
from appraise.gui._session import Session
from appraise.gui._widgets.basics import Choice, column, form_layout, line_edit
from appraise.gui._widgets.dialogs import ask
from db._door import Trial

_FIELDS = {
    "title": "Title",
    "authors": "Authors",
    "year": "Year",
    "journal": "Journal",
    "volume": "Volume",
    "issue": "Issue",
    "pages": "Pages",
    "doi": "DOI",
    "source": "Database",
}
_HINTS = {
    "authors": "Separated by semicolons",
    "source": "Where it was found, for the flow diagram",
}


def ask_paper(session: Session, paper: str | None) -> str | None:
    """Edit this paper, or add one. Returns its identifier unless the user gave up."""
    review = session.review
    values = review.paper(paper).values() if paper else {}
    boxes = {
        n: line_edit(w, _HINTS.get(n, ""), str(values.get(n) or "")) for n, w in _FIELDS.items()
    }
    boxes["title"].setCursorPosition(0)
    abstract = QPlainTextEdit(values.get("abstract", ""), tabChangesFocus=True)
    abstract.setAccessibleName("Abstract")
    abstract.setMaximumHeight(110)
    included = QCheckBox("Include it without screening")
    included.setChecked(True)
    fields = form_layout(
        *((words, boxes[name]) for name, words in _FIELDS.items()), ("Abstract", abstract)
    )

    def save() -> None:
        nonlocal paper
        typed = {name: box.text() for name, box in boxes.items()} | {
            "abstract": abstract.toPlainText()
        }
        if paper:
            edit_paper(review, paper, typed)
        else:
            paper = add_paper(review, typed, included.isChecked())

    content = column(fields) if paper else column(fields, included)
    title, verb = ("Edit the paper", "Save") if paper else ("Add a paper", "Add")
    return paper if ask(session.window, title, "", content, verb, save, 640) and paper else None


def ask_trial(session: Session, papers: Sequence[str]) -> None:
    review = session.review
    name = Choice("Trial", ((n, n) for n in ["", *sorted(t.name for t in review.store.all(Trial))]))
    name.setEditable(True)
    name.setEditText(trial.name if (trial := trial_of(review, papers[0])) else "")
    companion = QCheckBox("A companion: a source for the trial's other papers, not scored itself")
    companion.setChecked(is_companion(review, papers[0]))
    ask(
        session.window,
        "Put under a trial",
        "Papers on one trial count as one study. An empty name takes them out.",
        column(form_layout(("Trial", name)), companion),
        "Save",
        lambda: set_trial(review, papers, name.currentText(), companion.isChecked()),
    )


def verdicts(session: Session, stage: str) -> list[Verdict]:
    """Every decision that can be made at this stage without typing."""
    if stage == ABSTRACT:
        return [Verdict(INCLUDE), Verdict(EXCLUDE)]
    excluding = (Verdict(EXCLUDE, reason) for reason in exclusion_reasons(session.review))
    return [Verdict(INCLUDE), *excluding, Verdict(NOT_RETRIEVED)]


def ask_decision(session: Session, paper: str) -> None:
    if not session.has_reviewer():
        return
    review = session.review
    stages = list(STAGES) if verdict(review, paper, ABSTRACT).value == INCLUDE else [ABSTRACT]
    own = {
        stage: decisions(review, paper, stage).get(review.require_me(), Verdict(None))
        for stage in stages
    }
    choices = {}
    for stage in stages:
        options = dict.fromkeys([Verdict(None), *verdicts(session, stage), own[stage]])
        choices[stage] = Choice(STAGES[stage], ((option, str(option)) for option in options))
        choices[stage].set_value(own[stage])

    def save() -> None:
        for stage, choice in choices.items():
            if choice.value() != own[stage]:
                decide(review, paper, stage, *choice.value())

    fields = form_layout(
        *((STAGES[stage].capitalize(), choice) for stage, choice in choices.items())
    )
    ask(session.window, "Change my decision", review.paper(paper).title, fields, "Save", save, 660)
