"""Adding, editing and assigning papers, putting them under a trial, and changing a decision."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QPushButton

from appraise._review import Review
from appraise._review.records.assignments import assign, assigned_to
from appraise._review.records.papers import (
    add_paper,
    edit_paper,
    is_companion,
    set_trial,
    trial_of,
    trials,
)
from appraise._review.screening.criteria import exclusion_reasons, reason_naming, shown_reason
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    NOT_RETRIEVED,
    ONGOING,
    STAGES,
    UNCLASSIFIED,
    Verdict,
    decide,
    exclude_together,
    own_decision,
    stage_of,
    verdict,
)
from appraise._review.screening.remarks import tag_together
from appraise._review.setup import add_reviewer
from appraise._text import plural
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import Choice, button, column, form_layout, line_edit, literal
from appraise.gui._widgets.dialogs import ask, ask_target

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
    values = asdict(review.paper(paper)) if paper else {}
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
    name = Choice("Trial", ((n, n) for n in ["", *(trial.name for trial in trials(review))]))
    name.setEditable(True)
    name.setEditText(trial.name if (trial := trial_of(review, papers[0])) else "")
    companion = QCheckBox("A companion: a source for the trial's other papers, not scored itself")
    companion.setChecked(is_companion(review, papers[0]))
    ask(
        session.window,
        "Link to a trial",
        "Papers on one trial count as one study. An empty name removes the link.",
        column(form_layout(("Trial", name)), companion),
        "Save",
        lambda: set_trial(review, papers, name.currentText(), companion.isChecked()),
    )


def ask_assignment(session: Session, papers: Sequence[str]) -> None:
    review = session.review
    ticks = {reviewer.id: QCheckBox(literal(reviewer.name)) for reviewer in review.reviewers()}
    for reviewer, tick in ticks.items():
        tick.setChecked(all(reviewer in assigned_to(review, paper) for paper in papers))
    others = line_edit("Others", "New reviewers' names, separated by semicolons")
    shares = [(None, "All of them"), (2, "Two of them, shared evenly"), (1, "One, shared evenly")]
    each = Choice("Each paper goes to", shares)

    def save() -> None:
        chosen = [reviewer for reviewer, tick in ticks.items() if tick.isChecked()]
        chosen += [add_reviewer(review, name) for name in others.text().split(";") if name.strip()]
        assign(review, papers, list(dict.fromkeys(chosen)), each.value())
        if (each.value() or len(set(chosen))) == 1 < review.settings().screeners:
            session.message.say(
                "This review screens each record twice. Those still to screen will need a second "
                "reviewer assigned.",
                "caution",
            )

    about = "Each reviewer then screens and scores their own. With nobody ticked, everybody does."
    fields = form_layout(("Others", others), ("Each paper goes to", each))
    title = f"Assign {plural(len(papers), 'paper')}"
    ask(session.window, title, about, column(*ticks.values(), fields), "Assign", save, 560)


def verdicts(session: Session, stage: str) -> list[Verdict]:
    """Every decision that can be made at this stage without typing."""
    if stage == ABSTRACT:
        return [Verdict(INCLUDE), Verdict(EXCLUDE)]
    excluding = (Verdict(EXCLUDE, reason) for reason in exclusion_reasons(session.review))
    return [Verdict(INCLUDE), *excluding, *map(Verdict, (NOT_RETRIEVED, ONGOING, UNCLASSIFIED))]


def pending_buttons(decide_on: Callable[[str], None]) -> list[QPushButton]:
    """The buttons for a full text that can be neither included nor excluded yet."""
    return [
        button(
            "Ongoing", partial(decide_on, ONGOING), name="An ongoing study, with no results yet"
        ),
        button("Awaiting classification", partial(decide_on, UNCLASSIFIED)),
    ]


def ask_decision(session: Session, paper: str) -> None:
    if not session.has_reviewer():
        return
    review = session.review
    stages = list(STAGES) if verdict(review, paper, ABSTRACT).value == INCLUDE else [ABSTRACT]
    rows = {stage: own_decision(review, paper, stage) for stage in stages}
    mine = {
        stage: Verdict(row.value, shown_reason(review, row.reason)) if row else Verdict(None)
        for stage, row in rows.items()
    }
    choices = {}
    for stage in stages:
        options = dict.fromkeys([Verdict(None), *verdicts(session, stage), mine[stage]])
        choices[stage] = Choice(STAGES[stage], ((option, str(option)) for option in options))
        choices[stage].set_value(mine[stage])

    def save() -> None:
        for stage, choice in choices.items():
            if choice.value() != mine[stage]:
                decide(review, paper, stage, *choice.value())

    fields = form_layout(
        *((STAGES[stage].capitalize(), choice) for stage, choice in choices.items())
    )
    ask(session.window, "Change my decision", review.paper(paper).title, fields, "Save", save, 660)


def _reasons_in_use(review: Review) -> Choice:
    """A box that offers the reasons in use, so that each keeps one wording."""
    known = reason_naming(review)
    reason = Choice("Reason", ((w, w) for w in ["", *map(known.names.name, known.in_use)]))
    reason.setEditable(True)
    return reason


def ask_reason(view: View, exclude: Callable[[str], None]) -> None:
    reason = _reasons_in_use(view.review)
    about = "The flow diagram counts papers by reason. Choose one that is in use, or type another."
    fields = form_layout(("Reason", reason))
    ask(
        view,
        "Exclude this full text",
        about,
        fields,
        "Exclude",
        lambda: exclude(reason.currentText()),
    )


def ask_to_exclude(session: Session, papers: Sequence[str]) -> None:
    if not session.has_reviewer():
        return
    review = session.review
    reason = _reasons_in_use(review)
    full_texts = sum(stage_of(review, paper) == FULL_TEXT for paper in papers)
    about = "This is your own vote on each, and replaces any that you gave before."
    if full_texts:
        about += f" A reason is needed for {plural(full_texts, 'full text')}."

    def save() -> None:
        if left := len(papers) - exclude_together(review, papers, reason.currentText()):
            session.message.say(
                f"{plural(left, 'paper has', 'papers have')} no vote, being a duplicate or "
                "included without screening.",
                "caution",
            )

    fields = form_layout(("Reason", reason)) if full_texts else None
    ask(session.window, f"Exclude {plural(len(papers), 'paper')}", about, fields, "Exclude", save)


def ask_to_tag(session: Session, papers: Sequence[str]) -> None:
    if session.has_reviewer():
        tags = line_edit("Tags", "Such as “PDF requested”")
        ask(
            session.window,
            f"Tag {plural(len(papers), 'paper')}",
            "They keep the tags that they have. Separate several tags with commas.",
            form_layout(("Tags", tags)),
            "Tag",
            lambda: tag_together(session.review, papers, tags.text()),
        )


def ask_to_export(session: Session, papers: Sequence[str]) -> None:
    kinds = {".xlsx": "A list in Excel", ".ris": "References as RIS"}
    if path := ask_target(session.window, "Export the selected papers", "Papers", kinds):
        from appraise._reports.data import export_papers  # Its libraries are slow to import.

        work = partial(export_papers, session.review.path, list(papers), path)
        session.run(session, f"Writing {path.name}", work, session.wrote)
