"""Merging, assigning, a replaced file and refused text, through the window."""

import shutil

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from appraise._review import Review
from appraise._review.appraisal.scoring import remarks, scoring
from appraise._review.extraction.entries import extracted, own_values
from appraise._review.records.papers import add_paper
from appraise._review.screening.decisions import to_appraise
from db._door import rescues
from tests.gui.test_papers import from_menu
from tests.review.support import extract, form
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
    own = scoring(user.review, form(user.review, paper)).own[user.review.me]
    assert own == {"1a": "yes", "1b": "no", "2a": "yes"}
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
    user.type("Incremental cost", "1,234")
    user.click("Next paper")
    assert "Not saved, but kept in its box" in user.reads()
    assert user.find(QLineEdit, "Incremental cost").text() != "1,234"
    user.menu("Close the review")
    user.open(example)
    assert "Incremental cost: “1,234”" in user.reads()
    user.click("Go to the paper")
    user.tab("Results")
    assert user.find(QLineEdit, "Incremental cost").text() == "1,234"
    assert "can be read two ways" in user.reads()
    user.type("Incremental cost", "1234", then="Return")
    assert own_values(user.review, paper)["1", "cost"] == "1234"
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
