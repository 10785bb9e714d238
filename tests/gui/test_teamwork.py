"""Merging, assigning, a replaced file and refused text, through the window."""

import re
import shutil
from pathlib import Path

from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit

import appraise.gui
from appraise._review import Review
from appraise._review.appraisal.scoring import remarks, scoring
from appraise._review.extraction.results import add_result, results_of
from appraise._review.extraction.standing import extracted, own_values
from appraise._review.records.papers import add_paper, citation
from appraise._review.screening.criteria import criteria
from appraise._review.screening.decisions import (
    EXCLUDE,
    FULL_TEXT,
    Status,
    decide,
    status,
    to_appraise,
    verdict,
)
from appraise._review.screening.flow import flow
from appraise.gui._pdf.pages import Pages
from db._door import rescues
from tests.gui.test_papers import from_menu
from tests.review.support import extract, form, work_as
from tests.storage.test_synced_folders import in_place


def test_the_preview_of_a_merge_shows_old_beside_new(user, example, tmp_path):
    shutil.copy(example, other := tmp_path / "other.appraise")
    with Review(other) as theirs:
        paper = to_appraise(theirs)[0].id
        was = extracted(theirs, paper)["patients"]
        for reviewer in theirs.reviewers():
            theirs.me = reviewer.id
            extract(theirs, paper, patients=77)
    user.open(example)

    def read():
        assert f"Patients: {was} → 77" in user.find(QPlainTextEdit, "What changes").toPlainText()
        assert extracted(user.review, paper)["patients"] == was
        user.click("Merge")

    with user.answering(other, read):
        user.menu("Merge a co-reviewer")
    assert extracted(user.review, paper)["patients"] == 77


def test_assigning_papers(user, example):
    user.open(example)
    user.click("Papers")
    user.choose("Status", "Left for me")
    table = user.view.table
    assert table.model.papers
    table.view.selectAll()
    with user.answering(lambda: (user.type("Others", "Reviewer C"), user.click("Assign"))):
        from_menu(user, "Assign to reviewers")
    assert table.model.papers == []
    user.click("Overview")
    assert "0 papers left for you to score" in user.reads()
    user.choose("Working as", "Reviewer C")
    user.click("Papers")
    assert table.model.papers


def test_the_file_is_replaced_while_scoring(user, example, tmp_path):
    shutil.copy(example, other := tmp_path / "other.appraise")
    with Review(other) as theirs:
        added = add_paper(theirs, {"title": "Added on another computer"})
    user.open(example)
    user.click("Appraise")
    paper = user.view.papers.value()
    user.press("Y N")
    in_place(other, example)
    user.press("Y")
    assert "Your work is safe" in user.reads()
    user.click("Reopen it and merge my work")
    with user.answering(lambda: user.click("Merge")):
        user.click("Merge the rescued work")
    answers = scoring(user.review, form(user.review, paper)).by_reviewer[user.review.me]
    assert answers == {"1a": "yes", "1b": "no", "2a": "yes"}
    assert (user.review.paper(added).id, rescues(example)) == (added, [])


def test_quitting_waits_to_say_that_the_file_was_replaced(user, example, tmp_path):
    shutil.copy(example, other := tmp_path / "other.appraise")
    user.open(example)
    user.click("Appraise")
    user.press("Y")
    in_place(other, example)
    assert not user.window.close()
    assert "Open the review to merge it" in user.reads()


def test_a_refused_value_outlasts_moving_on_and_closing(user, example):
    user.open(example)
    user.click("Appraise")
    paper = user.view.papers.value()
    user.tab("Results")
    user.type("Incremental effect", "1,234")
    user.click("Next paper")
    assert "Not saved, but kept in its box" in user.reads()
    assert user.find(QLineEdit, "Incremental effect").text() != "1,234"
    user.menu("Close the review")
    user.open(example)
    assert "Incremental effect: “1,234”" in user.reads()
    user.click("Go to the paper")
    user.tab("Results")
    assert user.find(QLineEdit, "Incremental effect").text() == "1,234"
    assert "can be read two ways" in user.reads()
    user.type("Incremental effect", "1234", then="Return")
    assert own_values(user.review, paper)["1", "effect"] == "1234"
    user.click("Overview")
    assert "not saved" not in user.reads()


def test_a_note_whose_write_failed_is_kept(user, example):
    user.open(example)
    user.click("Appraise")
    first, review = form(user.review, user.view.papers.value()), user.review
    review.store._driver.execute("PRAGMA query_only = ON")
    user.type("Note", "Worth keeping")
    user.click("Next paper")
    assert user.find(QPlainTextEdit, "Note").toPlainText() == ""
    review.store._driver.execute("PRAGMA query_only = OFF")
    user.click("Previous paper")
    assert user.find(QPlainTextEdit, "Note").toPlainText() == "Worth keeping"
    user.click("Save it now")
    assert remarks(review, first, review.me, "1a").note == "Worth keeping"


