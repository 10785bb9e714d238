import pandas as pd
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QLineEdit, QListWidget, QTableWidget

from analysis import synthesise
from appraise._presentation.units import between
from appraise._review import Review
from appraise._review.extraction.entries import own_row
from appraise._review.extraction.form import extraction_form
from appraise._review.extraction.results import results_of
from appraise._review.extraction.standing import exported, extracted, own_values
from appraise._review.records.papers import add_paper
from appraise._review.screening.decisions import to_appraise
from appraise._review.synthesis.choices import prices_in
from tests.gui.user import LEFT
from tests.review.support import score, work_as
from tests.synthesis.support import studies
from tests.synthesis.test_prices import assert_is_made_up_table, bank


def select(user, words):
    """As a drag over them would."""
    pages = user.view.reader.pages
    user.wait(lambda: pages.pdf.text.is_read)
    start = pages.pdf.text.prose.index(words)
    pages.setFocus()
    pages.select(pages.pdf.excerpt([(start, start + len(words))]))


def fill(user, values):
    for name, text in values.items():
        user.type(name, str(text), then="Return")


def test_from_two_reviewers_extraction_to_the_forest_plot_in_the_report(user, tmp_path):
    frame = studies(3)
    Review.create(path := tmp_path / "review.appraise")
    with Review(path) as review:
        papers = [
            add_paper(review, {"title": f"{name} trial", "authors": name, "year": 2020})
            for name in ("Ash", "Beech", "Cherry")
        ]
        for name in ("Reviewer B", "Reviewer A"):
            work_as(review, name)
            for paper in papers:
                score(review, paper)
    user.open(path)
    user.click("Appraise")
    for reviewer in ("Reviewer A", "Reviewer B"):
        user.choose("Working as", reviewer)
        for place, row in frame.iterrows():
            user.choose("Paper", ("Ash", "Beech", "Cherry")[place])
            user.tab("Study")
            assert user.find(QLineEdit, "Patients").placeholderText() == ""
            fill(
                user,
                {
                    "Control clusters": 4,
                    "Treatment clusters": row.clusters - 4,
                    "Patients": row.patients,
                },
            )
            user.tab("Results")
            slip = 100 * (reviewer == "Reviewer A" and place == 1)
            fill(
                user,
                {
                    "Unit of effect": "QALY",
                    "Incremental cost": f"{row.cost + slip} (SE {row.cost_se})",
                    "Incremental effect": f"{row.effect}, SE = {row.effect_se}",
                },
            )
            user.press("Alt+D")
    user.click("Synthesis")
    assert "Reviewers differ on “Incremental cost”" in user.reads()
    user.click("Consensus")
    user.tab("Extracted values (1)")
    user.type("Reason", "See its Table 2", then="Return")
    user.click("Use Reviewer B's")
    user.click("Synthesis")
    user.tab("Pooling")

    def name_the_group():
        user.type("The question", "Trees")
        user.click("Tick every main result")
        user.click("Save")

    with user.answering(name_the_group):
        user.click("New group…")
    user.type("Assumed ICC", "0.1", then="Return")
    expected = synthesise(frame, icc=0.1)["corrected"]["inb"]
    interval = between(expected["ci"], expected["se"])
    assert f"(95% interval {interval}) once corrected" in user.reads()
    forest = user.wait_for_plots()[0]
    QTest.mouseClick(forest, LEFT, pos=forest.place_of(forest.plot.marks[2]).toPoint())
    assert user.view.papers.value() == papers[2]
    assert user.find(QLineEdit, "Incremental cost").text().startswith(f"{frame.cost[2]:g} (SE")

    user.click("Reports")
    with user.answering(tmp_path / "report.pdf"):
        user.click("Export the review's report")
    user.wait_for("Wrote")
    pages = [
        " ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "report.pdf").pages
    ]
    (plot,) = (page for page in pages if "Forest plot" in page)
    assert all(words in plot for words in ("Beech 2020", "Pooled, corrected", f"({interval})"))
    assert "an ICC of 0.1 (3 results)" in " ".join(pages)


def test_extracting_by_keyboard_and_from_the_pdf(user, example):
    user.open(example)
    user.click("Appraise")
    user.choose("Paper", "Maple")
    paper, review = user.view.papers.value(), user.review
    user.tab("Study")
    user.type("Country", "Wales", then="Return")
    user.press("Alt+R Return Return Return")
    user.press("S Return Return")  # Screening; then past the journal, to funding.
    user.press("Space Tab Space Alt+N")
    QTest.keyClicks(user.window.focusWidget(), "Two grants\r")
    assert extracted(review, paper) == {
        "country": "Wales",
        "setting": "Not reported",
        "intervention": "Screening",
        "funding": "Public; Charity",
    }
    assert own_row(review, paper, review.me, ("", "funding")).note == "Two grants"
    user.type("ICC of costs", "3", then="Return")
    assert "must be from -1 to 1" in user.reads()
    fill(
        user,
        {"ICC of costs": "0,03", "Control clusters": 13, "Treatment clusters": 13, "Patients": 720},
    )
    user.tab("Results")
    for name, words in (
        ("Incremental cost", "95 (95% CI -3 to 193)"),
        ("Incremental effect", "0.021 (95% CI 0.003 to 0.039)"),
    ):
        user.find(QLineEdit, name).setFocus()
        select(user, words)
        user.press("Q")
        assert f"“{words}” (p." in user.reads()
    found = extracted(review, paper)
    assert [found[name] for name in ("icc_cost", "cost", "cost_lower", "effect_upper")] == [
        0.03,
        95,
        -3,
        0.039,
    ]
    assert "It has no unit of effect." in user.reads()
    user.type("Unit of effect", "QALYs", then="Return")
    assert "Not tested. It has no currency or price year." in user.reads()
    user.tab("Study")
    fill(user, {"Country": "UK", "Currency": "£", "Price year": "2003/04 (assumed)"})
    user.tab("Results")
    assert f"a net benefit of £{420 - 95 * 1.025**21:.0f}" in user.reads()
    user.click("The paper gives: ICER")
    user.type("ICER", "45000", then="Return")
    assert "cost over effect is 4,524" in user.reads()
    with user.answering(lambda: user.type("Name", "Societal", then="Return")):
        user.press("Alt+A")
    user.type("Incremental cost", "-20", then="Return")
    assert own_values(review, paper)[results_of(review, paper)[1].id, "cost"] == "-20"
    assert extracted(review, paper)["cost"] == 95


