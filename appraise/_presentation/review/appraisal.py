"""The report of one paper's appraisal."""

from appraise._checklists import Checklist, Item
from appraise._checklists.answers import DISPUTED, look_of
from appraise._checklists.model import TYPES
from appraise._presentation.blocks import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Report,
    ReportTable,
    Rows,
    Tiles,
    demoted,
)
from appraise._presentation.reanalysis.naming import in_words
from appraise._presentation.reanalysis.report import (
    further_blocks,
    methods_blocks,
    provenance_blocks,
    reader_blocks,
)
from appraise._presentation.reanalysis.result import decision_blocks, headline
from appraise._presentation.review.summary import fiction_notice, versions
from appraise._presentation.synthesis.extracted import extracted_rows, result_blocks
from appraise._reanalysis.record import Reanalysis
from appraise._review import Paper, Review
from appraise._review.analyses import saved_analyses
from appraise._review.appraisal.evidence import evidence
from appraise._review.appraisal.scoring import (
    ALL_SOURCES,
    PAPER,
    Form,
    finished_by,
    said,
    scoring,
)
from appraise._review.records.papers import citation, label, others_of_trial, trial_of
from appraise._review.synthesis.findings import published_estimate
from appraise._text import series


def _answer_cell(review: Review, form: Form, item: Item) -> Cell:
    state = scoring(review, form)
    look = DISPUTED if item.id in state.disputed else look_of(state.final.get(item.id))
    source = form.checklist.implied(state.final).get(item.id)
    if source:
        return Cell.answer(look, [f"Implied by item {source}"])
    return Cell.answer(look, ["By consensus"] if item.id in state.settled else [])


def _grounds(review: Review, forms: list[Form], item: Item) -> list[str]:
    lines = []
    for form in forms:
        state = scoring(review, form)
        where = "With companions: " if form.basis == ALL_SOURCES else ""
        answers = state.on(item.id)
        found = []
        if len(set(answers.values())) > 1:
            each = (f"{review.name_of(r)}: {said(value)}." for r, value in answers.items())
            found.append(" ".join(sorted(each)))
        if settled := state.settled.get(item.id):
            by = f" by {review.name_of(settled.reviewer)}" if settled.reviewer else ""
            found.append(f"Settled{by}: {settled.reason}" if settled.reason else f"Settled{by}.")
        found += [
            line
            for reviewer in review.reviewers()
            for line in evidence(review, form, reviewer.id, item.id)
        ]
        lines += [where + line for line in dict.fromkeys(found) if line not in lines]
    return lines


def _checklist(review: Review, paper: Paper, checklist: Checklist) -> list[Block]:
    forms = [Form(paper.id, checklist, basis) for basis in (PAPER, ALL_SOURCES)]
    first, second = (scoring(review, form) for form in forms)
    shown = (
        forms
        if (first.by_reviewer, first.final) != (second.by_reviewer, second.final)
        else forms[:1]
    )
    rows: Rows = [
        [
            item.id if len(item.id) < 5 else "",
            Cell(item.question, _grounds(review, forms, item)),
            *(_answer_cell(review, f, item) for f in shown),
        ]
        for item in checklist.items
        if not item.optional or second.on(item.id) or item.id in second.final
    ]
    header = [
        "",
        "Question and evidence",
        *(["Paper alone", "All sources"] if len(shown) > 1 else ["Answer"]),
    ]
    widths = (6, 60, 17, 17) if len(shown) > 1 else (6, 74, 20)
    return [
        Heading(checklist.title),
        ReportTable(
            "",
            header,
            rows,
            len(header),
            widths,
            f"Version {checklist.edition}. {checklist.credit}",
        ),
    ]


def _scores(review: Review, paper: Paper) -> list[Block]:
    tiles, notes = [], []
    for checklist in (checklist for checklist in review.checklists() if checklist.scored):
        alone, together = (
            scoring(review, Form(paper.id, checklist, basis)).final
            for basis in (PAPER, ALL_SOURCES)
        )
        score, wider = checklist.score(alone), checklist.score(together)
        detail = "on the paper alone"
        if score is None:
            detail = "Items are unanswered or disputed"
        elif wider not in (None, score):
            detail = f"{wider} with companion papers"
        tiles.append((checklist.short, str(score or "Unfinished"), detail))
        if kind := checklist.study_type(alone):
            tiles.append(("Study type", kind, f"Allows for {TYPES[kind]}"))
        if checklist.handled_separately(alone):
            notes.append(
                Paragraph(
                    "The paper handled clustering and correlation each separately, but not "
                    "together. It is counted as type C."
                )
            )
    return [*(Tiles(tiles[first : first + 3]) for first in range(0, len(tiles), 3)), *notes]


def _characteristics(review: Review, paper: Paper) -> list[Block]:
    rows = extracted_rows(review, paper.id, "")
    if trial := trial_of(review, paper.id):
        others = others_of_trial(review, paper.id)
        if others:
            rows.insert(0, ["Its other papers", series(map(label, others))])
        rows.insert(0, ["Trial", trial.name])
    return (
        [Heading("The study"), ReportTable("", ["Characteristic", "Value"], rows, 2, (35, 65))]
        if rows
        else []
    )


def appraisal_document(review: Review, paper: Paper) -> Report:
    paper = review.paper(review.paper_of(paper.id))
    reviewers = sorted(map(review.name_of, finished_by(review, paper.id)))
    scored = f"Scored by {series(reviewers)}" if reviewers else "Not yet scored"
    blocks: list[Block] = [
        *fiction_notice(review),
        *_scores(review, paper),
        Paragraph(f"{scored}, for the review “{review.title}”.", "small"),
    ]
    for checklist in review.checklists():
        blocks += _checklist(review, paper, checklist)
    blocks += _characteristics(review, paper) + result_blocks(review, paper.id)
    for saved in saved_analyses(review, paper.id):
        reanalysis = in_words(Reanalysis.from_json(saved.record))
        result = (
            [
                *headline(reanalysis.outcome),
                *reader_blocks(reanalysis.outcome),
                *decision_blocks(reanalysis.outcome)[:1],
            ]
            if reanalysis.outcome
            else []
        )
        rest = further_blocks(reanalysis, published_estimate(review, paper.id))
        rest += methods_blocks(reanalysis) + provenance_blocks(reanalysis)
        title = (
            saved.title if saved.title.startswith("Reanalysis") else f"Reanalysis: {saved.title}"
        )
        blocks += [Heading(title), *result, *demoted(rest)]
    return Report("Appraisal", paper.title or "Untitled", citation(paper), blocks, versions(review))