def test_one_reviewers_refused_text_is_not_the_next_ones(user, example):
    user.open(example)
    user.click("Appraise")
    user.tab("Study")
    box = user.find(QLineEdit, "Setting")
    box.setFocus()
    QApplication.clipboard().setText(pasted := "x" * 40_000)
    user.press("Ctrl+V Return")
    assert "holds up to 5,000 characters" in user.reads()
    user.choose("Working as", "Reviewer B")
    assert (box.text(), "Not saved" in user.reads()) == ("", False)
    user.type("Setting", "Wards", then="Return")
    user.choose("Working as", "Reviewer A")
    assert box.text() == pasted


def test_each_screening_conflict_opens_with_nothing_chosen_and_can_be_reopened(user, example):
    with Review(example) as review:
        first, second = papers = [paper.id for paper in to_appraise(review)[1:3]]
        work_as(review, "Reviewer B")
        for paper, reason in zip(papers, ("Wrong country", "Wrong age"), strict=True):
            decide(review, paper, FULL_TEXT, EXCLUDE, reason)
    user.open(example)
    user.click("Papers")
    user.tab("Conflicts (2)")
    assert user.all(Pages)
    assert citation(user.review.paper(first)) in user.reads()
    user.press("7")
    assert "Wrong country" not in user.reads().partition("Saved")[0]
    user.press("Return Space")
    assert status(user.review, second) is Status.READING_CONFLICT
    user.press("Y")
    assert (verdict(user.review, first, FULL_TEXT).reason, "No conflicts" in user.reads()) == (
        "Wrong country",
        True,
    )
    user.click("Show the settled ones")
    user.press("Del")
    assert status(user.review, first) is Status.READING_CONFLICT


def test_a_paper_is_settled_by_keys_with_no_reason(user, example):
    with Review(example) as review:
        paper = to_appraise(review)[1].id
        work_as(review, "Reviewer B")
        extract(review, paper, setting="Wards", outcome="Falls", cost=66, effect=0.02)
    user.open(example)
    user.click("Consensus")
    assert user.all(Pages)[0].pdf
    user.press("Y N")
    assert "in this tab is settled" in user.reads()
    user.tab("Extracted values (5)")
    user.press("Shift+A Alt+2")
    assert [extracted(user.review, paper)[n] for n in ("setting", "cost", "effect")] == [
        "Wards",
        66,
        0.02,
    ]
    with user.answering(lambda: (user.type("Time horizon", "18 months"), user.click("Settle"))):
        user.press("T")
    assert "in this tab is settled" in user.reads()
    user.click("Show settled ones too")
    user.view.tabs.currentWidget().list.setCurrentRow(2)
    user.view.tabs.currentWidget().setFocus()
    user.press("Del")
    assert "effect" not in extracted(user.review, paper)


def test_results_are_paired_and_reviewers_renamed(user, example):
    with Review(example) as review:
        paper = to_appraise(review)[0].id
        for name, result in (("Reviewer A", "Over 65"), ("Reviewer B", "Older patients")):
            work_as(review, name)
            extract(review, paper, add_result(review, paper, result), cost=90)
    user.open(example)
    user.click("Consensus")
    user.tab("Extracted values")
    user.click("Pair it with “Over 65”")
    assert [r.name for r in results_of(user.review, paper)] == [
        "Main result",
        "Over 65",
        "Societal",
    ]

    def rename():
        user.type("New name", "Reviewer B", then="Return")
        assert "already a reviewer" in user.reads()
        user.type("New name", "Ann", then="Return")
        user.click("Close")

    with user.answering(rename):
        user.menu("Rename or join")
    user.menu("Close the review")
    user.open(example)
    assert user.review.who == "Ann"


def test_a_criterion_is_reworded_in_the_protocol(user, example):
    def reword():
        user.type("Criterion 1", "A cluster trial")
        user.type("Reason for criterion 1", "Wrong design")
        user.click("Add a criterion")
        user.type("Criterion 7", "In adults")
        user.click("Save")

    user.open(example)
    user.click("Protocol")
    with user.answering(reword):
        user.click("Edit the criteria")
    assert flow(user.review).reasons["Wrong design"] == 1
    assert criteria(user.review)[-1].text == "In adults"


def test_the_window_reads_no_rows_itself():
    sources = Path(appraise.gui.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if re.search(r"\.store\b", path.read_text("utf-8"))] == []