def test_the_form_shows_only_the_fields_of_what_the_paper_gives(user, example):
    user.open(example)
    user.click("Appraise")
    paper = user.view.papers.value()
    user.tab("Results")

    def boxes():
        return [box.accessibleName() for box in user.all(QLineEdit)]

    assert "Odds ratio" not in boxes()
    user.type("Incremental cost", "£1,430 (95% CI 244 to 2,616)", then="Return")
    assert user.find(QLineEdit, "Incremental cost").text() == "1430 (95% CI 244 to 2616)"
    user.press("Return")
    assert user.window.focusWidget().accessibleName() == "Control patients"
    user.click("The paper gives: Odds or risk ratio")
    fill(
        user, {"Control events": "52/615", "Odds ratio": "1.7 (1.2 to 2.6)", "Incremental cost": 90}
    )
    user.choose("The cost is fixed", "Yes")
    user.click("The paper gives: Odds or risk ratio")
    assert "Odds ratio" in boxes()
    assert exported(
        extraction_form(user.review),
        {n: v for (r, n), v in own_values(user.review, paper).items() if r},
    ) == {
        "cost": 90,
        "cost_fixed": "Yes",
        "events_control": 52,
        "n_control": 615,
        "odds_ratio": 1.7,
        "ratio_lower": 1.2,
        "ratio_upper": 2.6,
    }
    assert "its odds ratio" in user.reads()
    user.tab("Study")
    assert "Periods" not in boxes()
    user.choose("Trial design", "Stepped wedge")
    assert "Periods" in boxes()


def test_the_form_a_sheet_and_the_evidence_table(user, example, tmp_path):
    user.open(example)

    def add_a_field():
        user.click("Add a field")
        user.type("Field's name", "Rural")
        user.choose("Kind", "One choice")
        user.click("Save")
        assert "needs its choices" in user.reads()
        user.type("Choices", "Yes")
        user.press("Return N")
        user.click("Save")

    with user.answering(add_a_field):
        user.menu("The extraction form")
    pd.DataFrame(
        {"Study": [to_appraise(user.review)[0].title], "In the country?": ["yes"]}
    ).to_excel(tmp_path / "a.xlsx", index=False)
    with user.answering(
        tmp_path / "a.xlsx",
        lambda: (user.choose("Column In the country?", "Rural"), user.click("Import")),
    ):
        user.menu("Import extracted values")
    user.click("Synthesis")
    user.tab("Evidence table")
    user.choose("Rows", "each study")

    def tick():
        columns = user.find(QListWidget, "Columns")
        columns.setCurrentItem(columns.findItems("Rural", Qt.MatchFlag.MatchExactly)[0])
        QTest.keyClick(columns, Qt.Key.Key_Space)
        user.click("Save")

    with user.answering(tick):
        user.click("Choose columns…")
    grid = user.find(QTableWidget, "Evidence table")
    assert (grid.horizontalHeaderItem(2).text(), grid.item(0, 2).text()) == ("Rural", "Yes")
    assert grid.rowCount() == len(to_appraise(user.review)) - 1  # One is still hidden.


def test_prices_come_by_a_button_or_a_typed_factor(user, example, monkeypatch):
    user.open(example)
    user.click("Synthesis")
    with bank() as address:
        monkeypatch.setattr("appraise._readers.world_bank.ADDRESS", address)
        with user.answering(lambda: user.click("Go online")):
            user.click("Get prices online…")
        user.wait_for("World Bank, World Development Indicators")
    assert_is_made_up_table(prices_in(user.review)[0])
    user.tab("Prices")
    assert "no GDP deflator for United Kingdom in 2003" in user.reads()
    with user.answering(lambda: user.type("Factor", "2", then="Return")):
        user.click("Type a factor…")
    assert "£860" in user.reads()
    user.type("Assumed ICC", "5", then="Return")
    assert "from 0 to 1" in user.reads()


def test_a_refused_value_is_in_sight_and_is_named_on_finishing(user, example):
    user.open(example)
    user.click("Appraise")
    user.choose("Paper", "Maple")
    user.tab("Study")
    user.type("Price year", "2004-06", then="Return")
    (message,) = (label for label in user.all(QLabel) if "Choose one year" in label.text())
    user.wait(lambda: message.visibleRegion().boundingRect().height() == message.height())
    user.tab("Results")
    user.press("Alt+D")
    assert "Still not saved. Maple" in user.reads()
