"""From the protocol to a submission, in the window."""

from zipfile import ZipFile

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QListWidget, QPushButton

from appraise._review.protocol import amendments, text_of
from appraise._review.records.duplicates import open_doubts
from appraise._review.screening.flow import flow
from appraise._review.screening.remarks import own_tags
from appraise._review.screening.searches import runs_of
from tests.gui.test_papers import from_menu
from tests.gui.test_whole_job import new_review


def test_an_empty_part_is_listed_and_its_line_leads_to_it(user, tmp_path):
    new_review(user, tmp_path / "review")
    user.click("Reports")
    user.click("Go to: Nothing is written under “Objective”")
    assert QApplication.focusWidget().accessibleName() == "Objective"
    user.type("Objective", "Is <b>it</b> worth it?")
    user.tab("Registration")
    with user.answering(lambda: (user.type("What changed, and why", "More"), user.click("Save"))):
        user.click("Record an amendment")
    user.click("Reports")
    assert text_of(user.review, "objective") == "Is <b>it</b> worth it?"
    assert [one.text for one in amendments(user.review)] == ["More"]
    assert "“Objective”" not in user.reads()


def test_every_line_of_the_examples_list_leads_somewhere(user, example):
    user.open(example)
    user.click("Reports")
    lines = [b.accessibleName() for b in user.all(QPushButton) if b.text() == "Go there"]
    places = []
    for line in lines:
        user.click(line)
        places.append(user.window.workspace.current)
        user.click("Reports")
    assert set(places) == {"Papers", "Appraise", "Consensus"}
    user.click(next(line for line in lines if "NICE" in line))
    assert user.view.tabs.tabText(user.view.tabs.currentIndex()) == "NICE"


def test_a_search_gains_its_details_and_one_is_added_with_no_file(user, example):
    def describe():
        user.type("Platform", "Elsevier")
        user.type("Records found", "3")
        user.click("Save")
        assert "at least those imported" in user.reads()
        user.type("Records found", "100")
        user.type("Removed by automation tools", "20")
        user.click("Save")

    def add():
        user.type("Source", "Scopus")
        user.type("Records found", "5")
        user.click("Save")

    user.open(example)
    user.click("Papers")
    user.tab("Searches")
    with user.answering(describe):
        user.click("Describe the search")
    with user.answering(add):
        user.click("Add a search with no file")
    counts = flow(user.review)
    assert (counts.sources["Embase"], counts.sources["Scopus"], counts.automation) == (100, 5, 20)
    assert [run.platform for run in runs_of(user.review, "Embase")] == ["Elsevier"]
    user.choose("Search", "Scopus")
    user.click("Remove the search")
    assert "Scopus" not in flow(user.review).sources


def test_many_papers_and_pairs_at_once(user, example, tmp_path):
    def judge():
        user.find(QListWidget, "Pairs").item(0).setCheckState(Qt.CheckState.Checked)
        user.click("Judge")

    user.open(example)
    user.click("Papers")
    user.tab("Possible duplicates")
    with user.answering(judge):
        user.click("Judge many")
    assert open_doubts(user.review) == []
    user.tab("All papers")
    user.choose("Status", "To screen")
    table = user.view.table
    papers = [paper.id for paper in table.model.papers]
    table.view.selectAll()
    with user.answering(path := tmp_path / "wanted.xlsx"):
        from_menu(user, "Export")
    user.finish_work()
    assert len(pd.read_excel(path, engine="calamine")) == len(papers) == 2
    with user.answering(lambda: user.type("Tags", "Asked for", then="Return")):
        from_menu(user, "Tag")
    assert [own_tags(user.review, paper) for paper in papers] == [["Asked for"]] * 2
    with user.answering(lambda: user.click("Exclude")):
        from_menu(user, "Vote to exclude")
    user.click("Overview")
    assert "1 record for you to screen, 2 conflicts" in user.reads()


def test_a_rating_is_changed_settled_and_submitted(user, example, tmp_path):
    user.open(example)
    user.click("Synthesis")
    user.tab("Certainty")
    assert "Incremental cost: moderate certainty" in user.reads()
    with user.answering(lambda: user.type("Reason", "Another country", then="Return")):
        user.click("Indirectness of the cost: very serious")
    assert "Incremental cost: " not in user.reads()
    with user.answering(
        lambda: (user.choose("Agreed rating", "Very serious"), user.click("Settle"))
    ):
        user.click("Settle the indirectness of the cost")
    assert "Incremental cost: very low certainty" in user.reads()
    with user.answering(user.name_myself("Reviewer C")):
        user.choose("Working as", "Add a reviewer")
    user.click("Include them anyway")
    user.click("Imprecision of the effect: not serious")
    assert "hidden until" in user.reads()
    assert "Another country" not in user.reads()
    user.click("Reports")
    user.tab("Sections and preview")
    for section in ("Synthesis", "Appraisal", "Results of each study"):
        user.find(QCheckBox, section).click()
    assert "Another country" not in user.reads()
    user.tab("Export")
    with user.answering(path := tmp_path / "submission.zip"):
        user.click("Everything for a journal")
    user.finish_work()
    with ZipFile(path) as archive:
        assert {"Manuscript.docx", "Figures/Figure 1.png", "Data.xlsx"} <= set(archive.namelist())
