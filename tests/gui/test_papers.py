from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from appraise._example.typesetting import typeset
from appraise._review.records.documents import pdf_of
from appraise._review.records.papers import trial_of
from appraise._review.screening.flow import flow
from appraise._review.summary import summary
from tests.gui.test_whole_job import new_review
from tests.readers.samples import FIRST, REFERENCES
from tests.review.support import assert_holds
from tests.review.test_score_sheets import EXPECTED, SCORES


def from_menu(user, words):
    menu = user.view.table.more.menu()
    menu.aboutToShow.emit()
    entry = next(action for action in menu.actions() if action.text().startswith(words))
    assert entry.isEnabled()
    entry.trigger()


def test_from_search_results_to_the_flow_diagram(user, tmp_path):
    new_review(user, tmp_path / "review")
    for name in ("ris", "medline"):
        (tmp_path / name).write_text(REFERENCES[name], "utf-8")
    with user.answering(lambda: user.click("Import")):
        user.drop(tmp_path / "ris", tmp_path / "medline")
    user.wait_for("Read 4 records, and merged 1 duplicate")
    user.menu("Undo: Imported 4 records")
    assert "No papers yet" in user.reads()
    user.menu("Redo")
    user.type("Search the papers", "zurich NURSE")
    assert "2 of 4" in user.reads()

    user.tab("Possible duplicates (1)")
    user.press("N")
    user.tab("Screen abstracts (3)")
    with user.answering(user.name_myself("Reviewer A")):
        user.press("Y")
    user.press("Y Y Ctrl+Z N")
    (folder := tmp_path / "pdfs").mkdir()
    (folder / "download.pdf").write_bytes(typeset(FIRST["title"], "", []).pdf())
    with user.answering(folder):
        user.click("Attach a folder of PDFs…")
    user.wait_for("Attached 1 PDF")
    user.tab("Screen full texts (2)")
    assert "of 1 " in user.reads()
    user.press("Y 3")
    counts = flow(user.review)
    assert (counts.duplicates, counts.excluded, counts.reasons, counts.studies) == (
        1,
        1,
        {"No increments reported": 1},
        1,
    )

    user.tab("PRISMA")
    assert user.wait_for_plots()
    with user.answering(path := tmp_path / "flow.svg"):
        user.click("Save the plot")
    user.wait_for("Wrote")
    assert "Records identified (n = 4)" in " ".join(path.read_text("utf-8").split())


def test_what_can_be_done_with_selected_papers(user, example):
    user.open(example)
    user.click("Papers")
    table, review = user.view.table, user.review
    user.choose("Status", "Duplicate")
    table.view.selectRow(0)
    assert "A duplicate of no. 2" in user.reads()
    from_menu(user, "Not a duplicate")
    assert flow(review).duplicates == 2 + 6, "six were removed before the import"

    user.choose("Status", "To screen")
    table.view.selectAll()
    from_menu(user, "Include without screening")
    assert (flow(review).awaiting_screening, table.model.papers) == (0, [])

    user.choose("Status", "Excluded on abstract")
    table.view.selectRow(0)
    with user.answering(lambda: (user.choose("title and abstract", "Include"), user.click("Save"))):
        from_menu(user, "Change my screening decision")
    assert flow(review).excluded == 2, "it is now in conflict with Reviewer B's vote"

    user.choose("Status", "Included")
    user.type("Search the papers", "cedar")
    table.view.selectRow(0)
    paper = table.model.papers[0].id
    with user.answering(lambda: (user.type("Trial", "alder"), user.click("Save"))):
        from_menu(user, "Link to a trial")
    from_menu(user, "Remove the PDF")
    assert (trial_of(review, paper).name, pdf_of(review, paper)) == ("Alder", None)
    with user.answering(lambda: user.click("Delete")):
        from_menu(user, "Delete 1 paper")
    assert review.papers_among([paper]) == []


def test_a_screening_conflict_is_listed_and_settled(user, example):
    user.open(example)
    user.click("Papers")
    user.tab("Screen abstracts")
    user.press("N")
    user.tab("Conflicts (1)")
    assert "Reviewer B\nInclude" in user.reads()
    user.press("N")
    assert ("No conflicts" in user.reads(), flow(user.review).excluded) == (True, 4)


def test_a_teams_sheet_with_its_columns_matched_by_hand(user, tmp_path):
    SCORES.rename(columns={"crt.4": "Joint analysis?", "title": "Which"}).to_excel(
        sheet := tmp_path / "ours.xlsx", index=False
    )
    new_review(user, tmp_path / "review")

    def match():
        user.click("Import")
        assert "needs a column “title”" in user.reads()
        user.choose("Column Which", "Title")
        user.choose("Column Joint analysis?", "Cluster trial 4.")
        user.click("Import")

    with user.answering(sheet, match):
        user.click("Import scores…")
    assert_holds(summary(user.review), EXPECTED)

    user.click("Summary")
    counts = next(label for label in user.all(QLabel) if "<a href" in label.text())
    counts.setFocus(Qt.FocusReason.OtherFocusReason)
    user.press("Tab Return")
    assert f"{EXPECTED['crt']['items']['1a']['yes']} of 62" in user.reads()
