"""The main jobs, from start to finish, through the widgets."""

from PySide6.QtCore import QPoint, QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPlainTextEdit

from appraise._example.typesetting import typeset
from appraise._presentation.units import between
from appraise._review.summary import summary
from tests.gui.user import LEFT
from tests.reports.test_reports import text_of
from tests.support import figures, trial

SENTENCE = "Costs and effects were analysed in a bivariate multilevel model."


def new_review(user, path):
    with user.answering(path):
        user.click("New review…")


def add_paper(user, title):
    def fill():
        user.type("Title", title)
        user.type("Authors", "Alder, A")
        user.type("Year", "20x0", then="Return")
        assert "four digits" in user.reads()
        user.type("Year", "2010", then="Return")

    with user.answering(fill):
        user.click("Add a paper…")


def export(user, button, path):
    with user.answering(path):
        user.click(button)
    user.wait_for(f"Wrote {path}")
    return text_of(path)


def test_score_reanalyse_export_and_reopen(user, tmp_path):
    (frame := trial(missing=0.15)).to_csv(data := tmp_path / "trial.csv", index=False)
    expected = figures(frame, method="recommended")["inb"]
    interval = between(expected["ci"], expected["se"])

    new_review(user, tmp_path / "mine")
    add_paper(user, "A fictional <b>bold</b> & brave trial")
    user.click("Appraise")
    with user.answering(user.name_myself("Reviewer A")):
        user.click("1a. Sample size: outcomes: Yes")
    user.type("Note", "Inflated by an ICC", then="Esc")
    user.press("Down N N N N Y Y N")
    assert "4 of 5" in user.reads()
    assert "Type A" in user.reads()
    assert "Follows from the yes to item 4" in user.reads()
    user.press("C Y Y Y Y Y Y A U N Y")
    assert "7 of 9" in user.reads()

    user.click("Reanalysis")
    with user.answering(data):
        user.click("Open a data file…")
    user.finish_work()
    user.choose("The paper that this trial belongs to", "Alder 2010")
    user.click("Run the analysis")
    user.wait_for(interval)
    assert user.wait_for_plots()
    user.tab("Keep")
    user.click("Save with the review")
    assert interval in export(user, "Export the report…", tmp_path / "reanalysis.pdf")

    user.click("Reports")
    appraisal = export(user, "Export the appraisal", tmp_path / "appraisal.pdf")
    assert all(
        words in appraisal
        for words in ("<b>bold</b> & brave", "Inflated by an ICC", "4 of 5", interval)
    )
    user.choose("Format", "Word")
    assert "1 (100%) allowed for clustering and correlation together" in export(
        user, "Export the review's report", tmp_path / "summary.docx"
    )

    user.menu("Close the review")
    data.unlink()
    user.click("mine")
    user.click("Appraise")
    assert "4 of 5" in user.reads()
    assert user.find(QPlainTextEdit, "Note").toPlainText() == "Inflated by an ICC"
    user.click("Reanalysis")
    user.click("Saved analyses")
    user.click("Open Reanalysis of trial.csv")
    assert interval in user.reads()


def drag_over(user, boxes):
    """From before the first line, into the margin after the last."""
    pages = user.view.reader.pages
    first, last = (pages.on_screen(0, QRectF(*box)) for box in (boxes[0], boxes[-1]))
    start = QPoint(round(first.left()) - 9, round(first.center().y()))
    end = QPoint(round(last.right()) + 25, round(last.center().y()))
    QTest.mousePress(pages.viewport(), LEFT, pos=start)
    QTest.mouseMove(pages.viewport(), end)
    QTest.mouseRelease(pages.viewport(), LEFT, pos=end)


def test_two_reviewers_on_two_files(user, tmp_path):
    paper = typeset("A fictional trial", "By nobody", [("Methods", [(SENTENCE, "4")])])
    (pdf := tmp_path / "paper.pdf").write_bytes(paper.pdf())
    first, second = tmp_path / "first.appraise", tmp_path / "second.appraise"

    new_review(user, first)
    add_paper(user, "A fictional trial")
    user.click("Appraise")
    user.drop(pdf)
    with user.answering(user.name_myself("Reviewer A")):
        user.press("N")
    user.press("N N N N")
    user.wait_for(f"p. 1: {SENTENCE}")
    user.press("H Q Y Y N C " + "Y " * 10)
    with user.answering(
        lambda: (user.type("Co-reviewer's name", "Reviewer B"), user.click("Write the copy…")),
        second,
    ):
        user.menu("Send a copy")

    user.open(second)
    assert user.review.who == "Reviewer B"
    user.click("Appraise")
    assert "8 to go" in user.reads()
    user.press("N N Y Y Y N N")
    user.press("Up")
    drag_over(user, paper.evidence["4"][2])
    user.click("Quote the selection")
    assert f"“{SENTENCE}”" in user.reads()
    user.type("Note", "Nothing on distributions", then="Esc")
    user.press("Down N C " + "Y " * 10)

    user.open(first)
    user.click("Consensus")

    def confirm():
        assert "18 answers" in user.reads()
        user.click("Merge")

    with user.answering(second, confirm):
        user.click("Merge their copy…")
    assert f"“{SENTENCE}”" in user.reads()
    user.type("Reason", "The model is bivariate", then="Return")
    user.click("Agreed answer: Yes")
    assert "Nothing on distributions" in user.reads()
    user.press("N")
    assert "in this tab is settled" in user.reads()

    found = summary(user.review)["crt"]
    assert (found["score"]["mean"], found["types"]["A"], found["agreement"]["observed"]) == (
        3,
        1,
        6 / 8,
    )
    user.click("Reports")
    report = export(user, "Export the appraisal", tmp_path / "appraisal.html")
    assert all(
        words in report
        for words in ("3 of 5", "Settled by Reviewer A: The model is bivariate", SENTENCE)
    )
    assert "All items 8 75.0% 0.53" in export(
        user, "Export the review's report", tmp_path / "summary.html"
    )
